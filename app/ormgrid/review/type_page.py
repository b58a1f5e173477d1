"""The rest of the review, by type: a line for each fact type, whose words can be clicked."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QKeyEvent
from PySide6.QtWidgets import QWidget

from ormcore.document import Document
from ormcore.review.steps import Direction, TypeStep
from ormgrid.review import work
from ormgrid.review.controls import Button, put_in_tab_order
from ormgrid.review.invitation import asks_the_same
from ormgrid.review.review_page import ReviewPage
from ormgrid.review.summary_view import SummaryView
from ormgrid.review.widgets import add_all, clear, column_in
from ormgrid.worker.job import Call
from ormgrid.workspace import Workspace


class TypePage(ReviewPage):
    """One type at a time, with Back, Skip and the button that accepts the rest always in sight."""

    def __init__(self, workspace: Workspace, export: QAction) -> None:
        super().__init__(workspace, export, tab=1)
        self.view: SummaryView | None = None
        self._among: tuple[str, ...] = ()
        self._wanted: tuple[str | None, Direction] | None = None  # the summary on its way
        self._made_for: Document | None = None
        self._left: list[tuple[Document, str]] = []  # each type, as it was before it was accepted
        body = QWidget()
        self._body = column_in(body)
        self.column.addWidget(body)
        self.back = Button("‹ Back", partial(self._turn, "previous"))
        self.back.setToolTip("The previous type (Page Up)")
        self.skip = Button("Skip ›", partial(self._turn, "next"))
        self.skip.setToolTip("The next type, without an answer (Page Down)")
        self.accept = Button("The rest is right", self._accept, primary=True)
        self.accept.setToolTip("Records that these lines are right, and goes on (Ctrl+Enter)")
        add_all(self.foot, self.back, self.skip, self.accept)
        self.foot.addStretch()
        workspace.document_changed.connect(self._follow_document)
        workspace.document_loaded.connect(self._reset)
        workspace.selection_changed.connect(self._follow_selection)

    @property
    def busy(self) -> bool:
        return super().busy or (self.view is not None and self.view.busy)

    @property
    def type(self) -> str | None:
        return self.view.summary.type if self.view else None

    def begin(self, among: tuple[str, ...]) -> None:
        """Goes round some types, or all: from where it was, or from the first that is open."""
        if among != self._among or self.view is None:
            self._among = among
            self._reset()
        self._go(self.type, "here")

    def refresh(self) -> None:
        document = self.workspace.document
        if not (self._made_for and asks_the_same(self._made_for, document)):
            self._made_for = document
            place = self._wanted or (self.type, "here")
            asking = Call(work.type_step, document, self._among, *place)
            self.job.start(asking, self._show, self.show_error)

    def _reset(self) -> None:
        self.job.cancel()
        self.view, self._wanted, self._made_for, self._left = None, None, None, []
        clear(self._body)
        self.title.say("")
        self.count.say("Reading the schema…")

    def _go(self, type_id: str | None, direction: Direction) -> None:
        self._wanted, self._made_for = (type_id, direction), None
        self.refresh()

    def _turn(self, direction: Direction) -> None:
        if self._wanted is None:
            self._go(self.type, direction)

    def _follow_selection(self) -> None:
        selected = self.workspace.selection
        if self.isVisible() and selected != self.type and selected in self.workspace.schema.types:
            self._go(selected, "here")

    def _follow_document(self) -> None:
        document = self.workspace.document
        if self._made_for and not asks_the_same(self._made_for, document):
            self.job.cancel()
            self._made_for = None
        if self._left and document is self._left[-1][0] and self.isVisible():  # it was undone
            self._go(self._left.pop()[1], "here")

    def _show(self, step: TypeStep) -> None:
        summary, old, self._wanted = step.summary, self.view, None
        same = old is not None and summary is not None and old.summary.type == summary.type
        if old and summary and same and old.schema is self.workspace.schema:
            old.follow_answers(summary)
        else:
            at, place = self.verticalScrollBar().value(), old.place if old and same else None
            if old and old.isAncestorOf(self.window().focusWidget()) and self.isVisible():
                self.setFocus()
            left = old.detail.left if old and old.detail else ()
            clear(self._body)
            self.view = summary and SummaryView(self.workspace, summary)
            shown = self.view or self.export_link()
            self._body.addWidget(shown)
            shown.show()  # now, or it would have no height to scroll to
            self.lay_out()
            self.verticalScrollBar().setValue(at if same else 0)
            if self.view:
                put_in_tab_order(self.tabs, self.view, self.back, self.skip, self.accept)
                self.view.opened.connect(self.bring_into_sight, Qt.ConnectionType.QueuedConnection)
                if place and self.hasFocus():
                    self.view.focus_on(place)
                if place and left:
                    self.view.follow_up(place, left)
        self._show_place(step)
        if summary and not same:
            self.workspace.select(summary.type)

    def _show_place(self, step: TypeStep) -> None:
        summary = step.summary
        self.accept.setText("The rest is right" if summary else "End the review")
        if summary is None:
            self.title.say("Done")
            self.count.say("Every type has been reviewed.")
            return
        self.title.say(summary.title + " ✓" * summary.accepted)
        place = f"Type {step.number} of {step.types}. " * bool(step.number)
        said = summary.lines or summary.rules
        self.count.say(place + ("Click what is wrong." if said else "Nothing is said of it here."))

    def _accept(self) -> None:
        if self._wanted or not self._made_for or self.job.running:
            return  # what is in sight is about to give way
        if self.view is None:
            self.ended.emit()
        elif unfinished := self.view.unfinished:
            self.bring_into_sight(unfinished)
            self.workspace.message.emit("Apply or cancel the open answer first.")
        else:
            document, type_id = self.workspace.document, self.view.summary.type
            self._wanted = type_id, "here"  # so that a quick Skip does not cancel it
            asking = Call(work.accept_rest, document, type_id)
            self.job.start(asking, partial(self._take_accepted, type_id), self.show_error)

    def _take_accepted(self, type_id: str, accepted: Document) -> None:
        before = self.workspace.document
        if accepted.answers != before.answers:
            step = f"Accept the rest of {before.schema.name_of(type_id)}"
            self.workspace.apply(step, replace(before, answers=accepted.answers))
            self._left.append((before, type_id))
        self._go(type_id, "open")

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, control = event.key(), event.modifiers() & Qt.KeyboardModifier.ControlModifier
        if key in (Qt.Key.Key_PageUp, Qt.Key.Key_PageDown):
            self._turn("previous" if key == Qt.Key.Key_PageUp else "next")
        elif key in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and control:
            if not event.isAutoRepeat():
                self._accept()
        elif key in (Qt.Key.Key_Up, Qt.Key.Key_Down) and self.view:
            if words := self.view.move_focus(1 if key == Qt.Key.Key_Down else -1):
                self.ensureWidgetVisible(words, 0, 8)
        else:
            super().keyPressEvent(event)
