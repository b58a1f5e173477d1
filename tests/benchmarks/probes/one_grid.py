"""Makes and fills the same grid inside each of several schemas in turn."""

import json
import sys
import time
from pathlib import Path

from ormcore.examples import generate
from ormcore.formats.load import load
from ormcore.grid_edits import new_grid
from ormcore.tables.grid import fill_grid

from .growing import type_named

_ROUNDS = 11


def ms_to_fill(schema, root):
    generate.forget()
    began = time.perf_counter()
    fill_grid(schema, new_grid(schema, root))
    return 1000 * (time.perf_counter() - began)


if __name__ == "__main__":
    name, *files = sys.argv[1:]
    schemas = [load(Path(file)).schema for file in files]
    runs = [[ms_to_fill(each, type_named(each, name)) for each in schemas] for _ in range(_ROUNDS)]
    print(json.dumps(list(zip(*runs, strict=True))))
