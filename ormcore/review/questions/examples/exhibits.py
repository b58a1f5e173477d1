"""An exhibit is a question made ready to ask: with an example, words and the schema's verdict."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from ormcore.captions.assignment import Captions
from ormcore.checker import Fact
from ormcore.checker.cases import Witness
from ormcore.document import Answer
from ormcore.language.constraints import verbalize_constraint
from ormcore.review.questions.question import Question
from ormcore.review.situations import is_same_fact_twice
from ormcore.schema.identification import ref_sch
from ormcore.schema.model import Schema
from ormcore.schema.population import Population, Row
from ormcore.schema.situation_kinds import Situation

_WHAT_IS_MISSING = "What is missing? It must have at least one of:"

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
    names: Mapping[str, str] = field(default_factory=dict)  # by key, as the sentence has them
    lacking: str = ""  # as a sentence, what a route fails to reach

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
    as_shown: bool = False  # whether an answer is on this example alone, and not on its situation
    alternatives: tuple["Exhibit", ...] = ()  # of a variant: it can happen if any of these can
    otherwise: str = ""  # of a variant: what was changed, as in "with another Patient"

    @property
    def situation(self) -> Situation:
        return self.question.situation

    @property
    def id(self) -> str:
        return self.situation.id

    @property
    def allowed(self) -> bool:
        return self.standing == "allowed"

    @property
    def together(self) -> bool:
        """Whether it is about several fact types, or subtypes, at once."""
        question = self.question
        view = self.example.view if self.example else None
        spread = (
            view and self.situation.subjects[1:] and not view.is_internal(self.situation.subjects)
        )
        return question.pattern is not None or bool(spread)

    @property
    def prompt(self) -> str:
        """What to ask after "Can't happen", above the parts; empty if there is nothing to tick."""
        if not self.allowed or len(self.parts) < 2:
            return ""
        if self.situation.kind == "repeat":
            return "Which of these can no two share, taken together?"
        played = sum(part.holds for part in self.parts)
        if played < len(self.parts):
            return _WHAT_IS_MISSING if len(self.parts) > 2 or not played else ""
        if len(self.parts) == 2:
            return ""
        if self.situation.kind == "comparison":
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
        return self.reason if self.situation.kind in ("value", "size") else ""

    @property
    def full_text(self) -> str:
        """The sentence with its table spelt out, for where only a text can stand."""
        rows = "; ".join(f"{heading}: {value}" for heading, value in self.table)
        return f"{self.sentence.removesuffix('.')} ({rows})." if rows else self.sentence


def is_answer_to(answer: Answer, shown: Exhibit) -> bool:
    """Whether an answer on the situation of an example is on that example too."""
    text = shown.question.stand_in.sentence if shown.question.stand_in else shown.full_text
    return not (answer.as_shown and shown.allowed) or answer.sentence == text


def explanation(schema: Schema, shown: Exhibit) -> str:
    """What a reader needs to know besides the sentence; nothing for an ordinary example."""
    others = [schema.constraint[rule] for rule in shown.also if rule in schema.constraint]
    if is_same_fact_twice(schema, shown.situation):  # a key only sees it twice as well
        others = [rule for rule in others if rule.kind != "uniqueness"]
    if others:
        return f"This also breaks: {' '.join(verbalize_constraint(schema, c) for c in others)}"
    return "" if shown.standing == "forbidden" else shown.reason


def told_population(example: Example) -> Population:
    """The fact types and types that a question speaks of, with the rows around its instances."""
    view, whole = example.view, example.population
    facts = [element for element in example.told_elements if element in view.facts]
    types = [element for element in example.told_elements if element in view.types]
    types += [role.player for fact in facts for role in view.facts[fact].roles]
    nested = [f for f in facts if f in view.objectifier and view.objectifier[f].id in types]

    def cells(fact: str, at: int) -> Row:
        row = whole.facts[fact][at]
        return (*row, whole.objects[fact][at]) if fact in nested else row

    keys = {*example.told_keys, *(key for _, row in example.told_facts for key in row)}
    rows = {(fact, at): cells(fact, at) for fact in facts for at in range(len(whole.facts[fact]))}
    while more := {key for row in rows.values() if keys.intersection(row) for key in row} - keys:
        keys |= more
    kept = {f: [at for g, at in rows if g == f and keys.issuperset(rows[g, at])] for f in facts}
    return Population(
        {t: tuple(key for key in whole.instances[t] if key in keys) for t in types},
        {fact: tuple(whole.facts[fact][at] for at in kept[fact]) for fact in facts},
        {fact: tuple(whole.objects[fact][at] for at in kept[fact]) for fact in nested},
        whole.values,
    )


def further_facts(example: Example) -> list[Fact]:
    """The rows of `told_population` that the sentence leaves out."""
    facts = told_population(example).facts.items()
    return [(f, row) for f, rows in facts for row in rows if (f, row) not in example.told_facts]


def seen_facts(example: Example, further: bool = False) -> set[Fact]:
    """The facts that the reader is told, and those that captions such as "Room (North, 1)" show."""
    view, whole = example.view, example.population
    seen = {*example.told_facts, *(further_facts(example) if further else ())}
    keys = list(example.told_keys)
    for key in (key for key in keys if example.captions[key].kind == "parts"):
        schemes = (ref_sch(view, above) for above in view.lineage(example.captions[key].type))
        for part in (part for scheme in schemes if scheme for part in scheme.parts if part.fact):
            rows = whole.facts[fact := part.fact or ""]
            owners = (
                [r[view.position[part.near]] for r in rows] if part.near else whole.objects[fact]
            )
            for row in (row for row, owner in zip(rows, owners, strict=True) if owner == key):
                seen.add((fact, row))
                keys += [other for other in row if other not in keys]
    return seen
