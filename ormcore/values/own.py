"""The example values that a model brings with it, and those that the user has typed over others."""

from collections.abc import Iterator

from ormcore.schema.identification import simple_chain
from ormcore.schema.model import Schema
from ormcore.values.domains.domain import Domain


def named_entity(schema: Schema, role: str | None) -> str | None:
    """The entity type whose instances the players of a role identify alone."""
    fact = schema.fact_of.get(role or "")
    if fact is None or not fact.complete:
        return None
    others = [other.player for other in fact.roles if other.id != role]
    if fact.id in schema.objectifier:
        others.append(schema.objectifier[fact.id].id)
    first_steps = ((other, part) for other in others for part in simple_chain(schema, other)[:1])
    return next((other for other, part in first_steps if part.far == role), None)


def naming_role(schema: Schema, type_id: str) -> str | None:
    """The role that a value plays in identifying an instance of an entity type."""
    return next((part.far for part in reversed(simple_chain(schema, type_id)) if part.far), None)


def own_values(schema: Schema, value_type: str, context: str | None) -> Iterator[str]:
    """The stated examples, then the values of the sample population, nearest the role first."""
    player = schema.types.get(schema.player.get(context or "", ""))
    if player and player.kind == "entity":
        context = naming_role(schema, player.id)
    entity = named_entity(schema, context)
    holders = schema.descendants(entity) if entity else []
    holders += schema.lineage(value_type) + schema.descendants(value_type)[1:]
    for holder in holders:
        yield from schema.types[holder].examples
    if schema.sample.instances:
        yield from _sample_values(schema, value_type, context)


def _sample_values(schema: Schema, value_type: str, context: str | None) -> Iterator[str]:
    """Those that play the role, then the idle ones. The name of a city is no name for a person."""
    family = set(schema.relatives(value_type))
    values = {
        instance.key: instance.value
        for instance in schema.sample.instances
        if instance.value is not None and family.intersection(instance.types)
    }
    played = [
        (role, key)
        for row in schema.sample.facts
        if row.fact in schema.facts
        for role, key in zip(schema.facts[row.fact].role_ids, row.row, strict=False)
        if key in values
    ]
    yield from (values[key] for role, key in played if role == context)
    elsewhere = {key for _, key in played} if context else set()
    yield from (value for key, value in values.items() if key not in elsewhere)


def stated_replacements(schema: Schema, value_type: str) -> dict[str, str]:
    """Each generated value that the user typed over, and what they typed.

    Related value types share their values, and so their replacements.
    """
    relatives = sorted(schema.relatives(value_type))
    return {old: new for relative in relatives for old, new in schema.types[relative].replacements}


def permutation(stated: dict[str, str], domain: Domain | None = None) -> dict[str, str]:
    """The replacements as a one-to-one map, so that a stream keeps its length and has no repeats.

    Where the typed value would have come later anyway, the replaced value takes its place.
    """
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
