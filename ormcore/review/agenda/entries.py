"""What an agenda shows. The window reads these values without the code that makes them."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from ormcore.document import Document, RowCounts, RuleCounts
from ormcore.language.english import listing
from ormcore.review.questions.examples.exhibits import Exhibit
from ormcore.review.questions.question import Question

if TYPE_CHECKING:
    from ormcore.relational.rules.declarations import Declaration
    from ormcore.relational.table_rules import Rule
    from ormcore.review.fixes.proposals import Response
    from ormcore.review.wording.plain import PlainQuestion
    from ormcore.schema.constraints import Constraint


class Tally(NamedTuple):
    """What real rows say about a question."""

    counts: RowCounts  # those `against` show its situation
    sentence: str = ""  # "3 of 90,112 loans have no such member."
    rule: Rule | Constraint | None = None  # by which those rows can be fetched
    occurs: bool = True  # so plainly that nobody need be asked
    kept: tuple[str, str] = ("None of", "is like this")  # around a number of rows with none against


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
    evidence: Tally | None = None
    likelihood: float = 1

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

    @property
    def evidence(self) -> str:
        """What real rows say about it, if any were counted."""
        counted = [(m.label, m.evidence) for m in self.members if m.evidence]
        if len(self.members) == 1 or not counted:
            return " ".join(tally.sentence for _, tally in counted)
        rows, against = (sum(getattr(t.counts, n) for _, t in counted) for n in ("rows", "against"))
        is_all = len(counted) == len(self.members)
        tables = "these tables" if is_all else listing((label for label, _ in counted), most=4)
        before, after = counted[0][1].kept
        if against:
            before, after = f"{against:,} of", f"{'are' if against > 1 else 'is'} like this"
        return f"{before} {rows:,} rows of {tables} {after}."

    @property
    def reasons(self) -> str:
        """Why it is asked, and then any evidence."""
        return f"{self.why} Data: {self.evidence}" if self.evidence else self.why

    @property
    def names_real_values(self) -> bool:
        return self.shown.question.stand_in is not None


class Opening(NamedTuple):
    """The first open entries of an agenda."""

    entries: tuple[Entry, ...]
    answered: int  # how many entries have an answer
    more: bool  # whether others follow
    counts: tuple[RuleCounts, ...] | None = None  # for the questions that rows have just answered
    notes: tuple[str, ...] = ()  # what was not read or counted in those rows
    unread: str = ""  # why the data in use could not be read at all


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
