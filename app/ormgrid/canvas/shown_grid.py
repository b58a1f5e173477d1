"""The grid on the canvas: the workspace's invented one, or the same tree with real rows.

Real rows stay here. The workspace never has them, so no answer and no saved file can.
"""

from __future__ import annotations

from collections import deque
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

from PySide6.QtCore import QObject, Signal

from ormcore.data.in_use import DataInUse, is_remote
from ormcore.document import DataLink, Document, GridSpec
from ormcore.errors import OrmgridError
from ormcore.progress import Progress
from ormcore.schema.model import Schema
from ormgrid.worker.job import Call, Job
from ormgrid.workspace import Workspace

if TYPE_CHECKING:
    from ormcore.tables.grid import Grid

_KEPT = 12


class _Request(NamedTuple):
    """All that the real rows of a grid depend on."""

    data: DataInUse
    link: DataLink | None
    spec: GridSpec
    schema: Schema


def read_grid(document: Document, data: DataInUse, spec: GridSpec, progress: Progress) -> Grid:
    from ormcore.data.grids.grid import real_grids
    from ormcore.data.sources.kept import results_for

    with data.open(progress) as database:
        if not is_remote(data.location):  # nobody watches a server
            database.results = results_for(data, document)
        return real_grids(document, database, [spec])[0]


class ShownGrid(QObject):
    """Stands for the workspace's `grid`, `stale`, `filling` and `refill`, whichever rows show."""

    grid_changed = Signal()
    progressed = Signal(str)
    switched = Signal()

    def __init__(self, workspace: Workspace, parent: QObject) -> None:
        super().__init__(parent)
        self.workspace, self.is_real = workspace, False
        self._reading = Job(self)
        self._real: Grid | None = None
        self._shown: _Request | None = None  # that of `_real`
        self._wanted: _Request | None = None
        self._kept: deque[tuple[_Request, Grid]] = deque(maxlen=_KEPT)
        workspace.grid_changed.connect(self._pass_on_grid)
        workspace.filling.progressed.connect(self._pass_on_progress)
        self._reading.progressed.connect(self.progressed)
        workspace.document_loaded.connect(lambda: self.show_real(False))
        workspace.data_changed.connect(self._kept.clear)
        for signal in (
            workspace.document_changed,
            workspace.current_changed,
            workspace.data_changed,
        ):
            signal.connect(self._follow)

    @property
    def grid(self) -> Grid | None:
        return self._real if self.is_real else self.workspace.grid

    @property
    def stale(self) -> bool:
        return self._shown != self._request() if self.is_real else self.workspace.stale

    @property
    def filling(self) -> Job:
        return self._reading if self.is_real else self.workspace.filling

    def show_real(self, is_real: bool) -> None:
        """Switches to real rows, if data is in use, or back."""
        before, self.is_real = self.is_real, is_real and self.workspace.data is not None
        if before != self.is_real:
            self._reading.cancel()
            self._real = self._shown = self._wanted = None
            self._follow()
            self.workspace.show_preview(None)
            self.grid_changed.emit()
        self.switched.emit()

    def refill(self) -> None:
        if self.is_real:
            self._wanted = None
            self._follow()
        else:
            self.workspace.refill()

    def _request(self) -> _Request | None:
        workspace, spec = self.workspace, self.workspace.spec
        if spec is None or workspace.data is None:
            return None
        bare = spec.but(name="", placements=())
        return _Request(workspace.data, workspace.document.data, bare, workspace.schema)

    def _follow(self) -> None:
        if not self.is_real:
            return
        if self.workspace.data is None:
            self.show_real(False)
            return
        request, spec = self._request(), self.workspace.spec
        if request is None or spec is None:
            self._reading.cancel()
            self._wanted = None
            self._set(None, None)
        elif kept := next((grid for known, grid in self._kept if known == request), None):
            self._reading.cancel()
            self._wanted = request
            if self._real is None or self._shown != request or self._real.spec is not spec:
                self._set(request, replace(kept, spec=spec))
        elif request != self._wanted:
            self._wanted = request
            call = Call(read_grid, self.workspace.document, request.data, spec)
            self._reading.start(call, self._take, self._report)
            is_near = self._real and self._real.spec.tree.root == spec.tree.root
            self._set(None, self._real if is_near else None)  # another grid's rows would mislead

    def _take(self, grid: Grid) -> None:
        if self._wanted:
            self._kept.appendleft((self._wanted, grid))
            self._follow()

    def _report(self, error: OrmgridError) -> None:
        self.show_real(False)
        self.workspace.refused.emit(f"The real rows could not be read. {error}")

    def _set(self, request: _Request | None, grid: Grid | None) -> None:
        self._shown, self._real = request, grid
        self.grid_changed.emit()

    def _pass_on_grid(self) -> None:
        if not self.is_real:
            self.grid_changed.emit()

    def _pass_on_progress(self, step: str) -> None:
        if not self.is_real:
            self.progressed.emit(step)
