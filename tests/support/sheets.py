"""Every question of a type with its example, for tests that go through them all."""

from typing import NamedTuple

from ormcore.review.questions.examples.exhibits import is_answer_to
from ormcore.review.sheets import Review
from ormcore.review.situations import verdict_on_situation


class Sheet(NamedTuple):
    type: str
    exhibits: tuple  # those on one fact first


class Sheets(Review):
    """With `everything`, the less likely questions too."""

    def __init__(self, document, grid=None, everything=False):
        super().__init__(document, grid)
        self._everything, self._answers = everything, self.verdicts.by_situation

    def sheet(self, type_id, answered=True):
        answers = self._answers
        wanted = (q for q in self._wanted(type_id) if answered or q.situation not in answers)
        exhibits = (
            shown
            for shown in filter(None, map(self.example_for, wanted))
            if shown.situation not in answers or is_answer_to(answers[shown.situation], shown)
        )
        return Sheet(type_id, tuple(sorted(exhibits, key=lambda shown: shown.together)))

    def open_sheets(self):
        """The sheets with their unanswered questions, each of which comes once."""
        asked = set()
        for type_id in self.types:
            exhibits = self.sheet(type_id, answered=False).exhibits
            if new := tuple(shown for shown in exhibits if shown.situation not in asked):
                asked.update(shown.situation for shown in new)
                yield Sheet(type_id, new)

    def open_exhibits(self, type_id):
        """The questions with no answer, or with one that the schema does not share."""
        for question in sorted(self._wanted(type_id), key=lambda q: q.pattern is not None):
            answer = self._answers.get(question.situation)
            is_open = answer is None or verdict_on_situation(answer) == (question.rule is not None)
            if is_open and (shown := self.example_for(question)):
                yield shown

    def _wanted(self, type_id):
        asked = self.questions(type_id)
        return [q for q in asked if q.likely or self._everything or q.situation in self._answers]
