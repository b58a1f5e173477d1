"""A question: a situation that can or cannot happen, with what is needed to show it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

from ormcore.examples.repair.patterns import FixedValue, Pattern
from ormcore.review.ranking.scoring import weights
from ormcore.schema.cases import Case
from ormcore.schema.constraints import Constraint, PathStep, RoleSequence
from ormcore.schema.situation_kinds import Situation

Evidence = dict[str, str]
"""Features by name, each with a sentence if it can be given as the reason for a question."""

# A question with one of these features is asked only on request, whatever its weights.
_ON_REQUEST = frozenset(
    {
        "a later group of facts",
        "a later group of shared values",
        "a later pair of values",
        "a later pair of one rule",
        "a later pair of routes",
        "a lower bound",
        "a ring between sibling subtypes",
        "an absence that a profile shows",
        "equal values that no rule orders",
        "long or fanning routes",
        "symmetry among three roles or more",
        "transitivity or reflexivity",
        "two unrelated facts",
    }
)


class StandIn(NamedTuple):
    """What an answer is saved under, where the question names values from real rows."""

    situation: Situation
    sentence: str


@dataclass(frozen=True, slots=True)
class Question:
    """Can this happen? Without a rule, it looks for a constraint that is missing.

    A question about facts together has a `pattern`, in which variable 0 is the instance that it
    is about. Its `parts` are the roles that the reader can tick.
    """

    situation: Situation
    subject: str  # the fact type or object type that it is asked about
    rule: Constraint | None = None  # the constraint that says no
    case: Case | None = None  # the significant case that it is
    sequences: tuple[RoleSequence, ...] = ()  # where the rows of its situation come from
    pattern: Pattern | None = None
    parts: tuple[str, ...] = ()
    features: frozenset[str] = frozenset()  # the evidence for and against a rule, by name
    setting: tuple[PathStep, ...] = ()  # further facts of its example, that it does not ask about
    values: tuple[FixedValue, ...] = ()  # likewise, values that its example is to have
    why: str = ""  # a sentence on why it is asked; every question of a sheet has one
    stand_in: StandIn | None = None

    @property
    def likely(self) -> bool:
        """Whether a rule is likely enough for everybody to be asked."""
        return _ON_REQUEST.isdisjoint(self.features)

    def noting(self, features: Mapping[str, bool]) -> "Question":
        """The question with those of some features that hold."""
        held = {name for name, holds in features.items() if holds}
        return replace(self, features=self.features | held) if held else self

    def given(self, evidence: Evidence) -> "Question":
        """The question with some evidence. Its reason is the weightiest cue, or else the shape."""
        table = weights()["question"]
        first, *others = (name for name, sentence in evidence.items() if sentence)
        reason = max(others, key=lambda name: table.get(name, 0), default=first)
        return replace(self, features=self.features.union(evidence), why=evidence[reason])


def distinct(questions: Iterable[Question]) -> list[Question]:
    """The first question on each situation."""
    first: dict[Situation, Question] = {}
    for question in questions:
        first.setdefault(question.situation, question)
    return list(first.values())
