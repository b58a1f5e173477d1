"""The report on one comparison, in the words that the window and every format share."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from ormcore.caching import cached_property
from ormcore.compare.results import OTHER, Difference, Group, Match, Outcome, Side
from ormcore.document import Answer, RowCounts
from ormcore.language.english import listing
from ormcore.review.answers import verdict

Part = Literal["answers"] | Group
TITLES: dict[Part, str] = {
    "answers": "Against saved answers",
    "allowed": "Newly allowed",
    "forbidden": "Newly forbidden",
    "structure": "Changed structure",
}
GUESSED = "Guessed to be the same"
UNDECIDED = "Not decided"
NOTES = "Other changes"
_MANY = 3
_CHANGES: dict[Side, str] = {  # by the side that allows it
    "new": "Was forbidden, now allowed.",
    "old": "Was allowed, now forbidden.",
}
_COUNTED: dict[Group, str] = {
    "allowed": "newly allowed",
    "forbidden": "newly forbidden",
    "structure": "in structure",
}


class Entry(NamedTuple):
    """A difference as a reader meets it."""

    number: int  # from 1, in the order of the report
    difference: Difference
    title: str  # the question, or else the change
    change: str  # "Was allowed, now forbidden."
    rule: str  # the rule that decides, and whose it is
    counts: RowCounts | None
    rows: str  # how many real rows that rule refuses
    answers: tuple[str, ...]
    likewise: bool = False  # whether it is as the one before, in another type, so a line will do

    @property
    def example(self) -> str:
        """The example as a sentence, where no table shows it."""
        question = self.difference.question
        return self.difference.sentence if question and not question.rows else ""

    @property
    def alerts(self) -> tuple[str, ...]:
        """What speaks against the new schema."""
        return (*self.answers, *[self.rows] * bool(self.counts and self.counts.against))

    @property
    def remarks(self) -> tuple[str, ...]:
        return tuple(text for text in (self.rule, self.rows) if text and text not in self.alerts)


class Section(NamedTuple):
    """The entries under one heading."""

    part: Part
    title: str
    entries: tuple[Entry, ...]


@dataclass(frozen=True)
class Report:
    """An outcome with the names of its two schemas."""

    old: str
    new: str
    outcome: Outcome
    # By the place of a difference: the real rows against it, or why they were not counted.
    refused: Mapping[int, RowCounts | str] = field(default_factory=dict)

    def name_of(self, side: Side) -> str:
        return self.old if side == "old" else self.new

    @property
    def title(self) -> str:
        return f"{self.old} → {self.new}"

    @cached_property
    def sections(self) -> tuple[Section, ...]:
        """Those that have entries.

        Within one, what refuses real rows comes first, and what recurs in many types comes last.
        """
        differences = self.outcome.differences
        urgent = {at for at, c in self.refused.items() if isinstance(c, RowCounts) and c.against}
        alike: dict[tuple[object, ...], list[int]] = {}
        for at, difference in enumerate(differences):
            if at not in urgent and (shape := _shape(difference)):
                alike.setdefault(shape, []).append(at)
        leader = {at: some[0] for some in alike.values() if len(some) >= _MANY for at in some}

        def rank(at: int) -> tuple[int, bool, int]:
            part = list(TITLES).index(_part_of(differences[at]))
            return part, at not in urgent, leader.get(at, -1)

        parts: dict[Part, list[Entry]] = {}
        for number, at in enumerate(sorted(range(len(differences)), key=rank), 1):
            entry = self._entry(number, at)._replace(likewise=leader.get(at, at) != at)
            parts.setdefault(_part_of(differences[at]), []).append(entry)
        return tuple(Section(part, TITLES[part], tuple(some)) for part, some in parts.items())

    @property
    def entries(self) -> list[Entry]:
        return [entry for section in self.sections for entry in section.entries]

    @property
    def tally(self) -> dict[Group, int]:
        counts = Counter(difference.group for difference in self.outcome.differences)
        return {group: counts[group] for group in _COUNTED}

    @property
    def summary(self) -> str:
        """The verdict in a sentence or two. It says "the same" only where that is proved."""
        outcome = self.outcome
        if outcome.verdict == "same":
            guessed = ", if the guessed matches are right" * bool(outcome.guesses)
            return f"They mean the same{guessed}."
        if outcome.verdict == "none found":
            if not outcome.undecided:
                return "Differences: none found, if the guessed matches are right. Check them."
            rules = counted(len(outcome.undecided), "rule")
            return f"Differences: none found, but {rules} could not be decided."
        groups = listing(f"{n:,} {_COUNTED[group]}" for group, n in self.tally.items() if n)
        answers = len({answer for each in outcome.differences for answer in each.answers})
        against = f" {counted(answers, 'saved answer')} contradicted." * bool(answers)
        return f"{counted(len(outcome.differences), 'difference')}: {groups}.{against}"

    @property
    def lists(self) -> list[tuple[str, list[str]]]:
        """The titled lists that follow the differences."""
        outcome = self.outcome
        lists = {
            GUESSED: [match_text(match) for match in outcome.guesses],
            UNDECIDED: list(outcome.undecided),
            NOTES: list(outcome.notes),
        }
        return [(title, lines) for title, lines in lists.items() if lines]

    def lone_element(self, difference: Difference) -> Match | None:
        """The type or fact type that only one schema has, if a change of structure is about one."""
        firsts = [difference.subjects.get(side, ())[:1] for side in OTHER]
        lone = (m for m in self.outcome.matches if None in (m.old, m.new))
        about = (m for m in lone if (m.old,) == firsts[0] or (m.new,) == firsts[1])
        return None if difference.allowed_by else next(about, None)

    def guess_behind(self, difference: Difference) -> Match | None:
        """The doubtful guess that a change of structure is about, as a possible rename is."""
        about = tuple(difference.subjects.get(side) for side in OTHER)
        doubts = (m for m in self.outcome.doubts if ((m.old,), (m.new,)) == about)
        return None if difference.allowed_by else next(doubts, None)

    def _entry(self, number: int, at: int) -> Entry:
        difference, refused = self.outcome.differences[at], self.refused.get(at)
        title, change, rule = difference.sentence, "", difference.rule
        if side := difference.allowed_by:
            change = _CHANGES[side]
            if difference.question:
                title = difference.question.text
                rule = rule and f"Rule in {self.name_of(OTHER[side])}: {rule}"
            else:  # without an example, only the rule tells it from others
                title, rule = f"{title} {rule}".strip(), ""
        return Entry(
            number,
            difference,
            title,
            change,
            rule,
            refused if isinstance(refused, RowCounts) else None,
            "" if refused is None else _rows_text(refused),
            tuple(map(_answer_text, difference.answers)),
        )


def counted(number: int, noun: str) -> str:
    """A number with its noun, which has a regular plural."""
    return f"{number:,} {noun}{'s' * (number != 1)}"


def match_text(match: Match) -> str:
    """The two names of something that was matched."""
    return f"{match.old_name} → {match.new_name}"


def _part_of(difference: Difference) -> Part:
    return "answers" if difference.answers else difference.group


def _shape(difference: Difference) -> tuple[object, ...]:
    """What is equal for the same question on the same column of several tables."""
    shown, question = difference.shown, difference.question
    if not (shown and question and question.headers[1:]) or difference.answers:
        return ()
    kind = shown.situation.kind
    marks = tuple(cell.mark for row in question.rows for cell in row)
    # Only in these does the question tell all that the rule says.
    is_plain = kind in ("profile", "repeat", "dangling") and len(question.headers) == 2
    return (difference.group, kind, question.headers[1], marks) if is_plain else ()


def _rows_text(refused: RowCounts | str) -> str:
    if isinstance(refused, str):
        return f"Real rows were not counted: {refused.rstrip('.')}."
    number = f"{'' if refused.exact else 'at least '}{refused.against:,}"
    if not refused.rows:
        return "The data has no rows for this."
    rows = counted(refused.rows, "real row")
    return f"It would refuse {number if refused.against else 'none'} of {rows}."


def _answer_text(answer: Answer) -> str:
    who = f"{answer.author} answered" if answer.author else "The saved answer is"
    comment = f" Comment: {answer.comment}" * bool(answer.comment)
    return f"{who} “{verdict(answer.can_happen)}”: {answer.sentence}{comment}"
