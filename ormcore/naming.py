"""Finds what the user means by a name."""

import unicodedata
from collections.abc import Sequence

from ormcore.errors import InputError
from ormcore.schema.model import Schema

_LISTED = 8


def types_named(schema: Schema, wanted: str, file: str) -> list[str]:
    """The ids of the object types with a name; more than one only if they share it."""
    names = [object_type.name for object_type in schema.object_types]
    return [schema.object_types[at].id for at in places_of(wanted, names, "type", file)]


def places_of(wanted: str, names: Sequence[str], noun: str, file: str) -> list[int]:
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
    near = [*get_close_matches(typed, known), *(key for key in known if typed and typed in key)]
    if near:
        return f"Did you mean {_listed([known[key] for key in dict.fromkeys(near)], 'or')}?"
    return f"It has {_listed(sorted(names), 'and')}." if names else f"It has no {noun}s at all."


def _listed(names: Sequence[str], conjunction: str) -> str:
    parts = [f"'{name}'" for name in names[:_LISTED]]
    parts += [f"{len(names) - _LISTED} more"] if len(names) > _LISTED else []
    return f" {conjunction} ".join(filter(None, (", ".join(parts[:-1]), parts[-1])))
