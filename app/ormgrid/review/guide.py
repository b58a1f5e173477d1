"""The guided review: one open question at a time."""

from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QAction, QKeyEvent
from PySide6.QtWidgets import QProgressBar, QWidget

from ormcore.language.readings import title_of
from ormcore.review.answers import answers_by_situation
from ormcore.review.steps import WHOLE_SCHEMA, QuestionStep, ReviewScope
from ormcore.schema.situation_kinds import Situation
from ormgrid.review.card import Card
from ormgrid.review.following import FollowingPage
from ormgrid.review.widgets import (
    Text,
    add_all,
    button,
    clear,
    column_in,
    heading,
    in_row,
    link,
    title,
)
from ormgrid.worker import tasks
from ormgrid.worker.job import Call
from ormgrid.workspace import Workspace

_KEYS = """Y: can happen
N: can't happen
C: answer in your own words
S: skip
Undo takes an answer back
Esc: end the review"""


class Guide(FollowingPage):
    """One question at a time, without a hint of what the schema says."""

    ended = Signal()
    sheets_wanted = Signal(object, object)  # the scope, and the type to show

    def __init__(self, workspace: Workspace, export: QAction) -> None:
        super().__init__(workspace)
        self.card: Card | None = None
        self._export = export
        self._scope = WHOLE_SCHEMA
        self._type: str | None = None
        self._skipped: set[Situation] = set()
        self._answered: set[Situation] = set()
        self._title, self.count = title(""), Text(tone="muted")
        self.progress = QProgressBar(textVisible=False)
        self.progress.setAccessibleName("Progress of the review")
        self.progress.setFixedHeight(8)
        self._question = QWidget()
        self._body = column_in(self._question, spacing=8)
        self._skip = button("Skip", self.skip)
        add_all(self.column, self._title, self.progress, self.count, self._question)
        add_all(self.column, in_row(self._skip, button("End review", self.ended.emit)))
        sheets = link(
            "Show the whole sheet", lambda: self.sheets_wanted.emit(self._scope, self._type)
        )
        self.column.addWidget(sheets)
        self.column.addWidget(Text(_KEYS, "muted", 0.92))
        workspace.document_changed.connect(self._hold)

    def begin(self, scope: ReviewScope, type_id: str | None) -> None:
        """Starts at the sheet of a type, or else where the review stopped."""
        self._scope, self._type = scope, type_id
        self._skipped, self._answered, self.card = set(), set(), None
        self._title.say(f"Review of {'this grid' if scope.grid_only else 'the whole schema'}")
        self.count.say("Looking for open questions…")
        self.progress.setRange(0, 0)
        self.job.cancel()
        clear(self._body)
        self.setFocus()
        self.refresh_soon()

    def refresh(self) -> None:
        self._hold()
        if self.workspace.filling.running:
            return
        document, grid = self.workspace.document, self.grid
        if grid is None and self._scope.grid_only:
            self.ended.emit()
            return
        # An answer that the user left in dispute is not asked again, unless it is undone.
        passed = self._skipped | (self._answered & answers_by_situation(document).keys())
        self.job.start(
            Call(tasks.question_step, document, grid, self._scope, self._type, passed), self._ask
        )

    def skip(self) -> None:
        if self.card and self._question.isEnabled():
            self._skipped.add(self.card.situation)
            self.refresh()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = event.text().lower()
        if event.key() == Qt.Key.Key_Escape:
            self.ended.emit()
        elif key == "s":
            self.skip()
        elif key in ("y", "n", "c") and self.card and self.card.isEnabled():
            self.card.keyPressEvent(event)
        else:
            super().keyPressEvent(event)

    def _hold(self) -> None:
        """Until the next question is there, a key must not answer the last one again."""
        self.job.cancel()
        if self._question.isAncestorOf(self.focusWidget()) and self.focusWidget().hasFocus():
            self.setFocus()
        self._question.setEnabled(False)

    def _ask(self, step: QuestionStep) -> None:
        clear(self._body)
        self._question.setEnabled(True)
        self.progress.setRange(0, max(step.total, 1))
        self.progress.setValue(step.done if step.exhibit else self.progress.maximum())
        self._skip.setEnabled(step.exhibit is not None)
        self.card = Card(self.workspace, step.exhibit, judged=False) if step.exhibit else None
        if self.card is None:
            self._conclude()
            return
        self._type = step.type
        self.count.say(f"Question {step.done + 1} of {step.total}")
        name = title_of(self.workspace.schema, step.type or "")
        about = f"{name}, sheet {step.number} of {step.sheets}"
        add_all(self._body, Text(about, "muted"), heading("Can this happen?", "text"), self.card)
        self.card.about_to_answer.connect(partial(self._answered.add, self.card.situation))
        self.card.show()
        self.setTabOrder(self.card.buttons[False], self._skip)
        if self.hasFocus() or self._skip.hasFocus():
            self.card.buttons[True].setFocus(Qt.FocusReason.TabFocusReason)

    def _conclude(self) -> None:
        unanswered = len(self._skipped - answers_by_situation(self.workspace.document).keys())
        left = f"The review is over. Left open: {unanswered}."
        self.count.say(left if unanswered else "Every question has been answered.")
        if unanswered:
            again = partial(self.begin, self._scope, None)
            self._body.addWidget(link("Go through the open questions", again))
        self._body.addWidget(link(self._export.statusTip(), self._export.trigger))
