"""The models in a class's folder, and short names that tell them apart."""

import os
from collections.abc import Iterator, Sequence
from pathlib import Path

from ormcore.formats.folders import is_one_model

_LEFT_BY_PROGRAMS = (".", "~$", "__MACOSX", "Thumbs.db", "desktop.ini")


def is_class_folder(path: Path) -> bool:
    """Whether a path is a folder of several models. One of migrations or CSV files is not."""
    return os.path.isdir(path) and not is_one_model(path)


def models_in(folder: Path, apart: Sequence[Path]) -> Iterator[Path]:
    """All that may be a model, in subfolders too, but for the paths `apart`.

    No file is passed over for its ending, so that a student who sent a PDF has a row.
    """
    try:
        paths = sorted(folder.iterdir(), key=lambda path: (path.name.casefold(), path.name))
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


def short_names(paths: Sequence[Path]) -> list[str]:
    """The paths without the folders that they all lie in."""
    whole = [Path(os.path.abspath(path)).parts for path in paths]
    shared = len(os.path.commonprefix([parts[:-1] for parts in whole]))
    return [Path(*parts[shared:]).as_posix() for parts in whole]
