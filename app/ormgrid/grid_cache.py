"""Grids that are ready to show: recent ones, and the one that the next click probably wants."""

from collections import deque
from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, QTimer, Signal

from ormcore.document import GridSpec
from ormcore.errors import OrmgridError
from ormcore.schema.model import Schema
from ormgrid.worker import tasks
from ormgrid.worker.job import Call, Job, Priority

if TYPE_CHECKING:
    from ormcore.tables.grid import Grid

NextGrid = Callable[[], tuple[Schema, GridSpec] | None]
"""Gives the schema and the grid as they will be after a click, or None if they stay."""

_SHOWN, _PREFETCHED = 12, 4  # how many grids of each kind are kept
_REST_MS = 50  # a pointer that only passes over something starts no work


def fill_call(schema: Schema, spec: GridSpec) -> "Call[Grid]":
    """The work that fills a grid."""
    return Call(tasks.fill_grid, schema, spec)


class GridCache(QObject):
    """Keeps recent grids, so that undo and turning to a tab need no work, and prefetches one."""

    prefetched = Signal()

    def __init__(self, filling: Job) -> None:
        super().__init__(filling)
        self.job = Job(self, Priority.GRID)
        self._filling = filling
        self._shown: deque[Grid] = deque(maxlen=_SHOWN)
        self._prefetched: deque[Grid] = deque(maxlen=_PREFETCHED)
        self._next: NextGrid | None = None
        self._under_way: tuple[Schema, GridSpec] | None = None
        self._timer = QTimer(self, singleShot=True, interval=_REST_MS)
        self._timer.timeout.connect(self._start)
        self.job.progressed.connect(self._pass_on_progress)
        filling.ended.connect(lambda: self.keep_prefetching_only(None))

    def find(self, schema: Schema, spec: GridSpec) -> "Grid | None":
        """A kept grid that differs at most in its name and in where its tables stand."""
        for grid in (*self._shown, *self._prefetched):
            if _same_rows((grid.schema, grid.spec), (schema, spec)):
                return replace(grid, schema=schema, spec=spec)
        return None

    def add(self, grid: "Grid") -> None:
        if not any(kept.tables is grid.tables for kept in self._shown):
            self._shown.appendleft(grid)

    def clear(self) -> None:
        self._shown.clear()
        self._prefetched.clear()

    def prefetch(self, next_grid: NextGrid | None) -> None:
        """Has the worker fill a grid, unless another call follows at once."""
        self._next = next_grid
        self._timer.start()

    def keep_prefetching_only(self, wanted: tuple[Schema, GridSpec] | None) -> None:
        """Cancels the prefetch, unless it is of this grid."""
        if not (wanted and self._under_way and _same_rows(self._under_way, wanted)):
            self._under_way = None
            self.job.cancel()

    def _start(self) -> None:
        if self._filling.running:  # it may be waiting for the prefetch that is under way
            self._timer.start()
            return
        try:
            wanted = self._next() if self._next else None
        except (OrmgridError, LookupError):  # the click would be refused, or its target has gone
            wanted = None
        self.prefetch_now(wanted)

    def prefetch_now(self, wanted: tuple[Schema, GridSpec] | None) -> None:
        """Has the worker fill this grid and no other, unless it is kept or under way."""
        self.keep_prefetching_only(wanted)
        if wanted and not (self.job.running or self.find(*wanted)):
            self._under_way = wanted
            self.job.start(fill_call(*wanted), self._keep, speculative=True)

    def _keep(self, grid: "Grid") -> None:
        self._prefetched.appendleft(grid)
        self.prefetched.emit()

    def _pass_on_progress(self, step: str) -> None:
        if step and self._filling.running:
            self._filling.progressed.emit(step)


def _same_rows(one: tuple[Schema, GridSpec], other: tuple[Schema, GridSpec]) -> bool:
    (schema, spec), (other_schema, other_spec) = one, other
    ignored = ("name", "placements")
    fields = (field for field in GridSpec.model_fields if field not in ignored)
    alike = all(getattr(spec, field) == getattr(other_spec, field) for field in fields)
    return alike and (schema is other_schema or schema == other_schema)
