"""The example values that a model brings with it."""

from collections.abc import Iterator

from ormcore.schema.identification import simple_chain
from ormcore.schema.model import Schema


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
