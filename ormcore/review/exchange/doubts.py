"""Which answers cannot both be right: an example can happen, but something in it cannot.

A mark against the schema thus puts the schema's verdict on other questions in doubt, and those
must not be accepted unseen.
"""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from functools import cache
from itertools import combinations, pairwise
from typing import NamedTuple

from ormcore.caching import cached_property
from ormcore.checker import breaches
from ormcore.document import Answer, Document
from ormcore.examples.genpop.builder import PopulationBuilder
from ormcore.examples.repair.patterns import Pattern, holds
from ormcore.progress import Progress, silent
from ormcore.review.exchange.answers_file import GivenAnswer
from ormcore.review.fixes.candidates import narrowed
from ormcore.review.questions.examples.exhibits import Exhibit, told_population
from ormcore.review.questions.examples.occurrences import occurrences
from ormcore.review.questions.question import Question
from ormcore.review.questions.rules.forbidding import forbidding_constraints
from ormcore.review.questions.rules.shapes import SHAPES
from ormcore.review.sheets import Review
from ormcore.review.situations import applies, owner_of, profile_of, relation_in
from ormcore.review.verdicts import Verdicts
from ormcore.schema.constraints import ValueComparison
from ormcore.schema.constraints.operators import operator_for
from ormcore.schema.joins import join_of
from ormcore.schema.model import Schema, cached_per_schema
from ormcore.schema.population import Population
from ormcore.schema.situation_kinds import ORDERS, Situation
from ormcore.sizing.quantities import quantity_of


class Clash(NamedTuple):
    """How much of a refused situation another example shows."""

    whole: bool
    parts: tuple[str, ...]  # of those that can be ticked

    def holds_with(self, ticked: Collection[str]) -> bool:
        """Whether the other example cannot happen either, given the ticks under the refusal."""
        return self.whole or (bool(ticked) and set(ticked) <= set(self.parts))


class Asked:
    """What a question asks about, with its example if it has one."""

    def __init__(self, schema: Schema, situation: Situation, exhibit: Exhibit | None) -> None:
        self._schema, self.situation, self._exhibit = schema, situation, exhibit
        self._narrowed: dict[tuple[str, ...], _Refusal | None] = {}
        self._shown: dict[_Refusal, bool] = {}

    @cached_property
    def elements(self) -> set[str]:
        """The fact types and subtypes that it speaks of."""
        own = {owner_of(self._schema, subject) for subject in self.situation.subjects}
        example = self._exhibit and self._exhibit.example
        return own | (self._schema.facts.keys() & example.told_elements if example else set())

    def clash_with(self, other: "Asked") -> Clash:
        """What the other shows of this situation, supposing that this one cannot happen."""
        if other._shows(self._refusal):
            return Clash(True, ())
        question = self._refusal.question
        every = question.parts if question else ()
        near = [part for part in every if owner_of(self._schema, part) in other.elements]
        alone = {part: self._narrowed_to((part,)) for part in near}
        shown = {part for part, refusal in alone.items() if refusal and other._shows(refusal)}
        for pair in combinations(near, 2):  # some parts say nothing alone
            if not all(map(alone.get, pair)) and not shown.issuperset(pair):
                refusal = self._narrowed_to(pair)
                shown.update(pair if refusal and other._shows(refusal) else ())
        return Clash(False, tuple(part for part in near if part in shown))

    @cached_property
    def _refusal(self) -> "_Refusal":
        return _Refusal(
            self._schema, self.situation, self._exhibit.question if self._exhibit else None
        )

    def _narrowed_to(self, parts: tuple[str, ...]) -> "_Refusal | None":
        if parts not in self._narrowed:
            assert self._exhibit
            smaller = narrowed(self._schema, self._exhibit.question, parts)
            refusal = _refusal_of(self._schema, smaller) if smaller else None
            self._narrowed[parts] = refusal
        return self._narrowed[parts]

    @cached_property
    def _told(self) -> tuple[Schema, Population] | None:
        example = self._exhibit.example if self._exhibit else None
        if example is None:
            return None
        whole, told = example.population, told_population(example)
        objects = {  # a join needs them, though the reader may not be told of them
            fact: tuple(whole.objects[fact][whole.facts[fact].index(row)] for row in rows)
            for fact, rows in told.facts.items()
            if fact in whole.objects
        }
        return example.view, replace(told, objects=objects)

    @cached_property
    def _rows(self) -> PopulationBuilder:
        assert self._told
        return PopulationBuilder(*self._told)

    def _shows(self, refusal: "_Refusal") -> bool:
        if not refusal.lacks <= self._refusal.lacks:  # the quick way out for most pairs
            return False
        if refusal not in self._shown:
            self._shown[refusal] = self._contains(refusal)
        return self._shown[refusal]

    def _contains(self, refusal: "_Refusal") -> bool:
        if refusal.verdicts.can_happen(self.situation) is False:
            return True
        question = refusal.question
        if not (question and self._told and _is_visible(question.situation, self.situation)):
            return False
        view, told = self._told
        in_view = all(p in told.facts or p in told.instances for p in refusal.predicates)
        return in_view and _occurs(view, told, self._rows, question)


