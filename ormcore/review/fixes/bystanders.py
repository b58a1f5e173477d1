"""Bystanders: the instances that an example names without asking about them.

"Item (Order 1, Lamp) is allocated to Item (Sale 1, Kettle)" may be refused for its two products.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import count

from ormcore.examples.genpop.builder import Binding, PopulationBuilder
from ormcore.examples.repair.patterns import Pattern
from ormcore.review.questions.examples.exhibits import Example, Exhibit, seen_facts
from ormcore.review.questions.examples.patterns import pattern_of
from ormcore.review.questions.placement import is_value_like
from ormcore.review.questions.question import Question
from ormcore.review.situations import profile_of
from ormcore.schema.constraints import PathStep
from ormcore.schema.model import Schema

_FIRST_NAMED = 5000  # above the variables of any pattern


def made_alike(shown: Exhibit) -> Iterator[tuple[str, list[Question]]]:
    """For each type of which a bystander differs from another, the questions in which none does."""
    question, example = shown.question, shown.example
    assert example
    view = example.view
    pattern = question.pattern or pattern_of(view, question)
    named = _named_steps(example, pattern, bool(shown.further)) if pattern else None
    if pattern is None or named is None:
        return
    places: dict[int, list[str]] = {}  # the roles in which each variable stands
    for step in (s for s in (*pattern.steps, *named) if s.predicate in view.facts):
        for variable, role in zip(step.variables, view.facts[step.predicate].role_ids, strict=True):
            places.setdefault(variable, []).append(role)
    about_one = not question.sequences and profile_of(question.situation)
    asked = {v for step in pattern.steps for v in (*step.variables, step.object)}
    if question.pattern and (about_one or question.sequences):
        asked = {0, *pattern.distinct, *(step.object for step in pattern.steps)}
        asked |= {v for v in places if sum(v in s.variables for s in pattern.steps) > 1}
    by_family: dict[str, list[int]] = {}
    for variable, roles in places.items():
        if not is_value_like(view, view.player[roles[0]]) and not (about_one and variable == 0):
            by_family.setdefault(view.family[view.player[roles[0]]], []).append(variable)
    for variables in by_family.values():
        spare = [variable for variable in variables if variable not in asked]
        in_one_fact = len({view.fact_of[role].id for v in variables for role in places[v]}) == 1
        if spare and not (about_one and in_one_fact):
            targets = [variable for variable in variables if variable in asked] or spare[:1]
            alike = (_merged(question, pattern, named, spare, target) for target in targets)
            yield common_type(view, [places[v][0] for v in variables]), [*filter(None, alike)]


def common_type(view: Schema, roles: list[str]) -> str:
    """The most general player of some roles."""
    return min((view.player[role] for role in roles), key=lambda t: len(view.lineage(t)))


def told_binding(example: Example, pattern: Pattern) -> Binding | None:
    """The instances for which a pattern gives just the facts that an example is about."""
    view, told = example.view, set(example.witness[0])
    steps = [step for step in pattern.steps if step.predicate in view.facts]
    for binding in PopulationBuilder(view, example.population).bindings(pattern.steps, {}):
        if told == {(s.predicate, tuple(binding[v] for v in s.variables)) for s in steps}:
            return binding
    return None


def _named_steps(example: Example, pattern: Pattern, further: bool) -> list[PathStep] | None:
    """The facts in captions and under "Also", in the variables of a pattern if it is there."""
    population, told = example.population, set(example.witness[0])
    if (binding := told_binding(example, pattern)) is None:
        return None
    variables, fresh = {key: variable for variable, key in binding.items()}, count(_FIRST_NAMED)
    named = []
    for fact, row in sorted(seen_facts(example, further) - told):
        objects = population.objects.get(fact)
        keys = (*row, objects[population.facts[fact].index(row)]) if objects else row
        numbers = tuple(variables.setdefault(key, next(fresh)) for key in keys)
        nesting = numbers[-1] if objects else None
        named.append(PathStep(predicate=fact, variables=numbers[: len(row)], object=nesting))
    return named


def _merged(
    question: Question, pattern: Pattern, named: list[PathStep], spare: list[int], target: int
) -> Question | None:
    """The question with one variable in the place of others, though never twice in one fact."""
    steps = [*pattern.steps, *named]
    for variable in spare:
        if not any({variable, target} <= set(step.variables) for step in steps):
            rows = ([target if v == variable else v for v in s.variables] for s in steps)
            steps = [s.but(variables=tuple(row)) for s, row in zip(steps, rows, strict=True)]
    if steps == [*pattern.steps, *named]:
        return None
    own, setting = tuple(steps[: len(pattern.steps)]), tuple(steps[len(pattern.steps) :])
    return replace(
        question, pattern=question.pattern and replace(pattern, steps=own), setting=setting
    )
