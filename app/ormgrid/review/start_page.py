"""Start here: the likeliest faults of the schema, as cards."""

from dataclasses import replace
from functools import partial
from importlib import import_module

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QAction, QHideEvent, QKeyEvent
from PySide6.QtWidgets import QProgressBar, QWidget

from ormcore.document import Document
from ormcore.review.agenda.entries import Entry, Opening
from ormcore.review.verdicts import Verdicts
from ormgrid.review import work
from ormgrid.review.card import Card
from ormgrid.review.controls import Button, Flow, put_in_tab_order
from ormgrid.review.invitation import asks_the_same, reads_the_same
from ormgrid.review.review_page import ReviewPage
from ormgrid.review.widgets import Text, add_all, column_in, link, small
from ormgrid.worker.job import Call
from ormgrid.workspace import Workspace

_FIRST_CARDS = 4  # they fill the panel, and the others are built after they are painted
_READING_MS = 500
_NOTES = 5  # on what was skipped in the data
_KEYS = "Keys: Y can happen, N can't happen, S not sure, C comment, ↑ ↓ another question."


class StartPage(ReviewPage):
    """The order adapts to the answers, but only below the last card that has been in sight."""

    def __init__(self, workspace: Workspace, export: QAction) -> None:
        super().__init__(workspace, export, tab=0)
        self.cards: list[Card] = []
        self._among: tuple[str, ...] = ()
        self._wanted, self._everything = work.BATCH, False
        self._seen = 0  # how many cards have been in sight
        self._made_for: Document | None = None
        self._opening: Opening | None = None
        self._unbuilt: list[Entry] = []
        self._builder = QTimer(self, singleShot=True)
        self._builder.timeout.connect(self._build)
        body = QWidget()
        self._body = column_in(body, spacing=10)
        self._ending = Text(tone="muted")
        self.more = Button("", self._ask_more)
        onward = Button("The rest, by type ›", self.other_wanted.emit, primary=True)
        self._unlikely = link("Show the unlikely questions too", self._ask_everything)
        self._end = QWidget()
        ends = self._ending, Flow(self.more, onward), self._unlikely, self.export_link()
        add_all(column_in(self._end, spacing=8), *ends, small(_KEYS))
        self.counting = small()
        self.skip = link("Stop, and ask without the data", self._do_without_data)
        self._without_data = False
        self._reading = workspace.document  # whose data the cards speak of
        self.unread = Text(tone="warning")
        self.retry = link("Ask with the data", self._follow_data)
        add_all(self.column, self.counting, self.skip, self.unread, self.retry, body, self._end)
        self.job.progressed.connect(self._show_step)
        workspace.data_changed.connect(self._follow_data)
        self.title.hide()  # the tab says it
        self.progress, self.tally = QProgressBar(textVisible=False), small()
        self.tally.setWordWrap(False)
        self.progress.setAccessibleName("Progress of the review")
        self.progress.setFixedHeight(6)
        self.foot.addWidget(self.tally, 3)
        self.foot.addWidget(self.progress, 2)
        workspace.document_changed.connect(self._follow_document)
        workspace.document_loaded.connect(self._follow_data)
        self.verticalScrollBar().valueChanged.connect(self._note_seen)
        self._reset()

    @property
    def busy(self) -> bool:
        return super().busy or bool(self._unbuilt) or any(card.busy for card in self.cards)

    def begin(self, among: tuple[str, ...], ready: Opening | None = None) -> None:
        """Shows the questions on some types, or on all. The same review goes on where it was."""
        if among != self._among:
            self._among = among
            self._reset()
        if ready and not self.cards:
            self._made_for = self.workspace.document
            self._show(ready)
        self.refresh()
        self._go_on(None)

    def refresh(self) -> None:
        document = self.workspace.document
        self._catch_up()
        if self._among and self.workspace.filling.running:
            return  # the examples are to be in the instances of the grid
        if not (self._made_for and asks_the_same(self._made_for, document)):
            self._made_for = document
            count = max(self._wanted - sum(card.status.done for card in self.cards), 0)
            grid = self.grid if self._among else None
            data = None if self._without_data else self.workspace.data
            asking = Call(work.opening, document, count, self._everything, self._among, grid, data)
            if self.cards or data or count <= _FIRST_CARDS:  # rows are read only once
                self.job.start(asking, self._show, self.show_error)
            else:
                first = Call(
                    work.opening, document, _FIRST_CARDS, self._everything, self._among, grid, None
                )
                self.job.start(first, partial(self._show_first, asking), self.show_error)

    def _reset(self) -> None:
        self.job.cancel()
        self._drop(self.cards)
        self._wanted, self._everything, self._seen = work.BATCH, False, 0
        self._made_for, self._opening, self._unbuilt = None, None, []
        self.count.say("Looking for the likeliest faults…")
        self.tally.say(" ")
        self.progress.setRange(0, 0)
        self._end.hide()
        self.skip.hide()
        self._say_unread("")

    def _say_unread(self, cause: str) -> None:
        self.unread.say(cause and f"The data was not read for these questions. {cause}")
        self.retry.setVisible(bool(cause and self.workspace.data))

    def _why_unread(self, opening: Opening) -> str:
        if self.workspace.document.data and not self.workspace.data:
            return "The Data menu opens it again."
        return "You stopped the counting." if self._without_data else opening.unread

    def _follow_data(self) -> None:
        """The counts on the cards are those of other rows now."""
        self._without_data, self._reading = False, self.workspace.document
        self._reset()
        self.refresh_soon()

    def _show_step(self, step: str) -> None:
        is_counting = bool(step and self.workspace.data and not self._without_data)
        self.counting.say(step if is_counting and not self.cards else "")
        self.skip.setVisible(is_counting and not self.cards)

    def _do_without_data(self) -> None:
        self._without_data = True
        self.setFocus()
        self._reset()
        self.refresh()

    def _keep_counts(self, opening: Opening) -> None:
        """What the rows answered stays answered while they are out of reach. It is no edit."""
        document = self.workspace.document
        link = document.data
        if link and not self._among and opening.counts not in (None, link.counts):
            counted = replace(document, data=link.but(counts=opening.counts))
            self.workspace.restore(counted, self.workspace.current)

    def _follow_document(self) -> None:
        """Only what cannot wait until the edited grid is painted: no offer may be outdated."""
        if not reads_the_same(self._reading, self.workspace.document):
            self._follow_data()
        if self._made_for and not asks_the_same(self._made_for, self.workspace.document):
            self.job.cancel()
            self._made_for, self._unbuilt = None, []
        for card in self.cards:
            if card.offer or card.parts:
                card.catch_up()

    def _catch_up(self) -> None:
        document = self.workspace.document
        if self.cards and not (self._made_for and asks_the_same(self._made_for, document)):
            self._note_seen()
            verdicts = Verdicts(document.schema, document.answers)
            with self.holding_still(self.cards):
                for card in self.cards:
                    card.catch_up(verdicts)
            self._show_count()

    def _note_seen(self) -> None:
        bottom = self.viewport().height()
        seen = (
            n for n, card in enumerate(self.cards, 1) if card.y() and self.top_of(card) < bottom
        )
        self._seen = max(self._seen, *seen, min(len(self.cards), 1))

    def _show_first(self, asking: Call[Opening], first: Opening) -> None:
        """Shows the cards that fill the panel, while the examples of the others are found."""
        if not first.more:
            self._show(first)
            return
        self.job.start(asking, self._show, self.show_error)
        self._opening, self._unbuilt = None, list(first.entries)  # their number is not known yet
        self._build()
        if self.window().focusWidget() is self:
            self._go_on(None)

    def _show(self, opening: Opening) -> None:
        self._note_seen()
        self._opening, kept = opening, self.cards[: self._seen]
        current = {entry.shown.situation: entry for entry in opening.entries}
        asked = {situation for card in kept for situation in card.situations}
        coming = [entry for situation, entry in current.items() if situation not in asked]
        coming = coming[: max(self._wanted - len(kept), 0)]
        spare = {card.situation: card for card in self.cards[len(kept) :]}
        with self.holding_still(kept):
            self.cards = kept
            for card in list(kept):
                self._reword(card, current.get(card.situation))
            for entry in list(coming):  # those that come first anyway need not be built again
                built = spare.get(entry.shown.situation)
                if built is None or not built.shows(entry):
                    break
                self.cards.append(spare.pop(coming.pop(0).shown.situation))
                self._body.addWidget(built)
            self._drop(list(spare.values()))
            self._unbuilt = coming
            self._build()
        self._keep_counts(opening)
        self._say_unread(self._why_unread(opening))
        if self.window().focusWidget() is self:
            self._go_on(None)

    def _reword(self, card: Card, entry: Entry | None) -> None:
        """After a rename, an open card is made anew in its place."""
        if entry and not card.offer and not card.status.text and not card.shows(entry):
            at, focused = self.cards.index(card), card.isAncestorOf(self.window().focusWidget())
            self._drop([card])
            self._add(entry, at)
            if focused:
                self.cards[at].take_focus()

    def _build(self) -> None:
        document = self.workspace.document
        verdicts = Verdicts(document.schema, document.answers)
        batch, self._unbuilt = self._unbuilt[:_FIRST_CARDS], self._unbuilt[_FIRST_CARDS:]
        for entry in batch:
            self._add(entry, len(self.cards), verdicts)
        if self._unbuilt:
            self._builder.start()
        else:  # while the first question is read, so that its answer need not wait
            QTimer.singleShot(_READING_MS, self, partial(import_module, "ormgrid.review.offer"))
        self._show_count()

    def _add(self, entry: Entry, at: int, verdicts: Verdicts | None = None) -> None:
        card = Card(self.workspace, entry.shown, entry.plain, entry, verdicts)
        if entry.evidence:
            card.show_evidence(entry)
        card.answered_by_key.connect(partial(self._go_on, card))
        self.cards.insert(at, card)
        self._body.insertWidget(at, card)
        card.show()
        put_in_tab_order(self.cards[at - 1] if at else self.tabs, card)

    def _drop(self, cards: list[Card]) -> None:
        self.cards = [card for card in self.cards if card not in cards]
        for card in cards:
            if card.isAncestorOf(self.window().focusWidget()) and self.isVisible():
                self.setFocus()
            self._body.removeWidget(card)
            card.hide()
            card.deleteLater()

    def _show_count(self) -> None:
        if self._opening is None:
            return
        total, done = len(self.cards) + len(self._unbuilt), sum(c.status.done for c in self.cards)
        where = "this grid" if self._among else "the whole schema"
        faults = f"The {total} likeliest faults" if total > 1 else "The likeliest fault"
        told = f"{faults} in {where}" if total else f"No question on {where} is open"
        if shown_by_data := len(self._opening.counts or ()):
            told += f". The data answered {shown_by_data:,}, which the report lists"
        self.count.say(told + "." * bool(shown_by_data or not total))
        earlier = self._opening.answered - done
        before = f" · {earlier} before" * (
            earlier > 0 and self._made_for is not None and not self.job.running
        )
        self.tally.say(f"{done} of {total} answered{before}" if total else " ")
        self.progress.setRange(0, max(total, 1))
        self.progress.setValue(done if total else 1)
        shown = {situation for card in self.cards for situation in card.situations}
        more = self._opening.more or any(
            e.shown.situation not in shown for e in self._opening.entries
        )
        self.more.setText(f"{work.BATCH} more questions")
        self.more.setVisible(more)
        self._unlikely.setVisible(not more and not self._everything)
        ending = ["That is all that seems worth asking."] * bool(total and not more)
        self._ending.say("\n".join([*ending, *self._opening.notes[:_NOTES]]))
        self._end.setVisible(not self._unbuilt)
        put_in_tab_order(*self.cards[-1:], self._end)

    def _ask_more(self) -> None:
        self._wanted, self._seen = len(self.cards) + work.BATCH, len(self.cards)
        self._made_for = None
        self.setFocus()
        self.refresh()

    def _ask_everything(self) -> None:
        self._everything = True
        self._ask_more()

    def _go_on(self, answered: Card | None) -> None:
        """Gives the keyboard to the next open card: after one, or else from what is in sight."""
        if answered:
            later = self.cards[self.cards.index(answered) + 1 :]
        else:
            later = [card for card in self.cards if self.top_of(card) >= 0]
        if card := next((card for card in later if not card.status.done), None):
            self._focus(card, scroll=answered is not None)
        elif answered:
            self.bring_into_sight(self._end)

    def _focus(self, card: Card, scroll: bool = True) -> None:
        card.take_focus()
        if scroll:
            self.bring_into_sight(card)

    def hideEvent(self, event: QHideEvent) -> None:
        if self.job.running:  # what is in sight should not wait for it
            self.job.cancel()
            self._made_for = None

    def keyPressEvent(self, event: QKeyEvent) -> None:
        step = {Qt.Key.Key_Up.value: -1, Qt.Key.Key_Down.value: 1}.get(event.key())
        if step and self.cards:
            focus = self.window().focusWidget()
            inside = (n for n, c in enumerate(self.cards) if c is focus or c.isAncestorOf(focus))
            at = next(inside, -step) + step
            if at < len(self.cards):
                self._focus(self.cards[max(at, 0)])
            else:
                self.bring_into_sight(self._end)
        else:
            super().keyPressEvent(event)
