"""What a population must have if it is to show a case, in terms of sizes and traits."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

from ormcore.schema.cases import Case
from ormcore.schema.constraints import Cardinality, Frequency, JoinPath
from ormcore.schema.derived import derived_fact_type
from ormcore.schema.model import Schema
from ormcore.sizing.inequalities import keys_of
from ormcore.sizing.quantities import Quantity, columns_of, places_of, projection, quantity_of


@dataclass(frozen=True, slots=True)
class AtLeast:
    """The product of the sizes of `mentions` is at least `count`."""

    mentions: tuple[Quantity, ...]
    count: int
    constraints: tuple[str, ...] = ()
    everywhere: bool = False  # every population must meet it, whatever it is to show


@dataclass(frozen=True, slots=True)
class Fewer:
    """times × |mentions[0]| < |mentions[1]|."""

    mentions: tuple[Quantity, Quantity]
    constraints: tuple[str, ...] = ()
    times: int | Fraction = 1


@dataclass(frozen=True, slots=True)
class Without:
    """Some instance of the type `mentions[0]` does not play the role `mentions[1]`."""

    mentions: tuple[str, str]
    constraints: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class Never:
    """The constraints forbid the case in so many words."""

    constraints: tuple[str, ...]
    mentions: tuple[Quantity, ...] = ()


Demand = AtLeast | Fewer | Without | Never
"""Something that follows from a case, given the demand's `constraints`."""

Goal = Case | str | None
"""A case; or that an object type or a fact type has an instance; or just any population."""


def demands_of(schema: Schema, goal: Goal) -> list[Demand]:
    if not isinstance(goal, Case):
        return [AtLeast((goal,), 1)] if goal else []
    if goal.kind == "absent":
        role, player = goal.roles[0], schema.player[goal.roles[0]]
        return [AtLeast((player,), 1), Without((player, role)), Fewer((role, player))]
    if goal.fact not in schema.facts:
        return list(_derived_repeat(schema, goal))
    return list((_repeat if goal.kind == "repeat" else _exact_count)(schema, goal))


def minimums(schema: Schema) -> list[AtLeast]:
    """What cardinality constraints demand of every population."""
    return [
        AtLeast((quantity_of(schema, each.subject),), low, (each.id,), everywhere=True)
        for each in schema.constraints
        if isinstance(each, Cardinality) and not each.deontic
        if (low := min((r.low for r in each.ranges), default=0))
    ]


def _repeat(schema: Schema, case: Case) -> Iterator[Demand]:
    fact = schema.facts[case.fact]
    yield AtLeast((fact.id,), 1)
    yield from (AtLeast((role,), 2) for role in fact.role_ids if role not in case.roles)
    yield AtLeast((fact.id,), 2)
    yield from (Fewer((role, fact.id)) for role in case.roles)
    if len(case.roles) > 1:
        yield Fewer((projection(schema, case.roles), fact.id))
    for rule, roles in _frequencies(schema, fact.id):
        if rule.high == 1 and set(roles) <= set(case.roles):
            yield Never((rule.id,))


def _exact_count(schema: Schema, case: Case) -> Iterator[Demand]:
    fact, counted, count = schema.facts[case.fact], projection(schema, case.roles), case.count
    yield AtLeast((fact.id,), 1)
    for key, ids in keys_of(schema, fact) if count > 1 else ():
        rest = tuple(role for role in key if role not in case.roles)
        yield AtLeast(rest, count, ids) if rest else Never(ids)
    if count > 1:
        yield AtLeast((fact.id,), count)
        yield Fewer((counted, fact.id))
    for rule, roles in _frequencies(schema, fact.id):
        too_many = rule.high is not None and count > rule.high and set(roles) <= set(case.roles)
        if too_many or (count < rule.low and set(roles) >= set(case.roles)):
            yield Never((rule.id,))
        elif set(roles) == set(case.roles):
            if 1 < rule.low < count:
                yield Fewer((counted, fact.id), (rule.id,), rule.low)
            if rule.high is not None and count < rule.high:
                yield Fewer((fact.id, counted), (rule.id,), Fraction(1, rule.high))


def _frequencies(schema: Schema, fact_id: str) -> Iterator[tuple[Frequency, tuple[str, ...]]]:
    for each in schema.constraints_on(*schema.facts[fact_id].role_ids):
        if isinstance(each, Frequency) and not each.deontic:
            roles = columns_of(schema, each.sequences[0])
            if roles and roles[0] in schema.facts[fact_id].role_ids:
                yield each, roles


def _derived_repeat(schema: Schema, case: Case) -> Iterator[Demand]:
    """Two rows of a join agree on some outputs. Keys may carry that on to the other outputs."""
    derived = derived_fact_type(schema, schema.constraint[case.fact])
    if derived is None:
        return
    join, places = derived.join, places_of(schema, derived.join)
    outputs = dict(zip(derived.roles, join.outputs, strict=True))
    same = {outputs[role] for role in case.roles}
    differing = [outputs[role] for role in derived.roles if role not in case.roles]
    yield from (AtLeast((step.predicate,), 1) for step in join.steps)
    yield from (AtLeast((place,), 2) for variable in differing for place in places[variable])
    yield from map(Never, _determining(schema, join, same, differing))
    for variable, at in places.items():
        if variable not in same and variable not in differing:
            for ids in _determining(schema, join, same | {variable}, differing):
                yield from (AtLeast((place,), 2, ids) for place in at)
    for step in join.steps:
        if fact := schema.facts.get(step.predicate):
            shared = [r for r, v in zip(fact.role_ids, step.variables, strict=True) if v in same]
            for ids in _determining(schema, join, same | set(step.variables), differing):
                yield from (Fewer((role, fact.id), ids) for role in shared)


def _determining(
    schema: Schema, join: JoinPath, same: set[int], targets: list[int]
) -> list[tuple[str, ...]]:
    """For each target that rows agreeing on `same` must agree on too, the keys that say so."""
    rules: list[tuple[list[int], list[int], tuple[str, ...]]] = []
    for step in join.steps:
        if fact := schema.facts.get(step.predicate):
            whole = [*step.variables, *([] if step.object is None else [step.object])]
            rules += [(whole[-1:], whole, ())] if step.object is not None else []
            for key, ids in keys_of(schema, fact):
                rules.append(([step.variables[schema.position[r]] for r in key], whole, ids))
    known: dict[int, tuple[str, ...]] = dict.fromkeys(same, ())
    for _ in rules:
        for given, then, ids in rules:
            if all(each in known for each in given):
                used = (*(each for variable in given for each in known[variable]), *ids)
                known = dict.fromkeys(then, tuple(dict.fromkeys(used))) | known
    return [known[target] for target in targets if target in known]
