"""A dialog that says what it would do, or why it cannot, before it does it."""

from dataclasses import dataclass

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFrame, QVBoxLayout, QWidget

from ormcore.errors import EditError
from ormcore.schema.model import Schema
from ormgrid.editor.changes import change
from ormgrid.editor.widgets.panes import Notice
from ormgrid.workspace import Workspace

_Button = QDialogButtonBox.StandardButton


@dataclass(frozen=True)
class PendingEdit:
    """An edit that a dialog would make: its undo name, its result, and its meaning in words."""

    step: str
    schema: Schema
    sentence: str


class EditDialog(QDialog):
    """The base of dialogs that preview their edit, and allow OK only while it is valid."""

    def __init__(self, parent: QWidget, workspace: Workspace, title: str) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.workspace = workspace
        self.body = QVBoxLayout()
        self.preview = Notice("Preview")
        self.preview.setFrameShape(QFrame.Shape.StyledPanel)
        self.preview.setMargin(8)
        self.preview.setMinimumHeight(self.fontMetrics().lineSpacing() * 3 + 16)
        self.buttons = QDialogButtonBox(_Button.Ok | _Button.Cancel)
        self.buttons.accepted.connect(self._apply)
        self.buttons.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        layout.addLayout(self.body, 1)
        layout.addWidget(self.preview)
        layout.addWidget(self.buttons)

    def proposal(self) -> PendingEdit:
        """The edit that the fields describe, or an EditError."""
        raise NotImplementedError

    def review(self) -> None:
        try:
            sentence, possible = self.proposal().sentence, True
        except EditError as refusal:
            sentence, possible = str(refusal), False
        self.preview.say(sentence, refusing=not possible)
        self.buttons.button(_Button.Ok).setEnabled(possible)

    def _apply(self) -> None:
        proposal = self.proposal()
        if change(self, self.workspace, proposal.step, proposal.schema):
            self.accept()
