"""A goal is a case to show or a type to populate. Its demands are the sizes and roles it takes."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

from ormcore.prover.rules.dependencies import Dependencies
from ormcore.schema.cases import Case, side_of
from ormcore.schema.constraints import Cardinality, Frequency, RoleSequence, SetComparison
from ormcore.schema.constraints.rings import implied_properties
from ormcore.schema.derived import derived_fact_type
from ormcore.schema.joins import join_of
from ormcore.schema.model import Schema, cached_per_schema
from ormcore.sizing.inequalities import keys_of
from ormcore.sizing.quantities import (
    Quantity,
    columns_of,
    owner_of,
    places_of,
    projection,
    quantity_of,
    span_of,
)
from ormcore.sizing.rings import shared_type


@dataclass(frozen=True, slots=True)
class AtLeast:
    """The demand that the product of the sizes of `mentions` is at least `count`."""

    mentions: tuple[Quantity, ...]
    count: int
    constraints: tuple[str, ...] = ()
    everywhere: bool = False  # every population must meet it, whatever it is to show


@dataclass(frozen=True, slots=True)
class Fewer:
    """The demand that times × |mentions[0]| < |mentions[1]|."""

    mentions: tuple[Quantity, Quantity]
    constraints: tuple[str, ...] = ()
    times: int | Fraction = 1


@dataclass(frozen=True, slots=True)
class Without:
    """The demand that some instance of `mentions[0]` does not play the role `mentions[1]`."""

    mentions: tuple[str, str]
    constraints: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class Never:
    """A demand that is never met, as the constraints forbid the case directly."""

    constraints: tuple[str, ...]
    mentions: tuple[Quantity, ...] = ()


Demand = AtLeast | Fewer | Without | Never
"""Something that follows from a case, given the demand's `constraints`."""

Goal = Case | str | None
"""A case; or that an object type or a fact type has an instance; or just any population."""


@cached_per_schema
def demands_of(schema: Schema, goal: Goal) -> list[Demand]:
    """What every population that meets a goal has, the plainest first."""
    if not isinstance(goal, Case):
        return [AtLeast((goal,), 1)] if goal else []
    if side := side_of(schema, goal):
        return [AtLeast((side[0].about or "",), 1 + (goal.kind == "shares"))]
    if goal.kind == "absent":
        role, player = goal.roles[0], schema.player[goal.roles[0]]
        return [AtLeast((player,), 1), Without((player, role)), Fewer((role, player))]
    if goal.fact not in schema.facts:
        return list(_derived_repeat(schema, goal))
    return list((_repeat if goal.kind == "repeat" else _exact_count)(schema, goal))


def containing_quantities(schema: Schema, goal: Goal) -> list[str]:
    """The object types and fact types that a goal is about."""
    if goal is None:
        return [owner_of(schema, minimum.mentions[0]) for minimum in minimums(schema)]
    owner = goal.fact if isinstance(goal, Case) else goal
    known = owner in schema.facts or owner in schema.types
    return [owner] if known else span_of(schema, owner)


def minimums(schema: Schema) -> list[AtLeast]:
    """What cardinality constraints demand of every population."""
    return [
        AtLeast(
            (quantity_of(schema, constraint.subject),),
            constraint.least,
            (constraint.id,),
            everywhere=True,
        )
        for constraint in schema.constraints
        if isinstance(constraint, Cardinality) and not constraint.deontic and constraint.least
    ]


def _repeat(schema: Schema, case: Case) -> Iterator[Demand]:
    fact = schema.facts[case.fact]
    yield AtLeast((fact.id,), 1)
    yield from (AtLeast((role,), 2) for role in fact.role_ids if role not in case.roles)
    yield AtLeast((fact.id,), 2)
    yield from (Fewer((role, fact.id)) for role in case.roles)
    if len(case.roles) > 1:
        yield Fewer((projection(schema, case.roles), fact.id))
    yield from _inherited_keys(schema, case)
    yield from _distinct_in_ring(schema, case)
    for rule, roles in frequencies(schema, fact.id):
        if rule.high == 1 and set(roles) <= set(case.roles):
            yield Never((rule.id,))


