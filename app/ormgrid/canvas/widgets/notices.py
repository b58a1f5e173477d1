"""What floats over the canvas: why it is empty, that it is out of date, and refusals."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import (
    QFrame,
    QHBoxLayout,
    QLabel,
    QProgressBar,
    QPushButton,
    QSizePolicy,
)

from ormgrid.canvas.shown_grid import ShownGrid
from ormgrid.shell.plain import plain_label
from ormgrid.workspace import Workspace

_DELAY_MS = 200  # a shorter wait is only shown by faded rows, so that nothing flashes
_REFUSAL_MS = 7000
_OUT_OF_DATE = "These examples are out of date."


class EmptyNotice(QLabel):
    """What to do next while no grid is open."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self.setObjectName("empty")
        self.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.setWordWrap(True)
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        workspace.document_changed.connect(self._refresh)
        workspace.preview_changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        self.setVisible(self._workspace.spec is None and self._workspace.preview is None)
        if self._workspace.schema.object_types:
            self.setText("<h3>No grid is open</h3>Pick a type on the left to see its examples.")
        else:
            self.setText(
                "<h3>Start with a model</h3><p>Open one from the File menu, or drop it here.</p>"
                "<p>Or type a fact type in the toolbar, such as<br>"
                "<i>Customer(.name) places Order(.nr)</i></p>"
            )


class SolvingNotice(QFrame):
    """Progress and Cancel while the grid is filled, and Retry once that has been cancelled."""

    def __init__(self, shown: ShownGrid) -> None:
        super().__init__()
        self._shown = shown
        self.setObjectName("notice")
        self.step = QLabel(textFormat=Qt.TextFormat.PlainText)
        self.step.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.step.setMinimumWidth(240)
        self.progress = QProgressBar(maximum=0, textVisible=False)
        self.progress.setAccessibleName("Finding examples")
        self.progress.setFixedSize(70, 8)
        self.button = QPushButton()
        self._delay = QTimer(self, singleShot=True, interval=_DELAY_MS)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(12, 6, 8, 6)
        for widget in (self.progress, self.step, self.button):
            layout.addWidget(widget, int(widget is self.step))
        self.hide()
        self._delay.timeout.connect(self.show)
        self.button.clicked.connect(self.cancel_or_retry)
        shown.progressed.connect(self._refresh)
        for signal in (shown.grid_changed, shown.workspace.document_changed):
            signal.connect(self._refresh)

    def cancel_or_retry(self) -> None:
        if self._shown.filling.running:
            self._shown.filling.cancel()
        else:
            self._shown.refill()

    def _refresh(self, step: str = "") -> None:
        running = self._shown.filling.running
        if step or not running:
            halted = "Reading was stopped." if self._shown.is_real else _OUT_OF_DATE
            self.step.setText(step if running else halted)
        self.progress.setVisible(running)
        self.button.setText("Cancel" if running else "Retry")
        if not self._shown.stale:
            self._delay.stop()
            self.hide()
        elif self.isHidden() and not self._delay.isActive():
            self._delay.start()


class PreviewNotice(QFrame):
    """The title of the preview that has taken the grid's place."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self.setObjectName("notice")
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.title = plain_label()
        self.title.setAlignment(Qt.AlignmentFlag.AlignCenter)
        QHBoxLayout(self).addWidget(self.title)
        self.hide()
        workspace.preview_changed.connect(self._refresh)

    def _refresh(self) -> None:
        preview = self._workspace.preview
        self.title.setText(preview.title if preview else "")
        self.setVisible(bool(self.title.text()))


class RefusalNotice(QFrame):
    """Why the last change was not made. It goes by itself."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.setObjectName("refusal")
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.reason = plain_label()
        self.reason.setAlignment(Qt.AlignmentFlag.AlignCenter)
        QHBoxLayout(self).addWidget(self.reason)
        self._expiry = QTimer(self, singleShot=True, interval=_REFUSAL_MS)
        self._expiry.timeout.connect(self.hide)
        self.hide()
        workspace.refused.connect(self._say)
        workspace.document_changed.connect(self.hide)

    def _say(self, reason: str) -> None:
        self.reason.setText(reason)
        self.show()
        self._expiry.start()
