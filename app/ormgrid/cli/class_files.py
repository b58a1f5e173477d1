"""The models in a class's folder, and short names that tell them apart."""

import os
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import takewhile
from pathlib import Path

from ormcore.decoding import skim
from ormcore.errors import InputError
from ormcore.formats.folders import SPREADSHEETS, model_files
from ormcore.formats.load import read_bytes

_LEFT_BY_PROGRAMS = (".", "~$", "__MACOSX", "Thumbs.db", "desktop.ini")
_MODEL = re.compile(r"(?i)(?!readme|licen[cs]e|\.).*\.(?:orm|ormgrid|fbm|sql|ddl|txt)")
_CREATED = re.compile(r"(?i)\bCREATE\s+TABLE\s+(?:IF\s+NOT\s+EXISTS\s+)?[\"`\[]?([^\s(]*\w)")
_RENAMES = re.compile(r"(?i)\bRENAME\b")


def is_class_folder(path: Path) -> bool:
    """Whether a path is a folder of several models, and not of one's migrations or sheets."""
    if not os.path.isdir(path):
        return False
    try:
        parts = model_files(path)
    except InputError:  # such as migrations in several subfolders
        return True
    if not parts:
        return True
    are_sheets = parts[0].suffix.lower() in SPREADSHEETS
    homes = set() if are_sheets else {part.parent for part in parts}
    near = (*path.glob("*"), *path.glob("*/*"))
    others = [each for each in near if each.parent not in homes and _MODEL.fullmatch(each.name)]
    others += [each for each in path.glob("*") if each.suffix.lower() in (".orm", ".fbm")]
    return len(set(others)) > 1 or (not are_sheets and _are_rivals(parts))


def _are_rivals(scripts: Sequence[Path]) -> bool:
    """Whether half of them create the same table, as 2041_ann.sql and 2057_ben.sql would."""
    created: Counter[str] = Counter()
    for script in scripts:
        try:
            text = skim(read_bytes(script))
        except InputError:
            continue
        if not _RENAMES.search(text):  # a migration may rebuild a table under a passing name
            created.update({name.casefold() for name in _CREATED.findall(text)})
    most = max(created.values(), default=0)
    return most > 1 and 2 * most >= len(scripts)


def models_in(folder: Path, apart: Sequence[Path]) -> Iterator[Path]:
    """All that may be a model, in subfolders too, but for the paths `apart`.

    No file is passed over for its ending, so that a student who sent a PDF has a row.
    """
    try:
        paths = sorted(folder.iterdir(), key=_place_in_order)
    except OSError:
        yield folder  # reading it will say why
        return
    skipped = set(map(os.path.realpath, apart))
    for path in paths:
        if path.name.startswith(_LEFT_BY_PROGRAMS) or os.path.realpath(path) in skipped:
            continue
        if is_class_folder(path):
            yield from models_in(path, [*apart, folder])  # a link may lead back here
        elif os.path.isfile(path) or os.path.isdir(path) or not os.path.exists(path):
            yield path  # but no pipe, which would wait for ever


def _place_in_order(path: Path) -> tuple[str, str]:
    """As a file manager has it: group 2 before group 10."""
    return re.sub(r"[0-9]+", lambda digits: digits[0].zfill(20), path.name.casefold()), path.name


def short_names(paths: Sequence[Path]) -> list[str]:
    """The paths without the folders that they all lie in."""
    whole = [Path(os.path.abspath(path)).parts for path in paths]
    levels = zip(*(parts[:-1] for parts in whole), strict=False)
    shared = len(list(takewhile(lambda names: len(set(names)) == 1, levels)))
    return [Path(*parts[shared:]).as_posix() for parts in whole]
