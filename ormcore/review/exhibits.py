"""A question made ready to ask: its example, its sentence, and what the schema says."""

from dataclasses import dataclass
from typing import Literal

from ormcore.checker.cases import Witness
from ormcore.enforcement import enforceable
from ormcore.examples.outcome import Examples
from ormcore.language.constraints import verbalize_constraint
from ormcore.progress import Progress, silent
from ormcore.prover.proofs import Prover
from ormcore.review.forbidding import forbidding_constraints
from ormcore.review.minimal_view import minimal_view
from ormcore.review.questions import Question
from ormcore.review.search.finder import find_example
from ormcore.review.sentences import example_sentence, general_sentence
from ormcore.review.topics import is_same_fact_twice
from ormcore.schema.constraints import Constraint
from ormcore.schema.model import Schema
from ormcore.schema.population import Population

Standing = Literal["allowed", "forbidden", "implied"]


@dataclass(frozen=True)
class Example:
    view: Schema  # with the constraints that it was judged by
    population: Population
    witness: Witness
    in_grid: bool  # whether the population is the grid's own, changed


@dataclass(frozen=True)
class Exhibit:
    """What is `implied` is forbidden by several constraints together, and by none alone."""

    question: Question
    standing: Standing
    sentence: str
    example: Example | None = None
    constraints: tuple[str, ...] = ()  # those that forbid it
    reason: str = ""
    also: tuple[str, ...] = ()  # what else the example breaks, where that could not be avoided


def exhibit(
    schema: Schema, examples: Examples | None, question: Question, progress: Progress = silent
) -> Exhibit | None:
    """A question in the values of a grid where that has it in view, and else in fresh ones.

    None for a ring shape that other constraints leave no room for.
    """
    view, start = _setting(schema, examples, question)
    rules = [question.rule] if question.rule else []
    rules += [each for each in forbidding_constraints(schema, question.topic) if each not in rules]
    if not rules and (proved := _proved_impossible(view, examples, question)):
        return Exhibit(question, "implied", general_sentence(view, question), None, *proved)
    named = tuple(each.id for each in rules)
    excused = [*named, *_doubled(view, question)]
    found = find_example(schema, view, question, excused, start, progress)
    if not rules and (found is None or found.faults):
        return _without_example(view, question)
    reason = " ".join(dict.fromkeys(verbalize_constraint(schema, each) for each in rules))
    if found is None:
        return Exhibit(question, "forbidden", general_sentence(view, question), None, named, reason)
    example = Example(view, found.population, found.witness, start is not None)
    sentence = example_sentence(view, found.population, question, found.witness)
    also = tuple(each for each in found.broken if each not in (*named, f"rows:{question.subject}"))
    standing: Standing = "forbidden" if rules else "allowed"
    return Exhibit(question, standing, sentence, example, named, reason, also)


def explanation(schema: Schema, shown: Exhibit) -> str:
    """What a reader needs to know besides the sentence; nothing for an ordinary example."""
    others = [schema.constraint[each] for each in shown.also if each in schema.constraint]
    if is_same_fact_twice(schema, shown.question.topic):  # a key only sees it twice as well
        others = [each for each in others if each.kind != "uniqueness"]
    if others:
        return f"This also breaks: {' '.join(verbalize_constraint(schema, c) for c in others)}"
    return "" if shown.standing == "forbidden" else shown.reason


def _doubled(view: Schema, question: Question) -> list[str]:
    """What a fact that is there twice cannot but break: all that counts it."""
    if not is_same_fact_twice(view, question.topic):
        return []
    placed = view.constraints_on(*question.topic.subjects)
    return [f"rows:{question.subject}", *(each.id for each in placed if each.kind == "uniqueness")]


def _without_example(view: Schema, question: Question) -> Exhibit | None:
    if question.case is None:
        return None
    sentence = general_sentence(view, question)
    if proof := Prover(view).rule_out(question.case, solve=True):
        return Exhibit(question, "implied", sentence, None, proof.constraints, proof.reason)
    reason = "No rule is known to forbid this, but no example of it was found."
    return Exhibit(question, "allowed", sentence, reason=reason)


def _setting(
    schema: Schema, examples: Examples | None, question: Question
) -> tuple[Schema, Population | None]:
    rules = [question.rule] if question.rule else []
    if question.case and question.case.fact in schema.constraint:
        rules.append(schema.constraint[question.case.fact])
    if examples and _in_view(examples.enforced, question, rules):
        return examples.enforced, examples.population
    return enforceable(minimal_view(schema, question.subject, *rules))[0], None


def _in_view(view: Schema, question: Question, rules: list[Constraint]) -> bool:
    present = question.subject in view.facts or question.subject in view.types
    return present and all(each.id in view.constraint for each in rules)


def _proved_impossible(
    view: Schema, examples: Examples | None, question: Question
) -> tuple[tuple[str, ...], str] | None:
    if question.case is None:
        return None
    if examples and examples.enforced is view:
        known = (each for each in examples.not_shown if each.case == question.case)
        proved = (each for each in known if each.verdict == "impossible")
        return next(((each.constraints, each.reason) for each in proved), None)
    proof = Prover(view).rule_out(question.case, solve=False)
    return (proof.constraints, proof.reason) if proof else None
