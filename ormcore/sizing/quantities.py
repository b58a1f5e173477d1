"""The things that can be counted in a population, and when one is sure to stand in another."""

from ormcore.schema.constraints import (
    JoinPath,
    PathStep,
    RoleSequence,
    SequenceConstraint,
    sequences_of,
    subjects_of,
)
from ormcore.schema.elements import Role
from ormcore.schema.joins import join_of
from ormcore.schema.model import Schema, cached_per_schema

Quantity = str | tuple[str, ...]
"""An object type's instances, a fact type's rows, a role's players, or the combinations in some
roles of one fact type."""


def quantity_of(schema: Schema, subject: str) -> str:
    """The quantity that a constraint's subject stands for. A subtyping counts as its subtype."""
    arrow = schema.subtyping.get(subject)
    return arrow.subtype if arrow else subject


def projection(schema: Schema, roles: tuple[str, ...]) -> Quantity:
    """The quantity of the different combinations in some roles of one fact type."""
    if len(set(roles)) == 1:
        return roles[0]
    fact = schema.fact_of[roles[0]]
    ordered = tuple(role for role in fact.role_ids if role in roles)
    return fact.id if len(ordered) == len(fact.roles) else ordered


def owner_of(schema: Schema, quantity: Quantity) -> str:
    """The object type or fact type in which a quantity is counted."""
    first = quantity if isinstance(quantity, str) else quantity[0]
    return schema.fact_of[first].id if first in schema.fact_of else first


def roles_beside(schema: Schema, role: str) -> tuple[Role, ...]:
    """All the roles of a role's fact type; none for a subtyping."""
    return schema.fact_of[role].roles if role in schema.fact_of else ()


def step_places(schema: Schema, step: PathStep) -> list[tuple[int, str]]:
    """Each variable of a step, with the role or the object type in which it stands."""
    fact = schema.facts.get(step.predicate)
    places = list(zip(step.variables, fact.role_ids if fact else [step.predicate], strict=True))
    if step.object is not None:
        places.append((step.object, schema.objectifier[step.predicate].id))
    return places


def places_of(schema: Schema, join: JoinPath) -> dict[int, list[str]]:
    """For each variable of a join, the roles and object types in which it stands."""
    places: dict[int, list[str]] = {}
    for step in join.steps:
        for variable, place in step_places(schema, step):
            places.setdefault(variable, []).append(place)
    return places


def columns_of(schema: Schema, sequence: RoleSequence | SequenceConstraint) -> tuple[str, ...]:
    """The roles (or the one type) whose rows are exactly a sequence's; none for a real join."""
    roles = sequence.roles
    if sequence.path is None and len(roles) == 1:
        return (quantity_of(schema, roles[0]),)
    if sequence.path is None and schema.is_internal(roles):
        return roles if len(set(roles)) == len(roles) else ()
    join = join_of(schema, RoleSequence(roles=roles, path=sequence.path))
    if len(join.steps) != 1 or join.steps[0].object is not None:
        return ()
    places = places_of(schema, join)
    if any(len(at) > 1 for at in places.values()) or len(set(join.outputs)) < len(join.outputs):
        return ()
    return tuple(places[variable][0] for variable in join.outputs)


@cached_per_schema
def span_of(schema: Schema, constraint_id: str) -> list[str]:
    """The object types and fact types that a constraint ties together."""
    constraint = schema.constraint[constraint_id]
    owners = [owner_of(schema, quantity_of(schema, subject)) for subject in subjects_of(constraint)]
    for sequence in sequences_of(constraint):
        if sequence.path or (len(sequence.roles) > 1 and not schema.is_internal(sequence.roles)):
            for step in join_of(schema, sequence).steps:
                nesting = [] if step.object is None else [schema.objectifier[step.predicate].id]
                owners += [step.predicate, *nesting]
    return list(dict.fromkeys(owners))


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
