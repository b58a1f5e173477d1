"""A comparison of the open document with another, kept up to date as the user works."""

from dataclasses import replace

from PySide6.QtCore import QObject, Signal

from ormcore.compare.report.content import Entry, Report
from ormcore.compare.results import OTHER, Outcome, Side
from ormcore.document import Document, RowCounts
from ormcore.errors import OrmgridError
from ormcore.schema.model import Schema
from ormgrid.compare import work
from ormgrid.worker.job import Call, Job
from ormgrid.workspace import Workspace

THIS = "this model"


class Session(QObject):
    """The report on two documents, and the rules that the open one has taken from the other.

    Taking a rule leaves the report as it is, so that the choice can be seen and changed.
    """

    changed = Signal()  # there is another report, or none

    def __init__(self, workspace: Workspace, parent: QObject) -> None:
        super().__init__(parent)
        self.workspace = workspace
        self.job, self.counting = Job(self), Job(self)
        self.report: Report | None = None
        self.problem = ""
        self.side: Side = "new"  # that of the open document
        self.other, self.other_name = Document(), ""
        self._compared = Document()
        self._corrections: dict[str, str | None] = {}
        self._versions: list[tuple[Schema, tuple[Entry, ...]]] = []  # each with what it has taken
        workspace.data_changed.connect(self._count)

    @property
    def documents(self) -> dict[Side, Document]:
        """The two sides, as they were compared."""
        other = replace(self.other, data=self.workspace.document.data)
        return {self.side: replace(self._compared, data=other.data), OTHER[self.side]: other}

    @property
    def taken(self) -> tuple[Entry, ...] | None:
        """The entries whose other rule the document has; None if it has changed otherwise."""
        document = self.workspace.document
        if document.answers != self._compared.answers:
            return None
        return next((taken for s, taken in self._versions if s is document.schema), None)

    def has_taken(self, entry: Entry) -> bool:
        return any(each.difference is entry.difference for each in self.taken or ())

    def begin(self, other: Document, name: str) -> None:
        self.other, self.other_name, self.side, self._corrections = other, name, "new", {}
        self.run()

    def end(self) -> None:
        self.job.cancel()
        self.counting.cancel()
        self.report, self.other, self._compared, self._versions = None, Document(), Document(), []
        self.changed.emit()

    def swap(self) -> None:
        """Makes the old side the new one. A correction to “nothing” has no way back."""
        self.side = OTHER[self.side]
        self._corrections = {new: old for old, new in self._corrections.items() if new}
        self.run()

    def correct(self, old: str, new: str | None) -> None:
        """Says which new element an old one is, and compares again."""
        others = ((key, to) for key, to in self._corrections.items() if key != old)
        self._corrections = {key: to for key, to in others if to is None or to != new} | {old: new}
        self.run()

    def run(self) -> None:
        """Compares the document as it is now."""
        self.counting.cancel()
        self._compared, self.report, self.problem = self.workspace.document, None, ""
        self._versions = [(self._compared.schema, ())]
        sides = self.documents
        call = Call(work.compare, sides["old"], sides["new"], self._corrections)
        self.job.start(call, self._take_outcome, self._fail)
        self.changed.emit()

    def choose(self, entry: Entry, side: Side) -> None:
        """Gives the document one side's rule, as an undo step. Raises `EditError`."""
        take, before = side != self.side, self.taken
        if before is None or take == self.has_taken(entry):
            return
        others = tuple(each for each in before if each.difference is not entry.difference)
        if take:
            schema = entry.difference.edits[self.side].applied_to(self.workspace.schema)
        else:
            schema = self._compared.schema
            for each in others:
                schema = each.difference.edits[self.side].applied_to(schema)
        self._versions.insert(0, (schema, (*others, entry) if take else others))
        step = f"Take the Rule of {self.other_name}" if take else "Restore the Rule"
        self.workspace.edit_schema(step, schema)

    def _take_outcome(self, outcome: Outcome) -> None:
        names = {self.side: THIS, OTHER[self.side]: self.other_name}
        self.report = Report(names["old"], names["new"], outcome)
        self._count()
        self.changed.emit()

    def _fail(self, error: OrmgridError) -> None:
        if self._corrections:  # the latest is the likeliest cause, and would else stay for good
            self._corrections.popitem()
            self.workspace.refused.emit(str(error))
            self.run()
        else:
            self.problem = str(error)
            self.changed.emit()

    def _count(self) -> None:
        self.counting.cancel()
        if (report := self.report) is None:
            return

        def show(refused: dict[int, RowCounts | str]) -> None:
            self.report = replace(report, refused=refused)
            self.changed.emit()

        def failed(error: OrmgridError) -> None:
            self.problem = f"Real rows were not counted. {error}"
            show({})

        self.problem = ""
        if (data := self.workspace.data) and report.tally["forbidden"]:
            sides = self.documents
            call = Call(work.refused_rows, sides["old"], sides["new"], report.outcome, data)
            self.counting.start(call, show, failed)
        elif report.refused:
            show({})
