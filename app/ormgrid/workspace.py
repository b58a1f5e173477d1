"""The state that every part of the window shares: the document, its undo stack and its grid."""

from collections import deque
from dataclasses import replace

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from ormcore.document import Document, GridSpec
from ormcore.grid_edits import with_grid, with_schema
from ormcore.schema.model import Schema
from ormcore.tables.grid import Grid, fill_grid, quick_grid
from ormcore.tables.model import Preview
from ormgrid.background import LatestJob

_REMEMBERED = 12  # grids, so that undo and turning to a tab need not solve again
_MOST_WORK_AT_ONCE = 300  # edges times size: about thirty fact types at the usual size


class Workspace(QObject):
    document_loaded = Signal()  # another document took this one's place
    document_changed = Signal()  # after each load, edit, undo and redo
    current_changed = Signal()
    grid_changed = Signal()
    selection_changed = Signal()
    preview_changed = Signal()
    message = Signal(str)  # for the status bar
    refused = Signal(str)  # why a change was not made; it comes as a message too

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.undo_stack = QUndoStack(self)
        self.filling = LatestJob(self, urgent=True)
        self.document = Document()
        self.current = 0
        self.grid: Grid | None = None  # lags behind the document while `filling` runs
        self.selection: str | None = None  # an object type or a fact type
        self.preview: Preview | None = None
        self._filled: deque[Grid] = deque(maxlen=_REMEMBERED)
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

    def load(self, document: Document) -> None:
        """Replaces the document and forgets the undo steps."""
        self.undo_stack.clear()
        self.grid = None
        self._filled.clear()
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

    def show_preview(self, preview: Preview | None) -> None:
        if preview is not self.preview:
            self.preview = preview
            self.preview_changed.emit()

    def restore(self, document: Document, current: int) -> None:
        """Sets the state without an undo step."""
        before = self.current
        self.document, self.current = document, max(min(current, len(document.grids) - 1), 0)
        if self.current != before:
            self.grid = None
        self.select(self.selection)
        try:
            self.refill()
        finally:  # the journal must hear of a change even if its grid fails
            self.document_changed.emit()
            if self.current != before:
                self.current_changed.emit()

    def refill(self) -> None:
        """Brings the grid up to date: at once, or in the background if that would take long."""
        self.filling.cancel()
        schema, spec = self.schema, self.spec
        if spec is None:
            self._set_grid(None)
        elif not self.stale:
            return
        elif grid := self._recalled(spec) or (_is_small(spec) and quick_grid(schema, spec)):
            self._set_grid(grid)
        else:
            if self.grid is None or self.grid.spec.tree.root != spec.tree.root:
                self._set_grid(None)  # another grid's tables would mislead
            self.filling.start(lambda progress: fill_grid(schema, spec, progress), self._set_grid)

    def _recalled(self, spec: GridSpec) -> Grid | None:
        """A recent grid that differs at most in its name and in where its tables stand."""
        for grid in self._filled:
            alike = (grid.spec.size, grid.spec.derived) == (spec.size, spec.derived)
            if grid.schema is self.schema and alike and grid.spec.tree == spec.tree:
                return replace(grid, spec=spec)
        return None

    def _set_grid(self, grid: Grid | None) -> None:
        if grid and not any(each.tables is grid.tables for each in self._filled):
            self._filled.appendleft(grid)
        self.show_preview(None)
        self.grid = grid
        self.grid_changed.emit()


def _is_small(spec: GridSpec) -> bool:
    return len(spec.tree.edges) * spec.size <= _MOST_WORK_AT_ONCE


class _Step(QUndoCommand):
    def __init__(self, workspace: Workspace, name: str, after: tuple[Document, int]) -> None:
        super().__init__(name)
        self._workspace = workspace
        self._before, self._after = (workspace.document, workspace.current), after

    def redo(self) -> None:
        self._workspace.restore(*self._after)

    def undo(self) -> None:
        self._workspace.restore(*self._before)
