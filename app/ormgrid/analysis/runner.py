"""Keeps a list of entries up to date with the open document, without delaying a click."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QObject, QTimer, Signal

from ormcore.document import Document
from ormcore.errors import OrmgridError
from ormcore.progress import Progress
from ormgrid.analysis.work import Entry
from ormgrid.worker.job import Call, Job, Priority
from ormgrid.workspace import Workspace

_QUIET_MS = 350  # a run of edits is checked once, and after its grid has been painted

Lister = Callable[[Document, Progress], list[Entry]]


class CheckRunner(QObject):
    """Has the worker run one function of `analysis.work` after each change that bears on it.

    It waits for as long as `wanted()` is false.
    """

    changed = Signal()

    def __init__(self, workspace: Workspace, function: Lister, wanted: Callable[[], bool]) -> None:
        super().__init__(workspace)
        self.entries: Sequence[Entry] | None = None  # the latest, or None before the first
        self.failure = ""  # why the latest check was given up
        self._workspace, self._function, self._wanted = workspace, function, wanted
        self._checked: Document | None = None
        self._followed: Document | None = None
        self._job = Job(self, Priority.BACKGROUND)
        self._timer = QTimer(self, singleShot=True, interval=_QUIET_MS)
        self._timer.timeout.connect(self.start)
        workspace.document_changed.connect(self._follow)
        workspace.document_loaded.connect(self._forget)
        self._follow()

    @property
    def pending(self) -> bool:
        """Whether the entries are not yet those of the open document."""
        return not _alike(self._checked, self._workspace.document)

    def start(self) -> None:
        """Starts the check if it is due."""
        document = self._workspace.document
        if self._job.running or not (self.pending and self._wanted()):
            return
        if self._workspace.filling.running:
            self._timer.start()
        elif is_blank(document):
            self._keep([])
        else:
            work = Call(self._function, document)
            self._job.start(work, self._keep, self._give_up)

    def _forget(self) -> None:
        """Drops another document's entries, which would mislead even for a moment."""
        if self.pending:
            self.entries, self._checked = None, None
            self.changed.emit()

    def _follow(self) -> None:
        if not _alike(self._followed, self._workspace.document):
            self._followed = self._workspace.document
            self._job.cancel()
            self._timer.start()

    def _keep(self, entries: Sequence[Entry], failure: str = "") -> None:
        self.entries, self.failure, self._checked = entries, failure, self._workspace.document
        self.changed.emit()

    def _give_up(self, error: OrmgridError) -> None:
        self._keep([], f"The schema could not be checked. {error}")


def is_blank(document: Document) -> bool:
    """Whether a document holds nothing to check."""
    return not (document.schema.object_types or document.schema.fact_types or document.notes)


def _alike(one: Document | None, other: Document) -> bool:
    """Whether two documents have the same problems. Their grids have no bearing on those."""
    if one is None:
        return False
    return one.schema is other.schema and (one.answers, one.notes) == (other.answers, other.notes)
