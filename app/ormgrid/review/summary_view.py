"""What the schema says of one type, as a table whose words open their examples and choices."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QCheckBox, QHBoxLayout, QWidget

from ormcore.document import Document
from ormcore.review.agenda.entries import Unsettled
from ormcore.review.agenda.lines import Choice, Claim, Line, StatedRule, Summary
from ormcore.review.questions.examples.exhibits import Exhibit
from ormcore.review.standing import forbids_something
from ormcore.review.wording.plain import plain_question
from ormgrid.review import work
from ormgrid.review.card import Card
from ormgrid.review.controls import Button, Flow, Tick, Words, put_in_tab_order
from ormgrid.review.offer import OutcomeOffer
from ormgrid.review.widgets import Text, column_in, small
from ormgrid.shell.theme import colours
from ormgrid.worker.job import Call, Job
from ormgrid.workspace import Workspace

_SHARES = (10, 7, 8)  # of the width, for the three columns
Place = tuple[int, int]  # a row and a column


class SummaryView(QWidget):
    """The lines, the other rules, and the ticks of a summary. One detail is open at a time."""

    opened = Signal(QWidget)  # a detail, or more of it

    def __init__(self, workspace: Workspace, summary: Summary) -> None:
        super().__init__()
        self._workspace, self.summary, self.schema = workspace, summary, workspace.schema
        self.words: dict[Place, Words] = {}
        self.ticks: dict[str, QCheckBox] = {}
        self.detail: Detail | None = None
        self._column = column_in(self, spacing=0)
        if summary.lines:
            self._column.addWidget(_Row([_heading(text) for text in summary.headings], True))
        for at, line in enumerate(summary.lines):
            self._add_line(at, line)
        if summary.rules:
            self._column.addSpacing(12 * bool(summary.lines))
            self._column.addWidget(_Row([_heading("Other rules")], True))
        for at, rule in enumerate(summary.rules, len(summary.lines)):
            opens = partial(self._open_rule, (at, 0), rule)
            self.words[at, 0] = Words(rule.sentence, opens, strict=True)
            self._column.addWidget(_Row([self.words[at, 0]]))
        if summary.alone:
            self._add_ticks()
        workspace.document_changed.connect(self._follow_document)

    @property
    def busy(self) -> bool:
        return self.detail is not None and self.detail.busy

    @property
    def unfinished(self) -> QWidget | None:
        """The detail, if it holds an answer that is not saved yet."""
        return self.detail if self.detail and self.detail.unfinished else None

    @property
    def place(self) -> Place | None:
        """That of the words that are open, or have the focus."""
        return next((p for p, w in self.words.items() if w.isChecked() or w.hasFocus()), None)

    def focus_on(self, place: Place) -> None:
        if words := self.words.get(place):
            words.setFocus()

    def follow_up(self, place: Place, unsettled: Sequence[Unsettled]) -> None:
        """Goes on with the answers on a line that its edit did not settle."""
        if place in self.words and (detail := self._open_words(place)):
            detail.follow_up(unsettled)

    def move_focus(self, step: int) -> QWidget | None:
        """Moves it up or down a row, and returns the words that have it."""
        focused = (place for place, words in self.words.items() if words.hasFocus())
        row, column = next(focused, self.place or (-step, 1))
        cells = (self.words.get((row + step, at)) for at in range(column, -1, -1))
        if words := next(filter(None, cells), None):
            words.setFocus(Qt.FocusReason.TabFocusReason)
        return words

    def follow_answers(self, summary: Summary) -> None:
        """Takes the summary of the same type and schema, after an answer."""
        self.summary = summary
        self._show_ticks()

    def close_detail(self) -> None:
        if detail := self.detail:
            self.detail = None
            if detail.isAncestorOf(self.window().focusWidget()):
                detail.opener.setFocus()
            detail.job.cancel()
            detail.hide()
            detail.deleteLater()
        for words in self.words.values():
            words.setChecked(False)
        self._show_ticks()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape and self.detail:
            self.close_detail()
        else:
            super().keyPressEvent(event)

    def _add_line(self, at: int, line: Line) -> None:
        self.words[at, 0] = Words(line.phrase, partial(self._open_line, (at, 0), line, Claim()))
        self.words[at, 0].setToolTip("Shows its examples")
        for column, claim in enumerate((line.how_many, line.shared), 1):
            if claim.words:
                opens = partial(self._open_line, (at, column), line, claim)
                words = self.words[at, column] = Words(
                    claim.words, opens, True, forbids_something(claim)
                )
                words.setAccessibleName(f"{line.phrase}: {claim.words}")
        cells = [self.words.get((at, column)) or QWidget() for column in range(3)]
        self._column.addWidget(_Row(cells))

    def _add_ticks(self) -> None:
        rows = [Tick(alone.text, alone.can_happen) for alone in self.summary.alone]
        for alone, row in zip(self.summary.alone, rows, strict=True):
            self.ticks[alone.id] = row.box
            row.box.clicked.connect(partial(self._open_alone, alone.id))
        self._ticking = Flow(*rows)
        self._column.addSpacing(14)
        self._column.addWidget(Text(self.summary.alone_question, bold=True))
        self._column.addSpacing(6)
        self._column.addWidget(self._ticking)

    def _show_ticks(self) -> None:
        for alone in self.summary.alone:
            box = self.ticks.get(alone.id)
            if box and not (self.detail and self.detail.opener is box and self.detail.pending):
                box.setChecked(alone.can_happen)

    def _follow_document(self) -> None:
        if self.detail:
            self.detail.follow_document()

    def _open(self, opener: Words | QCheckBox, below: QWidget) -> "Detail | None":
        """A new detail below a row. The same words again only close theirs."""
        again = isinstance(opener, Words) and opener.isChecked()
        self.close_detail()
        if again or self.schema is not self._workspace.schema:
            return None
        if isinstance(opener, Words):
            opener.setChecked(True)
        self.detail = detail = Detail(self._workspace, opener)
        detail.grown.connect(partial(self.opened.emit, detail))
        self._column.insertWidget(self._column.indexOf(below) + 1, detail)
        detail.show()
        return detail

    def _open_words(self, place: Place) -> "Detail | None":
        return self._open(self.words[place], self.words[place].parentWidget() or self)

    def _open_line(self, place: Place, line: Line, claim: Claim) -> None:
        if detail := self._open_words(place):
            detail.show_line(line, claim)
            self._workspace.select(line.fact)

    def _open_rule(self, place: Place, rule: StatedRule) -> None:
        if detail := self._open_words(place):
            detail.job.start(
                Call(work.examples_of, self._workspace.document, rule), detail.show_cards
            )

    def _open_alone(self, alone_id: str) -> None:
        box = self.ticks[alone_id]
        ticked = box.isChecked()
        question = next(alone.question for alone in self.summary.alone if alone.id == alone_id)
        if detail := self._open(box, self._ticking):

            def answer(shown: Exhibit | None) -> None:
                detail.show_cards([shown] if shown else [], [ticked])
                for card in detail.cards:
                    card.offer_changed.connect(self._show_ticks)
                self._show_ticks()

            box.setChecked(ticked)
            detail.job.start(Call(work.example_for, self.schema, question), answer)


class Detail(QWidget):
    """What opens below a line: its examples, the other words that it could have, and their edit."""

    grown = Signal()

    def __init__(self, workspace: Workspace, opener: QWidget) -> None:
        super().__init__()
        self._workspace, self.opener, self.job = workspace, opener, Job(self)
        self.cards: list[Card] = []
        self.choices: dict[str, Button] = {}
        self.offer: OutcomeOffer | None = None
        self.left: Sequence[Unsettled] = ()  # by an edit, for the view that follows to take up
        self._column = column_in(self, margin=6)
        self._examples = small("Looking for examples…")
        self._column.addWidget(self._examples)

    @property
    def busy(self) -> bool:
        return self.job.running or (self.offer is not None and self.offer.busy)

    @property
    def unfinished(self) -> bool:
        return self.offer is not None or any(card.offer for card in self.cards)

    @property
    def pending(self) -> bool:
        return self.job.running or self.unfinished

    def show_line(self, line: Line, claim: Claim) -> None:
        """The choices go above the examples, so that they stay put when those come."""
        for choice in claim.choices:
            made = Button(choice.words, partial(self._choose, line, choice))
            made.setCheckable(True)
            self.choices[choice.words] = made
        if self.choices:
            self._column.insertWidget(0, Flow(*self.choices.values()))
            self._column.insertWidget(
                0, Text(f"Not “{claim.words}”? Then it should be:", bold=True)
            )
            put_in_tab_order(self.opener, self)
        self.job.start(Call(work.examples_of, self._workspace.document, line), self._show_examples)

    def show_cards(self, exhibits: Sequence[Exhibit], given: Sequence[bool] = ()) -> None:
        """A card for each example. The first ones start with the answers given."""
        self._examples.say("" if exhibits else "No example of this was found.")
        for shown in exhibits:
            card = Card(self._workspace, shown, plain_question(self._workspace.schema, shown))
            self._column.addWidget(card)
            card.show()
            self.cards.append(card)
        put_in_tab_order(self.opener, self)
        self.grown.emit()
        for card, can_happen in zip(self.cards, given, strict=False):
            card.answer(can_happen)

    def follow_document(self) -> None:
        self.left = ()
        for card in self.cards:
            card.catch_up()
        if self.offer:
            self.offer.follow_document()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), colours().canvas)

    def _show_examples(self, exhibits: list[Exhibit]) -> None:
        lines = []
        for lead, allowed in (("Allowed", True), ("Forbidden", False)):
            sentences = [shown.full_text for shown in exhibits if shown.allowed == allowed]
            lines += [f"{lead}: {' '.join(sentences)}"] * bool(sentences)
        self._examples.say("\n".join(lines) or "No example of this was found.")
        self.grown.emit()

    def _choose(self, line: Line, choice: Choice) -> None:
        self._withdraw()
        self.choices[choice.words].setChecked(True)
        self.offer = offer = OutcomeOffer(
            self._workspace,
            f"{line.phrase}: {choice.words}",
            lambda document: Call(work.choose, document, choice),
        )
        offer.decided.connect(self._save)
        offer.cancelled.connect(self._withdraw)
        offer.changed.connect(self.grown)
        offer.unsettled.connect(self.follow_up)
        self._column.addWidget(offer)
        offer.show()
        offer.follow_in_tab_order(list(self.choices.values())[-1])
        offer.take_focus()

    def follow_up(self, unsettled: Sequence[Unsettled]) -> None:
        self._withdraw()
        self.show_cards([each.shown for each in unsettled], [each.can_happen for each in unsettled])

    def _save(self, step: str, document: Document) -> None:
        edited = document.schema is not self._workspace.schema
        left = self.offer.left if self.offer and edited else ()
        self._withdraw()
        self._workspace.apply(step, document)
        self.left = left

    def _withdraw(self) -> None:
        gone: list[QWidget] = [*self.cards, *filter(None, [self.offer])]
        self.cards, self.offer = [], None
        for widget in gone:
            if widget.isAncestorOf(self.window().focusWidget()):
                self.opener.setFocus()
            widget.blockSignals(True)  # its work may still end before it is deleted
            widget.hide()
            widget.deleteLater()
        for made in self.choices.values():
            made.setChecked(False)


def _heading(text: str) -> Text:
    label = Text(text, bold=True)
    label.setContentsMargins(6, 6, 6, 6)
    return label


class _Row(QWidget):
    """Cells in columns of fixed shares, above a line."""

    def __init__(self, cells: Sequence[QWidget], is_heading: bool = False) -> None:
        super().__init__()
        self._is_heading = is_heading
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 1)
        row.setSpacing(0)
        for cell, share in zip(cells, _SHARES, strict=False):
            row.addWidget(cell, share)

    def paintEvent(self, event: QPaintEvent) -> None:
        theme = colours()
        with QPainter(self) as painter:
            if self._is_heading:
                painter.fillRect(self.rect(), theme.header)
            painter.setPen(theme.line)
            painter.drawLine(self.rect().bottomLeft(), self.rect().bottomRight())
