"""Which questions a review covers, and which of them are still open."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass

from ormcore.document import Answer, Document
from ormcore.examples.outcome import Examples
from ormcore.progress import Progress, silent
from ormcore.review.answers import answers_by_topic
from ormcore.review.exhibits import Exhibit, exhibit
from ormcore.review.questions import Question, distinct, questions_about, subjects_in
from ormcore.review.topics import Topic, is_same_fact_twice
from ormcore.schema.model import Schema


@dataclass(frozen=True)
class Step:
    """Where a review stands."""

    exhibit: Exhibit | None  # the question to ask now; None at the end
    done: int
    total: int
    unanswered: int


def exhibits_about(
    schema: Schema, examples: Examples | None, subject: str, progress: Progress = silent
) -> list[Exhibit]:
    ready = []
    for question in questions_about(schema, subject):
        progress("Looking for examples")
        ready.append(exhibit(schema, examples, question, progress))
    return [each for each in ready if each]


def questions_in(
    schema: Schema, view: Schema | None, progress: Progress = silent
) -> list[Question]:
    """The questions of a view, or else of the whole schema, on which an edit could hang."""
    asked: list[Question] = []
    for subject in subjects_in(view or schema):
        progress("Listing the questions")
        asked += questions_about(schema, subject)
    asked = [each for each in asked if not is_same_fact_twice(schema, each.topic)]
    return distinct(each for each in asked if view is None or _lies_in(view, each))


def _lies_in(view: Schema, question: Question) -> bool:
    if question.case and question.case.fact not in view.facts:
        return question.case.fact in view.constraint
    return question.rule is None or question.rule.id in view.constraint


class Review:
    """A pass through the questions of the grid in view, or of the whole schema."""

    def __init__(self, whole_schema: bool) -> None:
        self.whole_schema = whole_schema
        self._listed: tuple[Schema, Schema | None, list[Question]] | None = None

    def next_step(
        self,
        document: Document,
        examples: Examples | None,
        passed: Collection[Topic],
        progress: Progress = silent,
    ) -> Step:
        """The first question, other than those passed, that has no answer or one in dispute."""
        view = None if self.whole_schema or examples is None else examples.view
        questions = self._questions(document.schema, view, progress)
        answers, total = answers_by_topic(document), len(questions)
        waiting = [q for q in questions if q.topic not in passed and _may_be_open(q, answers)]
        unanswered = sum(each.topic not in answers for each in questions)
        for at, question in enumerate(waiting):
            ready = exhibit(document.schema, examples, question, progress)
            answer = answers.get(question.topic)
            if ready is None:
                unanswered -= answer is None
            elif answer is None or answer.can_happen != (ready.standing == "allowed"):
                return Step(ready, total - len(waiting) + at, total, unanswered)
        return Step(None, total, total, unanswered)

    def _questions(self, schema: Schema, view: Schema | None, progress: Progress) -> list[Question]:
        """Most answers change no constraint, and so no question."""
        if self._listed is None or self._listed[0] is not schema or self._listed[1] is not view:
            self._listed = schema, view, questions_in(schema, view, progress)
        return self._listed[2]


def _may_be_open(question: Question, answers: Mapping[Topic, Answer]) -> bool:
    answer = answers.get(question.topic)
    return answer is None or answer.can_happen != (question.rule is None)
