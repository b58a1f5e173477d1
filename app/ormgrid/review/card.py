"""One example with its answers: as a card of its own, or as a row of a sheet."""

from typing import TYPE_CHECKING

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QAbstractButton, QHBoxLayout, QPushButton, QWidget

from ormcore.document import Answer, Document
from ormcore.review.answering import answered, takes_a_limit
from ormcore.review.answers import answers_by_situation, verdict, without_answer
from ormcore.review.questions.examples.exhibits import Exhibit, explanation, is_answer_to
from ormcore.review.questions.examples.preview import preview_of
from ormcore.review.situations import applies
from ormcore.schema.situation_kinds import Situation
from ormcore.tables.model import Preview
from ormgrid.review.marks import MarkButton
from ormgrid.review.preview_frame import PreviewFrame
from ormgrid.review.widgets import Text, Tone, add_all, button, example_widgets, in_row, link
from ormgrid.shell.plain import tip_text
from ormgrid.shell.theme import colours, faded
from ormgrid.workspace import Workspace

if TYPE_CHECKING:
    from ormgrid.review.offer import Offer

_OWN_WORDS = "Answer in your own words"


class QuestionBox(PreviewFrame):
    """An example that can be answered. Unless `judged`, it hides what the schema says."""

    about_to_answer = Signal()
    offer_changed = Signal()  # it has opened or closed

    def __init__(self, workspace: Workspace, exhibit: Exhibit, judged: bool) -> None:
        super().__init__(workspace)
        self.exhibit, self.situation, self._judged = exhibit, exhibit.situation, judged
        self.buttons: dict[bool, QAbstractButton] = {}
        self.offer: Offer | None = None
        self._limit: QWidget | None = None
        self.setAccessibleName(exhibit.sentence)
        if judged and exhibit.standing == "forbidden":
            self.setToolTip(tip_text(exhibit.reason))

    @property
    def saved(self) -> Answer | None:
        return answers_by_situation(self.workspace.document).get(self.situation)

    @property
    def offers_limit(self) -> bool:
        return self._limit is not None and not self._limit.isHidden()

    def preview(self) -> Preview | None:
        grid = self.workspace.grid
        return preview_of(grid, self.exhibit, self._judged) if grid else None

    def show_answer(self) -> None:
        """Shows the answer that the document holds, and withdraws any offer."""
        if self.offer:
            if self.offer.isAncestorOf(self.focusWidget()):
                self.buttons[not self.buttons[False].isChecked()].setFocus()
            self.offer.hide()
            self.offer.deleteLater()
            self.offer = None
            self.offer_changed.emit()
        self.show_saved(self.saved)

    def show_saved(self, answer: Answer | None) -> None:
        """Shows an answer, or that there is none."""
        self._check(answer.can_happen if answer and is_answer_to(answer, self.exhibit) else None)
        if self._limit and not (answer and answer.can_happen):
            self._limit.hide()

    def answer(self, can_happen: bool) -> None:
        """Saves an answer that the schema shares, and else offers an edit."""
        if self.exhibit.standing == ("allowed" if can_happen else "forbidden"):
            document = answered(self.workspace.document, self.exhibit, can_happen)
            self._save(f"{verdict(can_happen)}: {self.exhibit.sentence}", document)
        else:
            self._open(can_happen)

    def elaborate(self) -> None:
        """Asks for a comment, and after "more than one can happen" for an upper limit."""
        saved = self.saved
        self._open(saved.can_happen if saved else None)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = "" if event.isAutoRepeat() else event.text().lower()
        if event.key() == Qt.Key.Key_Escape and self.offer:
            self.show_answer()
        elif key in ("y", "n"):
            if not (self.offer and self.offer.answer_follow_up(key == "y")):
                self.answer(key == "y")
        elif key == "c":
            self.elaborate()
        else:
            super().keyPressEvent(event)

    def offer_limit(self) -> None:
        """After "more than one can happen", shows the way to an upper limit."""
        saved = self.saved
        if saved and saved.can_happen and takes_a_limit(self.workspace.schema, self.exhibit):
            self._limit = self._limit or link("Set an upper limit…", self.elaborate)
            self.column.addWidget(self._limit)
            self._limit.show()

    def add_button(self, can_happen: bool, made: QAbstractButton) -> None:
        """Makes a button give an answer."""
        made.setCheckable(True)
        made.setAccessibleName(f"{verdict(can_happen)}: {self.exhibit.sentence}")
        made.clicked.connect(lambda: self.answer(can_happen))
        self.buttons[can_happen] = made
        self.follow_focus(made)

    def _check(self, chosen: bool | None) -> None:
        for can_happen, made in self.buttons.items():
            made.setChecked(can_happen == chosen)

    def _open(self, can_happen: bool | None) -> None:
        from ormgrid.review.offer import Offer  # most answers need none of the code that it loads

        self.show_answer()
        if not applies(self.workspace.schema, self.situation):  # the page is about to catch up
            return
        self._check(can_happen)
        if self._limit:
            self._limit.hide()
        self.offer = offer = Offer(self.workspace, self.exhibit, can_happen)
        offer.decided.connect(self._save)
        offer.cancelled.connect(self.show_answer)
        offer.changed.connect(self.scroll_into_sight)
        self.column.addWidget(offer)
        offer.show()
        offer.follow_in_tab_order(self.buttons[False])
        self.scroll_into_sight()
        offer.take_focus()
        self.offer_changed.emit()

    def _save(self, step: str, document: Document) -> None:
        self.about_to_answer.emit()
        self.workspace.apply(step, document)
        self.show_answer()
        self.offer_limit()


