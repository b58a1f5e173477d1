"""The comparison in the side panel: a summary, the list, and the card of what is chosen there."""

from dataclasses import replace

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QHideEvent, QKeyEvent, QKeySequence, QShortcut
from PySide6.QtWidgets import QHBoxLayout, QSplitter, QWidget

from ormcore.compare.report.content import TITLES, Entry
from ormcore.compare.results import Difference
from ormcore.document import Document
from ormcore.tables.model import Preview
from ormgrid.compare import work
from ormgrid.compare.card import Card
from ormgrid.compare.listing import Listing, lines_of
from ormgrid.compare.session import Session
from ormgrid.review.controls import Button
from ormgrid.review.widgets import Page, Text, add_all, clear, column_in, small, title
from ormgrid.shell.panes import DeferredRefresh
from ormgrid.worker.job import Call, Job, Priority
from ormgrid.workspace import Workspace


class ComparePage(QWidget):
    """Shows a `Session`. The chosen difference takes the place of the grid's rows."""

    ended = Signal()

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.workspace, self.session = workspace, Session(workspace, self)
        self.drawing = Job(self, Priority.GRID)
        self.card: Card | None = None
        self._preview: Preview | None = None
        self._open, self._schema = False, workspace.schema
        self.title, self.summary, self.problem = title(""), Text(), Text(tone="warning")
        self.step, self.listing, self._below = small(), Listing(), Page()
        self.again = Button("", self._cancel_or_run)
        self._lay_out()
        # It works from the grid too, which takes no input while it shows a difference.
        self._escape = QShortcut(QKeySequence("Esc"), self, self._withdraw)
        self._escape.setEnabled(False)
        workspace.preview_changed.connect(lambda: self._escape.setEnabled(self._is_in_grid))
        self._deferred = DeferredRefresh(self, self._keep_up)
        self.session.changed.connect(self._show_report)
        for job in (self.session.job, self.session.counting):
            job.progressed.connect(self._show_state)
        self.listing.chosen.connect(self._show_card)
        self.listing.list.clicked.connect(self._draw_again)
        self.listing.list.activated.connect(self._draw_again)
        workspace.document_changed.connect(self._follow_document)
        # A grid that arrives late from the worker would push the difference out.
        workspace.grid_changed.connect(self._put_in_grid, Qt.ConnectionType.QueuedConnection)
        workspace.document_loaded.connect(self._drop)
        for signal in (workspace.selection_changed, workspace.current_changed):
            signal.connect(self._withdraw)

    @property
    def busy(self) -> bool:
        jobs = (self.session.job, self.session.counting, self.drawing)
        return self._deferred.behind or any(job.running for job in jobs)

    def begin(self, other: Document, name: str) -> None:
        """Compares the document, as the new side, with another."""
        self._open = True
        self.listing.forget()
        self.session.begin(other, name)

    def _lay_out(self) -> None:
        self.swap = Button("Swap Old and New", self.session.swap)
        self.close_button = Button("Close", self.ended.emit)
        self.close_button.setToolTip("Ends the comparison (Esc). The rules that you took stay.")
        head = QHBoxLayout()
        add_all(head, self.swap, self.again)
        head.addStretch()
        head.addWidget(self.close_button)
        self._split = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        self._split.addWidget(self.listing)
        self._split.addWidget(self._below)
        self._split.setSizes([1000, 900])
        if around_card := self._below.content.layout():
            around_card.setContentsMargins(2, 10, 2, 2)
        column = column_in(self, margin=10)
        column.addLayout(head)
        add_all(column, self.title, self.summary, self.problem, self.step)
        column.addWidget(self._split, 1)
        column.addStretch()
        self.setFocusProxy(self.listing)

    def _show_report(self) -> None:
        session, report = self.session, self.session.report
        lines = lines_of(report) if report else []
        self.title.say(report.title if report else f"Comparing with {session.other_name}")
        self.problem.say(session.problem)
        had_lines = not self._split.isHidden()
        self._split.setVisible(bool(lines))
        self.listing.show_lines(lines)
        self._show_state()
        if lines and not had_lines and self._may_take_focus():
            self.listing.setFocus()

    def _may_take_focus(self) -> bool:
        """Not from the grid or a field, where the user may be editing."""
        focus = self.window().focusWidget()
        return focus is None or self.isAncestorOf(focus)

    def _show_state(self) -> None:
        session, report, taken = self.session, self.session.report, self.session.taken
        running = session.job.running or session.counting.running
        summary = report.summary if report else "" if running or session.problem else "Cancelled."
        self.summary.say(summary + f" Taken since: {len(taken or ())}." * bool(report and taken))
        self.step.say(session.job.step or session.counting.step)
        self.again.setText("Cancel" if running else "Compare Again")
        self.again.setVisible(running or report is None or bool(taken))
        self.listing.mark(session.has_taken)

    def _cancel_or_run(self) -> None:
        running = [job for job in (self.session.job, self.session.counting) if job.running]
        for job in running:
            job.cancel()
        if not running:
            self.session.run()

    def _follow_document(self) -> None:
        before, self._schema = self._schema, self.workspace.schema
        self._withdraw()
        if self._open and self.session.taken is None:
            self._deferred.fall_behind()
        elif self._open:
            self._show_state()
            if self.card and self._schema is not before:  # a rule was taken, or given back
                self.card.follow()
                self._draw()

    def _keep_up(self) -> None:
        if self._open and self.session.taken is None:
            self.session.run()

    def _show_card(self) -> None:
        clear(self._below.column)
        line, report = self.listing.current, self.session.report
        self.card = Card(self.session, report, line) if line and report else None
        self._below.column.addWidget(self.card or small("Nothing matches the search."))
        self._draw()

    def _draw_again(self) -> None:
        if not self.drawing.running and not self._is_in_grid:
            self._draw()

    @property
    def _is_in_grid(self) -> bool:
        return self._preview is not None and self.workspace.preview is self._preview

    def _draw(self) -> None:
        line, report = self.listing.current, self.session.report
        entry = line.about if line else None
        if not (line and report and isinstance(entry, Entry) and self.isVisible()):
            self._withdraw()
            return

        difference, session = entry.difference, self.session
        reverted = session.side == "new" and session.has_taken(entry)
        allowed = (difference.allowed_by == "new") != reverted
        lead = TITLES[difference.group] if not reverted else "Allowed" if allowed else "Forbidden"

        def show(drawn: tuple[Preview | None, Difference]) -> None:
            preview, told = drawn
            self._withdraw()
            if self.card:
                self.card.show_example(entry._replace(difference=told))
            self._preview = preview and replace(
                preview, title=f"{lead}. Esc shows your grid again."
            )
            self._put_in_grid()

        schemas = {side: document.schema for side, document in session.documents.items()}
        lone = report.lone_element(difference)
        call = Call(work.preview, schemas, self.workspace.spec, difference, lone, allowed)
        self.drawing.start(call, show, lambda error: show((None, difference)))

    def _put_in_grid(self) -> None:
        if self._preview:
            self.workspace.show_preview(self._preview)

    def _withdraw(self) -> None:
        """Gives the grid back."""
        self.drawing.cancel()
        if self._is_in_grid:
            self.workspace.show_preview(None)
        self._preview = None

    def _drop(self) -> None:
        self._open = False
        self.session.end()

    def hideEvent(self, event: QHideEvent) -> None:
        if not event.spontaneous():
            self._withdraw()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() != Qt.Key.Key_Escape:
            super().keyPressEvent(event)
        elif self._is_in_grid:
            self._withdraw()
        else:
            self.ended.emit()
