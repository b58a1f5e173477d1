"""A review as one sheet of questions for each object type."""

from itertools import chain

from ormcore.caching import cached_property
from ormcore.document import Document
from ormcore.progress import Progress, silent
from ormcore.review.questions.examples.exhibits import Exhibit
from ormcore.review.questions.examples.finder import ExampleFinder
from ormcore.review.questions.kinds.single import questions_about
from ormcore.review.questions.listing import QuestionList, rebuilt
from ormcore.review.questions.placement import (
    sheet_for,
    subjects_by_sheet,
)
from ormcore.review.questions.question import Question
from ormcore.review.situations import owner_of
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
        progress: Progress = silent,
    ) -> None:
        self.document, self.schema, self._progress = document, document.schema, progress
        self.verdicts = Verdicts(self.schema, document.answers)
        self._finder = ExampleFinder(self.schema, grid, progress)
        self._listing = QuestionList(self.schema, self.verdicts, progress)
        self._listed: dict[str, list[Question]] = {}

    @cached_property
    def types(self) -> list[str]:
        """The types that may have a sheet, most relevant first."""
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
