"""The Sizes and Problems panels, which are filled only while they are seen."""

from collections.abc import Sequence

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QVBoxLayout, QWidget

from ormgrid.analysis.listing import Entry, Listing
from ormgrid.analysis.runner import Analysis, CheckRunner
from ormgrid.shell.window import MainWindow

_BLANK = "Open a model or type a fact type, and it is checked here."


class Panel(QWidget):
    """A subclass says what to list."""

    title: str
    headings: tuple[str, str, str]
    widest_mark: str
    when_empty = _BLANK

    def __init__(self, window: MainWindow, analyst: CheckRunner) -> None:
        super().__init__()
        self._window, self._analyst = window, analyst
        self._shown: Analysis | None = None
        self.listing: Listing | None = None
        self._layout = QVBoxLayout(self)
        self._layout.setContentsMargins(0, 0, 0, 0)
        analyst.changed.connect(self._catch_up)

    def entries(self, analysis: Analysis) -> Sequence[Entry]:
        raise NotImplementedError

    def showEvent(self, event: QShowEvent) -> None:
        if self.listing is None:
            self.listing = Listing(self.title, self.headings, self.widest_mark)
            self.listing.opened.connect(self._open)
            self._layout.addWidget(self.listing)
            self.listing.show()
        self._catch_up()

    def _catch_up(self) -> None:
        analysis = self._analyst.analysis
        if self.listing is None or not self.isVisible() or (analysis and analysis is self._shown):
            return
        self._shown = analysis
        if analysis is None or analysis.report is None:
            self.listing.show_entries((), _BLANK if analysis else "Checking the schema…")
        else:
            self.listing.show_entries(self.entries(analysis), self.when_empty)

    def _open(self, entry: Entry) -> None:
        from ormgrid.analysis.showing import grid_for

        workspace, subject = self._window.workspace, entry.subject
        document, place = grid_for(workspace.document, workspace.current, subject, entry.examine())
        if document is workspace.document:
            workspace.turn_to(place)
        else:
            workspace.apply(f"Show {entry.title}", document, place)
        if subject in workspace.schema.types or subject in workspace.schema.facts:
            workspace.select(subject)


class SizesPanel(Panel):
    title = "Sizes"
    headings = ("At most", "Type", "Why")
    widest_mark = f"{10**15:,}"

    def entries(self, analysis: Analysis) -> Sequence[Entry]:
        from ormgrid.analysis.entries import size_entries

        return size_entries(analysis)


class ProblemsPanel(Panel):
    title = "Problems"
    headings = ("Kind", "About", "What and why")
    widest_mark = "Warning: incomplete"
    when_empty = "No problems found."

    def entries(self, analysis: Analysis) -> Sequence[Entry]:
        from ormgrid.analysis.entries import problem_entries

        return problem_entries(analysis)
