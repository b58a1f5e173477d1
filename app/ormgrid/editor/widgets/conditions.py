"""The editor of a condition: rows of tests, joined with "and" and "or"."""

from collections.abc import Callable
from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QComboBox, QHBoxLayout, QLineEdit, QVBoxLayout, QWidget

from ormcore.language.entry.condition_fields import (
    ConditionFields,
    comparable,
    condition_of,
    listed_values,
    option_text,
    rows_of,
)
from ormcore.schema.constraints import Condition, Has
from ormcore.schema.constraints.operators import SYMBOLS
from ormcore.schema.model import Schema
from ormcore.schema.subtype_rules import takes_values
from ormgrid.editor.widgets.fields import UNLIMITED, ChoiceBox, button, small_button


class ConditionRow(QWidget):
    """One test: how it joins the one before it, what it is about, and its values."""

    def __init__(
        self,
        schema: Schema,
        offered: list[Has],
        shown: ConditionFields,
        changed: Callable[[], None],
    ) -> None:
        super().__init__()
        self._schema, self._offered, self._changed = schema, offered, changed
        self._others: list[Has] = []
        subject = shown.subject
        if subject.kind == "has" and not (subject.value_role or shown.values or shown.compared):
            subject = next((o for o in offered if o.subject == subject.subject), subject)
        # A file may state what the list does not offer.
        self._options: list[Condition] = list(dict.fromkeys([*offered, subject]))
        self.joint = ChoiceBox("And or or", lambda _: changed())
        self.joint.setMinimumContentsLength(2)
        joint = "or" if shown.starts_alternative else "and"
        self.joint.show_options([("and", "and"), ("or", "or")], joint)
        self.denied = QCheckBox("not")
        self.denied.setChecked(shown.denied)
        self.subject = ChoiceBox("Condition", lambda _: self._choose_subject())
        texts = [(str(at), option_text(schema, o)) for at, o in enumerate(self._options)]
        self.subject.show_options(texts, str(self._options.index(subject)))
        self.operator = ChoiceBox("Comparison", lambda _: self._choose_operator())
        self.operator.setMinimumContentsLength(2)
        self.other = ChoiceBox("Compared with", lambda _: changed())
        self.values = QComboBox()
        self.values.setLineEdit(QLineEdit(maxLength=UNLIMITED))
        self.values.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
        self.values.setCompleter(None)  # type: ignore[arg-type]  # it would turn 1 into 10
        self.values.setSizeAdjustPolicy(self.subject.sizeAdjustPolicy())
        self.values.setAccessibleName("Values")
        self.row = QHBoxLayout(self)
        self.row.setContentsMargins(0, 0, 0, 0)
        widgets = (self.joint, self.denied, self.subject, self.operator, self.values, self.other)
        for widget, stretch in zip(widgets, (0, 0, 4, 0, 3, 3), strict=True):
            self.row.addWidget(widget, stretch)
        policy = self.joint.sizePolicy()
        policy.setRetainSizeWhenHidden(True)
        self.joint.setSizePolicy(policy)
        self._show_values(replace(shown, subject=subject))
        self.denied.toggled.connect(lambda: changed())
        self.values.editTextChanged.connect(lambda: changed())

    def fields(self) -> ConditionFields:
        operator = self.operator.currentData()
        return ConditionFields(
            self._options[self.subject.currentIndex()],
            self.values.currentText(),
            (operator, self._others[self.other.currentIndex()]) if operator else None,
            self.denied.isChecked(),
            self.joint.currentData() == "or",
        )

    def _choose_subject(self) -> None:
        if (chosen := self._options[self.subject.currentIndex()]) != self._shown:
            self._show_values(ConditionFields(chosen))
            self._changed()

    def _choose_operator(self) -> None:
        self._show_compared()
        self._changed()

    def _show_values(self, shown: ConditionFields) -> None:
        schema, self._shown = self._schema, shown.subject
        operator, stated = (shown.compared[0], [shown.compared[1]]) if shown.compared else ("", [])
        self._others = list(dict.fromkeys(stated + comparable(schema, self._shown, self._offered)))
        texts = [(str(at), option_text(schema, o)) for at, o in enumerate(self._others)]
        self.other.show_options(texts, "0")
        self.operator.show_options([("", "in"), *SYMBOLS.items()], operator)
        self.operator.setVisible(bool(self._others))
        self.values.blockSignals(True)
        self.values.clear()
        self.values.addItems(listed_values(schema, self._shown))
        self.values.setCurrentIndex(-1)
        self.values.setEditText(shown.values)
        self.values.blockSignals(False)
        self.values.setEnabled(takes_values(schema, self._shown))
        if field := self.values.lineEdit():
            field.setPlaceholderText("any, or such as a, b or 65.." * self.values.isEnabled())
        self._show_compared()

    def _show_compared(self) -> None:
        self.other.setVisible(bool(self.operator.currentData()))
        self.values.setVisible(not self.operator.currentData())


class ConditionEditor(QWidget):
    """The rows of one condition. Without a `present` one, it starts with the first test offered."""

    def __init__(
        self,
        schema: Schema,
        offered: list[Has],
        present: Condition | None,
        changed: Callable[[], None],
    ) -> None:
        super().__init__()
        self._schema, self._offered, self._changed = schema, offered, changed
        self.rows: list[ConditionRow] = []
        self._list = QVBoxLayout(self)
        self._list.setContentsMargins(0, 0, 0, 0)
        more = button("Add a condition", self._add_another)
        more.setEnabled(bool(offered))
        self._list.addWidget(more, alignment=Qt.AlignmentFlag.AlignLeft)
        for fields in rows_of(present) if present else map(ConditionFields, offered[:1]):
            self._add(fields)
        self._present, self._at_first = present, [row.fields() for row in self.rows]

    def condition(self) -> Condition:
        """The condition as it stands. One that is untouched keeps its brackets."""
        stated = [row.fields() for row in self.rows]
        if self._present and stated == self._at_first:
            return self._present
        return condition_of(self._schema, stated)

    def _add(self, fields: ConditionFields) -> None:
        row = ConditionRow(self._schema, self._offered, fields, self._changed)
        row.row.addWidget(small_button("×", "Remove this condition", lambda: self._remove(row)))
        row.joint.setVisible(bool(self.rows))
        self._list.insertWidget(len(self.rows), row)
        self.rows.append(row)

    def _add_another(self) -> None:
        self._add(ConditionFields(self._offered[0]))
        self.rows[-1].subject.setFocus()
        self._changed()

    def _remove(self, row: ConditionRow) -> None:
        at = self.rows.index(row)
        del self.rows[at]
        if row.fields().starts_alternative and self.rows[at:]:  # the next one now starts it
            self.rows[at].joint.setCurrentText("or")
        for first in self.rows[:1]:
            first.joint.hide()
        self._list.removeWidget(row)
        row.hide()
        row.deleteLater()
        self._changed()
