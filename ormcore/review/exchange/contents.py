"""What the expert's page holds: cards from the agenda, and the sheets of some types."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import islice
from typing import TYPE_CHECKING, NamedTuple

from ormcore.document import Document
from ormcore.progress import Progress
from ormcore.review.agenda.entries import Entry
from ormcore.review.agenda.lines import Choice, Claim, Line, Summary
from ormcore.review.agenda.order import Agenda
from ormcore.review.agenda.summaries import HOW_MANY, examples_of, summary
from ormcore.review.exchange.follow_ups import Step, follow_ups
from ormcore.review.fixes.particulars import particulars
from ormcore.review.questions.examples.exhibits import Exhibit
from ormcore.review.ranking.order import OPENING
from ormcore.review.sheets import Review
from ormcore.review.wording.plain import Cell, PlainQuestion, plain_question

if TYPE_CHECKING:
    from ormcore.review.rows.evidence import RowEvidence

_OPTIONAL = re.compile(r"optional (?=detail)")  # which is the schema's verdict on each of them
_PHONE_WIDTH = 42  # in letters


class Selection(NamedTuple):
    """What to send: the likeliest faults, of the whole schema or else of the types in `sheets`."""

    top: int | None = OPENING  # None for all
    sheets: tuple[str, ...] = ()
    everything: bool = False  # the unlikely questions too, and those on the schema's own rules
    hide_schema: bool = False
    real_values: bool = False  # the questions too that name values from real rows


class Card(NamedTuple):
    """A question over its little table. It has several exhibits if it is about several tables."""

    plain: PlainQuestion
    exhibits: tuple[Exhibit, ...]
    labels: tuple[str, ...] = ()  # beside the tick of each
    why: str = ""
    with_ticks: bool = False  # whether "Can't happen" asks which parts are at fault


class Words(NamedTuple):
    """A cell of a line: what the schema says, and all that could stand there."""

    heading: str
    said: str
    exhibits: tuple[Exhibit, ...]
    options: tuple[tuple[str, tuple[bool, ...]], ...]  # with a verdict for each exhibit


class FactLine(NamedTuple):
    """What there is to say of one fact type."""

    phrase: str
    cells: tuple[Words, ...]

    @property
    def exhibits(self) -> tuple[Exhibit, ...]:
        return tuple(shown for cell in self.cells for shown in cell.exhibits)


class RuleLine(NamedTuple):
    """A rule that no line tells, with the examples that it forbids."""

    sentence: str
    exhibits: tuple[Exhibit, ...]


class Sheet(NamedTuple):
    """What is on the screen at one time: some cards, or a type."""

    title: str
    cards: tuple[Card, ...] = ()
    headings: tuple[str, ...] = ()
    lines: tuple[FactLine, ...] = ()
    rules: tuple[RuleLine, ...] = ()
    alone_question: str = ""
    alone: tuple[tuple[str, Exhibit], ...] = ()

    @property
    def told(self) -> list[Exhibit]:
        """The exhibits behind what it tells, which can be accepted without being asked."""
        lines: list[FactLine | RuleLine] = [*self.lines, *self.rules]
        return [*(s for line in lines for s in line.exhibits), *(s for _, s in self.alone)]


class Contents:
    """The sheets of a page, with the follow-ups of its questions by their ids."""

    def __init__(
        self,
        document: Document,
        selection: Selection,
        progress: Progress,
        rows: RowEvidence | None = None,
    ) -> None:
        self._document, self._schema, self._progress = document, document.schema, progress
        self._hidden = selection.hide_schema
        self._review = Review(Document(self._schema), progress=progress)
        agenda = Agenda(document, selection.everything, selection.sheets, progress, rows=rows)
        entries = (e for e in agenda if selection.real_values or not e.names_real_values)
        cards = [self._card(entry) for entry in islice(entries, selection.top)]
        self.sheets = [*_in_batches(cards)]
        for type_id in selection.sheets:
            sheet = self._sheet(summary(document, type_id, progress))
            self.sheets += [sheet] * bool(sheet.cards or sheet.told)
        self.follow_ups = dict(self._follow_ups(cards))

    def plain(self, shown: Exhibit) -> PlainQuestion:
        """An exhibit as the page asks it."""
        return self._fitted(plain_question(self._schema, shown), shown)

    def _fitted(self, plain: PlainQuestion, shown: Exhibit) -> PlainQuestion:
        if self._hidden:
            note = "" if plain.note == shown.bounds else plain.note
            text, note = (_OPTIONAL.sub("", words) for words in (plain.text, note))
            plain = plain._replace(text=text, note=note)
        return _upright(plain)

    def _card(self, entry: Entry) -> Card:
        first, *others = entry.members
        found = [(first, entry.shown), *((m, self._review.example_for(m.question)) for m in others)]
        members = [(member.label, shown) for member, shown in found if shown]
        return Card(
            self._fitted(entry.plain, entry.shown),
            tuple(shown for _, shown in members),
            tuple(label for label, _ in members) if others else (),
            "" if self._hidden else entry.reasons,
            bool(entry.shown.tickable) and not first.columns,
        )

    def _sheet(self, told: Summary) -> Sheet:
        lines = (self._line(line, told.headings) for line in told.lines)
        sheet = Sheet(told.title, (), told.headings, tuple(line for line in lines if line.exhibits))
        rules = [
            RuleLine(rule.sentence, tuple(exhibits))
            for rule in told.rules
            if (exhibits := examples_of(self._document, rule, self._progress))
        ]
        if self._hidden:  # a rule is asked as a question, and no list tells what is optional
            tests = {shown.id: shown for rule in rules for shown in rule.exhibits}
            return sheet._replace(cards=tuple(Card(self.plain(s), (s,)) for s in tests.values()))
        alone = ((a.text, self._review.example_for(a.question)) for a in told.alone if a.can_happen)
        return sheet._replace(
            rules=tuple(rules),
            alone_question=told.alone_question,
            alone=tuple((text, shown) for text, shown in alone if shown),
        )

    def _line(self, line: Line, headings: tuple[str, str, str]) -> FactLine:
        found = {s.situation: s for s in examples_of(self._document, line, self._progress)}
        cells = []
        for heading, claim in zip(headings[1:], (line.how_many, line.shared), strict=True):
            choices = list(self._choices(claim))
            situations = [situation for choice in choices[:1] for situation, _ in choice.verdicts]
            exhibits = tuple(found[situation] for situation in situations if situation in found)
            # What has no example cannot be answered, so it stays as the schema has it.
            fixed = {pair for c in choices[:1] for pair in c.verdicts if pair[0] not in found}
            options = [
                (choice.words, tuple(can for s, can in choice.verdicts if s in found))
                for choice in choices
                if fixed.issubset(choice.verdicts)
            ]
            said = "" if self._hidden else claim.words
            cells.append(Words(heading, said, exhibits, tuple(sorted(options, key=lambda o: o[1]))))
        return FactLine(line.phrase, tuple(cells))

    def _choices(self, claim: Claim) -> Iterator[Choice]:
        """The schema's own words, and then the others."""
        if not claim.choices:
            return
        situations = [situation for situation, _ in claim.choices[0].verdicts]
        # Each combination of verdicts but its own is a choice, so its own are in the minority.
        columns = zip(*([can for _, can in c.verdicts] for c in claim.choices), strict=True)
        own = tuple(2 * sum(column) < len(column) for column in columns)
        words = HOW_MANY.get(own, claim.words) if self._hidden else claim.words  # no frequency
        yield Choice(words, tuple(zip(situations, own, strict=True)))
        yield from claim.choices

    def _follow_ups(self, cards: list[Card]) -> Iterator[tuple[str, dict[tuple[str, ...], Step]]]:
        single = {card.exhibits[0].id: card for card in cards if not card.labels}
        exhibits = [shown for card in cards for shown in card.exhibits]
        exhibits += [shown for sheet in self.sheets for shown in sheet.told]
        for shown in {shown.id: shown for shown in reversed(exhibits)}.values():
            card = single.get(shown.id)
            # The rest are many, and need one only where the rule could be too wide.
            if shown.allowed and (card or any(particulars(self._schema, shown))):
                with_ticks = card is not None and card.with_ticks
                yield shown.id, follow_ups(self._document, shown, with_ticks, self._progress)


def _upright(plain: PlainQuestion) -> PlainQuestion:
    """A question whose table, if it is too wide for a phone, has its headers down the side."""
    columns = list(zip(map(Cell, plain.headers), *plain.rows, strict=True))
    width = sum(
        2 + max(map(len, [*header.text.split(), *(cell.text for cell in cells), ""]))
        for header, *cells in columns
    )
    if width <= _PHONE_WIDTH or len(plain.rows) + 1 >= len(columns):
        return plain
    return plain._replace(headers=tuple(cell.text for cell in columns[0]), rows=tuple(columns[1:]))


def _in_batches(cards: list[Card]) -> Iterator[Sheet]:
    for start in range(0, len(cards), OPENING):
        batch = tuple(cards[start : start + OPENING])
        yield Sheet(f"Questions from {start + 1}" if start else "Start here", batch)