def _exact_count(schema: Schema, case: Case) -> Iterator[Demand]:
    fact, counted, count = schema.facts[case.fact], projection(schema, case.roles), case.count
    yield AtLeast((fact.id,), 1)
    for key, ids in keys_of(schema, fact.id) if count > 1 else ():
        rest = tuple(role for role in key if role not in case.roles)
        yield AtLeast(rest, count, ids) if rest else Never(ids)
    if count > 1:
        yield AtLeast((fact.id,), count)
        yield Fewer((counted, fact.id))
    for rule, roles in frequencies(schema, fact.id):
        too_many = rule.high is not None and count > rule.high and set(roles) <= set(case.roles)
        if too_many or (count < rule.low and set(roles) >= set(case.roles)):
            yield Never((rule.id,))
        elif set(roles) == set(case.roles):
            if 1 < rule.low < count:
                yield Fewer((counted, fact.id), (rule.id,), rule.low)
            if rule.high is not None and count < rule.high:
                yield Fewer((fact.id, counted), (rule.id,), Fraction(1, rule.high))


def frequencies(schema: Schema, fact_id: str) -> Iterator[tuple[Frequency, tuple[str, ...]]]:
    """The alethic frequencies within a fact type, each with the roles that it counts."""
    for constraint in schema.constraints_on(*schema.facts[fact_id].role_ids):
        if isinstance(constraint, Frequency) and not constraint.deontic:
            roles = columns_of(schema, constraint)
            if roles and roles[0] in schema.facts[fact_id].role_ids:
                yield constraint, roles


def _derived_repeat(schema: Schema, case: Case) -> Iterator[Demand]:
    derived = derived_fact_type(schema, schema.constraint[case.fact])
    if derived is None:
        return
    join, places = derived.join, places_of(schema, derived.join)
    outputs = list(zip(derived.roles, join.outputs, strict=True))
    same = {variable for role, variable in outputs if role in case.roles}
    differing = [variable for role, variable in outputs if role not in case.roles]
    keys = Dependencies(schema, join)
    yield from (AtLeast((step.predicate,), 1) for step in join.steps)
    yield from (AtLeast((place,), 2) for variable in differing for place in places[variable])
    yield from map(Never, keys.determining(same, differing))
    for variable, at in places.items():
        if variable not in same and variable not in differing:
            for ids in keys.determining(same | {variable}, differing):
                yield from (AtLeast((place,), 2, ids) for place in at)
    for step in join.steps:
        if fact := schema.facts.get(step.predicate):
            shared = [r for r, v in zip(fact.role_ids, step.variables, strict=True) if v in same]
            for ids in keys.determining(same | set(step.variables), differing):
                yield from (Fewer((role, fact.id), ids) for role in shared)


def _inherited_keys(schema: Schema, case: Case) -> Iterator[Demand]:
    roles = schema.facts[case.fact].role_ids
    compared = (
        constraint
        for constraint in schema.constraints_on(*roles)
        if isinstance(constraint, SetComparison)
    )
    if any(rule.kind != "exclusion" and len(rule.sequences[0].roles) > 1 for rule in compared):
        keys = Dependencies(schema, join_of(schema, RoleSequence(roles=roles)))
        same = [at for at, role in enumerate(roles) if role in case.roles]
        differing = [at for at, role in enumerate(roles) if role not in case.roles]
        yield from map(Never, keys.determining(same, differing))


def _distinct_in_ring(schema: Schema, case: Case) -> Iterator[Demand]:
    """If nothing relates to itself, one thing related to two others makes three."""
    for rule in schema.constraints_on(*case.roles):
        if rule.kind != "ring" or rule.deontic:
            continue
        if "irreflexive" in implied_properties(rule.properties):
            pair = columns_of(schema, rule)
            if len(pair) == 2 and set(pair) <= set(schema.facts[case.fact].role_ids):
                shared = shared_type(schema, *pair)
                if shared and (pair[0] in case.roles) != (pair[1] in case.roles):
                    yield AtLeast((shared,), 3, (rule.id,))
