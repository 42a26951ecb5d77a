"""Names inside ARENA's binary files, which are in the code page of the Windows that ran it."""

from dataclasses import replace

from analysis.notes import Note, as_note
from analysis.readers import names
from analysis.readers.overrides import ColumnMapping
from analysis.readers.source import Reading, Source
from analysis.readers.tables.decoding import decode


class CodePage:
    """Decodes as any text file is decoded, and lets the user choose once that takes a guess."""

    def __init__(self, source: Source) -> None:
        self._chosen = source.mapping.encoding
        self._used = ""
        self.notes: dict[Note, None] = {}

    def text(self, raw: bytes) -> str:
        text = None if raw.isascii() else decode(raw, self._chosen)
        if text is None:
            return names.clean(raw.decode("cp1252", "replace"))
        self._used = text.encoding
        self.notes |= dict.fromkeys(map(as_note, text.notes))
        return names.clean(text.utf8.decode())

    def offered(self, reading: Reading) -> Reading:
        if not self._used:
            return reading
        study = replace(reading.study, notes=(*reading.study.notes, *self.notes))
        mapping = ColumnMapping(encoding=self._used)
        return replace(reading, study=study, mapping=mapping, adjustable=("encoding",))