class _Refusal:
    """A situation that is supposed not to happen."""

    def __init__(self, schema: Schema, situation: Situation, question: Question | None) -> None:
        self._schema, self.question = schema, question
        no = Answer(situation=situation, can_happen=False, sentence="")
        self.verdicts = Verdicts(schema, [no])
        profile = profile_of(situation)
        self.lacks = {quantity_of(schema, role) for role in profile.absent} if profile else set()

    @cached_property
    def predicates(self) -> set[str]:
        """The fact types and object types that an example must speak of in order to show it."""
        assert self.question
        pattern = self.question.pattern or Pattern(())
        joins = [join_of(self._schema, side) for side in self.question.sequences]
        joins += [absence.join for absence in pattern.absences]
        steps = [*pattern.steps, *(step for join in joins for step in join.steps)]
        owners = (owner_of(self._schema, subject) for subject in self.question.situation.subjects)
        return {*owners, *(step.predicate for step in steps)}


@cached_per_schema
def _refusal_of(schema: Schema, question: Question) -> _Refusal:
    """Many questions narrow to the same one, which an example is then searched for only once."""
    return _Refusal(schema, question.situation, question)


def _is_visible(refused: Situation, example: Situation) -> bool:
    """Whether the rows of an example can show a situation.

    They say what is there. That something is missing, they say only if that is their point.
    """
    if profile := profile_of(refused):
        return not profile.absent
    if refused.kind == "sequences":
        return refused.relation == "overlap" or relation_in(example) in ("outside", "disagree")
    if refused.kind == "ring":
        return SHAPES[refused.shape].lacking is None
    if refused.kind == "bounds":  # elsewhere a value is only an illustration
        return example.kind in ("bounds", "value")
    # No example has a reference that leads nowhere, but for the one that asks about it.
    return refused.kind in ("repeat", "several", "comparison", "twins", "instance")


def _occurs(
    view: Schema, population: Population, rows: PopulationBuilder, question: Question
) -> bool:
    situation, pattern = question.situation, question.pattern
    if situation.kind == "twins" or situation.kind == "instance" or situation.kind == "bounds":
        return any(breaches(view, population, situation.rule))
    if pattern is None:
        fact = question.case.fact if question.case else None
        known = fact is None or fact in view.facts or fact in view.constraint
        return known and any(occurrences(view, population, question))
    if situation.kind == "comparison":  # its pattern has particular values
        others = operator_for({-1, 0, 1} - {ORDERS[situation.order]})
        assert others
        rules = (
            ValueComparison(id="", roles=p, operator=others) for p in pairwise(situation.subjects)
        )
        return all(any(breaches(view, population, rule)) for rule in rules)
    return any(holds(rows, pattern, found) for found in rows.bindings(pattern.steps, {}))


def doubts_among(
    schema: Schema,
    exhibits: Sequence[Exhibit],
    acceptable: Sequence[Exhibit],
    progress: Progress = silent,
) -> Iterator[tuple[Exhibit, Exhibit, Clash]]:
    """Each question, with each acceptable one on which the schema's verdict falls with its own."""
    asked = {s.id: Asked(schema, s.situation, s) for s in (*exhibits, *acceptable)}
    for shown in exhibits:
        progress("Relating the questions")
        marked = asked[shown.id]
        for accepted in (each for each in acceptable if each.allowed == shown.allowed):
            other = asked[accepted.id]
            if other is not marked and other.elements & marked.elements:
                clash = marked.clash_with(other) if shown.allowed else other.clash_with(marked)
                if clash.whole or (clash.parts and shown.tickable):
                    yield shown, accepted, clash


def contradicted_acceptances(
    schema: Schema, answers: Sequence[GivenAnswer], progress: Progress = silent
) -> dict[Situation, GivenAnswer]:
    """What one person accepted with the rest, with the mark of their own that contradicts it."""
    if not any(answer.is_accepted for answer in answers):
        return {}
    review = Review(Document(schema), progress=progress)
    decided = (a for a in answers if a.can_happen is not None and a.situation.kind != "variant")
    live = [answer for answer in decided if applies(schema, answer.situation)]
    odd = {
        a.situation
        for a in live
        if a.can_happen == bool(forbidding_constraints(schema, a.situation))
    }
    marks = [answer for answer in live if not answer.is_accepted]
    odd_marks = [mark for mark in marks if mark.situation in odd]

    @cache
    def asked(answer: GivenAnswer) -> Asked:
        return Asked(schema, answer.situation, review.exhibit_of(answer.situation, answer.sheet))

    found: dict[Situation, GivenAnswer] = {}
    for accepted in (answer for answer in live if answer.is_accepted):
        progress("Holding the answers against each other")
        # Two answers that both agree with the schema agree with each other.
        for mark in marks if accepted.situation in odd else odd_marks:
            no, yes = (accepted, mark) if mark.can_happen else (mark, accepted)
            if no.can_happen or not yes.can_happen:
                continue
            refused, shown = asked(no), asked(yes)
            near = refused.elements & shown.elements
            if near and refused.clash_with(shown).holds_with(no.ticked):
                found[accepted.situation] = mark
                break
    return found
