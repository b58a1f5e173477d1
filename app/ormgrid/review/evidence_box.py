"""What real rows say about a question, with its stray rows a click away."""

from typing import TYPE_CHECKING

from PySide6.QtWidgets import QWidget

from ormcore.errors import OrmgridError
from ormcore.export.widths import visible
from ormcore.review.wording.plain import Cell
from ormgrid.review.little_table import LittleTable
from ormgrid.review.widgets import Text, add_all, clear, column_in, link, small
from ormgrid.worker.job import Call, Job

if TYPE_CHECKING:
    from ormcore.data.searches import Excerpt


class EvidenceBox(QWidget):
    """The rows are fetched when they are asked for, and only shown."""

    def __init__(self, text: str, fetch: "Call[tuple[Excerpt, ...]] | None", count: int) -> None:
        super().__init__()
        self._fetch, self._count = fetch, count
        self.job = Job(self)
        self.text, self.rows = Text(text, tone="warning" if count else "text"), QWidget()
        self._rows = column_in(self.rows)
        self.opener = link("Show them" if count > 1 else "Show it", self._open)
        self.closer = link("Hide", self._close)
        add_all(column_in(self, spacing=2), self.text, self.opener, self.rows, self.closer)
        for hidden in (self.rows, self.closer, *[self.opener] * (fetch is None)):
            hidden.hide()

    def _open(self) -> None:
        assert self._fetch
        self._say(small("Fetching the rows…"))
        self.rows.show()
        self.closer.show()
        self.closer.setFocus()
        self.opener.hide()
        self.job.start(self._fetch, self._show, self._fail)

    def _close(self) -> None:
        self.job.cancel()
        self.opener.show()
        self.opener.setFocus()
        self.rows.hide()
        self.closer.hide()

    def _show(self, excerpts: "tuple[Excerpt, ...]") -> None:
        tables = (LittleTable(e.columns, [[*map(_cell, row)] for row in e.rows]) for e in excerpts)
        shown = sum(len(each.rows) for each in excerpts)
        note = f"The first {shown}." * (shown < self._count) if shown else "They are gone now."
        self._say(*tables, small(note))

    def _fail(self, error: OrmgridError) -> None:
        self._say(small(f"The rows cannot be shown. {error}"))

    def _say(self, *widgets: QWidget) -> None:
        clear(self._rows)
        add_all(self._rows, *widgets)


def _cell(value: str | None) -> Cell:
    return Cell(visible(value), "missing" if value is None else "")
