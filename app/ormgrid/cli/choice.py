"""Which grids `ormgrid examples` is asked for."""

import unicodedata
from argparse import Namespace
from collections.abc import Sequence

from ormcore.document import DEFAULT_SIZE, Document, GridSpec
from ormcore.errors import InputError, OrmgridError
from ormcore.forest.offers import grid_roots
from ormcore.grids import new_grid

_LISTED = 8


def chosen_grids(document: Document, arguments: Namespace) -> list[GridSpec]:
    schema, file = document.schema, str(arguments.file)
    if arguments.all:
        roots = grid_roots(schema)
    elif arguments.root is not None:
        names = [each.name for each in schema.object_types]
        roots = [schema.object_types[at].id for at in _find(arguments.root, names, "type", file)]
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
        grids = [grids[at] for at in _find(arguments.grid, names, "saved grid", file)]
    return [each.but(size=arguments.size) for each in grids] if arguments.size else grids


def _find(wanted: str, names: Sequence[str], noun: str, file: str) -> list[int]:
    """The places of a name: as typed, or else whatever its case, spaces and underscores."""
    for form in (str, _folded, _squeezed):
        found = [at for at, name in enumerate(names) if form(name) == form(wanted)]
        spellings = list(dict.fromkeys(names[at] for at in found))
        if len(spellings) > 1:
            raise InputError(file, f"'{wanted}' could be the {noun} {_listed(spellings, 'or')}.")
        if found:
            return found
    raise InputError(file, f"there is no {noun} '{wanted}'. {_advice(wanted, names, noun)}")


def _folded(name: str) -> str:
    return unicodedata.normalize("NFKC", name).casefold()


def _squeezed(name: str) -> str:
    return "".join(_folded(name).replace("_", " ").split())


def _advice(wanted: str, names: Sequence[str], noun: str) -> str:
    from difflib import get_close_matches

    typed, known = _squeezed(wanted), {_squeezed(name): name for name in names}
    near = [*get_close_matches(typed, known), *(each for each in known if typed and typed in each)]
    if near:
        return f"Did you mean {_listed([known[each] for each in dict.fromkeys(near)], 'or')}?"
    return f"It has {_listed(sorted(names), 'and')}." if names else f"It has no {noun}s at all."


def _listed(names: Sequence[str], conjunction: str) -> str:
    parts = [f"'{name}'" for name in names[:_LISTED]]
    parts += [f"{len(names) - _LISTED} more"] if len(names) > _LISTED else []
    return f" {conjunction} ".join(filter(None, (", ".join(parts[:-1]), parts[-1])))
