"""Where a population shows what a question asks about, as judged by the checker."""

from collections.abc import Iterator
from itertools import islice

from ormcore.checker import Violation, breaches, witnesses
from ormcore.checker.cases import Witness
from ormcore.checker.evidence import evidence, facts_behind, players
from ormcore.review.questions.kinds.conditions import instance_occurrences
from ormcore.review.questions.question import Question
from ormcore.review.questions.rules.shapes import SHAPES, Pair
from ormcore.review.situations import case_for, relation_in
from ormcore.schema.constraints import Constraint, SetComparison, ValueComparison, ValueConstraint
from ormcore.schema.constraints.operators import operator_for
from ormcore.schema.model import Schema
from ormcore.schema.population import Population, Row
from ormcore.schema.situation_kinds import ORDERS

_ABOUT_NUMBERS = ("repeat", "several", "count")
_COMPARED = 200  # occurrences


def occurrences(view: Schema, population: Population, question: Question) -> Iterator[Witness]:
    """Each place at which a population shows the situation of a question."""
    situation = question.situation
    if case := question.case or (case_for(view, situation) if _is_plain(question) else None):
        yield from witnesses(view, population, case)
    elif situation.kind == "bounds":
        yield from ((b.facts, b.instances) for b in breaches(view, population, situation.rule))
    elif situation.kind == "instance" or situation.kind == "twins" or situation.kind == "dangling":
        yield from instance_occurrences(view, population, situation)
    elif situation.kind == "ring":
        yield from _shapes(view, population, question)
    elif situation.kind == "count":
        for row, supports in evidence(view, population, question.sequences[0]).items():
            if len(supports) == situation.count:
                yield facts_behind(supports), row
    elif situation.kind == "size":
        if len(keys := players(view, population, situation.subjects[0])) == situation.count:
            yield (), tuple(keys)
    elif rule := narrowed_rule(question):
        for breach in breaches(view, population, rule):
            if (
                situation.kind != "value"
                or _value_in(view, population, rule, breach) == situation.value
            ):
                yield breach.facts, breach.instances


def simplest_occurrence(view: Schema, population: Population, question: Question) -> Witness | None:
    """A place where a population shows a situation, with as few unasked repeats as any."""
    found = islice(occurrences(view, population, question), _COMPARED)
    if question.situation.kind not in _ABOUT_NUMBERS:
        return next(found, None)
    return min(found, key=lambda witness: coincidences(question, witness), default=None)


def coincidences(question: Question, witness: Witness) -> int:
    """How often an instance turns up in a second role of a fact type, though that is not asked.

    Shown "Ann manages Bob, while Bob manages Ann", an expert says no to the ring shape, and the
    answer would be taken to mean that there cannot be two managers.
    """
    if question.situation.kind not in _ABOUT_NUMBERS:
        return 0
    places = {(fact, key, at) for fact, row in witness[0] for at, key in enumerate(row)}
    return len(places) - len({(fact, key) for fact, key, _ in places})


def narrowed_rule(question: Question) -> Constraint | None:
    """The part of a question's constraint that its situation breaks."""
    rule, situation = question.rule, question.situation
    if isinstance(rule, SetComparison):
        kind = "exclusion" if relation_in(situation) == "overlap" else "subset"
        return rule.but(kind=kind, sequences=question.sequences)
    if isinstance(rule, ValueComparison) and situation.kind == "comparison":
        return rule.but(operator=operator_for({-1, 0, 1} - {ORDERS[situation.order]}))
    return rule


def _is_plain(question: Question) -> bool:
    return all(sequence.path is None for sequence in question.sequences)


def _value_in(view: Schema, population: Population, rule: Constraint, at: Violation) -> str | None:
    assert isinstance(rule, ValueConstraint)
    return population.value_of(view, at.instances[0], view.player.get(rule.subject, rule.subject))


def _shapes(view: Schema, population: Population, question: Question) -> Iterator[Witness]:
    assert question.situation.kind == "ring"
    shape, pairs = (
        SHAPES[question.situation.shape],
        evidence(view, population, question.sequences[0]),
    )
    for keys in _embeddings(shape.pairs, list(pairs), {}):
        if shape.lacking is None or tuple(keys[n] for n in shape.lacking) not in pairs:
            facts = facts_behind(pairs[keys[a], keys[b]][0] for a, b in shape.pairs)
            yield facts, tuple(keys[n] for n in sorted(keys))


def _embeddings(
    wanted: tuple[Pair, ...], rows: list[Row], known: dict[int, str]
) -> Iterator[dict[int, str]]:
    """Each way to give the numbers distinct instances so that all wanted pairs are rows."""
    if not wanted:
        yield known
        return
    a, b = wanted[0]
    for row in rows:
        keys = {a: row[0], b: row[1]} | known
        if (keys[a], keys[b]) == row and len(set(keys.values())) == len(keys):
            yield from _embeddings(wanted[1:], rows, keys)
