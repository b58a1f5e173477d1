"""The way into the review, above the side panel."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from PySide6.QtGui import QEnterEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QHBoxLayout, QWidget

from ormcore.document import Document
from ormgrid.review import work
from ormgrid.review.controls import Button
from ormgrid.review.widgets import small
from ormgrid.shell.theme import colours, faded
from ormgrid.worker.job import Call, Job, Priority
from ormgrid.workspace import Workspace

if TYPE_CHECKING:
    from ormcore.review.agenda.entries import Opening

_UNCOUNTED = "The likeliest faults, as short questions"


class Invitation(QWidget):
    """Says that a model has questions. They are prepared and counted once the pointer comes."""

    def __init__(self, workspace: Workspace, begin: Callable[[], None]) -> None:
        super().__init__()
        self._workspace, self._aside = workspace, False
        self._found: tuple[Document, Opening] | None = None
        self.job = Job(self, Priority.BACKGROUND)
        self.button, self.text = Button("Start here", begin, primary=True), small(_UNCOUNTED)
        self.button.setToolTip("Review the whole schema (Shift+F7)")
        self.text.setFixedHeight(2 * self.text.fontMetrics().lineSpacing() + 2)
        row = QHBoxLayout(self)
        row.setContentsMargins(12, 6, 12, 6)
        row.addWidget(self.button)
        row.addWidget(self.text, 1)
        workspace.document_changed.connect(self._follow)
        workspace.data_changed.connect(self._forget)
        self.hide()

    def stand_aside(self, aside: bool) -> None:
        """Hides it for as long as a review is under way."""
        self._aside = aside
        self._follow()

    def take(self) -> "Opening | None":
        """The first questions of the document, if they are ready. The search for them ends."""
        self.job.cancel()
        return self._found[1] if self._found else None

    def enterEvent(self, event: QEnterEvent) -> None:
        if not (self._found or self.job.running):
            self._count()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), faded(colours().lit, 0.55))

    def _forget(self) -> None:
        self.job.cancel()
        self._found = None
        self.text.say(_UNCOUNTED)

    def _follow(self) -> None:
        document = self._workspace.document
        if self._found and not asks_the_same(self._found[0], document):
            self._found = None
            self.text.say(_UNCOUNTED)
        if document.schema.fact_types and not self._aside:
            if self.parent() is not None:
                self.show()
        else:
            self.hide()

    def _count(self) -> None:
        document = self._workspace.document

        def show(opening: "Opening") -> None:
            self._found, count = (document, opening), len(opening.entries)
            some = f"{count} likely fault{'s' * (count > 1)} to check, as short questions"
            self.text.say(some if count else "No open question. The rest is by type.")
            self._follow()

        asking = Call(work.opening, document, work.BATCH, False, (), None, self._workspace.data)
        self.job.start(asking, show, speculative=True)


def asks_the_same(one: Document, other: Document) -> bool:
    """Whether two documents differ in nothing that the questions depend on."""
    is_same = one.schema is other.schema and one.answers is other.answers
    return is_same and one.source is other.source and reads_the_same(one, other)


def reads_the_same(one: Document, other: Document) -> bool:
    """Whether two documents name the same data, and match it alike."""
    first, second = (each.data and (each.data.path, each.data.matches) for each in (one, other))
    return first == second
