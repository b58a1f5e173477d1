"""One example with its two answers, and the edit that a disagreeing answer proposes."""

from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QWidget

from ormcore.document import Answer
from ormcore.review.answers import answers_by_topic, verdict, without_answer
from ormcore.review.exhibits import Exhibit, explanation
from ormcore.review.preview import preview_of
from ormcore.review.proposals import Proposal, Response, answered, respond
from ormcore.review.topics import Topic, topic_of
from ormcore.tables.model import Preview
from ormgrid.review.preview_frame import PreviewFrame
from ormgrid.review.widgets import Text, Tone, add_all, button, clear, column_in, in_row
from ormgrid.shell.plain import tip_text
from ormgrid.workspace import Workspace


class Card(PreviewFrame):
    about_to_answer = Signal()

    def __init__(self, workspace: Workspace, exhibit: Exhibit, judged: bool = True) -> None:
        """Unless `judged`, it does not give away what the schema says before it is answered."""
        super().__init__(workspace)
        self.exhibit, self._judged = exhibit, judged
        self.topic = exhibit.question.topic
        self.buttons = {can: self._answer_button(can) for can in (True, False)}
        self._status = AnswerStatus(workspace, self.topic)
        self.offer = QWidget()
        self._offer = column_in(self.offer)
        self.offer.hide()
        note = Text(explanation(workspace.schema, exhibit) if judged else "", "muted", 0.92)
        add_all(self.column, Text(exhibit.sentence, scale=1 if judged else 1.15), note)
        add_all(self.column, in_row(*self.buttons.values()), self._status, self.offer)
        self.setAccessibleName(exhibit.sentence)
        if judged and exhibit.standing == "forbidden":
            self.setToolTip(tip_text(exhibit.reason))
        self.follow_focus(*self.buttons.values())
        self.show_answer()

    def preview(self) -> Preview | None:
        grid = self.workspace.grid
        return preview_of(grid, self.exhibit, self._judged) if grid else None

    def show_answer(self) -> None:
        """Shows the answer that the document holds, and withdraws any proposal."""
        if self.offer.isAncestorOf(self.focusWidget()):
            self.buttons[True].setFocus()
        clear(self._offer)
        self.offer.hide()
        answer = answers_by_topic(self.workspace.document).get(self.topic)
        self._check(answer.can_happen if answer else None)
        if answer is None:
            self._status.hide()
        elif answer.can_happen == (self.exhibit.standing == "allowed"):
            self._status.say("✓ Confirmed", "good")
        else:
            self._status.say("! The schema disagrees", "bad")

    def answer(self, can_happen: bool) -> None:
        response = respond(self.workspace.schema, self.exhibit, can_happen)
        self.show_answer()
        self._check(can_happen)
        if response.remark:
            self._propose(can_happen, response)
        else:
            self._record(can_happen)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape and self.offer.isVisible():
            self.show_answer()
        elif event.text().lower() in ("y", "n") and not event.isAutoRepeat():
            self.answer(event.text().lower() == "y")
        else:
            super().keyPressEvent(event)

    def _answer_button(self, can_happen: bool) -> QPushButton:
        made = button(verdict(can_happen), partial(self.answer, can_happen))
        made.setCheckable(True)
        made.setAccessibleName(f"{verdict(can_happen)}: {self.exhibit.sentence}")
        return made

    def _check(self, chosen: bool | None) -> None:
        for can_happen, each in self.buttons.items():
            each.setChecked(can_happen == chosen)

    def _propose(self, can_happen: bool, response: Response) -> None:
        self._status.hide()
        self._offer.addWidget(Text(response.remark, "warning", bold=True))
        choices: list[QPushButton] = []
        for proposal in response.proposals:
            choices.append(button("Apply", partial(self._record, can_happen, proposal)))
            choices[-1].setAccessibleName(f"Apply: {proposal.sentence}")
            add_all(self._offer, Text(proposal.sentence), in_row(choices[-1]))
        choices.append(button("Keep the schema", partial(self._record, can_happen)))
        choices[-1].setToolTip("Saves the answer without an edit")
        choices.append(button("Cancel", self.show_answer))
        self._offer.addWidget(in_row(*choices[-2:]))
        self.offer.show()
        for before, after in zip([self.buttons[False], *choices], choices, strict=False):
            self.setTabOrder(before, after)
        self.follow_focus(*choices)
        self.scroll_into_sight()
        choices[0].setFocus(Qt.FocusReason.TabFocusReason)

    def _record(self, can_happen: bool, proposal: Proposal | None = None) -> None:
        self.about_to_answer.emit()
        document = answered(self.workspace.document, self.exhibit, can_happen, proposal)
        self.workspace.apply(f"{verdict(can_happen)}: {self.exhibit.sentence}", document)
        self.show_answer()


class AnswerStatus(QWidget):
    """How an answer stands, and the way to take it back."""

    def __init__(self, workspace: Workspace, topic: Topic) -> None:
        super().__init__()

        def forget() -> None:
            workspace.apply("Forget an answer", without_answer(workspace.document, topic))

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
    box, status = PreviewFrame(workspace), AnswerStatus(workspace, topic_of(answer))
    status.say(verdict(answer.can_happen), "muted")
    add_all(box.column, Text(answer.sentence), status)
    return box
