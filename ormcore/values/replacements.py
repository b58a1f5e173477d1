"""The user's better values. They permute a stream, so it keeps its length and has no repeats."""

from ormcore.schema.model import Schema
from ormcore.values.domains.domain import Domain


def stated_replacements(schema: Schema, value_type: str) -> dict[str, str]:
    """Each replaced value and its replacement. Related value types share their values."""
    relatives = sorted(schema.relatives(value_type))
    return {old: new for relative in relatives for old, new in schema.types[relative].replacements}


def permutation(stated: dict[str, str], domain: Domain | None = None) -> dict[str, str]:
    """The replacements within a domain. A value that moved up gives its place to a replaced one."""
    origin = {
        new: old
        for old, new in stated.items()
        if domain is None or (old in domain and new in domain)
    }
    moves = {old: new for new, old in origin.items()}
    for moved in [value for value in origin if value not in moves]:
        freed = moved
        while freed in origin:
            freed = origin[freed]
        moves[moved] = freed
    return moves


def swapped(stated: dict[str, str], old: str, new: str) -> dict[str, str]:
    """The replacements under which two values change places, and all others stay as they are."""
    swap = {old: new, new: old}
    moves = {old: old, new: new} | permutation(stated)
    wanted = {
        source: to for source, shown in moves.items() if (to := swap.get(shown, shown)) != source
    }
    typed = {source: to for source, to in wanted.items() if source in stated or to == new}
    return typed if permutation(typed) == wanted else wanted


def with_replacements(schema: Schema, value_type: str, stated: dict[str, str]) -> Schema:
    """The schema with these as all the replacements of a type and its relatives."""
    types = dict(schema.types)
    for relative in schema.relatives(value_type):
        pairs = tuple(sorted(stated.items())) if relative == schema.family[value_type] else ()
        if pairs != types[relative].replacements:
            types[relative] = types[relative].but(replacements=pairs)
    return schema.but(object_types=tuple(types.values()))
