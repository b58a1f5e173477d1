"""A text field that opens on top of what it changes."""

from collections.abc import Callable

from PySide6.QtCore import QRect, QSize, Qt, Signal
from PySide6.QtGui import QFocusEvent, QKeyEvent
from PySide6.QtWidgets import QLineEdit, QWidget

from ormcore.errors import OrmgridError
from ormgrid.workspace import Workspace

_LEAST_WIDTH = 110


class InlineEditor(QLineEdit):
    """A field that Enter or leaving commits, and Escape cancels. A refused text stays in it."""

    closed = Signal()

    def __init__(
        self, parent: QWidget, workspace: Workspace, text: str, commit: Callable[[str], None]
    ) -> None:
        super().__init__(text, parent)
        self._workspace, self._before, self._take = workspace, text, commit
        self._open = True
        workspace.document_changed.connect(self.dismiss)
        workspace.current_changed.connect(self.dismiss)

    def open_over(self, rect: QRect, name: str) -> None:
        self.setAccessibleName(name)
        self.move(rect.topLeft())
        self.resize(rect.size().expandedTo(QSize(_LEAST_WIDTH, self.minimumSizeHint().height())))
        self.show()
        self.setFocus()
        self.selectAll()

    def dismiss(self) -> None:
        if self._open:
            self._open = False
            if self.hasFocus() and (owner := self.parentWidget()):
                owner.setFocus()
            self.hide()
            self.deleteLater()
            self.closed.emit()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.dismiss()
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._commit()
        else:
            super().keyPressEvent(event)
        event.accept()  # or what lies beneath would act on the key too

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        passing = (Qt.FocusReason.PopupFocusReason, Qt.FocusReason.ActiveWindowFocusReason)
        if self._open and event.reason() not in passing:
            self._commit()
            self.dismiss()

    def _commit(self) -> None:
        try:
            if self.text() != self._before:
                self._take(self.text())
        except OrmgridError as refusal:
            self._workspace.refused.emit(str(refusal))
        else:
            self.dismiss()
