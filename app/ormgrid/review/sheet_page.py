"""The review as one sheet for each object type: mark what cannot happen, and accept the rest."""

from collections.abc import Iterator
from functools import partial
from itertools import islice

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QAction, QKeyEvent, QResizeEvent
from PySide6.QtWidgets import QApplication, QHBoxLayout, QWidget

from ormcore.document import Document
from ormcore.grid_edits import new_grid
from ormcore.review.answering import accepted
from ormcore.review.answers import answers_by_situation
from ormcore.review.questions.examples.exhibits import Exhibit
from ormcore.review.situations import applies
from ormcore.review.steps import WHOLE_SCHEMA, Direction, ReviewScope, Sheet, SheetStep
from ormcore.schema.situation_kinds import Situation
from ormgrid.review.card import SheetRow, earlier_answer
from ormgrid.review.following import FollowingPage
from ormgrid.review.widgets import (
    Text,
    add_all,
    button,
    clear,
    column_in,
    heading,
    in_column,
    link,
    primary_button,
    title,
)
from ormgrid.worker import tasks
from ormgrid.worker.job import Call
from ormgrid.workspace import Workspace

_FIRST_QUESTIONS = 12  # of a long sheet, shown while the rest is made
_FIRST_ROWS, _ROWS_AT_ONCE = 20, 8
_TINTED = "A tinted cross is what the schema forbids now."


