"""Which grids `ormgrid examples` is asked for."""

from argparse import Namespace

from ormcore.document import DEFAULT_SIZE, Document, GridSpec
from ormcore.errors import InputError, OrmgridError
from ormcore.forest.offers import grid_roots
from ormcore.grid_edits import new_grid
from ormcore.naming import places_of, types_named
from ormcore.schema.model import Schema


def chosen_grids(document: Document, arguments: Namespace) -> list[GridSpec]:
    """The grids that the options ask for: new ones, or those that the document has saved."""
    schema, file = document.schema, str(arguments.file)
    if arguments.all:
        roots = grid_roots(schema)
    elif arguments.root is not None:
        roots = types_named(schema, arguments.root, file)
    else:
        return _saved(document, arguments)
    depth, size = arguments.depth or 1, arguments.size or DEFAULT_SIZE
    return [new_grid(schema, root, depth, size) for root in roots]


def why_no_grids(schema: Schema) -> str:
    """Why `--all` finds no grid in a schema."""
    identified = [t for t in schema.object_types if t.kind == "entity" and schema.roles_of(t.id)]
    if not identified:
        return "No object type plays a role, so there is no grid to show."
    return (
        "The model has only reference modes, which identify types, so there is no grid to show. "
        f"For the instances of one type, give --root, such as --root '{identified[0].name}'."
    )


def _saved(document: Document, arguments: Namespace) -> list[GridSpec]:
    grids, file = list(document.grids), str(arguments.file)
    if not grids:
        raise InputError(file, "it has no saved grids. Give --root TYPE or --all.")
    if arguments.depth:
        raise OrmgridError("--depth goes with --root or --all: a saved grid has its own columns.")
    if arguments.grid is not None:
        names = [spec.name for spec in grids]
        grids = [grids[at] for at in places_of(arguments.grid, names, "saved grid", file)]
    return [spec.but(size=arguments.size) for spec in grids] if arguments.size else grids
