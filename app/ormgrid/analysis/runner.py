"""Keeps the check of the open document up to date, without getting in the way of a click."""

from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, QTimer, Signal

from ormcore.document import Document
from ormcore.progress import Progress
from ormgrid.background import LatestJob
from ormgrid.shell.window import MainWindow

if TYPE_CHECKING:
    from ormcore.findings.check import CheckReport
    from ormcore.findings.finding import Finding

_QUIET_MS = 350  # a run of edits is checked once, and after its grid has been painted


@dataclass(frozen=True)
class Analysis:
    document: Document
    report: "CheckReport | None"  # None while the schema is blank
    problems: tuple["Finding", ...]


class CheckRunner(QObject):
    changed = Signal()  # `analysis` or `pending` has changed

    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        self.analysis: Analysis | None = None
        self._window, self._workspace = window, window.workspace
        self._followed: Document | None = None
        self._job = LatestJob(self)
        self._timer = QTimer(self, singleShot=True, interval=_QUIET_MS)
        self._timer.timeout.connect(self._start)
        self._workspace.document_changed.connect(self._follow)
        self._workspace.document_loaded.connect(self._forget)
        self._follow()

    @property
    def pending(self) -> bool:
        return not (self.analysis and _alike(self.analysis.document, self._workspace.document))

    def _forget(self) -> None:
        """Another document's problems would mislead, even for a moment."""
        if self.pending:
            self.analysis = None
            self.changed.emit()

    def _follow(self) -> None:
        if not (self._followed and _alike(self._followed, self._workspace.document)):
            self._followed = self._workspace.document
            self._job.cancel()
            self._timer.start()
            self.changed.emit()

    def _start(self) -> None:
        if self._workspace.filling.running or not self._window.isVisible():
            self._timer.start()
        elif self.pending:
            self._job.start(partial(_analyse, self._workspace.document, self.analysis), self._keep)

    def _keep(self, analysis: Analysis) -> None:
        self.analysis = analysis
        self.changed.emit()


def _alike(one: Document, other: Document) -> bool:
    """Grids have no bearing on the check, so arranging them costs no new one."""
    return one.schema is other.schema and (one.answers, one.notes) == (other.answers, other.notes)


def _analyse(document: Document, earlier: Analysis | None, progress: Progress) -> Analysis:
    if not (document.schema.object_types or document.schema.fact_types or document.notes):
        return Analysis(document, None, ())
    from ormcore.findings.check import check  # not before the window is up
    from ormcore.findings.problems import problems

    known = earlier if earlier and earlier.document.schema is document.schema else None
    report = known.report if known and known.report else check(document.schema, progress)
    return Analysis(document, report, problems(document, report))
