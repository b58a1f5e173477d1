"""Offers to make a type of a spreadsheet's columns that repeat together."""

from typing import TYPE_CHECKING

from PySide6.QtCore import QObject

from ormcore.data.in_use import own_rows
from ormcore.errors import OrmgridError
from ormgrid.sheets import work
from ormgrid.shell.window import MainWindow
from ormgrid.worker.job import Call, Job, Priority

if TYPE_CHECKING:
    from ormcore.data.splitting import Repeat
    from ormgrid.sheets.offer_bar import OfferBar


def install(window: MainWindow) -> None:
    Offers(window)


class Offers(QObject):
    """Looks for offers whenever the columns or the rows have changed, and shows one at a time."""

    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        self._window, self._workspace = window, window.workspace
        self.job = Job(self, Priority.BACKGROUND)
        self.bar: OfferBar | None = None
        self._searched: object = None
        self._found: list[Repeat] = []
        self._declined: set[str] = set()  # by the role of the column that they go with
        self._action = window.command("Schema", "Find Repeating Co&lumns", self._search_again)
        self._workspace.document_loaded.connect(self._declined.clear)
        self._workspace.document_changed.connect(self._follow)
        self._workspace.data_changed.connect(self._follow)
        self._follow()

    def _follow(self) -> None:
        document, data = self._workspace.document, self._workspace.data
        if not (data and own_rows(document)):
            data = None
        self._action.setEnabled(data is not None)
        schema = document.schema
        state = data and (data, document.data, schema.object_types, schema.fact_types)
        if state != self._searched:
            self._searched = state
            self.job.cancel()
            self._take([])
            if data:
                self.job.start(Call(work.offers, document, data), self._take, speculative=True)

    def _search_again(self) -> None:
        def show(found: "list[Repeat]") -> None:
            self._take(found)
            if not found:
                self._workspace.message.emit("No further columns repeat together.")

        def report(error: OrmgridError) -> None:
            self._workspace.refused.emit(str(error))

        self._declined.clear()
        if data := self._workspace.data:
            self.job.start(Call(work.offers, self._workspace.document, data), show, report)

    def _take(self, found: "list[Repeat]") -> None:
        self._found = [offer for offer in found if offer.role not in self._declined]
        if self._found and self.bar is None:
            from ormgrid.sheets.offer_bar import OfferBar

            self.bar = OfferBar(self._window)
            self.bar.declined.connect(self._decline)
        if self.bar:
            self.bar.offer(next(iter(self._found), None))

    def _decline(self) -> None:
        self._declined.add(self._found[0].role)
        self._take(self._found)
