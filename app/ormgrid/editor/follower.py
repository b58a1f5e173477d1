"""A pane that is built when it is first seen, and follows the workspace only while it is."""

from collections.abc import Callable

from PySide6.QtCore import QTimer
from PySide6.QtGui import QPaintEvent
from PySide6.QtWidgets import QVBoxLayout, QWidget

from ormgrid.shell.focus import focus_within
from ormgrid.workspace import Workspace

_DELAY_MS = 30  # lets the grid repaint first


class Page(QWidget):
    def refresh(self) -> None:
        """Shows the workspace as it is now."""
        raise NotImplementedError


class Follower(QWidget):
    def __init__(self, workspace: Workspace, build: Callable[[], Page]) -> None:
        super().__init__()
        self._build = build
        self._page: Page | None = None
        self._stale = True
        self._layout = QVBoxLayout(self)
        self._layout.setContentsMargins(0, 0, 0, 0)
        self._timer = QTimer(self, singleShot=True, interval=_DELAY_MS)
        self._timer.timeout.connect(self._catch_up)
        workspace.document_changed.connect(self._fall_behind)
        workspace.current_changed.connect(self._fall_behind)
        workspace.selection_changed.connect(self._fall_behind)

    def take_focus(self) -> None:
        self._catch_up()
        focus_within(self)

    def _fall_behind(self) -> None:
        self._stale = True
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        """Being painted is the one sure sign of being seen: a dock behind a tab counts as shown."""
        if self._stale:
            self._timer.start()

    def _catch_up(self) -> None:
        if self._page is None:
            self._page = self._build()
            self._layout.addWidget(self._page)
            self._page.show()
        if self._stale:
            self._stale = False
            self._page.refresh()
