"""The grid's widgets in the window's bars: the number of examples, and the summary."""

from PySide6.QtCore import QEvent, QSignalBlocker
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QSpinBox, QToolButton

from ormcore.document import DEFAULT_SIZE
from ormcore.limits import MAX_GRID_SIZE
from ormcore.schema.identification import is_reference_fact
from ormcore.tables.grid import Grid
from ormgrid.canvas.shown_grid import ShownGrid
from ormgrid.workspace import Workspace

_HISTORY = (QKeySequence.StandardKey.Undo, QKeySequence.StandardKey.Redo)


class SizeControl(QSpinBox):
    """Sets the size of the current grid."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(prefix="Examples: ", minimum=1, maximum=MAX_GRID_SIZE)
        self._workspace = workspace
        self.setKeyboardTracking(False)
        self.setAccessibleName("Number of examples")
        self.setToolTip("The most instances that the root of the grid may have")
        self.valueChanged.connect(self._apply)
        workspace.document_changed.connect(self._follow)
        workspace.current_changed.connect(self._follow)
        self._follow()

    def event(self, event: QEvent) -> bool:
        """Leaves Undo and Redo to the document, which a text field would keep for itself."""
        asking = event.type() == QEvent.Type.ShortcutOverride
        if asking and isinstance(event, QKeyEvent) and any(map(event.matches, _HISTORY)):
            return False
        return super().event(event)

    def _apply(self, size: int) -> None:
        if spec := self._workspace.spec:
            self._workspace.edit_grid(f"Set examples to {size}", spec.but(size=size))

    def _follow(self) -> None:
        spec = self._workspace.spec
        self.setEnabled(spec is not None)
        with QSignalBlocker(self):
            self.setValue(spec.size if spec else DEFAULT_SIZE)


class GridStatus(QToolButton):
    """A button that counts the cases shown and the constraints not enforced."""

    def __init__(self, shown: ShownGrid) -> None:
        super().__init__()
        self._shown = shown
        self.setToolTip("List the cases not shown and the constraints not enforced")
        shown.grid_changed.connect(self._refresh)
        shown.workspace.document_changed.connect(self._refresh)
        shown.progressed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        shown = self._shown
        if shown.stale:
            running = shown.filling.running
            self.setText("Finding examples…" if running else "The examples are out of date")
        else:
            self.setText(status_text(shown.grid) if shown.grid else "No grid")
        self.setEnabled(shown.grid is not None and not shown.stale)


def status_text(grid: Grid) -> str:
    """The number of fact types, and what the grid leaves out, in one line."""
    examples, view = grid.examples, grid.examples.view
    facts = sum(not is_reference_fact(view, fact.id) for fact in view.fact_types)
    cases, left_out = len(examples.cases), len({rule.constraint for rule in examples.unenforced})
    if grid.real:
        occurring = f"{cases - len(examples.not_shown)} of {_counted(cases, 'case')}"
        return f"{_counted(facts, 'fact type')} · real rows show {occurring}"
    shown = f"⚠ {cases - len(examples.not_shown)} of {_counted(cases, 'case')} shown"
    parts = (
        _counted(facts, "fact type"),
        shown if examples.not_shown else "every significant case shown",
        f"⚠ {_counted(left_out, 'constraint')} not enforced"
        if left_out
        else "every constraint in view holds",
    )
    return " · ".join(parts)


def _counted(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"