class SheetPage(FollowingPage):
    """One sheet at a time, with the button that accepts the rest always in sight."""

    ended = Signal()
    questions_wanted = Signal(object, object)  # the scope, and the type to go on from

    def __init__(self, workspace: Workspace, export: QAction) -> None:
        super().__init__(workspace)
        self.sheet: Sheet | None = None
        self.rows: list[SheetRow] = []
        self._export, self._scope = export, WHOLE_SCHEMA
        self._wanted: tuple[str | None, Direction] | None = None  # the sheet that is on its way
        self._made_for: tuple[object, object] = None, None  # the schema, and the grid's examples
        self._schema = workspace.schema  # the one that the open offers are for
        self._answers = answers_by_situation(workspace.document)
        self._left: list[tuple[Document, str]] = []  # each sheet as it was before it was accepted
        self._earlier: dict[object, QWidget] = {}
        self._title, self.count, body = title(""), Text(tone="muted"), QWidget()
        self._body = column_in(body, spacing=0)
        self._unbuilt: Iterator[QWidget] = iter(())
        self._builder = QTimer(self)
        self._builder.timeout.connect(lambda: self._body.addWidget(self._batch(_ROWS_AT_ONCE)))
        head = QHBoxLayout()
        head.setSpacing(4)
        head.addWidget(self._title, 1)
        self.previous = self._arrow("‹", "Previous sheet (Page Up)", "previous")
        self.next = self._arrow("›", "Next sheet, without an answer (Page Down)", "next")
        add_all(head, self.previous, self.next)
        self.column.addLayout(head)
        add_all(self.column, self.count, body)
        self.accept = primary_button("", self._accept)
        self.accept.setMinimumHeight(self.fontMetrics().height() + 16)
        self._foot = QWidget(self)
        column_in(self._foot, margin=10).addWidget(self.accept)
        self.setViewportMargins(0, 0, 0, self._foot.sizeHint().height())
        workspace.document_changed.connect(self._show_answers)
        workspace.document_changed.connect(self._follow_undo)
        workspace.selection_changed.connect(self._follow_selection)

    @property
    def busy(self) -> bool:
        return super().busy or self._builder.isActive()

    def begin(self, scope: ReviewScope, type_id: str | None) -> None:
        """Shows the sheet of a type, or else the one where the review stopped."""
        self._scope, self.sheet, self.rows, self._earlier = scope, None, [], {}
        self._left.clear()
        self._builder.stop()
        clear(self._body)
        self._title.say("Review")
        self.count.say("Looking for open questions…")
        self.setFocus()
        self._go(type_id, "here")

    def ask_singly(self) -> None:
        self.questions_wanted.emit(self._scope, self.sheet and self.sheet.type)

    def refresh(self) -> None:
        grid = self.grid
        made_for = self.workspace.schema, grid and grid.examples
        current = all(new is old for new, old in zip(made_for, self._made_for, strict=True))
        if self.workspace.filling.running or (current and (self.job.running or not self._wanted)):
            return
        if grid is None and self._scope.grid_only:
            self.ended.emit()
            return
        self._made_for = made_for
        type_id, direction = self._wanted or (self.sheet.type if self.sheet else None, "here")
        in_sight = self.sheet and (type_id, direction) == (self.sheet.type, "here")
        place = type_id, direction, None if in_sight else _FIRST_QUESTIONS
        work = Call(tasks.sheet_step, self.workspace.document, grid, self._scope, *place)
        self.job.start(work, self._show)

    def _go(self, type_id: str | None, direction: Direction) -> None:
        self._wanted = type_id, direction
        self.job.cancel()
        self.accept.setEnabled(False)
        self.refresh()

    def _turn(self, direction: Direction) -> None:
        if self._wanted is None:
            self._go(
                self.sheet.type if self.sheet else next(iter(self.workspace.schema.types)),
                direction,
            )

    def _arrow(self, text: str, tip: str, direction: Direction) -> QWidget:
        made = button(text, partial(self._turn, direction))
        made.setFixedWidth(self.fontMetrics().height() + 12)
        made.setToolTip(tip)
        made.setAccessibleName(tip)
        return made

    def _follow_selection(self) -> None:
        selected = self.workspace.selection
        other = self.sheet is None or selected != self.sheet.type
        if self.isVisible() and other and selected in self.workspace.schema.types:
            self._go(selected, "here")

    def _follow_undo(self) -> None:
        if self._left and self.workspace.document is self._left[-1][0] and self.isVisible():
            self._go(self._left.pop()[1], "here")

    def _show(self, step: SheetStep) -> None:
        sheet, before, self._wanted = step.sheet, self.sheet, None
        same = bool(sheet and before and sheet.type == before.type)
        at, focused = self.verticalScrollBar().value(), self._focused_row()
        focus = QApplication.focusWidget()
        if focused:
            self.setFocus()
        earlier_rows = self.rows if same else []
        self.sheet, self.rows, self._earlier = sheet, [], {}
        exhibits = self._in_order(sheet, earlier_rows) if sheet else []
        known = {row.situation: row for row in earlier_rows}
        self._unbuilt = self._widgets(sheet, exhibits, known)
        staying = (at for at, shown in enumerate(exhibits, 1) if shown.situation in known)
        content = self._batch(max(staying, default=0) + _FIRST_ROWS)  # it takes over those rows
        clear(self._body)
        self._body.addWidget(content)
        content.show()  # now, or it would have no height to scroll to
        self._title.say(sheet.title if sheet else "Review")
        place = f"Sheet {step.number} of {step.sheets}. Mark what cannot happen."
        self.count.say(place if sheet else "Every question has been answered.")
        self._show_answers()
        self.lay_out()
        if focused and same and self.rows:
            row = self.rows[min(earlier_rows.index(focused), len(self.rows) - 1)]
            row = next((other for other in self.rows if other.situation == focused.situation), row)
            mark = row.buttons[not row.buttons[False].isChecked()]
            (focus if focus and row is focused else mark).setFocus()
        self.verticalScrollBar().setValue(at if same else 0)
        if sheet and not same:
            self.workspace.select(sheet.type)
        if sheet and sheet.partial:
            self._go(sheet.type, "here")

    def _batch(self, count: int) -> QWidget:
        """The next widgets of the sheet as one. A long sheet is built between its paints."""
        widgets, batch = list(islice(self._unbuilt, count)), QWidget()
        add_all(column_in(batch, spacing=0), *widgets)
        if len(widgets) == count:
            self._builder.start()
        else:
            self._builder.stop()
        return batch

    def _widgets(
        self, sheet: Sheet | None, exhibits: list[Exhibit], known: dict[Situation, SheetRow]
    ) -> Iterator[QWidget]:
        if sheet and not all(shown.allowed for shown in sheet.exhibits):
            yield Text(_TINTED, "muted", 0.92)
        elif sheet and not sheet.exhibits and not sheet.earlier:
            yield Text("There is nothing to ask about this type.", "muted")
        above = None
        for shown in exhibits:
            if above is None or above.together != shown.together:
                yield (
                    label := heading("Facts together" if shown.together else "One fact at a time")
                )
                label.setContentsMargins(0, 14, 0, 6)
            self.rows.append(row := self._row(shown, known.get(shown.situation)))
            alike = above is not None and above.question.subject == shown.question.subject
            row.set_ruled(shown.together or not alike)
            above = shown
            yield row
        for answer in sheet.earlier if sheet else ():
            self._earlier[answer.situation] = earlier_answer(self.workspace, answer)
        if self._earlier:
            yield in_column(heading("Earlier answers"), *self._earlier.values())
        yield in_column(*self._links(sheet))

    def _in_order(self, sheet: Sheet, earlier: list[SheetRow]) -> list[Exhibit]:
        """What was there keeps its place, and stays for as long as its answer is unfinished."""
        schema = self.workspace.schema
        exhibits = {
            r.situation: r.exhibit for r in earlier if r.offer and applies(schema, r.situation)
        }
        places: dict[Situation, float] = {row.situation: at for at, row in enumerate(earlier)}
        place = -1.0
        for shown in sheet.exhibits:
            place = places.setdefault(shown.situation, place + 1 / (len(sheet.exhibits) + 1))
            exhibits.setdefault(shown.situation, shown)
        return sorted(
            exhibits.values(), key=lambda shown: (shown.together, places[shown.situation])
        )

    def _row(self, shown: Exhibit, old: SheetRow | None) -> SheetRow:
        if old and (old.exhibit.full_text, old.exhibit.allowed) == (shown.full_text, shown.allowed):
            old.exhibit = shown
            return old
        row = SheetRow(self.workspace, shown, self._answers.get(shown.situation))
        row.offer_changed.connect(self._show_rest)
        if old and old.offers_limit:
            row.offer_limit()
        return row

    def _links(self, sheet: Sheet | None) -> list[QWidget]:
        links: list[QWidget] = [heading("Review")]
        if (sheet is None or sheet.more) and not self._scope.everything:
            links.append(link("Show the less likely questions too", self._show_everything))
        spec = self.workspace.spec
        if (
            sheet
            and not self._scope.grid_only
            and (spec is None or spec.tree.root.type != sheet.type)
        ):
            links.append(
                link(f"Show the grid of {sheet.title}", partial(self._open_grid, sheet.type))
            )
        if sheet:
            links.append(link("Go question by question", self.ask_singly))
        links.append(link(self._export.statusTip(), self._export.trigger))
        return [*links, link("End the review", self.ended.emit)]

    def _show_everything(self) -> None:
        self._scope = self._scope._replace(everything=True)
        self._go(self.sheet.type if self.sheet else None, "here")

    def _open_grid(self, type_id: str) -> None:
        roots = [spec.tree.root.type for spec in self.workspace.document.grids]
        if type_id in roots:
            self.workspace.turn_to(roots.index(type_id))
        else:
            self.workspace.add_grid("New grid", new_grid(self.workspace.schema, type_id))

    def _show_answers(self) -> None:
        """Marks the rows. None moves, so that the next click lands where it is aimed."""
        answers = self._answers = answers_by_situation(self.workspace.document)
        schema, before, self._schema = self.workspace.schema, self._schema, self.workspace.schema
        for row in self.rows:
            if row.offer is None:
                row.show_saved(answers.get(row.situation))
            elif not applies(schema, row.situation):
                row.show_answer()
            elif schema is not before:
                row.offer.follow_schema()
        for situation, box in self._earlier.items():
            box.setVisible(situation in answers)
        self._show_rest()

    def _show_rest(self) -> None:
        exhibits = self.sheet.exhibits if self.sheet else ()
        waiting = [shown.allowed for shown in exhibits if shown.situation not in self._answers]
        rest = f"The other {sum(waiting)} can happen · " if any(waiting) else ""
        rest = rest or ("Confirm the crosses · " if waiting else "")
        text = f"{rest}Next sheet" if self.sheet else "End the review"
        if unfinished := sum(row.offer is not None for row in self.rows):
            text = f"Go to the unfinished answer{f's ({unfinished})' * (unfinished > 1)}"
        cut_short = self.sheet is not None and self.sheet.partial
        current = self.workspace.schema is self._made_for[0] and self._wanted is None
        self.accept.setText("Looking for more questions…" if cut_short else text)
        self.accept.setEnabled(current and not cut_short)

    def _accept(self) -> None:
        if self.sheet is None:
            self.ended.emit()
        elif undecided := next((row for row in self.rows if row.offer), None):
            self.bring_into_sight(undecided)
        else:
            document = accepted(self.workspace.document, self.sheet.exhibits)
            if document is not self.workspace.document:
                self._left.append((self.workspace.document, self.sheet.type))
            self.workspace.apply(f"Accept the rest of {self.sheet.title}", document)
            self.setFocus()
            self._go(self.sheet.type, "open")

    def _focused_row(self) -> SheetRow | None:
        focused = QApplication.focusWidget()
        return next((row for row in self.rows if focused and row.isAncestorOf(focused)), None)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, row = event.key(), self._focused_row()
        if key == Qt.Key.Key_Escape:
            self.ended.emit()
        elif key in (Qt.Key.Key_PageUp, Qt.Key.Key_PageDown):
            self._turn("previous" if key == Qt.Key.Key_PageUp else "next")
        elif key in (Qt.Key.Key_Up, Qt.Key.Key_Down) and self.rows:
            at = self.rows.index(row) + (1 if key == Qt.Key.Key_Down else -1) if row else 0
            target = self.rows[max(at, 0)].buttons[True] if at < len(self.rows) else self.accept
            target.setFocus(Qt.FocusReason.TabFocusReason)
            self.ensureWidgetVisible(self.rows[min(max(at, 0), len(self.rows) - 1)], 0, 8)
        else:
            super().keyPressEvent(event)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        height = self._foot.sizeHint().height()
        self._foot.setGeometry(0, self.height() - height, self.viewport().width(), height)
