"""Questions that turn on values: an instance that meets a condition, twins, a value out of bounds,
and a value that refers to nothing.
"""

from collections.abc import Iterator
from itertools import chain, islice

from ormcore.checker import Fact, breaches
from ormcore.checker.cases import Witness
from ormcore.checker.conditions import meeting
from ormcore.examples.repair.builder import ExampleBuilder
from ormcore.examples.repair.patterns import Absence, FixedValue, Pattern, steps_of
from ormcore.examples.supplies import Supplies
from ormcore.review.questions.kinds.boundaries import value_outside
from ormcore.review.questions.kinds.comparisons import ordered_values
from ormcore.review.questions.question import Question
from ormcore.review.questions.rules.conditions import holder_of
from ormcore.review.situations import owner_of
from ormcore.schema.constraints import Conditional, JoinPath, PathStep
from ormcore.schema.constraints.conditions import (
    MOST_ALTERNATIVES,
    Has,
    Signed,
    all_of,
    alternatives,
)
from ormcore.schema.constraints.kinds import value_test
from ormcore.schema.constraints.operators import OUTCOMES
from ormcore.schema.identification import ref_sch
from ormcore.schema.joins import join_to
from ormcore.schema.model import Schema
from ormcore.schema.population import Population
from ormcore.schema.situation_kinds import Dangling, InstanceWhere, OutOfBounds, Twins
from ormcore.values.domains.data_types import is_text, judged_data_type
from ormcore.values.domains.domain import allows

OnInstances = InstanceWhere | Twins | Dangling


def question_on(schema: Schema, situation: OnInstances | OutOfBounds) -> Question:
    """Can this situation happen?"""
    return Question(situation, owner_of(schema, situation.subjects[0]))


def instance_pattern(view: Schema, situation: OnInstances) -> Pattern | None:
    """The facts of the instance, or of the two twins; None if no way to show them was found."""
    if (rule := _selection(view, situation)) is None:
        return None
    ways = islice(alternatives(rule.where), MOST_ALTERNATIVES)
    return next(filter(None, (_pattern(view, situation, rule, way) for way in ways)), None)


def instance_occurrences(
    view: Schema, population: Population, situation: OnInstances
) -> Iterator[Witness]:
    """The instances that show a situation, with all their facts that it speaks of."""
    if (rule := _selection(view, situation)) is None:
        return
    if situation.kind == "twins":
        groups = [breach.instances[:2] for breach in breaches(view, population, rule)]
    else:
        groups = [(key,) for key in meeting(view, population, rule, rule.where)]
    for keys in groups:
        facts = tuple(dict.fromkeys(_facts_of(view, population, rule, keys)))
        if situation.kind == "dangling" and _refers(view, population, situation, facts):
            continue
        if situation.kind == "twins" and situation.but_for_case:
            exact = breaches(view, population, rule.but(ignore_case=False))
            if any(set(keys) <= set(breach.instances) for breach in exact):
                continue
        yield facts, keys


def _selection(view: Schema, situation: OnInstances) -> Conditional | None:
    """A rule whose type and condition pick the instances that a situation is about."""
    if situation.kind == "twins":
        return situation.rule
    if situation.kind == "instance":
        return Conditional(id="", about=situation.about, where=situation.where)
    held = [has for role in situation.roles if (has := holder_of(view, role))]
    if len(held) < len(situation.roles):
        return None
    about = view.player[held[0].subject]
    return Conditional(id="", about=about, where=all_of([*held, situation.where]))


def _facts_of(
    view: Schema, population: Population, rule: Conditional, keys: tuple[str, ...]
) -> Iterator[Fact]:
    for has in (*(rule.unique or ()), *rule.reads):
        if fact := view.fact_of.get(has.valued):
            rows, own = population.facts[fact.id], has.subject in view.roles
            owners = [r[view.position[has.subject]] for r in rows] if own else None
            pairs = zip(
                rows, population.objects[fact.id] if owners is None else owners, strict=True
            )
            yield from ((fact.id, row) for row, owner in pairs if owner in keys)


