"""What the schema says of a type: a line for each fact type, whose words can be changed."""

from __future__ import annotations

from typing import NamedTuple

from ormcore.review.questions.question import Question
from ormcore.schema.situation_kinds import Situation


class Choice(NamedTuple):
    """Some words for a line, with what they say of each situation: whether it can happen."""

    words: str
    verdicts: tuple[tuple[Situation, bool], ...]


class Claim(NamedTuple):
    """The words in one cell of a line, and those that could stand there instead."""

    words: str = ""
    choices: tuple[Choice, ...] = ()


class Line(NamedTuple):
    """A fact type, as a type that plays a role in it sees it."""

    fact: str
    role: str
    phrase: str  # "was sold by Agent"
    how_many: Claim  # "at most one"
    shared: Claim  # "may be shared"; empty unless the fact type is binary


class StatedRule(NamedTuple):
    """A rule that no line tells."""

    constraint: str
    sentence: str
    questions: tuple[Question, ...]  # those that test it


class Alone(NamedTuple):
    """Something optional, which may or may not be all that an instance has."""

    text: str  # "an agent", or "none"
    question: Question
    can_happen: bool  # by the answers, or else by the schema

    @property
    def id(self) -> str:
        return self.question.situation.id


class Summary(NamedTuple):
    """All that the schema says of a type."""

    type: str
    title: str
    headings: tuple[str, str, str]  # "Each Policy", "How many", "Between Policies"
    lines: tuple[Line, ...]
    rules: tuple[StatedRule, ...]
    alone_question: str  # "Which of these can be all that a Policy has?"
    alone: tuple[Alone, ...]  # none unless two things or more are optional
    accepted: bool  # whether every line and rule has an answer
