"""Fails unless a wheel holds just the two packages, and every source file and resource."""

import sys
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
PLACES = {"ormcore": "ormcore", "app/ormgrid": "ormgrid", "resources": "ormcore/resources"}

with zipfile.ZipFile(sys.argv[1]) as wheel:
    shipped = {name for name in wheel.namelist() if not name.startswith("ormgrid-")}
wanted = {
    f"{place}/{file.relative_to(ROOT / folder).as_posix()}"
    for folder, place in PLACES.items()
    for file in (ROOT / folder).rglob("*")
    if file.is_file() and "__pycache__" not in file.parts
}
if shipped != wanted:
    sys.exit(f"The wheel lacks {sorted(wanted - shipped)} and adds {sorted(shipped - wanted)}.")
print(f"The wheel holds {len(shipped)} files, all under ormcore/ and ormgrid/.")
