"""The example documents that come with ormgrid."""

import os
from pathlib import Path

from ormcore.formats.document.stored import SUFFIX
from ormcore.resource_files import resource_path

_FIRST = "Orders"


def bundled_models() -> list[Path]:
    """The examples, with the one to start from first."""
    paths = resource_path("models").glob(f"*{SUFFIX}")
    return sorted(paths, key=lambda path: (path.stem != _FIRST, path.stem))


def bundled_scripts() -> list[Path]:
    """The example database schemas."""
    return sorted(resource_path("sql").glob("*.sql"))


def bundled_spreadsheets() -> list[Path]:
    """The example spreadsheets."""
    return sorted(resource_path("sheets").glob("*.csv"))


def is_bundled(path: Path) -> bool:
    """Whether a path lies in a folder of the examples."""
    folders = (resource_path(name).resolve() for name in ("models", "sql", "sheets"))
    return Path(os.path.realpath(path)).parent in folders
