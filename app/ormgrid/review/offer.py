"""What follows an answer that the schema does not share: ticks, a deciding example, the edit."""

from collections.abc import Callable
from functools import partial
from itertools import pairwise

from PySide6.QtCore import QEvent, QObject, QRectF, Qt, Signal
from PySide6.QtGui import QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QCheckBox, QHBoxLayout, QLineEdit, QPushButton, QSpinBox, QWidget

from ormcore.document import Document, GridSpec
from ormcore.grid_edits import carried_over
from ormcore.review.answering import Proposal, answered, answered_as_shown, takes_a_limit
from ormcore.review.answers import answers_by_situation, verdict
from ormcore.review.fixes.changes import edit_sentence
from ormcore.review.fixes.proposals import Response, concluded, respond, with_limit
from ormcore.review.questions.examples.exhibits import Exhibit
from ormcore.schema.model import Schema
from ormgrid.review.widgets import (
    Text,
    add_all,
    button,
    clear,
    column_in,
    example_widgets,
    in_row,
    primary_button,
)
from ormgrid.shell.theme import colours, faded
from ormgrid.workspace import Workspace

_HIGHEST_LIMIT = 9999
_NO_RULE = "Your answer is kept for this example alone. No rule changes."


class Offer(QWidget):
    """The way from an answer to a rule. Nothing is saved until it is `decided`."""

    decided = Signal(str, object)  # the name of the undo step, and the document
    cancelled = Signal()
    changed = Signal()

    def __init__(self, workspace: Workspace, exhibit: Exhibit, can_happen: bool | None) -> None:
        super().__init__()
        self._workspace, self._exhibit, self._can_happen = workspace, exhibit, can_happen
        self._deciding: list[tuple[Exhibit, bool]] = []  # the deciding examples, with their answers
        self.ticks: dict[str, QCheckBox] = {}
        self.response = Response(exhibit)
        self.limit: QSpinBox | None = None
        self._choices: list[QWidget] = []
        self._before: QWidget | None = None
        column, outcome = column_in(self, margin=9, spacing=5), QWidget()
        self._outcome = column_in(outcome, spacing=5)
        self._own_reason, self._ticking = False, QWidget()
        if can_happen is False and exhibit.prompt:
            column.addWidget(self._ticking)
            ticking = column_in(self._ticking, spacing=5)
            ticking.addWidget(Text(exhibit.prompt, "muted"))
            for part in exhibit.tickable:
                ticking.addWidget(row := _Tick(part.text))
                self.ticks[part.id] = row.box
                row.box.toggled.connect(self._tick)
        earlier = answers_by_situation(workspace.document).get(exhibit.situation)
        self.comment = QLineEdit(earlier.comment if earlier else "")
        self.comment.setPlaceholderText("In your own words")
        self.comment.setAccessibleName("In your own words")
        self.comment.returnPressed.connect(self._record)
        keep = button("Save" if self._agrees else "Keep the schema", self._record)
        keep.setToolTip("Saves the answer without an edit")
        self._closing = [keep, button("Cancel", self.cancelled.emit)]
        add_all(column, outcome, self.comment, in_row(*self._closing))
        self._respond()

    @property
    def _agrees(self) -> bool:
        return self._can_happen in (None, self._exhibit.allowed)

    def take_focus(self) -> None:
        """Gives the keyboard to what is to be done first."""
        [*self.ticks.values(), *self._choices, self.comment][0].setFocus(
            Qt.FocusReason.TabFocusReason
        )

    def follow_in_tab_order(self, before: QWidget | None) -> None:
        """Puts its controls, from top to bottom, after a widget."""
        self._before = before
        controls = [*self.ticks.values(), *self._choices, self.comment, *self._closing]
        for earlier, later in pairwise([before, *controls] if before else []):
            self.setTabOrder(earlier, later)

    def follow_schema(self) -> None:
        """Proposes afresh for a schema that has changed. The ticks and the comment stay."""
        self._respond()

    def answer_follow_up(self, can_happen: bool) -> bool:
        """Answers the further example that is showing. Returns whether there is one."""
        shown = None if self._own_reason else self.response.deciding
        if shown:
            self._decide(shown, can_happen)
        return shown is not None

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        # A double click's second half would press whatever the first has brought under the pointer.
        return event.type() == QEvent.Type.MouseButtonDblClick

    def _document(self) -> Document:
        document = self._workspace.document
        for shown, can_happen in self._deciding:
            document = answered(document, shown, can_happen)
        return document

    def _tick(self) -> None:
        self._deciding.clear()
        self._respond()

    def _decide(self, shown: Exhibit, can_happen: bool) -> None:
        self._deciding.append((shown, can_happen))
        self._respond()
        self.changed.emit()  # a tick does not, or the next box would slide away from the pointer
        next(iter(self._choices), self.comment).setFocus(Qt.FocusReason.TabFocusReason)

    def _ask_for_the_reason(self) -> None:
        self._own_reason, self._choices, self.limit = True, [], None
        self.comment.setFocus()
        clear(self._outcome)
        self._ticking.hide()
        add_all(self._outcome, Text("What is your reason?", bold=True), Text(_NO_RULE, "muted"))
        self._closing[0].setText("Save")
        self.changed.emit()

    def _respond(self) -> None:
        if self._own_reason:
            return
        ticked = [part for part, box in self.ticks.items() if box.isChecked()]
        if self._can_happen is not None:
            self.response = respond(self._document(), self._exhibit, self._can_happen, ticked)
        clear(self._outcome)
        response, buttons = self.response, list[QWidget]()
        shown = response.deciding
        if shown and shown.alternatives:
            self._outcome.addWidget(Text(response.remark, bold=True))
        elif response.remark != self._exhibit.prompt:
            self._outcome.addWidget(Text(response.remark, "muted"))
        if shown:
            buttons += [button(verdict(v), partial(self._decide, shown, v)) for v in (True, False)]
            add_all(
                self._outcome,
                *example_widgets(shown, bold=not shown.alternatives),
                in_row(*buttons),
            )
        for proposal in response.proposals:
            buttons.append(self._apply(proposal.sentence, partial(self._record, proposal)))
            add_all(self._outcome, Text(proposal.sentence, bold=True), Text(proposal.reach))
            self._outcome.addWidget(in_row(buttons[-1]))
        if not self._agrees:
            buttons.append(button("That is not my reason", self._ask_for_the_reason))
            buttons[-1].setToolTip("Keeps the answer for this example alone, without a rule")
            self._outcome.addWidget(in_row(buttons[-1]))
        for made in buttons:
            made.installEventFilter(self)
        if self._can_happen and takes_a_limit(self._workspace.schema, self._exhibit):
            buttons += self._add_limit()
        if response.proposals:
            self._workspace.prepare(partial(self._grid_after, response.proposals[0]))
        self._choices = buttons
        self.follow_in_tab_order(self._before)

    def _add_limit(self) -> list[QWidget]:
        most = self.limit.value() if self.limit else 1
        self.limit = field = QSpinBox(minimum=1, maximum=_HIGHEST_LIMIT)
        field.setSpecialValueText("No limit")
        field.setAccessibleName("The upper limit")
        rule, apply = Text(bold=True), self._apply("the upper limit", self._record_limit)

        def show_rule(value: int) -> None:
            schema = self._workspace.schema
            limited = (
                with_limit(Document(schema), self._exhibit, value).schema if value > 1 else schema
            )
            rule.say(edit_sentence(schema, limited))
            apply.setEnabled(value > 1)

        lead = Text("Is there an upper limit? At most:")
        add_all(self._outcome, lead, in_row(field, apply), rule)
        field.valueChanged.connect(show_rule)
        if line := field.findChild(QLineEdit):
            line.returnPressed.connect(self._record_limit)
        field.setValue(most)
        apply.setEnabled(most > 1)
        return [field, apply]

    def _grid_after(self, proposal: Proposal) -> tuple[Schema, GridSpec] | None:
        spec = self._workspace.spec and carried_over(proposal.schema, self._workspace.spec)
        return (proposal.schema, spec) if spec else None

    def _apply(self, what: str, press: Callable[[], None]) -> QPushButton:
        made = primary_button("Apply", press)
        made.setAccessibleName(f"Apply: {what}")
        return made

    def _record(self, proposal: Proposal | None = None) -> None:
        shown, comment = self.response.exhibit, self.comment.text().strip()
        if self._own_reason:
            self._record_as_shown()
            return
        if self._agrees and self.limit and self.limit.value() > 1:
            self._record_limit()
            return
        if self._can_happen is None and not comment:
            self.cancelled.emit()
            return
        answer = self._exhibit, self._can_happen, self.response
        document = concluded(self._document(), *answer, proposal, comment)
        self.decided.emit(f"{verdict(self._can_happen)}: {shown.sentence}", document)

    def _record_as_shown(self) -> None:
        document = self._workspace.document
        for shown, can_happen in self._deciding:
            document = answered_as_shown(document, shown, can_happen)
        comment = self.comment.text().strip()
        document = answered_as_shown(document, self._exhibit, self._can_happen, comment)
        self.decided.emit(f"{verdict(self._can_happen)}: {self._exhibit.sentence}", document)

    def _record_limit(self) -> None:
        if self.limit is None or self.limit.value() < 2:
            return
        document = answered(
            self._document(), self._exhibit, True, None, self.comment.text().strip()
        )
        most = self.limit.value()
        self.decided.emit(f"At most {most}", with_limit(document, self._exhibit, most))

    def paintEvent(self, event: QPaintEvent) -> None:
        theme = colours()
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(faded(theme.accent, 0.45))
            painter.setBrush(faded(theme.accent, 0.06))
            painter.drawRoundedRect(QRectF(self.rect()).adjusted(0.5, 0.5, -0.5, -0.5), 7, 7)


class _Tick(QWidget):
    """A check box whose text wraps."""

    def __init__(self, text: str) -> None:
        super().__init__()
        self.box = QCheckBox()
        self.box.setAccessibleName(text)
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.setSpacing(2)
        row.addWidget(self.box, 0, Qt.AlignmentFlag.AlignTop)
        row.addWidget(Text(text), 1)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.box.setFocus()
        self.box.toggle()
