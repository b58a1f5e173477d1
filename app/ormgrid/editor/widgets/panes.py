"""A pane that is built when it is first seen, and the line in a pane that says how things stand."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QLabel, QVBoxLayout, QWidget

from ormgrid.shell.panes import DeferredRefresh, focus_within
from ormgrid.shell.theme import colours
from ormgrid.workspace import Workspace


class Page(QWidget):
    """The content of a `LazyPanel`."""

    def refresh(self) -> None:
        """Shows the workspace as it is now."""
        raise NotImplementedError


class LazyPanel(QWidget):
    """A panel that builds its page on first use, and refreshes it only while visible."""

    def __init__(self, workspace: Workspace, build: Callable[[], Page]) -> None:
        super().__init__()
        self._build = build
        self._page: Page | None = None
        self._layout = QVBoxLayout(self)
        self._layout.setContentsMargins(0, 0, 0, 0)
        self._deferred = DeferredRefresh(self, self._refresh)
        workspace.document_changed.connect(self._deferred.fall_behind)
        workspace.current_changed.connect(self._deferred.fall_behind)
        workspace.selection_changed.connect(self._deferred.fall_behind)

    def take_focus(self) -> None:
        self._deferred.now()
        focus_within(self)

    def _refresh(self) -> None:
        if self._page is None:
            self._page = self._build()
            self._layout.addWidget(self._page)
            self._page.show()
        self._page.refresh()


class Notice(QLabel):
    """A wrapping plain-text label, which shows a refusal in the error colour."""

    def __init__(self, name: str, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setAccessibleName(name)
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setWordWrap(True)
        self.refusing = False

    def say(self, text: str, refusing: bool = False) -> None:
        self.refusing = refusing
        self.setText(f"⚠ {text}" if refusing else text)
        self.setAccessibleDescription(text)
        self._colour()

    def _colour(self) -> None:
        palette = QPalette()
        if self.refusing:
            palette.setColor(QPalette.ColorRole.WindowText, colours().bad)
        self.setPalette(palette)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.StyleChange:
            self._colour()
        super().changeEvent(event)
