"""The state that every part of the window shares: the document, its undo stack and its grid."""

from dataclasses import replace
from itertools import count
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from ormcore.data.in_use import DataInUse, is_remote
from ormcore.document import DataLink, Document, GridSpec
from ormcore.errors import OrmgridError
from ormcore.grid_edits import with_grid, with_schema
from ormcore.schema.model import Schema
from ormgrid.grid_cache import GridCache, NextGrid, fill_call
from ormgrid.worker.job import Job, Priority
from ormgrid.worker.limits import memory_cap

if TYPE_CHECKING:
    from ormcore.tables.grid import Grid
    from ormcore.tables.model import Preview

_MOST_WORK_AT_ONCE = 300  # edges times size: about thirty fact types at the usual size


class Workspace(QObject):
    """The open document with its undo stack, its current grid and the selection.

    Every change to the document goes through `apply`, and the parts of the window follow by signal.
    """

    document_loaded = Signal()  # another document took this one's place
    document_changed = Signal()  # after each load, edit, undo and redo
    data_changed = Signal()  # `data` is another, or its rows may be; after `document_changed`
    current_changed = Signal()
    grid_changed = Signal()
    selection_changed = Signal()
    preview_changed = Signal()
    computing = Signal(bool)  # around a fill in this process, which holds the event loop
    message = Signal(str)  # for the status bar
    refused = Signal(str)  # why a change was not made; it comes as a message too

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.undo_stack = QUndoStack(self)
        self.filling = Job(self, Priority.GRID)
        self.document = Document()
        self.data: DataInUse | None = None  # the document's, if it is local or has been allowed
        self._chosen: dict[str, DataInUse | None] = {}  # by location; None where it is set aside
        self._editions = count(1)
        self.current = 0
        self.grid: Grid | None = None  # lags behind the document while `filling` runs
        self.selection: str | None = None  # an object type or a fact type
        self.preview: Preview | None = None
        self._solver_likely = False  # as it was needed for the last small grid
        self._cache = GridCache(self.filling)
        self._cache.prefetched.connect(self._take_prefetched)
        self.refused.connect(self.message)

    @property
    def schema(self) -> Schema:
        return self.document.schema

    @property
    def spec(self) -> GridSpec | None:
        return self.document.grids[self.current] if self.document.grids else None

    @property
    def stale(self) -> bool:
        """Whether `grid` is not yet the document's: it is being filled, or that was cancelled."""
        grid, spec = self.grid, self.spec
        return spec is not None and not (grid and grid.schema is self.schema and grid.spec is spec)

    def load(self, document: Document, first_grid: "Grid | None" = None) -> None:
        """Replaces the document and forgets the undo steps. Its first grid may be ready."""
        self.undo_stack.clear()
        self._chosen = {}
        self.grid = None
        self._cache.clear()
        if first_grid:
            self._cache.add(first_grid)
        self.select(None)
        self.restore(document, 0)
        self.document_loaded.emit()

    def apply(self, step: str, document: Document, current: int | None = None) -> None:
        """Makes a change as one named undo step, and turns to a grid if one is given."""
        if document != self.document:
            after = (document, self.current if current is None else current)
            self.undo_stack.push(_Step(self, step, after))

    def edit_schema(self, step: str, schema: Schema) -> None:
        self.apply(step, with_schema(self.document, schema))

    def edit_grid(self, step: str, spec: GridSpec) -> None:
        self.apply(step, with_grid(self.document, self.current, spec))

    def add_grid(self, step: str, spec: GridSpec) -> None:
        grids = (*self.document.grids, spec)
        self.apply(step, replace(self.document, grids=grids), len(grids) - 1)

    def use_data(self, data: DataInUse, link: DataLink | None = None) -> None:
        """Reads some data from now on, or afresh. Another location or link is an undo step."""
        self._chosen[data.location] = self._new_edition(data)
        own = self.document.data
        if own and own.path == data.location and link in (None, own):
            self.restore(self.document, self.current)
        else:
            self.apply(
                "Use Data", replace(self.document, data=link or DataLink(path=data.location))
            )

    def set_data_aside(self) -> None:
        """Stops reading the data, as when it cannot be opened. The document still names it."""
        if self.data:
            self._chosen[self.data.location] = None
            self.restore(self.document, self.current)

    def _new_edition(self, data: DataInUse) -> DataInUse:
        return replace(data, megabytes=memory_cap(), edition=next(self._editions))

    def _allowed_data(self) -> DataInUse | None:
        if (link := self.document.data) is None:
            return None
        if link.path not in self._chosen and not is_remote(link.path):
            self._chosen[link.path] = self._new_edition(DataInUse(link.path))
        return self._chosen.get(link.path)

    def prepare(self, next_grid: NextGrid | None) -> None:
        """Has the worker fill the grid that a click would lead to, once the pointer has rested.

        Call it with None when the pointer leaves. `next_grid` may raise `OrmgridError`.
        """
        self._cache.prefetch(next_grid)

    def turn_to(self, index: int) -> None:
        if index != self.current:
            self.current, self.grid = index, None
            self.refill()
            self.current_changed.emit()

    def select(self, subject: str | None) -> None:
        """A panel that has not caught up may name what is gone, which selects nothing."""
        if subject not in self.schema.types and subject not in self.schema.facts:
            subject = None
        if subject != self.selection:
            self.selection = subject
            self.selection_changed.emit()

    def show_preview(self, preview: "Preview | None") -> None:
        if preview is not self.preview:
            self.preview = preview
            self.preview_changed.emit()

    def restore(self, document: Document, current: int) -> None:
        """Sets the state without an undo step."""
        before, data = self.current, self.data
        self._cache.prefetch(None)  # what was pointed at belongs to the state before
        self.document, self.current = document, max(min(current, len(document.grids) - 1), 0)
        self.data = self._allowed_data()
        if self.current != before:
            self.grid = None
        self.select(self.selection)
        try:
            self.refill()
        finally:  # the journal must hear of a change even if its grid fails
            self.document_changed.emit()
            if self.data != data:
                self.data_changed.emit()
            if self.current != before:
                self.current_changed.emit()

    def refill(self) -> None:
        """Brings the grid up to date: at once, or in the worker if that would take long."""
        self.filling.cancel()
        schema, spec = self.schema, self.spec
        if spec is None:
            self._set_grid(None)
        elif not self.stale:
            return
        elif grid := self._cache.find(schema, spec) or self._fill_here(spec):
            self._cache.keep_prefetching_only(None)
            self._set_grid(grid)
        else:
            if self.grid is None or self.grid.spec.tree.root != spec.tree.root:
                self._set_grid(None)  # another grid's tables would mislead
            self._cache.keep_prefetching_only((schema, spec))
            self.filling.start(fill_call(schema, spec), self._take_filled, self._report)

    def _fill_here(self, spec: GridSpec) -> "Grid | None":
        """The grid, if it is small and needs no solver."""
        if len(spec.tree.edges) * spec.size > _MOST_WORK_AT_ONCE:
            return None
        if self._solver_likely:  # the worker need not wait until the attempt here has failed
            self._cache.prefetch_now((self.schema, spec))
        self.computing.emit(True)
        try:
            from ormcore.tables.grid import quick_grid

            grid = quick_grid(self.schema, spec)
        finally:
            self.computing.emit(False)
        self._solver_likely = grid is None
        return grid

    def _take_filled(self, grid: "Grid") -> None:
        if self.spec:
            self._set_grid(replace(grid, spec=self.spec))  # the worker's is a copy

    def _take_prefetched(self) -> None:
        if self.filling.running and self.spec and self._cache.find(self.schema, self.spec):
            self.refill()

    def _report(self, error: OrmgridError) -> None:
        self.refused.emit(f"No examples were found. {error}")

    def _set_grid(self, grid: "Grid | None") -> None:
        if grid:
            self._cache.add(grid)
        previewed, self.grid, self.preview = self.preview is not None, grid, None
        self.grid_changed.emit()
        if previewed:  # only now, or the grid that is going would be drawn once more
            self.preview_changed.emit()


class _Step(QUndoCommand):
    """One undo step: the document and the current grid, before and after."""

    def __init__(self, workspace: Workspace, name: str, after: tuple[Document, int]) -> None:
        super().__init__(name)
        self._workspace = workspace
        self._before, self._after = (workspace.document, workspace.current), after

    def redo(self) -> None:
        self._workspace.restore(*self._after)

    def undo(self) -> None:
        self._workspace.restore(*self._before)