class Card(QuestionBox):
    """An example in a box, with its answers spelt out."""

    def __init__(self, workspace: Workspace, exhibit: Exhibit, judged: bool = True) -> None:
        super().__init__(workspace, exhibit, judged)
        for can_happen in (True, False):
            self.add_button(can_happen, QPushButton(verdict(can_happen), autoDefault=True))
        self._status = AnswerStatus(workspace, self.situation)
        note = Text(explanation(workspace.schema, exhibit) if judged else "", "muted", 0.92)
        add_all(self.column, *example_widgets(exhibit, 1 if judged else 1.15), note)
        add_all(self.column, in_row(*self.buttons.values(), _words_button(self)), self._status)
        self.show_answer()

    def show_saved(self, answer: Answer | None) -> None:
        super().show_saved(answer)
        if answer is None:
            self._status.hide()
        else:
            self._status.say(*_standing(answer, self.exhibit))


class SheetRow(QuestionBox):
    """An example as one line of a sheet. What the schema forbids has its cross tinted."""

    def __init__(self, workspace: Workspace, exhibit: Exhibit, answer: Answer | None) -> None:
        super().__init__(workspace, exhibit, judged=True)
        self.ruled = False
        self.cross = MarkButton("cross")
        self._marks = {True: MarkButton("tick"), False: self.cross}
        sentence, *rest = example_widgets(exhibit, folded=True)
        line = QHBoxLayout()
        line.setSpacing(3)
        line.addWidget(sentence, 1, Qt.AlignmentFlag.AlignTop)
        for can_happen, mark in self._marks.items():
            self.add_button(can_happen, mark)
            line.addWidget(mark, 0, Qt.AlignmentFlag.AlignTop)
        line.addWidget(_words_button(self), 0, Qt.AlignmentFlag.AlignTop)
        self.column.addLayout(line)
        self._note = Text(scale=0.92)
        add_all(self.column, *rest, Text(exhibit.bounds, "muted", 0.92), self._note)
        self.show_saved(answer)

    def set_ruled(self, ruled: bool) -> None:
        """Says whether a line sets the row off from the one above."""
        self.ruled = ruled
        self.column.setContentsMargins(2, 8 if ruled else 0, 0, 6)

    def answer(self, can_happen: bool) -> None:
        """A second click on one's own mark takes the answer back."""
        saved = self.saved
        own = saved and not saved.comment and not saved.with_the_rest
        if saved and own and saved.can_happen == can_happen == self.exhibit.allowed:
            self._save("Forget an answer", without_answer(self.workspace.document, self.situation))
        else:
            super().answer(can_happen)

    def show_saved(self, answer: Answer | None) -> None:
        super().show_saved(answer)
        self.cross.suggested = answer is None and not self.exhibit.allowed
        for can_happen, mark in self._marks.items():
            mark.in_bulk = bool(answer and answer.with_the_rest and answer.can_happen == can_happen)
            bulk = ". Accepted with the rest" * mark.in_bulk
            mark.setToolTip(f"{verdict(can_happen)} ({'Y' if can_happen else 'N'}){bulk}")
            mark.update()
        plain = answer is None or (answer.can_happen == self.exhibit.allowed and not answer.comment)
        self._note.say(
            *(_standing(answer, self.exhibit) if answer and not plain else ("", "muted"))
        )

    def paintEvent(self, event: QPaintEvent) -> None:
        theme = colours()
        with QPainter(self) as painter:
            if self.in_grid:
                painter.fillRect(self.rect(), faded(theme.lit, 0.45))
            if self.ruled:
                painter.setPen(theme.line)
                painter.drawLine(0, 0, self.width(), 0)


def _words_button(box: QuestionBox) -> QAbstractButton:
    made = MarkButton("dots")
    limit = ", or set an upper limit" * takes_a_limit(box.workspace.schema, box.exhibit)
    made.setToolTip(f"{_OWN_WORDS}{limit} (C)")
    made.setAccessibleName(_OWN_WORDS)
    made.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    made.clicked.connect(box.elaborate)
    return made


def _standing(answer: Answer, exhibit: Exhibit) -> tuple[str, Tone]:
    comment = f" “{answer.comment}”" * bool(answer.comment)
    if answer.can_happen is None:
        return comment.strip(), "muted"
    if answer.as_shown and not answer.can_happen and exhibit.allowed:
        if not is_answer_to(answer, exhibit):
            return f"Can't happen: {answer.sentence}{comment}", "muted"
        return f"Kept for this example, without a rule{comment}", "warning"
    if answer.can_happen == exhibit.allowed and answer.with_the_rest:
        return f"Accepted with the rest{comment}", "muted"
    if answer.can_happen == exhibit.allowed:
        return f"✓ Confirmed{comment}", "good"
    return f"! The schema disagrees{comment}", "bad"


class AnswerStatus(QWidget):
    """How an answer stands, and the way to take it back."""

    def __init__(self, workspace: Workspace, situation: Situation) -> None:
        super().__init__()

        def forget() -> None:
            workspace.apply("Forget an answer", without_answer(workspace.document, situation))

        self._text = Text()
        self._text.setObjectName("status")
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.addWidget(self._text, 1)
        row.addWidget(button("Forget", forget))

    def say(self, text: str, tone: Tone) -> None:
        self._text.say(text, tone)
        if self.parent() is not None:
            self.show()


def earlier_answer(workspace: Workspace, answer: Answer) -> PreviewFrame:
    """An answer to a question that the schema no longer raises."""
    box, status = PreviewFrame(workspace), AnswerStatus(workspace, answer.situation)
    status.say(verdict(answer.can_happen) + f" “{answer.comment}”" * bool(answer.comment), "muted")
    add_all(box.column, Text(answer.sentence), status)
    return box
