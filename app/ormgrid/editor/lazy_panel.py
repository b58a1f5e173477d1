"""A pane that is built when it is first seen, and follows the workspace only while it is."""

from collections.abc import Callable

from PySide6.QtWidgets import QVBoxLayout, QWidget

from ormgrid.shell.deferred_refresh import DeferredRefresh
from ormgrid.shell.focus import focus_within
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
