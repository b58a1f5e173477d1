"""A page that keeps up with the workspace, but only while it is in sight."""

from PySide6.QtGui import QShowEvent

from ormcore.tables.grid import Grid
from ormgrid.review.widgets import Page
from ormgrid.shell.panes import DeferredRefresh
from ormgrid.worker.job import Job
from ormgrid.workspace import Workspace


class FollowingPage(Page):
    """A page whose `refresh` is called soon after the document or the grid has changed."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.workspace = workspace
        self.job = Job(self)
        self._deferred = DeferredRefresh(self.content, self.refresh)
        for signal in (workspace.document_changed, workspace.grid_changed):
            signal.connect(self.refresh_soon)
        workspace.filling.progressed.connect(self._after_filling)

    @property
    def busy(self) -> bool:
        return self._deferred.behind or self.job.running or self.workspace.filling.running

    @property
    def grid(self) -> Grid | None:
        """The grid in sight, if it is the document's."""
        return None if self.workspace.stale else self.workspace.grid

    def refresh(self) -> None:
        raise NotImplementedError

    def refresh_soon(self) -> None:
        self._deferred.fall_behind()

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh_soon()

    def _after_filling(self, step: str) -> None:
        if not step:  # it may have been cancelled, and then no grid comes
            self.refresh_soon()
