"""A review as one sheet of questions for each object type."""

from collections.abc import Collection, Iterable, Iterator
from itertools import chain

from ormcore.caching import cached_property
from ormcore.document import Answer, Document
from ormcore.progress import Progress, silent
from ormcore.review.questions.examples.exhibits import Exhibit, is_answer_to
from ormcore.review.questions.examples.finder import ExampleFinder
from ormcore.review.questions.kinds.single import questions_about
from ormcore.review.questions.listing import QuestionList, rebuilt
from ormcore.review.questions.placement import (
    sheet_for,
    sheet_of_answer,
    subjects_by_sheet,
)
from ormcore.review.questions.question import Question
from ormcore.review.situations import owner_of, verdict_on_situation
from ormcore.review.steps import WHOLE_SCHEMA, ReviewScope, Sheet
from ormcore.review.verdicts import Verdicts
from ormcore.schema.situation_kinds import Situation
from ormcore.tables.grid import Grid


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
        self._everything = scope.everything
        self.verdicts = Verdicts(self.schema, document.answers)
        self._finder = ExampleFinder(self.schema, grid, progress)
        within = grid if scope.grid_only else None
        self._listing = QuestionList(self.schema, self.verdicts, within, progress)
        self._listed: dict[str, list[Question]] = {}

    @cached_property
    def types(self) -> list[str]:
        """The types that may have a sheet, most relevant first. A grid's root goes before all."""
        return self._listing.types()

    def questions(self, type_id: str) -> list[Question]:
        """All the questions of a sheet that no other answer settles, the less likely ones too."""
        if type_id not in self._listed:
            self._listed[type_id] = self._unsettled(self._listing.questions(type_id))
        return self._listed[type_id]

    def likely_faults(self, type_id: str) -> list[Question]:
        """Those of them that look for a likely missing rule. They are quicker to list."""
        return self._unsettled(self._listing.likely_faults(type_id))

    def _unsettled(self, questions: list[Question]) -> list[Question]:
        self._progress("Listing the questions")
        answers, settles = self.verdicts.by_situation, self.verdicts.settles
        return [q for q in questions if q.situation in answers or not settles(q.situation)]

    def sheet(self, type_id: str, answered: bool = True) -> Sheet:
        """The sheet of a type, with or without the questions that have been answered."""
        questions, answers = self.questions(type_id), self.verdicts.by_situation
        wanted = [q for q in self._wanted(type_id) if answered or q.situation not in answers]
        current = filter(self._is_as_answered, self._exhibits(wanted))
        exhibits = sorted(current, key=lambda shown: shown.together)
        situations = {shown.situation for shown in exhibits}
        return Sheet(
            type_id,
            self.schema.name_of(type_id),
            tuple(exhibits),
            len(questions) - len(self._wanted(type_id)),
            tuple(
                a for t, a in self._answers_on(type_id).items() if answered and t not in situations
            ),
        )

    def open_sheets(self) -> Iterator[Sheet]:
        """The sheets with their unanswered questions, in the order asked."""
        asked: set[Situation] = set()
        for type_id in self.types:
            sheet = self.sheet(type_id, answered=False)
            if new := tuple(shown for shown in sheet.exhibits if shown.situation not in asked):
                asked.update(shown.situation for shown in new)
                yield sheet._replace(exhibits=new)

    def open_exhibits(
        self, type_id: str, passed: Collection[Situation] = (), disputed: bool = True
    ) -> Iterator[Exhibit]:
        """The questions of a sheet, but for those passed, with no answer or one in dispute."""
        for question in self._single_facts_first(type_id):
            answer = self.verdicts.by_situation.get(question.situation)
            differs = answer is not None and verdict_on_situation(answer) == (
                question.rule is not None
            )
            if (answer is None or (differs and disputed)) and question.situation not in passed:
                yield from self._exhibits([question])

    def exhibit_of(self, situation: Situation, type_id: str = "") -> Exhibit | None:
        """The example of any situation that applies, though no sheet may list it any more.

        `type_id` is the sheet that it was on, if that is known. None if there is no such example.
        """
        schema, sheets = self.schema, subjects_by_sheet(self.schema)
        owners = [owner_of(schema, subject) for subject in situation.subjects]
        players = [
            role.player for f in owners if f in schema.facts for role in schema.facts[f].roles
        ]
        near = [
            t
            for t in dict.fromkeys([type_id, sheet_for(schema, situation), *players])
            if t in sheets
        ]
        stated = (question for owner in owners for question in questions_about(schema, owner))
        listed = (question for sheet in near for question in self._listing.questions(sheet))
        asked = (
            q
            for q in chain(stated, listed, rebuilt(schema, situation, near))
            if q.situation == situation
        )
        return next(filter(None, map(self._finder.exhibit, asked)), None)

    def example_for(self, question: Question) -> Exhibit | None:
        """A question with its example; None if no rule is tested and the schema leaves no room."""
        return (
            None if self._listing.is_ruled_out(question) else self._finder.exhibit(question, False)
        )

    def _is_as_answered(self, shown: Exhibit) -> bool:
        """Whether any answer on its situation is on this example, and not an earlier one."""
        answer = self.verdicts.by_situation.get(shown.situation)
        return answer is None or is_answer_to(answer, shown)

    def _wanted(self, type_id: str) -> list[Question]:
        answers = self.verdicts.by_situation
        asked = self.questions(type_id)
        return [q for q in asked if q.likely or self._everything or q.situation in answers]

    def _single_facts_first(self, type_id: str) -> list[Question]:
        return sorted(self._wanted(type_id), key=lambda q: q.pattern is not None)

    def _answers_on(self, type_id: str) -> dict[Situation, Answer]:
        return self._answers_by_sheet.get(type_id, {})

    @cached_property
    def _answers_by_sheet(self) -> dict[str, dict[Situation, Answer]]:
        found: dict[str, dict[Situation, Answer]] = {}
        for situation, answer in self.verdicts.by_situation.items():
            found.setdefault(sheet_of_answer(self.schema, answer), {})[situation] = answer
        return found

    def _exhibits(self, questions: Iterable[Question]) -> Iterator[Exhibit]:
        return filter(None, map(self.example_for, questions))
