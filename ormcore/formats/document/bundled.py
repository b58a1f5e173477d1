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


def is_bundled(path: Path) -> bool:
    """Whether a path lies in the folder of the examples."""
    return Path(os.path.realpath(path)).parent == resource_path("models").resolve()
