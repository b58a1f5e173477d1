"""The Sizes and Problems panels, which are built and filled only once they are seen."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QVBoxLayout, QWidget

from ormgrid.analysis.runner import CheckRunner, Lister, is_blank
from ormgrid.analysis.work import Entry, problem_entries, size_entries
from ormgrid.shell.window import MainWindow

if TYPE_CHECKING:
    from ormgrid.analysis.table import EntryTable

_BLANK = "Open a model or type a fact type, and it is checked here."


class _Panel(QWidget):
    title: str
    headings: tuple[str, str, str]
    widest_label: str
    when_empty = _BLANK

    def __init__(self, window: MainWindow, function: Lister, wanted: Callable[[], bool]) -> None:
        super().__init__()
        self._window, self._workspace = window, window.workspace
        self.runner = CheckRunner(window.workspace, function, wanted)
        self.table: EntryTable | None = None
        self._layout = QVBoxLayout(self)
        self._layout.setContentsMargins(0, 0, 0, 0)
        self.runner.changed.connect(self._refresh)

    def showEvent(self, event: QShowEvent) -> None:
        if self.table is None:
            from ormgrid.analysis.table import EntryTable

            self.table = EntryTable(self.title, self.headings, self.widest_label)
            self.table.opened.connect(self._open)
            self.table.fix_chosen.connect(self._fix)
            self._layout.addWidget(self.table)
            self.table.show()
        self.runner.start()
        self._refresh()

    def _refresh(self) -> None:
        if self.table is None or not self.isVisible():
            return
        entries = self.runner.entries
        if is_blank(self._workspace.document):
            self.table.show_entries((), _BLANK)
        elif entries is None:
            self.table.show_entries((), "Checking the schema…")
        else:
            self.table.show_entries(entries, self.runner.failure or self.when_empty)

    def _open(self, entry: Entry) -> None:
        from ormgrid.analysis.finding_grid import grid_for

        workspace, subject = self._workspace, entry.subject
        document, place = grid_for(workspace.document, workspace.current, subject, entry.examine)
        if document is workspace.document:
            workspace.turn_to(place)
        else:
            workspace.apply(f"Show {entry.title}", document, place)
        if subject in workspace.schema.types or subject in workspace.schema.facts:
            workspace.select(subject)

    def _fix(self, entry: Entry) -> None:
        self._window.attempt(partial(self._apply_fix, entry))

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


class ProblemsPanel(_Panel):
    """What is wrong or doubtful in the document. It is checked even while it is not seen."""

    title = "Problems"
    headings = ("Kind", "About", "What and why")
    widest_label = "Warning: incomplete"
    when_empty = "No problems found."

    def __init__(self, window: MainWindow) -> None:
        super().__init__(window, problem_entries, lambda: True)
