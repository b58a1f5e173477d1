"""A question: a situation that can or cannot happen, with what is needed to show it."""

from collections.abc import Iterable
from dataclasses import dataclass

from ormcore.examples.repair.patterns import Pattern
from ormcore.review.topics import Topic
from ormcore.schema.cases import Case
from ormcore.schema.constraints import Constraint, PathStep, RoleSequence


@dataclass(frozen=True, slots=True)
class Question:
    """Can this happen? Without a rule, it looks for a constraint that is missing.

    A question about facts together has a `pattern`, in which variable 0 is the instance that it
    is about. Its `parts` are the roles that the reader can tick.
    """

    topic: Topic
    subject: str  # the fact type or object type that it is asked about
    rule: Constraint | None = None  # the constraint that says no
    case: Case | None = None  # the significant case that it is
    sequences: tuple[RoleSequence, ...] = ()  # where the rows of its topic come from
    pattern: Pattern | None = None
    parts: tuple[str, ...] = ()
    likely: bool = True  # whether a rule is likely enough to ask everybody
    setting: tuple[PathStep, ...] = ()  # further facts of its example, that it does not ask about


def distinct(questions: Iterable[Question]) -> list[Question]:
    """The first question on each topic."""
    first: dict[Topic, Question] = {}
    for question in questions:
        first.setdefault(question.topic, question)
    return list(first.values())
