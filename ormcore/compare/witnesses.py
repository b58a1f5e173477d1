"""The search for a small population that a schema allows, and that shows what another forbids.

Most are built directly: the pattern of a question, and then what the rules call for. The solver of
`entailment` is for the rest, and for the proof that there is none.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial
from itertools import islice

from ormcore.checker import breaches
from ormcore.checker.structure import structural_violations
from ormcore.enforcement import enforceable, why_unenforceable
from ormcore.examples.repair.builder import ExampleBuilder
from ormcore.examples.repair.search import ExampleSearch, Goal
from ormcore.examples.supplies import Supplies
from ormcore.progress import Progress
from ormcore.review.questions.examples.occurrences import coincidences, simplest_occurrence
from ormcore.review.questions.examples.patterns import pattern_of
from ormcore.review.questions.question import Question
from ormcore.review.situations import owner_of
from ormcore.schema.constraints import Constraint, RoleSequence, sequences_of, subjects_of
from ormcore.schema.joins import join_of
from ormcore.schema.model import Schema, breadth_first, grouped_by_key, once_per_schema, reachable
from ormcore.schema.population import Population
from ormcore.schema.view import needed_by, restrict

_CHECKS_TO_COMPLETE = 60
_MOST_IN_PLAY = 150  # object types and fact types


def span(schema: Schema, rule: Constraint) -> list[str]:
    """The object types and fact types that a rule ties together. It need not be the schema's."""
    found = [owner_of(schema, subject) for subject in subjects_of(rule)]
    found += [element for side in sequences_of(rule) for element in _joined(schema, side)]
    return list(dict.fromkeys([*found, *_bound_types(schema, rule)]))


def _joined(schema: Schema, side: RoleSequence) -> Iterator[str]:
    yield from (owner_of(schema, role) for role in side.roles)
    if side.path or (side.roles[1:] and not schema.is_internal(side.roles)):
        for step in join_of(schema, side).steps:
            yield step.predicate
            if step.object is not None and step.predicate in schema.objectifier:
                yield schema.objectifier[step.predicate].id


def _bound_types(schema: Schema, rule: Constraint) -> list[str]:
    if rule.kind == "mandatory" and rule.roles:
        return list(filter(None, [schema.mandatory_player(rule)]))
    return schema.types_under(rule) if rule.kind == "conditional" else []


@once_per_schema
def _demands(schema: Schema) -> dict[str, list[Constraint]]:
    """The rules by which an instance or a fact may call for more. Those under "" always do."""

    def causes(rule: Constraint) -> Iterable[str]:
        if rule.kind == "subset" or rule.kind == "equality":
            sides = rule.sequences[: 1 if rule.kind == "subset" else None]
            return [element for side in sides for element in _joined(schema, side)]
        return [""] if rule.kind == "cardinality" and rule.least else _bound_types(schema, rule)

    return grouped_by_key((cause, rule) for rule in schema.constraints for cause in causes(rule))


def _in_play(schema: Schema, elements: Iterable[str]) -> Schema:
    """The part of a schema that a population of some elements may have to reach into."""
    demands = _demands(schema)

    def called_for(element: str, choices: bool) -> list[str]:
        rules = (rule for rule in demands.get(element, ()) if choices or not _is_choice(rule))
        found = [each for rule in rules for each in span(schema, rule)]
        if element in schema.objectifier:
            found.append(schema.objectifier[element].id)
        return found + (needed_by(schema, [element]) if element else [])

    start = [*elements, ""]
    reached = list(islice(breadth_first(start, partial(called_for, choices=True)), _MOST_IN_PLAY))
    if len(reached) == _MOST_IN_PLAY:  # among so many choices, the solver is the quicker
        reached = reachable(start, partial(called_for, choices=False))
    return restrict(schema, filter(None, reached))


def _is_choice(rule: Constraint) -> bool:
    return rule.kind == "mandatory" and len(rule.roles) > 1


def filled(population: Population) -> list[str]:
    """The object types and fact types that have an instance."""
    parts = (population.instances, population.facts)
    return [element for part in parts for element, held in part.items() if held]


def is_allowed(schema: Schema, population: Population) -> bool:
    """The checker's verdict on a population, in which whatever is left out is empty."""
    elements = filled(population)
    nested = [fact for t in elements if t in schema.types if (fact := schema.types[t].objectifies)]
    if any(structural_violations(schema, population, [*elements, *nested])):
        return False
    roles = [
        role for fact in elements if fact in schema.facts for role in schema.facts[fact].role_ids
    ]
    arrows = [arrow.id for element in elements for arrow in schema.arrows_from(element)]
    demands = _demands(schema)
    rules = [rule for element in (*elements, "") for rule in demands.get(element, ())]
    rules += schema.constraints_on(*elements, *roles, *arrows, "")
    owners = (schema.types[t].identifier for t in elements if t in schema.types)
    rules += [schema.constraint[key] for key in owners if key in schema.constraint]
    return not any(
        breaches(schema, population, rule)
        for rule in {rule.id: rule for rule in rules}.values()
        if not why_unenforceable(schema, rule)
    )


def elements_of(schema: Schema, question: Question) -> list[str]:
    """The object types and fact types that a question is about."""
    named = [owner_of(schema, subject) for subject in question.situation.subjects]
    return list(dict.fromkeys([*named, *(span(schema, question.rule) if question.rule else ())]))


def built_example(schema: Schema, question: Question, progress: Progress) -> Population | None:
    """A population of a schema that shows the situation of a question. None proves nothing."""
    view = _in_play(enforceable(schema)[0], elements_of(schema, question))
    if (pattern := pattern_of(view, question)) is None:
        return None
    goal, supplies = (
        Goal(pattern, (), partial(_coincidences, view, question)),
        Supplies(schema, view),
    )
    search = ExampleSearch(view, supplies, goal, progress)
    search.near(None)
    if (start := search.best) and not search.sound:
        search = ExampleSearch(view, supplies, goal, progress)
        builder = ExampleBuilder(view, supplies, start.population)
        search.mend(builder, start.binding, (), _CHECKS_TO_COMPLETE)
    found = search.best.population if search.best and search.sound else None
    return found if found and is_allowed(schema, found) else None


def _coincidences(view: Schema, question: Question, population: Population) -> int | None:
    witness = simplest_occurrence(view, population, question)
    return None if witness is None else coincidences(question, witness)


def cut_to(view: Schema, population: Population) -> Population:
    """A population with an entry for just the object types and fact types of a view."""
    nested = (fact for fact in view.facts if fact in view.objectifier)
    return replace(
        population,
        instances={key: population.instances.get(key, ()) for key in view.types},
        facts={key: population.facts.get(key, ()) for key in view.facts},
        objects={key: population.objects.get(key, ()) for key in nested},
    )
