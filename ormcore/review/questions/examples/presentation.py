"""From a population that shows a question to what its reader is told."""

import re

from ormcore.captions.assignment import Captions
from ormcore.checker.cases import Witness
from ormcore.examples.genpop.builder import Binding, PopulationBuilder
from ormcore.examples.repair.search import Found
from ormcore.language.english import sentence
from ormcore.language.facts import ClauseWriter
from ormcore.review.questions.examples.exhibits import Example, Exhibit, further_facts
from ormcore.review.questions.examples.occurrences import simplest_occurrence
from ormcore.review.questions.kinds.same_values import attributes_of, same_values_question
from ormcore.review.questions.question import Question
from ormcore.review.situations import is_plain_repeat, owner_of
from ormcore.review.wording.sentences import example_clause
from ormcore.review.wording.together import ExampleClause, together
from ormcore.schema.derived import derived_fact_type
from ormcore.schema.joins import join_of
from ormcore.schema.model import Schema
from ormcore.schema.population import Population


def witness_in(view: Schema, question: Question, found: Found) -> Witness:
    """The facts and instances that show a question in a population that was found for it."""
    if question.pattern is None:
        witness = simplest_occurrence(view, found.population, question)
        assert witness is not None
        return witness
    steps = (step for step in question.pattern.steps if step.predicate in view.facts)
    facts = tuple((s.predicate, tuple(found.binding[v] for v in s.variables)) for s in steps)
    return facts, tuple(found.binding[v] for v in (0, 1) if v in found.binding)[: 2 - bool(facts)]


def reading_order(view: Schema, question: Question, found: Found) -> list[tuple[str, str]]:
    """The instances as the sentence will name them, each with its type."""
    facts, keys = witness_in(view, question, found)
    order = [
        (key, role.player)
        for f, row in facts
        for key, role in zip(row, view.facts[f].roles, strict=True)
    ]
    if question.subject in view.types:
        members = found.population.instances[question.subject]
        return [(key, question.subject) for key in keys if key in members] + order
    players_of = (view.player.get(subject, subject) for subject in question.situation.subjects)
    return order or list(zip(keys, players_of, strict=False))


def in_words(
    captions: Captions, question: Question, found: Found, grid_population: Population | None
) -> Exhibit:
    """The exhibit of an example that was found, as if the schema allowed it."""
    witness = witness_in(captions.view, question, found)
    joins = [join_of(captions.view, side) for side in question.sequences]
    about = {fact for fact, _ in witness[0]} | {s.predicate for join in joins for s in join.steps}
    about |= {owner_of(captions.view, subject) for subject in question.situation.subjects}
    writer = ClauseWriter(captions, about, renames=grid_population is None)
    if question.pattern:
        wording = together(writer, question, found.binding)
    elif agreeing := _as_same_values(captions.view, question, found.population, witness):
        wording = together(writer, *agreeing)
    else:
        wording = ExampleClause(example_clause(writer, question, witness))
    told = tuple(writer.facts), tuple(writer.keys), tuple(writer.elements)
    named = [*writer.keys, *(key for _, row in (*writer.facts, *witness[0]) for key in row)]
    names = {key: writer.name(key) for key in named}
    lacking = re.search(r"(?:, but|\. But) (.*)", wording.clause)
    example = Example(
        captions, witness, *told, grid_population, names, f"But {lacking[1]}." if lacking else ""
    )
    further = [] if grid_population else further_facts(example)
    return Exhibit(
        question,
        "allowed",
        sentence(wording.clause),
        example,
        parts=wording.parts if question.pattern else (),
        table=tuple(part.row for part in wording.parts if wording.tabular and part.holds),
        further=tuple(map(sentence, writer.merged(further))),
    )


def _as_same_values(
    view: Schema, question: Question, population: Population, witness: Witness
) -> tuple[Question, Binding] | None:
    """A repeat under an external key as two instances that agree, which is easier to read."""
    key = view.constraint.get(question.case.fact) if question.case else question.rule
    derived = derived_fact_type(view, key) if key and question.situation.kind == "repeat" else None
    if derived is None or not is_plain_repeat(question.situation):
        return None
    roles = [
        role
        for role in attributes_of(view, derived.hub_type)
        if role in question.situation.subjects
    ]
    if len(roles) < len(question.situation.subjects):
        return None
    agreeing = same_values_question(view, derived.hub_type, roles)
    steps = agreeing.pattern.steps if agreeing.pattern else ()
    for binding in PopulationBuilder(view, population).bindings(steps, {}):
        facts = ((s.predicate, tuple(binding[v] for v in s.variables)) for s in steps)
        if binding[0] != binding[1] and all(f in witness[0] for f in facts if f[0] in view.facts):
            return agreeing, binding
    return None
