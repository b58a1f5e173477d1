"""Fills the grid of each type at depth 2, with nothing remembered from the one before."""

import json
import sys
import time
from pathlib import Path

from ormcore.examples import generate
from ormcore.forest.offers import grid_roots
from ormcore.formats.load import load
from ormcore.grid_edits import new_grid
from ormcore.tables.grid import fill_grid


def measured(schema, root):
    generate.forget()
    began = time.perf_counter()
    examples = fill_grid(schema, new_grid(schema, root, depth=2)).examples
    ms, cases = 1000 * (time.perf_counter() - began), len(examples.cases)
    shown = cases - len(examples.not_shown)
    return {"root": schema.name_of(root), "ms": ms, "cases": cases, "shown": shown}


if __name__ == "__main__":
    schema = load(Path(sys.argv[1])).schema
    print(json.dumps([measured(schema, root) for root in grid_roots(schema)]))
