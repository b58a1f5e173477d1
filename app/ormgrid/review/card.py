"""The card of one question: its example, why it is asked, its answers, and what follows."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QCoreApplication, QEvent, QObject, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QCheckBox, QHBoxLayout, QWidget

from ormcore.document import Answer, Document
from ormcore.review.answering import answered, takes_a_limit
from ormcore.review.answers import answers_by_situation, verdict, without_answer
from ormcore.review.questions.examples.exhibits import Exhibit, explanation
from ormcore.review.questions.examples.preview import preview_of
from ormcore.review.situations import applies
from ormcore.review.standing import Status, rejudged, status_of, statuses_of
from ormcore.review.verdicts import Verdicts
from ormcore.review.wording.plain import PlainQuestion, plain_question
from ormcore.schema.situation_kinds import Situation
from ormcore.tables.model import Preview
from ormgrid.review import work
from ormgrid.review.controls import ANSWERS, Button, Flow, Tick, answer_button, put_in_tab_order
from ormgrid.review.example import question_widgets, statement_widgets
from ormgrid.review.preview_frame import PreviewFrame
from ormgrid.review.widgets import Text, add_all, column_in, link, small
from ormgrid.shell.plain import tip_text
from ormgrid.worker.job import Call
from ormgrid.workspace import Workspace

if TYPE_CHECKING:
    from ormcore.review.agenda.entries import Entry, Member, Outcome, Unsettled
    from ormgrid.review.evidence_box import EvidenceBox
    from ormgrid.review.offer import Offer

_KEYS = {key.lower(): can_happen for can_happen, (_, _, key) in ANSWERS.items()}
_TABLES_SHOWN = 6  # the others share one tick until they are asked for
_LONG_SHOT = 4  # a table starts unticked if the first is so many times as likely to lack the rule
_REAL_VALUES = "Its values are from the data. They are saved only if you apply the rule."


class Card(PreviewFrame):
    """An example that can be answered: as a plain question if it is given one, else as a sentence.

    The card of an agenda's `entry` says why it is asked, and has a tick for each of its tables.
    """

    answered_by_key = Signal()
    offer_changed = Signal()  # it has opened or closed

    def __init__(
        self,
        workspace: Workspace,
        exhibit: Exhibit,
        plain: PlainQuestion | None = None,
        entry: "Entry | None" = None,
        verdicts: Verdicts | None = None,
    ) -> None:
        super().__init__(workspace)
        self.exhibit, self.situation, self.entry = exhibit, exhibit.situation, entry
        self.status = Status()
        self.offer: Offer | None = None
        self.parts: list[Card] = []  # for single tables, whose answers need a follow-up
        self._asked, self._schema, self._typed = exhibit, workspace.schema, False
        self.tables = _Tables(entry.members) if entry and entry.members[1:] else None
        self.setAccessibleName(plain.text if plain else exhibit.sentence)
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        if exhibit.standing == "forbidden":
            self.setToolTip(tip_text(exhibit.reason))
        if plain:
            add_all(self.column, *question_widgets(plain, exhibit, table=not self.tables))
        else:
            add_all(self.column, *statement_widgets(exhibit))
        if self.tables:
            self.column.addWidget(self.tables)
            self.tables.ticked.connect(self._follow_ticks)
        self.evidence: EvidenceBox | None = None
        self._why = small(entry.why if entry else explanation(workspace.schema, exhibit))
        self.buttons = {v: answer_button(v, partial(self._press, v)) for v in ANSWERS}
        self.comment_button = Button("Comment" if plain else "…", self.elaborate)
        self.comment_button.setAccessibleName("Comment")
        self.comment_button.setToolTip("Comment on this question (C)")
        self._status = AnswerStatus(self.forget)
        self._limit: QWidget | None = None
        buttons = Flow(*self.buttons.values(), self.comment_button)
        add_all(self.column, self._why, buttons, self._status)
        if not plain:  # beside the grid, where nobody is held up by a question
            self.buttons[None].hide()
        self.follow_focus(*self.buttons.values())
        self.catch_up(verdicts)

    @property
    def situations(self) -> list[Situation]:
        """All that it asks about."""
        members = self.entry.members if self.entry else ()
        return [member.question.situation for member in members] or [self.situation]

    @property
    def _saved_under(self) -> list[Situation]:
        stand_in = self.exhibit.question.stand_in
        return [*self.situations, stand_in.situation] if stand_in else self.situations

    @property
    def busy(self) -> bool:
        return self.offer is not None and self.offer.busy

    def shows(self, entry: "Entry") -> bool:
        """Whether it has the words and the tables of an entry."""
        same_tables = [member.question.situation for member in entry.members] == self.situations
        return self.entry is not None and self.entry.plain == entry.plain and same_tables

    def preview(self) -> Preview | None:
        grid = self.workspace.grid
        return preview_of(grid, self.exhibit) if grid else None

    def show_evidence(self, entry: "Entry") -> None:
        """Says what real rows make of the question, with a link to those that show it."""
        from ormgrid.review.evidence_box import EvidenceBox

        tally, data = entry.members[0].evidence, self.workspace.data
        against = tally.counts.against if tally and not self.tables else 0
        fetch = None
        if tally and tally.rule and data and against:
            fetch = Call(work.stray_rows, self.workspace.document, data, tally)
        self.evidence = EvidenceBox(f"Data: {entry.evidence}", fetch, against)
        self.column.insertWidget(self.column.indexOf(self._why), self.evidence)
        if entry.names_real_values:
            self._why.say(f"{entry.why} {_REAL_VALUES}")

    def catch_up(self, verdicts: Verdicts | None = None) -> None:
        """Shows what the document says of it now. An offer stays, unless an edit has settled it."""
        schema = self.workspace.schema
        verdicts = verdicts or Verdicts(schema, self.workspace.document.answers)
        for part in self.parts:
            part.catch_up(verdicts)
        there, before = applies(schema, self.situation), self.exhibit
        if schema is not self._schema:
            self._schema, self.exhibit = schema, rejudged(schema, self._asked)
        if self.offer and there and (self.tables or before.allowed == self.exhibit.allowed):
            self.offer.follow_document()
            return
        self._close_offer()
        if self.tables:
            self.status, done = statuses_of(schema, verdicts, self.situations)
            self.tables.show_done(done)
        else:
            self.status = status_of(schema, verdicts, self._asked, self.exhibit)
        members = self.entry.members if self.entry else [self.exhibit]
        saved = [verdicts.answer_to(member.question) for member in members]
        self._status.say(self.status, forgettable=any(saved))
        unsure = all(answer and answer.can_happen is None for answer in saved)
        for can_happen, made in self.buttons.items():
            chosen = self.status.done and can_happen == self.status.can_happen
            made.setChecked(chosen and (unsure or can_happen is not None))
        for made in (*self.buttons.values(), self.comment_button):
            made.setEnabled(there)
        if self._limit and not self.status.can_happen:
            self._limit.hide()

    def withdraw_offer(self) -> None:
        self._close_offer()
        self.catch_up()

    def answer(self, can_happen: bool | None) -> None:
        """Saves an answer that the schema shares, and else offers an edit."""
        if self._schema is not self.workspace.schema:
            self.catch_up()
        if not self.buttons[can_happen].isEnabled():
            return
        shared = self.exhibit.standing == ("allowed" if can_happen else "forbidden")
        if not self.tables and (shared or can_happen is None):
            document = answered(self.workspace.document, self.exhibit, can_happen)
            self._save(f"{ANSWERS[can_happen][0]}: {self.exhibit.sentence}", document)
        else:
            self._open(can_happen)

    def elaborate(self) -> None:
        """Asks for a comment, and after "more than one can happen" for an upper limit."""
        self.catch_up()
        if self.offer:
            self.offer.comment.setFocus()
        elif self.comment_button.isEnabled():
            self._open(self.status.can_happen, brief=False)

    def forget(self) -> None:
        """Takes the answer back. Any rule that came of it stays."""
        document = self.workspace.document
        for situation in self._saved_under:
            document = without_answer(document, situation)
        self.setFocus()
        self.workspace.apply("Forget an answer", document)
        self.withdraw_offer()

    def take_focus(self) -> None:
        chosen = (made for made in self.buttons.values() if made.isChecked() and made.isVisible())
        next(chosen, self.buttons[True]).setFocus(Qt.FocusReason.TabFocusReason)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = "" if event.isAutoRepeat() else event.text().lower()
        if event.key() == Qt.Key.Key_Escape and self.offer:
            self.withdraw_offer()
        elif key in _KEYS:
            self._typed, given = True, _KEYS[key]
            if given is None and self.buttons[None].isHidden():
                return
            if given is None or not (self.offer and self.offer.answer_follow_up(given)):
                self.answer(given)
        elif key == "c":
            self.elaborate()
        else:
            super().keyPressEvent(event)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.KeyPress, QEvent.Type.MouseButtonPress):
            self._typed = event.type() == QEvent.Type.KeyPress
        return super().eventFilter(watched, event)

    def _press(self, can_happen: bool | None) -> None:
        """A second click takes back an answer of which there is nothing more to say."""
        if self.buttons[can_happen].isChecked() and not (self.offer or self.status.text):
            self.forget()
        else:
            self.answer(can_happen)

    def _open(self, can_happen: bool | None, brief: bool = True) -> None:
        from ormgrid.review.offer import OutcomeOffer, RuleOffer  # few answers need their code

        self._close_offer()
        self._follow_up(())
        if self.tables and not self.tables.chosen:
            self._status.say(Status(text="Tick the tables that your answer is for."), False)
            return
        offer: Offer
        if self.tables:
            step = f"{ANSWERS[can_happen][0] if brief else 'Comment'}: {self.accessibleName()}"
            outcome = partial(self._outcome, can_happen) if brief else self._outcome_of_comment
            offer = OutcomeOffer(self.workspace, step, outcome, brief, self._ticked)
        else:
            whole = bool(self.entry and self.entry.members[0].columns)
            offer = RuleOffer(self.workspace, self.exhibit, can_happen, whole)
        self.offer = offer
        for given, made in self.buttons.items() if brief or not self.tables else ():
            made.setChecked(given == can_happen)
        self._status.hide()
        if self._limit:
            self._limit.hide()
        offer.decided.connect(self._save)
        offer.unsettled.connect(self._follow_up)
        offer.cancelled.connect(self.withdraw_offer)
        offer.changed.connect(self.scroll_into_sight)
        self.column.addWidget(offer)
        offer.show()
        offer.follow_in_tab_order(self.comment_button)
        self.scroll_into_sight()
        offer.take_focus()
        self.offer_changed.emit()

    def _outcome(self, can_happen: bool | None, document: Document) -> "Call[Outcome]":
        assert self.entry and self.tables
        entry = self.entry._replace(shown=self.exhibit)
        return Call(work.answer_entry, document, entry, can_happen, self.tables.chosen)

    def _outcome_of_comment(self, document: Document) -> "Call[Outcome]":
        """Each ticked table keeps its verdict, and one that has none gets "Not sure"."""
        assert self.entry
        entry, saved = self.entry._replace(shown=self.exhibit), answers_by_situation(document)
        unanswered = [situation.id for situation in self._ticked() if situation not in saved]
        return Call(work.answer_entry, document, entry, None, unanswered)

    def _ticked(self) -> list[Situation]:
        chosen = self.tables.chosen if self.tables else []
        return [situation for situation in self.situations if situation.id in chosen]

    def _follow_up(self, unsettled: Sequence["Unsettled"]) -> None:
        """Gives each of some answers a card within this one, and goes on with the first."""
        for part in self.parts:
            part.hide()
            part.deleteLater()
        self.parts = []
        for shown, _, _ in unsettled:
            part = Card(self.workspace, shown, plain_question(self.workspace.schema, shown))
            part.answered_by_key.connect(self._after_part)
            self.column.addWidget(part)
            part.show()
            self.parts.append(part)
        if unsettled:
            self.withdraw_offer()
            put_in_tab_order(self)
            self.parts[0].answer(unsettled[0].can_happen)

    def _after_part(self) -> None:
        if waiting := [part for part in self.parts if part.status.tone != "good"]:
            waiting[0].take_focus()
            waiting[0].scroll_into_sight()
        else:
            self.answered_by_key.emit()

    def _follow_ticks(self) -> None:
        if self.offer and self.tables and self.tables.chosen:
            self.offer.propose_again()
        elif self.offer:
            self.withdraw_offer()

    def _close_offer(self) -> None:
        if offer := self.offer:
            self.offer = None
            if offer.isAncestorOf(self.window().focusWidget()):
                self.take_focus()
            offer.hide()
            offer.blockSignals(True)  # its work may still end before it is deleted
            offer.deleteLater()
            self.offer_changed.emit()

    def _save(self, step: str, document: Document) -> None:
        edited = document.schema is not self.workspace.schema
        left = self.offer.left if self.offer and edited else ()
        self._close_offer()
        self.workspace.apply(step, document)
        # The grid's repaint goes first: this card's status lays all the cards out again.
        QCoreApplication.sendPostedEvents(None, QEvent.Type.User)
        self.catch_up()
        self._follow_up(left)
        limited = self.status.can_happen and not self.tables
        if limited and takes_a_limit(self.workspace.schema, self.exhibit):
            self._limit = self._limit or link("Set an upper limit…", self.elaborate)
            self.column.addWidget(self._limit)
            self._limit.show()
        if self._typed and self.status.done and not left:
            self.answered_by_key.emit()


class _Tables(QWidget):
    """A tick for each table that a question covers. Those that are answered stand aside."""

    ticked = Signal()

    def __init__(self, members: Sequence["Member"]) -> None:
        super().__init__()
        labels = [member.label for member in members]
        self._done = [False] * len(members)
        least = max(member.likelihood for member in members) / _LONG_SHOT
        self._rows = [
            Tick(m.place if labels.count(m.label) > 1 else m.label, m.likelihood >= least)
            for m in members
        ]
        self.boxes: dict[str, QCheckBox] = {}
        for member, row in zip(members, self._rows, strict=True):
            self.boxes[member.id] = row.box
            row.setToolTip(tip_text(member.place))
            row.box.clicked.connect(self.ticked)
        self._folded = self._rows[_TABLES_SHOWN - 1 :] if self._rows[_TABLES_SHOWN:] else []
        self._more = Tick(f"{len(self._folded)} more", False)
        self._more.box.setChecked(any(row.box.isChecked() for row in self._folded))
        if len({row.box.isChecked() for row in self._folded}) > 1:
            self._folded = []  # one tick cannot stand for both
        self._more.box.clicked.connect(self._tick_more)
        self._unfold = link("Show all", self.unfold)
        self._unfold.setWordWrap(False)
        column_in(self).addWidget(Flow(*self._rows, self._more, self._unfold))
        for hidden in self._folded or (self._more, self._unfold):
            hidden.hide()

    @property
    def chosen(self) -> list[str]:
        return [member for member, box in self.boxes.items() if box.isChecked()]

    def unfold(self) -> None:
        for row in self._folded:
            row.show()
        self._folded[0].box.setFocus()
        self._more.hide()
        self._unfold.hide()

    def show_done(self, done: list[bool]) -> None:
        """Leaves the ticks on the tables that are still open, or on all once none is."""
        if done != self._done:
            self._done = done
            for row, is_done in zip(self._rows, done, strict=True):
                row.set_aside(is_done and not all(done))
            self._more.set_aside(not any(row.isEnabled() for row in self._folded))

    def _tick_more(self) -> None:
        for row in self._folded:
            row.box.setChecked(self._more.box.isChecked() and row.isEnabled())
        self.ticked.emit()


class AnswerStatus(QWidget):
    """How an answer stands, and the way to take it back. It hides while there is nothing to say."""

    def __init__(self, forget: Callable[[], None]) -> None:
        super().__init__()
        self._text, self._forget = small(), Button("Forget", forget)
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.addWidget(self._text, 1)
        row.addWidget(self._forget)

    def say(self, status: Status, forgettable: bool) -> None:
        self._text.say(status.text, status.tone)
        self._forget.setVisible(forgettable)
        self.setVisible(bool(status.text))


def earlier_answer(workspace: Workspace, answer: Answer) -> PreviewFrame:
    """An answer to a question that the schema no longer raises."""

    def forget() -> None:
        workspace.apply("Forget an answer", without_answer(workspace.document, answer.situation))

    box, status = PreviewFrame(workspace), AnswerStatus(forget)
    add_all(box.column, Text(answer.sentence), status)
    text = verdict(answer.can_happen) + f" “{answer.comment}”" * bool(answer.comment)
    status.say(Status(text=text), forgettable=True)
    return box
