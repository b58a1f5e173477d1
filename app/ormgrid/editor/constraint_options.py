"""The fields that only some kinds of constraint have."""

from dataclasses import replace
from typing import get_args

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QFormLayout, QGridLayout, QLineEdit, QWidget

from ormcore.language.entry.constraint_fields import ConstraintFields
from ormcore.schema.constraints import RingKind
from ormcore.schema.constraints.operators import SYMBOLS
from ormgrid.editor.fields import UNLIMITED, ChoiceBox

_BOUNDS = {
    "frequency": "how often, such as 2, 2..5 or ..3",
    "cardinality": "how many, such as ..1 or 0, 5..",
    "value": "such as red, green or 0..100 or (0..1]",
}


class ConstraintOptions(QWidget):
    """The bounds, operator, ring properties and modality of a constraint in its dialog."""

    changed = Signal()

    def __init__(self, fields: ConstraintFields) -> None:
        super().__init__()
        self.bounds = QLineEdit(maxLength=UNLIMITED)
        self.bounds.setText(fields.bounds)
        self.bounds.setAccessibleName("Allowed")
        self.operator = ChoiceBox("Comparison", lambda _: self.changed.emit())
        self.operator.show_options(
            ((key, f"first {sign} second") for key, sign in SYMBOLS.items()), fields.operator
        )
        self.properties: dict[RingKind, QCheckBox] = {}
        self._ring = QWidget()
        grid = QGridLayout(self._ring)
        grid.setContentsMargins(0, 0, 0, 0)
        for at, kind in enumerate(get_args(RingKind)):
            box = self.properties[kind] = QCheckBox(kind.replace("_", " ").capitalize())
            box.setChecked(kind in fields.properties)
            grid.addWidget(box, *divmod(at, 4))
        self.deontic = QCheckBox("&Deontic: it ought to hold, but can be broken")
        self.deontic.setChecked(fields.deontic)
        self._rows = QFormLayout(self)
        self._rows.setContentsMargins(0, 0, 0, 0)
        self._rows.addRow("&Allowed", self.bounds)
        self._rows.addRow("C&omparison", self.operator)
        self._rows.addRow(self._ring)
        self._rows.addRow(self.deontic)
        self.bounds.textChanged.connect(self.changed)
        for checkable in (*self.properties.values(), self.deontic):
            checkable.toggled.connect(self.changed)

    def fields(self) -> list[QWidget]:
        return [self.bounds, self.operator, *self.properties.values(), self.deontic]

    def show_kind(self, kind: str) -> None:
        self.bounds.setPlaceholderText(_BOUNDS.get(kind, ""))
        self._rows.setRowVisible(self.bounds, kind in _BOUNDS)
        self._rows.setRowVisible(self.operator, kind == "value_comparison")
        self._rows.setRowVisible(self._ring, kind == "ring")

    def filled_in(self, fields: ConstraintFields) -> ConstraintFields:
        ticked = [kind for kind, box in self.properties.items() if box.isChecked()]
        kept = [kind for kind in fields.properties if kind in ticked]
        return replace(
            fields,
            deontic=self.deontic.isChecked(),
            bounds=self.bounds.text(),
            properties=tuple(dict.fromkeys(kept + ticked)),
            operator=self.operator.currentData(),
        )