def _refers(
    view: Schema, population: Population, situation: Dangling, facts: tuple[Fact, ...]
) -> bool:
    """Whether the values in some facts are those that identify an instance of the target."""
    held = [
        population.value_of(view, row[view.position[role]], view.player[role])
        for role in situation.roles
        for fact, row in facts
        if fact == view.fact_of[role].id
    ]
    scheme = ref_sch(view, situation.target)
    return any(
        held
        == [
            population.value_of(view, population.follow(view, key, part) or "", part.type)
            for part in (scheme.parts if scheme else ())
        ]
        for key in population.instances[situation.target]
    )


def _pattern(
    view: Schema, situation: OnInstances, rule: Conditional, way: tuple[Signed, ...]
) -> Pattern | None:
    """The pattern for one way to meet a condition. The instances are variables 0 and 1."""
    lacking = {
        test.subject for test, wanted in way if test.kind == "has" and not (wanted or test.ranges)
    }
    values = _values(view, way, lacking)
    if values is None or not lacking.isdisjoint(has.subject for has in values):
        return None
    owners, shared = range(1 + (situation.kind == "twins")), rule.unique or ()
    values = dict.fromkeys(shared) | values
    rows: list[tuple[JoinPath, tuple[int, int]]] = []
    fixed: list[FixedValue] = []
    for number, (has, value) in enumerate(values.items(), 1):
        recased = rule.ignore_case and has in shared and is_text(view, has.valued)
        if recased:
            value = value or next((v for v in _offered(view, has) if v != v.swapcase()), None)
        for owner in owners:
            variable = 2 * number + owner * (recased or has not in shared)
            variable = variable if has.value_role else owner
            rows.append((join_to(view, has), (owner, variable)))
            if value is not None:
                spelt = _in_other_case(value) if recased and owner else value
                fixed.append(FixedValue(variable, view.player.get(has.valued, has.valued), spelt))
    members = (PathStep(predicate=rule.about or "", variables=(owner,)) for owner in owners)
    joins = [join_to(view, Has(subject=subject)) for subject in sorted(lacking)]
    absences = (Absence(j.but(outputs=j.outputs[:1]), (owner,)) for j in joins for owner in owners)
    return Pattern((*steps_of(rows), *members), tuple(absences), tuple(fixed), tuple(owners))


def _in_other_case(value: str) -> str:
    return value.lower() if value != value.lower() else value.upper()


def _offered(view: Schema, has: Has) -> Iterator[str]:
    return ExampleBuilder(view, Supplies(view, view)).offered(has.valued)


def _values(
    view: Schema, way: tuple[Signed, ...], lacking: set[str]
) -> dict[Has, str | None] | None:
    """The facts that pass some tests, each with its value if that matters; None if none fits."""
    found: dict[Has, str | None] = {}
    tested: dict[Has, list[tuple[Has, bool]]] = {}
    for test, wanted in way:
        if test.kind == "compares":
            sides = [side.but(ranges=()) for side in (test.left, test.right)]
            outcomes = (n for n in (-1, 1, 0) if (n in OUTCOMES[test.operator]) == wanted)
            pairs = (ordered_values(view, [side.valued for side in sides], n) for n in outcomes)
            if wanted or lacking.isdisjoint(side.subject for side in sides):
                found.update(zip(sides, next(filter(None, pairs), ()), strict=False))
        elif test.ranges and (wanted or test.subject not in lacking):
            tested.setdefault(test.but(ranges=()), []).append((test, wanted))
        elif wanted:
            found.setdefault(test, None)
    for has, tests in tested.items():
        data_type = judged_data_type(view, has.valued)
        ends = (end for test, _ in tests for r in test.ranges for end in (r.low, r.high))
        beyond = (value_outside(view, value_test(test)) for test, _ in tests)
        for value in filter(None, chain([found.get(has)], _offered(view, has), ends, beyond)):
            if all(allows(data_type, test.ranges, value) == wanted for test, wanted in tests):
                found[has] = value
                break
        else:
            if any(wanted for _, wanted in tests):
                return None
    valued = {has.subject for has in found if has.value_role}
    return {h: v for h, v in found.items() if h.value_role or v or h.subject not in valued}
