"""A page that keeps up with the workspace, but only while it is in sight."""

from PySide6.QtGui import QShowEvent

from ormcore.examples.outcome import Examples
from ormgrid.background import LatestJob
from ormgrid.review.widgets import Page
from ormgrid.shell.deferred_refresh import DeferredRefresh
from ormgrid.workspace import Workspace


class FollowingPage(Page):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.workspace = workspace
        self.job = LatestJob(self)
        self._catch_up = DeferredRefresh(self.content, self.refresh)
        for signal in (workspace.document_changed, workspace.grid_changed):
            signal.connect(self.refresh_soon)
        workspace.filling.progressed.connect(self._after_filling)

    @property
    def busy(self) -> bool:
        return self._catch_up.behind or self.job.running or self.workspace.filling.running

    @property
    def examples(self) -> Examples | None:
        grid = self.workspace.grid
        return grid.examples if grid and not self.workspace.stale else None

    def refresh(self) -> None:
        raise NotImplementedError

    def refresh_soon(self) -> None:
        self._catch_up.fall_behind()

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh_soon()

    def _after_filling(self, step: str) -> None:
        if not step:  # it may have been cancelled, and then no grid comes
            self.refresh_soon()
