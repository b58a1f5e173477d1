"""Which grids `ormgrid examples` is asked for."""

from argparse import Namespace

from ormcore.document import DEFAULT_SIZE, Document, GridSpec
from ormcore.errors import InputError, OrmgridError
from ormcore.forest.offers import grid_roots
from ormcore.grid_edits import new_grid
from ormcore.naming import places_of, types_named


def chosen_grids(document: Document, arguments: Namespace) -> list[GridSpec]:
    schema, file = document.schema, str(arguments.file)
    if arguments.all:
        roots = grid_roots(schema)
    elif arguments.root is not None:
        roots = types_named(schema, arguments.root, file)
    else:
        return _saved(document, arguments)
    depth, size = arguments.depth or 1, arguments.size or DEFAULT_SIZE
    return [new_grid(schema, root, depth, size) for root in roots]


def _saved(document: Document, arguments: Namespace) -> list[GridSpec]:
    grids, file = list(document.grids), str(arguments.file)
    if not grids:
        raise InputError(file, "it has no saved grids. Give --root TYPE or --all.")
    if arguments.depth:
        raise OrmgridError("--depth goes with --root or --all: a saved grid has its own columns.")
    if arguments.grid is not None:
        names = [each.name for each in grids]
        grids = [grids[at] for at in places_of(arguments.grid, names, "saved grid", file)]
    return [each.but(size=arguments.size) for each in grids] if arguments.size else grids
