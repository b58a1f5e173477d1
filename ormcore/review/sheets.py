"""A review as one sheet of questions for each object type."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace
from functools import cached_property
from itertools import chain
from typing import NamedTuple

from ormcore.document import Answer, Document
from ormcore.enforcement import enforceable
from ormcore.forest.tree import object_type_of
from ormcore.progress import Progress, silent
from ormcore.prover.proofs import Prover
from ormcore.review.questions.combinations import RoleCombinations
from ormcore.review.questions.comparisons import comparison_questions, comparisons_in
from ormcore.review.questions.exhibits import Exhibit
from ormcore.review.questions.finder import ExampleFinder
from ormcore.review.questions.forbidding import forbidding_constraints
from ormcore.review.questions.patterns import pattern_of
from ormcore.review.questions.placement import (
    is_value_like,
    sheet_for,
    sheet_of_answer,
    subjects_by_sheet,
)
from ormcore.review.questions.profiles import free_roles, profile_questions
from ormcore.review.questions.question import Question, distinct
from ormcore.review.questions.rebuilding import rebuilt
from ormcore.review.questions.routes import route_questions
from ormcore.review.questions.single import minimum_question, questions_about
from ormcore.review.questions.twins import twins_questions
from ormcore.review.scope import WHOLE_SCHEMA, ReviewScope
from ormcore.review.steps import Sheet
from ormcore.review.topics import Profile, Topic, is_same_fact_twice, owner_of, profile_of
from ormcore.review.verdicts import Verdicts
from ormcore.schema.constraints import JoinPath
from ormcore.schema.edits.implied import is_implied
from ormcore.schema.identification import is_reference_fact
from ormcore.schema.model import Schema
from ormcore.sizing.quantities import places_of
from ormcore.tables.grid import Grid


class Tally(NamedTuple):
    """How far the review of one type has come."""

    answered: int
    total: int


class Review:
    """The questions of a document, sheet by sheet. Nothing is worked out until it is asked for.

    Examples are in the instances of `grid` where they can be.
    """

    def __init__(
        self,
        document: Document,
        grid: Grid | None = None,
        scope: ReviewScope = WHOLE_SCHEMA,
        progress: Progress = silent,
    ) -> None:
        self.document, self.schema, self._progress = document, document.schema, progress
        self._within, self._everything = grid if scope.grid_only else None, scope.everything
        self.verdicts = Verdicts(self.schema, document.answers)
        self._finder = ExampleFinder(self.schema, grid, progress)
        self._by_family: dict[str, RoleCombinations] = {}
        self._listed: dict[str, list[Question]] = {}

    @cached_property
    def types(self) -> list[str]:
        """The types that may have a sheet, most relevant first. A grid's root goes before all."""
        ranked = [t for t in subjects_by_sheet(self.schema) if self._may_have_questions(t)]
        if self._within is None:
            return ranked
        view, root = self._within.examples.view, self._within.spec.tree.root.type
        return sorted((t for t in ranked if t in view.types), key=lambda type_id: type_id != root)

    def _may_have_questions(self, type_id: str) -> bool:
        schema = self.schema
        subjects = subjects_by_sheet(schema)[type_id]
        if free_roles(schema, type_id) or schema.subtypes(type_id):
            return True
        return any(questions_about(schema, s) for s in subjects if s in schema.types)

    def questions(self, type_id: str) -> list[Question]:
        """All the questions of a sheet that no other answer settles, the less likely ones too."""
        if type_id not in self._listed:
            self._progress("Listing the questions")
            verdicts = self.verdicts
            self._listed[type_id] = [
                question
                for question in self._all_questions(type_id)
                if question.topic in verdicts.by_topic or not verdicts.settles(question.topic)
            ]
        return self._listed[type_id]

    def sheet(self, type_id: str, answered: bool = True) -> Sheet:
        """The sheet of a type, with or without the questions that have been answered."""
        questions, answers = self.questions(type_id), self.verdicts.by_topic
        wanted = [q for q in self._wanted(type_id) if answered or q.topic not in answers]
        exhibits = sorted(self._exhibits(wanted), key=lambda shown: shown.together)
        topics = {shown.topic for shown in exhibits}
        return Sheet(
            type_id,
            self.schema.name_of(type_id),
            tuple(exhibits),
            len(questions) - len(self._wanted(type_id)),
            tuple(a for t, a in self._answers_on(type_id).items() if answered and t not in topics),
        )

    def open_sheets(self) -> Iterator[Sheet]:
        """The sheets with their unanswered questions, in the order asked."""
        asked: set[Topic] = set()
        for type_id in self.types:
            sheet = self.sheet(type_id, answered=False)
            if new := tuple(shown for shown in sheet.exhibits if shown.topic not in asked):
                asked.update(shown.topic for shown in new)
                yield sheet._replace(exhibits=new)

    def open_exhibits(
        self, type_id: str, passed: Collection[Topic] = (), disputed: bool = True
    ) -> Iterator[Exhibit]:
        """The questions of a sheet, but for those passed, with no answer or one in dispute."""
        for question in sorted(self._wanted(type_id), key=lambda q: q.pattern is not None):
            answer = self.verdicts.by_topic.get(question.topic)
            differs = answer is not None and answer.can_happen == (question.rule is not None)
            if (answer is None or (differs and disputed)) and question.topic not in passed:
                yield from self._exhibits([question])

    def tally(self, type_id: str) -> Tally:
        """How many questions of a sheet have an answer. The total may still fall a little."""
        wanted, answers = self._wanted(type_id), self.verdicts.by_topic
        answered = len(
            {*self._answers_on(type_id), *(q.topic for q in wanted if q.topic in answers)}
        )
        waiting = [question for question in wanted if question.topic not in answers]
        if (
            answered and len(waiting) <= answered
        ):  # a sheet is done when only the impossible is left
            return Tally(answered, answered + sum(1 for _ in self._exhibits(waiting)))
        return Tally(answered, answered + len(waiting))

    def exhibit_of(self, topic: Topic, type_id: str = "") -> Exhibit | None:
        """The example of any topic that applies, though no sheet may list it any more.

        `type_id` is the sheet that it was on, if that is known. None if there is no such example.
        """
        schema, sheets = self.schema, subjects_by_sheet(self.schema)
        owners = [owner_of(schema, subject) for subject in topic.subjects]
        players = [
            role.player for f in owners if f in schema.facts for role in schema.facts[f].roles
        ]
        near = [
            t for t in dict.fromkeys([type_id, sheet_for(schema, topic), *players]) if t in sheets
        ]
        stated = (question for owner in owners for question in questions_about(schema, owner))
        listed = (question for sheet in near for question in self._all_questions(sheet))
        asked = (q for q in chain(stated, listed, rebuilt(schema, topic, near)) if q.topic == topic)
        return next(filter(None, map(self._finder.exhibit, asked)), None)

    def example_for(self, question: Question) -> Exhibit | None:
        """A question with its example; None if no rule is tested and the schema leaves no room."""
        return None if self._is_ruled_out(question) else self._finder.exhibit(question, False)

    def _all_questions(self, type_id: str) -> list[Question]:
        together = list(self._together(type_id))
        return distinct([*self._one_at_a_time(type_id, together), *together])

    def _wanted(self, type_id: str) -> list[Question]:
        answers = self.verdicts.by_topic
        asked = self.questions(type_id)
        return [q for q in asked if q.likely or self._everything or q.topic in answers]

    def _answers_on(self, type_id: str) -> dict[Topic, Answer]:
        return self._answers_by_sheet.get(type_id, {})

    @cached_property
    def _answers_by_sheet(self) -> dict[str, dict[Topic, Answer]]:
        found: dict[str, dict[Topic, Answer]] = {}
        for topic, answer in self.verdicts.by_topic.items():
            found.setdefault(sheet_of_answer(self.schema, answer), {})[topic] = answer
        return found

    def _exhibits(self, questions: Iterable[Question]) -> Iterator[Exhibit]:
        return filter(None, map(self.example_for, questions))

    @cached_property
    def _prover(self) -> Prover:
        return Prover(enforceable(self.schema)[0], self._progress)

    def _is_ruled_out(self, question: Question) -> bool:
        """Whether rules out of an example's view forbid it. An empty fact type is no reason."""
        case, schema = question.case, self.schema
        if question.rule:
            return False
        if question.pattern and forbidding_constraints(schema, question.topic):
            return True
        if case and case.fact in schema.facts:
            return self._prover.is_ruled_out(case) and not self._prover.is_ruled_out(case.fact)
        if profile := profile_of(question.topic):
            return not self._combinations(schema.player[question.topic.subjects[0]]).allows(profile)
        pattern = question.sequences and (question.pattern or pattern_of(schema, question))
        for places in places_of(schema, JoinPath(steps=pattern.steps)).values() if pattern else ():
            roles = Profile(tuple(place for place in places if place in schema.roles))
            types = [place for place in places if place in schema.types]
            if not self._combinations(schema.player.get(places[0], places[0])).allows(
                roles, *types
            ):
                return True
        return False

    def _combinations(self, type_id: str) -> RoleCombinations:
        family = self.schema.family[type_id]
        if family not in self._by_family:
            refused = self.verdicts.refused_profiles(family)
            self._by_family[family] = RoleCombinations(self.schema, family, refused)
        return self._by_family[family]

    def _one_at_a_time(self, type_id: str, together: list[Question]) -> Iterator[Question]:
        schema, own = self.schema, subjects_by_sheet(self.schema)[type_id]
        played = [schema.fact_of[role.id].id for role in schema.roles_of(type_id)]
        profiles = filter(None, (profile_of(q.topic) for q in together if q.likely))
        shown_absent = {role for p in profiles if p.present or p.absent[1:] for role in p.absent}
        for subject in dict.fromkeys([*own, *played]):
            if subject in schema.facts and is_reference_fact(schema, subject):
                continue
            for question in questions_about(schema, subject):
                topic = question.topic
                if sheet_for(schema, topic) != type_id or not self._in_scope(question):
                    continue
                if not _means_something(schema, question):
                    continue
                role = topic.subjects[0]  # the bare instance asks too, so only attributes ask alone
                if topic.kind == "absent" and not question.rule and role in shown_absent:
                    keyed = {role} in schema.keys(question.subject)
                    keyed = keyed and len(schema.fact_of[role].roles) > 1
                    question = replace(question, likely=keyed)
                yield replace(question, likely=False) if topic.kind == "several" else question
                yield from filter(None, [minimum_question(question)])

    def _in_scope(self, question: Question) -> bool:
        if self._within is None:
            return True
        view = self._within.examples.view
        if question.case:
            return question.case.fact in view.facts or question.case.fact in view.constraint
        return (
            question.rule.id in view.constraint if question.rule else question.subject in view.facts
        )

    def _together(self, type_id: str) -> Iterator[Question]:
        schema = self.schema
        if self._within:
            tree = self._within.spec.tree
            roots = (object_type_of(schema, tree.node[edge.parent]) for edge in tree.edges)
            if type_id not in roots:
                return
        if not is_value_like(schema, type_id):
            known = self._combinations(type_id)
            yield from profile_questions(schema, type_id, known)
            yield from twins_questions(schema, type_id, known)
            yield from comparison_questions(schema, type_id, known)
            yield from route_questions(schema, type_id)
        for subject in subjects_by_sheet(schema)[type_id]:
            if subject in schema.facts and not schema.facts[subject].derivation:
                yield from comparisons_in(schema, subject)


def _means_something(schema: Schema, question: Question) -> bool:
    """False for the same fact twice, and for a date on which nothing happened."""
    topic, rule = question.topic, question.rule
    if topic.kind == "absent" and is_value_like(schema, schema.player[topic.subjects[0]]):
        return rule is not None and not is_implied(rule)
    return not is_same_fact_twice(schema, topic)
