"""A schema's structure and constraints as inequalities between sizes."""

from collections.abc import Iterator
from itertools import permutations
from typing import assert_never

from ormcore.schema.constraints import (
    Cardinality,
    Constraint,
    Frequency,
    RoleSequence,
    SetComparison,
)
from ormcore.schema.elements import FactType
from ormcore.schema.joins import join_of
from ormcore.schema.model import Schema, cached_per_schema
from ormcore.sizing.identifiers import external_limits
from ormcore.sizing.premises import Inequality
from ormcore.sizing.quantities import columns_of, places_of, projection, quantity_of

_MOST_PAIRED = 4  # each sequence of a wider equality is compared with the first alone

Key = tuple[tuple[str, ...], tuple[str, ...]]
"""Roles that tell the rows of a fact type apart, and the constraint that says so, if any."""


def inequalities(schema: Schema) -> Iterator[Inequality]:
    """All that holds between the sizes of an enforceable schema, apart from values and rings."""
    for arrow in schema.subtypings:
        yield Inequality("subtype", arrow.subtype, (arrow.supertype,))
    for fact in schema.fact_types:
        if fact.complete:
            yield from _structure(schema, fact)
    stated = [
        inequality for c in schema.constraints if not c.deontic for inequality in _stated(schema, c)
    ]
    yield from stated
    mentioned = (quantity for inequality in stated for quantity in inequality.mentions)
    for roles in dict.fromkeys(quantity for quantity in mentioned if isinstance(quantity, tuple)):
        yield from _combinations(schema, roles)


@cached_per_schema
def keys_of(schema: Schema, fact_id: str) -> list[Key]:
    """The keys of a fact type. All its roles together are one, with or without a constraint."""
    fact = schema.facts[fact_id]
    keys: list[Key] = [(fact.role_ids, ())]
    for key in schema.uniqueness_of(fact.id):
        roles = () if key.deontic else columns_of(schema, key)
        if roles and set(roles) < set(fact.role_ids):
            keys.append((roles, (key.id,)))
    return keys


def inclusions(constraint: SetComparison) -> list[tuple[RoleSequence, ...]]:
    """Pairs of sequences of which the first lies within the second, enough to say the same."""
    if constraint.kind != "equality":
        return [constraint.sequences] if constraint.kind == "subset" else []
    if len(constraint.sequences) <= _MOST_PAIRED:
        return list(permutations(constraint.sequences, 2))
    first, *others = sorted(constraint.sequences, key=lambda sequence: sequence.path is not None)
    return [pair for other in others for pair in ((first, other), (other, first))]


def _structure(schema: Schema, fact: FactType) -> Iterator[Inequality]:
    for role in fact.roles:
        yield Inequality("player", role.id, (role.player,))
        yield Inequality("rows", role.id, (fact.id,))
    for roles, ids in keys_of(schema, fact.id):
        yield Inequality("key" if ids else "combinations", fact.id, roles, ids)
    if nesting := schema.objectifier.get(fact.id):
        yield Inequality("objectification", nesting.id, (fact.id,))
        yield Inequality("objectification", fact.id, (nesting.id,))


def _combinations(schema: Schema, roles: tuple[str, ...]) -> Iterator[Inequality]:
    """Ties the number of combinations in several roles to those roles and to their fact type."""
    fact = schema.fact_of[roles[0]]
    yield Inequality("rows", roles, (fact.id,))
    yield Inequality("combinations", roles, roles)
    for role in roles:
        yield Inequality("rows", role, (roles,))
    for key, ids in keys_of(schema, fact.id):
        rest = tuple(role for role in key if role not in roles)
        yield Inequality("key" if ids else "combinations", fact.id, (roles, *rest), ids)


def _stated(schema: Schema, constraint: Constraint) -> Iterator[Inequality]:
    ids = (constraint.id,)
    match constraint.kind:
        case "mandatory":
            if player := schema.mandatory_player(constraint):
                roles = tuple(quantity_of(schema, role) for role in constraint.roles)
                yield Inequality("mandatory", player, roles, ids, added=len(roles) > 1)
        case "uniqueness":
            if not schema.is_internal(constraint.roles):
                yield from external_limits(schema, constraint)
        case "frequency":
            yield from _frequency(schema, constraint)
        case "cardinality":
            yield from _cardinality(quantity_of(schema, constraint.subject), constraint)
        case "subset" | "equality" | "exclusion":
            for inner, outer in inclusions(constraint):
                yield from _inclusion(schema, inner, outer, ids)
        case "value" | "ring" | "value_comparison" | "conditional" | "opaque":
            pass  # see `domains` and `rings`
        case _:
            assert_never(constraint)


def _frequency(schema: Schema, constraint: Frequency) -> Iterator[Inequality]:
    roles, ids = columns_of(schema, constraint), (constraint.id,)
    if not roles or roles[0] not in schema.fact_of:
        yield from external_limits(schema, constraint)
        return
    fact, counted = schema.fact_of[roles[0]], projection(schema, roles)
    if constraint.high is not None:
        yield Inequality("constraint", fact.id, (counted,), ids, factor=constraint.high)
        if constraint.high < constraint.low:
            yield Inequality("constraint", fact.id, (), ids, factor=0)
    if constraint.low > 1:
        yield Inequality("constraint", counted, (fact.id,), ids, divisor=constraint.low)
        for key, key_ids in keys_of(schema, fact.id):
            rest = tuple(role for role in key if role not in roles)
            yield Inequality("constraint", fact.id, rest, ids + key_ids, need=constraint.low)


def _cardinality(subject: str, constraint: Cardinality) -> Iterator[Inequality]:
    ids = (constraint.id,)
    if constraint.most is not None:
        yield Inequality("constraint", subject, (), ids, factor=constraint.most)
    if constraint.least_if_any > 1:
        yield Inequality("constraint", subject, (subject,), ids, need=constraint.least_if_any)


def _inclusion(
    schema: Schema, inner: RoleSequence, outer: RoleSequence, ids: tuple[str, ...]
) -> Iterator[Inequality]:
    small = columns_of(schema, inner)
    if not small:
        return
    join = join_of(schema, outer)
    places = places_of(schema, join)
    for column, variable in zip(small, join.outputs, strict=True):
        yield from (Inequality("constraint", column, (place,), ids) for place in places[variable])
    large = columns_of(schema, outer)
    if len(large) > 1:
        rows = projection(schema, small)
        yield Inequality("constraint", rows, (projection(schema, large),), ids)
        for key, key_ids in keys_of(schema, schema.fact_of[large[0]].id):
            if set(key) < set(large):
                inherited = projection(schema, tuple(small[large.index(role)] for role in key))
                yield Inequality("constraint", rows, (inherited,), ids + key_ids)
