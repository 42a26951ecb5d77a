"""A saved study that is opened beside loaded files. Both keep their work."""

from collections.abc import Collection
from dataclasses import replace
from pathlib import PurePath

from analysis.readers import read_file
from analysis.saved.settings import CONSTRAINTS, KEY_MEASURES, Settings, is_work, stored_texts
from analysis.saved.workspace import Workspace
from halfwidth.ui.waiting import Waiting


def free_name(name: str, taken: Collection[str]) -> str:
    """Every ARENA folder has a Model1.out."""
    path, candidate, copies = PurePath(name), name, 1
    while candidate in taken:
        copies += 1
        candidate = f"{path.stem} ({copies}){path.suffix}"
    return candidate


def beside(
    loaded: Workspace, settings: Settings, opened: Workspace, stored: Settings
) -> tuple[Workspace, Settings, bool]:
    """The two as one, and whether the saved study overruled a setting or a formula."""
    saved, mine = {part.name: part for part in opened.parts}, []
    for part in (part for part in loaded.parts if not part.example):
        if part.name not in saved:
            mine.append(part)
        elif part.content and saved[part.name].content != part.content:  # such as the next round
            name = free_name(part.name, {*saved, *(other.name for other in (*loaded.parts, *mine))})
            reading = read_file(name, part.content, part.mapping, part.keep_partial)
            mine.append(replace(part, name=name, reading=reading))
    ours, theirs = Waiting.of(loaded, settings), Waiting.of(opened, stored)
    whole = ours.joined_to(opened.receiving(*mine))
    old, new = ours.settings_for(whole), theirs.settings_for(whole)
    for name in {CONSTRAINTS, KEY_MEASURES}.intersection(old, new):
        old[name] = new[name] = list(
            dict.fromkeys(stored_texts(new, name) + stored_texts(old, name))
        )
    overruled = any(is_work(name) and old[name] != new[name] for name in old.keys() & new.keys())
    return whole, old | new, overruled or not loaded.formulas.items() <= whole.formulas.items()
