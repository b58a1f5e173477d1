"""`ormgrid examples`: fills grids, and prints or exports them."""

import sys
from argparse import Namespace

from ormcore.export.as_json import as_json
from ormcore.formats.load import load
from ormcore.grid import fill_grid
from ormgrid.cli.choice import chosen_grids
from ormgrid.cli.console import prints_utf8


def run(arguments: Namespace) -> int:
    document = load(arguments.file)
    grids = [fill_grid(document.schema, spec) for spec in chosen_grids(document, arguments)]
    sys.stdout.write(as_json(grids, not prints_utf8()))
    return 0
