"""The Sizes and Problems panels, which are built and filled only once they are seen."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QVBoxLayout, QWidget

from ormgrid.analysis.runner import CheckRunner, Lister, RowsRunner, is_blank
from ormgrid.analysis.work import Entry, problem_entries, size_entries
from ormgrid.shell.window import MainWindow

if TYPE_CHECKING:
    from ormgrid.analysis.table import EntryTable

_GRAVITY = ("bad", "warning", "muted", "text")
_BLANK = "Open a model or type a fact type, and it is checked here."


class _Panel(QWidget):
    title: str
    headings: tuple[str, str, str]
    widest_label: str

    def __init__(self, window: MainWindow, function: Lister, wanted: Callable[[], bool]) -> None:
        super().__init__()
        self._window, self._workspace = window, window.workspace
        self.runner = CheckRunner(window.workspace, function, wanted)
        self.table: EntryTable | None = None
        self._layout = QVBoxLayout(self)
        self._layout.setContentsMargins(0, 0, 0, 0)

    @property
    def entries(self) -> Sequence[Entry] | None:
        return self.runner.entries

    def showEvent(self, event: QShowEvent) -> None:
        if self.table is None:
            from ormgrid.analysis.table import EntryTable

            self.table = EntryTable(self.title, self.headings, self.widest_label)
            self.table.opened.connect(self._open)
            self.table.pressed_under.connect(self._take_offer)
            self._layout.addWidget(self.table)
            self.table.show()
        self.runner.start()
        self._refresh()

    def _refresh(self) -> None:
        if self.table is None or not self.isVisible():
            return
        entries = self.entries
        if is_blank(self._workspace.document):
            self.table.show_entries((), _BLANK)
        elif entries is None:
            self.table.show_entries((), "Checking the schema…")
        else:
            self.table.show_entries(entries, self.runner.failure or self._when_empty())

    def _when_empty(self) -> str:
        return _BLANK

    def _open(self, entry: Entry) -> None:
        from ormgrid.analysis.finding_grid import grid_for

        workspace, subject = self._workspace, entry.subject
        if entry.has_rows:
            self._show_rows(entry)
            return
        document, place = grid_for(workspace.document, workspace.current, subject, entry.examine)
        if document is workspace.document:
            workspace.turn_to(place)
        else:
            workspace.apply(f"Show {entry.title}", document, place)
        if subject in workspace.schema.types or subject in workspace.schema.facts:
            workspace.select(subject)

    def _take_offer(self, entry: Entry) -> None:
        self._window.attempt(partial(self._open if entry.has_rows else self._apply_fix, entry))

    def _show_rows(self, entry: Entry) -> None:
        from ormgrid.analysis.rows_dialog import RowsDialog

        for earlier in self.findChildren(RowsDialog):
            earlier.close()
        if entry.finding and entry.finding.rows:
            dialog = RowsDialog(self, entry.finding.message, entry.finding.rows)
            self._workspace.data_changed.connect(dialog.close)
            dialog.show()

    def _apply_fix(self, entry: Entry) -> None:
        from ormgrid.editor.changes import change

        if entry.finding and (fix := entry.finding.fix):
            fixed = fix.applied_to(self._workspace.schema)
            change(self, self._workspace, fix.title, fixed, meant=fix.constraint)


class SizesPanel(_Panel):
    """How many instances each type can have, and why."""

    title = "Sizes"
    headings = ("At most", "Type", "Why")
    widest_label = f"{10**15:,}"

    def __init__(self, window: MainWindow) -> None:
        super().__init__(window, size_entries, self.isVisible)
        self.runner.changed.connect(self._refresh)


class ProblemsPanel(_Panel):
    """What is wrong or doubtful in the document. It is checked even while it is not seen."""

    changed = Signal()
    title = "Problems"
    headings = ("Kind", "About", "What and why")
    widest_label = "Warning: incomplete"

    def __init__(self, window: MainWindow) -> None:
        super().__init__(window, problem_entries, lambda: True)
        self.rows = RowsRunner(window.workspace)
        self._entries: Sequence[Entry] | None = None
        self.runner.changed.connect(self._merge)
        self.rows.changed.connect(self._merge)

    @property
    def entries(self) -> Sequence[Entry] | None:
        return self._entries

    def _merge(self) -> None:
        own, of_rows = self.runner.entries, self.rows.entries
        both = sorted([*(of_rows or ()), *(own or ())], key=lambda e: _GRAVITY.index(e.tone))
        if (merged := None if own is None and not both else both) != self._entries:
            self._entries = merged  # an equal list would only reset the table
        self._refresh()
        self.changed.emit()

    def _when_empty(self) -> str:
        if self.rows.counting:
            return "The schema has no problems. Counting the rows…"
        return "No problems found." + " The rows break no rule." * bool(self._workspace.data)
