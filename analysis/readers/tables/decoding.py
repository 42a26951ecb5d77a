"""Brings text in any encoding to UTF-8, with the line ends that the parsers expect."""

import codecs
import re
from dataclasses import dataclass

from analysis.errors import InputError
from analysis.printing import counted
from analysis.readers.wording import lost

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_STRAY_BYTES = {0xDC00 + b: bytes([b]).decode("cp1252", "replace") for b in range(128, 256)}
_CONTROL_BYTES = re.compile(rb"[\x00-\x08\x0e-\x19\x1c-\x1f]")
_CUT_OFF = "The file ends in zero bytes, so it was cut off. Read its whole lines only."
_PROBE = 1 << 16
_LEAST_STRETCH = 3  # fewer zero bytes may end a string, unless they stand inside a number
_ZEROED = re.compile(rb"\0{%d,}|\0(?<=[0-9.,]\0)\0?(?=[0-9.,])" % _LEAST_STRETCH)


@dataclass(frozen=True)
class Text:
    utf8: bytes
    encoding: str
    notes: tuple[str, ...] = ()
    damage: str = ""  # why rows cannot be trusted, if something has overwritten part of them

    def head(self) -> str:
        return self.utf8[:_PROBE].decode("utf-8", "ignore")


def decode(content: bytes, encoding: str | None = None) -> Text | None:
    """The text, or None if the bytes are not text."""
    chosen = encoding or _marked_encoding(content)
    if not chosen and _is_binary(content):
        return None
    if not chosen and _is_utf8(content):
        return _text(content, "utf-8", [])
    chosen = chosen or _legacy_encoding(content)
    utf8 = _as_utf8(content, chosen).removeprefix(codecs.BOM_UTF8)
    if _is_binary(utf8):
        return None
    notes = []
    # Western words have an accent here and there; other alphabets have whole runs of such bytes.
    if not encoding and chosen == "cp1252" and re.search(rb"[\x80-\xff]{3}", content[:_PROBE]):
        notes.append(
            "The text is not UTF-8, and was read as Western European. If names look wrong, "
            "set the encoding (such as cp1251 or gbk), or save the file as UTF-8."
        )
    return _text(utf8, chosen, notes)


def _text(utf8: bytes, encoding: str, notes: list[str]) -> Text:
    """Zero bytes are what a crash or a failed copy leaves in place of text."""
    if b"\0" not in utf8:
        return Text(_with_line_feeds(utf8), encoding, tuple(notes))
    written = utf8.rstrip(b"\0")
    damage = _zeroed_stretch(written)
    if damage:
        notes.append(lost(damage))
    elif len(utf8) - len(written) >= _LEAST_STRETCH and b"\0" not in written:
        written = written[: written.rfind(b"\n") + 1] or written
        notes.append(lost(_CUT_OFF))
    return Text(_with_line_feeds(written.replace(b"\0", b"")), encoding, tuple(notes), damage)


def _zeroed_stretch(utf8: bytes) -> str:
    lines = utf8[:_PROBE].split(b"\n")
    is_padding = 2 * sum(b"\0" in line for line in lines) > len(lines) > 2
    stretch = None if is_padding else _ZEROED.search(utf8)
    if not stretch:
        return ""
    line = utf8.count(b"\n", 0, stretch.start()) + 1
    return (
        f"The file is damaged: from line {line:,} on, zero bytes stand in place of "
        f"{counted(len(stretch[0]), 'character')}. Copy or export it again."
    )


def _marked_encoding(content: bytes) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if content.startswith(mark):
            return encoding
    even, odd = content[0:400:2], content[1:400:2]
    for zeros, letters, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if zeros.count(0) > 0.7 * len(zeros) and letters.count(0) < 0.1 * len(letters):
            return encoding
    return ""


def _is_binary(content: bytes) -> bool:
    head = content[:4096]
    return len(_CONTROL_BYTES.findall(head)) > 1 + 0.05 * len(head)


def _legacy_encoding(content: bytes) -> str:
    """For text that is not all UTF-8. An edit may have put a few stray bytes into UTF-8."""
    head = content[: 16 * _PROBE].decode("utf-8", "surrogateescape")
    stray = len(re.findall("[\udc80-\udcff]", head))
    proper = len(re.findall("[^\x00-\x7f]", head)) - stray
    return "utf-8" if proper > stray else "cp1252"


def _is_utf8(content: bytes) -> bool:
    if content.isascii():
        return True
    decoder = codecs.getincrementaldecoder("utf-8")()
    try:
        for start in range(0, len(content), _PROBE):
            decoder.decode(content[start : start + _PROBE], start + _PROBE >= len(content))
    except UnicodeDecodeError:
        return False
    return True


def _as_utf8(content: bytes, encoding: str) -> bytes:
    try:
        if codecs.lookup(encoding).name != "utf-8":
            return content.decode(encoding, "replace").encode("utf-8", "replace")
    except (LookupError, ValueError) as error:
        raise InputError(
            f"There is no encoding {encoding!r}. Try utf-8, utf-16, cp1252, cp1251 or gbk."
        ) from error
    if _is_utf8(content):
        return content
    return content.decode("utf-8", "surrogateescape").translate(_STRAY_BYTES).encode()


def _with_line_feeds(utf8: bytes) -> bytes:
    if re.search(rb"\r[^\n]", utf8[:_PROBE]):
        return re.sub(rb"\r+\n|\r", b"\n", utf8)
    return utf8
