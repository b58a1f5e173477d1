"""Keeps a list of entries up to date with the open document, without delaying a click."""

from abc import abstractmethod
from collections.abc import Callable, Sequence

from PySide6.QtCore import QObject, QTimer, Signal

from ormcore.document import Document
from ormcore.errors import OrmgridError
from ormcore.progress import Progress
from ormcore.schema.model import Schema
from ormgrid.analysis.work import Entry, row_entries, uncounted_entry
from ormgrid.worker.job import Call, Job, Priority
from ormgrid.workspace import Workspace

_QUIET_MS = 350  # a run of edits is checked once, and after its grid has been painted

Lister = Callable[[Document, Progress], list[Entry]]
_Basis = tuple[Schema, object]
_NO_SCHEMA = Schema()


class _Runner(QObject):
    """Has the worker run one function of `analysis.work` after each change that bears on it.

    It waits for as long as `wanted()` is false.
    """

    changed = Signal()

    def __init__(self, workspace: Workspace, wanted: Callable[[], bool]) -> None:
        super().__init__(workspace)
        self.entries: Sequence[Entry] | None = None  # the latest, or None before the first
        self.failure = ""  # why the latest check was given up
        self._workspace, self._wanted = workspace, wanted
        self._checked: _Basis | None = None
        self._followed: _Basis | None = None
        self._job = Job(self, Priority.BACKGROUND)
        self._timer = QTimer(self, singleShot=True, interval=_QUIET_MS)
        self._timer.timeout.connect(self.start)
        workspace.document_changed.connect(self._follow)
        workspace.document_loaded.connect(self._forget)
        self._follow()

    @property
    def pending(self) -> bool:
        """Whether the entries are not yet those of the open document."""
        return not _alike(self._checked, self._basis())

    def start(self) -> None:
        """Starts the check if it is due."""
        if self._job.running or not (self.pending and self._wanted()):
            return
        if self._workspace.filling.running:
            self._timer.start()
        elif work := self._work():
            self._job.start(work, self._keep, self._give_up)
        else:
            self._keep([])

    @abstractmethod
    def _basis(self) -> _Basis:
        """All that has a bearing on the entries."""

    @abstractmethod
    def _work(self) -> Call[list[Entry]] | None:
        """None where there is nothing to check."""

    def _forget(self) -> None:
        """Drops another document's entries, which would mislead even for a moment."""
        if self.pending:
            self.entries, self._checked = None, None
            self.changed.emit()

    def _follow(self) -> None:
        if not _alike(self._followed, self._basis()):
            self._followed = self._basis()
            self._job.cancel()
            self._timer.start()

    def _keep(self, entries: Sequence[Entry], failure: str = "") -> None:
        self.entries, self.failure, self._checked = entries, failure, self._basis()
        self.changed.emit()

    def _give_up(self, error: OrmgridError) -> None:
        self._keep([], f"The schema could not be checked. {error}")


class CheckRunner(_Runner):
    """The entries for a document. Its grids have no bearing on them."""

    def __init__(self, workspace: Workspace, function: Lister, wanted: Callable[[], bool]) -> None:
        super().__init__(workspace, wanted)
        self._function = function

    def _basis(self) -> _Basis:
        document = self._workspace.document
        return document.schema, (document.answers, document.notes)

    def _work(self) -> Call[list[Entry]] | None:
        document = self._workspace.document
        return None if is_blank(document) else Call(self._function, document)


class RowsRunner(_Runner):
    """The entries for the rules that the rows in use break. Counting delays no other check."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, lambda: True)
        workspace.data_changed.connect(self._forget)
        self._job.progressed.connect(self._tell_state)
        self._was_counting = False

    @property
    def counting(self) -> bool:
        return self._workspace.data is not None and self.pending

    def _basis(self) -> _Basis:
        data, document = self._workspace.data, self._workspace.document
        if data and document.data:
            return document.schema, (data, document.data.matches)
        return _NO_SCHEMA, None

    def _work(self) -> Call[list[Entry]] | None:
        data, document = self._workspace.data, self._workspace.document
        return Call(row_entries, document, data) if data and not is_blank(document) else None

    def _tell_state(self, step: str) -> None:
        if step and not self._was_counting:
            self.changed.emit()
        self._was_counting = bool(step)

    def _give_up(self, error: OrmgridError) -> None:
        self._keep([uncounted_entry(error)])


def is_blank(document: Document) -> bool:
    """Whether a document holds nothing to check."""
    return not (document.schema.object_types or document.schema.fact_types or document.notes)


def _alike(one: _Basis | None, other: _Basis) -> bool:
    return one is not None and one[0] is other[0] and one[1] == other[1]
