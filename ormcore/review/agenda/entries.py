"""What an agenda shows. The window reads these values without the code that makes them."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from ormcore.document import Document, RowCounts
from ormcore.review.questions.examples.exhibits import Exhibit
from ormcore.review.questions.question import Question

if TYPE_CHECKING:
    from ormcore.relational.rules.declarations import Declaration
    from ormcore.review.fixes.proposals import Response
    from ormcore.review.wording.plain import PlainQuestion


class Proposed(NamedTuple):
    """The rule that "Can't happen" leads to, unless a follow-up narrows it."""

    sentence: str
    sql: Declaration | None = None  # where a table can declare it
    evidence: RowCounts | None = None  # where real rows were examined


class Member(NamedTuple):
    """A question as it stands for one table or type."""

    question: Question
    sheet: str  # the id of the type that it is asked about
    label: str  # beside its tick: the name of the table, or else of the type
    why: str
    columns: tuple[str, ...] = ()  # as the source spells them, if it is about a rule on these
    proposes: tuple[Proposed, ...] = ()  # none where ticks on the example's parts must decide

    @property
    def id(self) -> str:
        return self.question.situation.id

    @property
    def place(self) -> str:
        """Where it is: "members.card_number", "jars (shelf_id, slot_code)", or just the label."""
        if len(self.columns) == 1:
            return f"{self.label}.{self.columns[0]}"
        return f"{self.label} ({', '.join(self.columns)})" if self.columns else self.label


class Entry(NamedTuple):
    """A question of the agenda. It has several members if it is about a column of many tables."""

    plain: PlainQuestion  # the question, and its little table
    shown: Exhibit  # the example of the first member
    members: tuple[Member, ...]  # the likeliest first

    @property
    def id(self) -> str:
        return self.shown.id

    @property
    def why(self) -> str:
        return self.members[0].why


class Opening(NamedTuple):
    """The first open entries of an agenda."""

    entries: tuple[Entry, ...]
    answered: int  # how many entries have an answer
    more: bool  # whether others follow


class Unsettled(NamedTuple):
    """An answer that calls for a follow-up or for ticks, or that no edit can carry out."""

    shown: Exhibit
    can_happen: bool
    response: Response


class Outcome(NamedTuple):
    """What some answers lead to. Either document is one step from the one that was answered."""

    applied: Document  # with the answers and the edits
    kept: Document  # with the answers alone
    edits: tuple[str, ...] = ()  # each as a sentence
    unsettled: tuple[Unsettled, ...] = ()
