"""When each player of a role is sure to play another, or to have a row in a join."""

from ormcore.schema.constraints import JoinPath, PathStep
from ormcore.schema.model import Schema
from ormcore.sizing.quantities import step_places


def total_into(schema: Schema, place: str, other: str) -> list[tuple[str, ...]]:
    """What makes everything in one role or type stand in another too: one way, or none."""
    lineage = schema.lineage(schema.player.get(place, place))
    if other in schema.types:
        return [()] if other in lineage else []
    if schema.player[other] not in lineage:
        return []
    stated = [mandatory.id for mandatory in schema.mandatory_on(other) if not mandatory.deontic]
    return [(constraint_id,) for constraint_id in stated[:1]]


def total_from(schema: Schema, join: JoinPath, role: str, variable: int) -> tuple[str, ...] | None:
    """The mandatory constraints that carry each row of a role's fact type on through a join.

    None where a step may filter rows out. `variable` is the one that stands in the role.
    """
    first = next((s for s in join.steps if (variable, role) in step_places(schema, s)), None)
    if first is None or any(_repeats_a_variable(schema, step) for step in join.steps):
        return None
    known = _types_at(schema, first)
    waiting, support = [step for step in join.steps if step is not first], list[str]()
    for _ in range(len(waiting)):
        step = next((s for s in waiting if known.keys() & _types_at(schema, s)), waiting[0])
        entries = [(v, place) for v, place in step_places(schema, step) if v in known]
        if len(entries) != 1:
            return None
        entered, place = entries[0]
        if not (ways := total_into(schema, known[entered], place)):
            return None
        support += ways[0]
        known = _types_at(schema, step) | known
        waiting.remove(step)
    return tuple(support)


def _types_at(schema: Schema, step: PathStep) -> dict[int, str]:
    return {v: schema.player.get(place, place) for v, place in step_places(schema, step)}


def _repeats_a_variable(schema: Schema, step: PathStep) -> bool:
    return len(_types_at(schema, step)) < len(step_places(schema, step))
