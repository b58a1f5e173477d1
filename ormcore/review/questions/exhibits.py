"""A question made ready to ask: its example, its wording, and what the schema says."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from ormcore.captions.assignment import Captions
from ormcore.checker import Fact
from ormcore.checker.cases import Witness
from ormcore.document import Answer
from ormcore.language.constraints import verbalize_constraint
from ormcore.review.questions.question import Question
from ormcore.review.topics import Topic, is_same_fact_twice
from ormcore.schema.model import Schema
from ormcore.schema.population import Population

_WHAT_IS_MISSING = "What is missing? Tick several only if any one of them would do."

Standing = Literal["allowed", "forbidden", "implied"]


class Part(NamedTuple):
    """Something that an example says, and that the reader can tick."""

    id: str  # a role or a subtyping
    text: str  # "was sold by Rosa", or a whole clause
    holds: bool = True  # False for what is missing
    row: tuple[str, str] = ("", "")  # in a table: "was sold by Agent", "Rosa"
    has_subject: bool = False  # whether the text is a whole clause


@dataclass(frozen=True)
class Example:
    """A population that shows a situation, and how much of it the reader is told."""

    captions: Captions  # with the population, and the view that it was judged by
    witness: Witness
    told_facts: tuple[Fact, ...]
    told_keys: tuple[str, ...]
    told_elements: tuple[str, ...]  # fact types and object types
    grid_population: Population | None = None  # that of the grid that it was made from

    @property
    def view(self) -> Schema:
        return self.captions.view

    @property
    def population(self) -> Population:
        return self.captions.population


@dataclass(frozen=True)
class Exhibit:
    """A question as the reader meets it.

    What is `implied` is forbidden by several constraints together, and by none alone.
    """

    question: Question
    standing: Standing
    sentence: str
    example: Example | None = None
    constraints: tuple[str, ...] = ()  # those that forbid it
    reason: str = ""
    also: tuple[str, ...] = ()  # what else the example breaks, where that could not be avoided
    parts: tuple[Part, ...] = ()
    table: tuple[tuple[str, str], ...] = ()  # what a sentence would be too long for
    further: tuple[str, ...] = ()  # more facts of the same fact types, which other rules ask for
    as_shown: bool = False  # whether an answer is on this example alone, and not on its topic
    alternatives: tuple["Exhibit", ...] = ()  # of a variant: it can happen if any of these can
    rows: tuple[tuple[str, ...], ...] = ()  # of a variant: its little table, headings first

    @property
    def topic(self) -> Topic:
        return self.question.topic

    @property
    def id(self) -> str:
        return self.topic.id

    @property
    def allowed(self) -> bool:
        return self.standing == "allowed"

    @property
    def together(self) -> bool:
        """Whether it is about several fact types, or subtypes, at once."""
        question = self.question
        view = self.example.view if self.example else None
        spread = view and self.topic.subjects[1:] and not view.is_internal(self.topic.subjects)
        return question.pattern is not None or bool(spread)

    @property
    def prompt(self) -> str:
        """What to ask after "Can't happen", above the parts; empty if there is nothing to tick."""
        if not self.allowed or len(self.parts) < 2:
            return ""
        if self.topic.kind == "repeat":
            return "Which of these can no two share, taken together?"
        played = sum(part.holds for part in self.parts)
        if played < len(self.parts):
            return _WHAT_IS_MISSING if len(self.parts) > 2 or not played else ""
        if len(self.parts) == 2:
            return ""
        if self.topic.kind == "comparison":
            return "Which two are in the wrong order?"
        return "Which of these do not go together?"

    @property
    def tickable(self) -> tuple[Part, ...]:
        """The parts to offer under the prompt. What is missing is worded as if it were there."""
        missing = tuple(part._replace(text=part.row[0]) for part in self.parts if not part.holds)
        return (missing or self.parts) if self.prompt else ()

    @property
    def bounds(self) -> str:
        """For a forbidden value or size, the rule: such an example says little by itself."""
        return self.reason if self.topic.kind in ("value", "size") else ""

    @property
    def full_text(self) -> str:
        """The sentence with its table spelt out, for where only a text can stand."""
        rows = "; ".join(f"{heading}: {value}" for heading, value in self.table)
        return f"{self.sentence.removesuffix('.')} ({rows})." if rows else self.sentence


def is_answer_to(answer: Answer, shown: Exhibit) -> bool:
    """Whether an answer on the topic of an example is on that example too."""
    return not (answer.as_shown and shown.allowed) or answer.sentence == shown.full_text


def explanation(schema: Schema, shown: Exhibit) -> str:
    """What a reader needs to know besides the sentence; nothing for an ordinary example."""
    others = [schema.constraint[rule] for rule in shown.also if rule in schema.constraint]
    if is_same_fact_twice(schema, shown.topic):  # a key only sees it twice as well
        others = [rule for rule in others if rule.kind != "uniqueness"]
    if others:
        return f"This also breaks: {' '.join(verbalize_constraint(schema, c) for c in others)}"
    return "" if shown.standing == "forbidden" else shown.reason
