"""The field for a data type, with the measures that apply to its kind."""

from collections.abc import Callable

from PySide6.QtGui import QRegularExpressionValidator
from PySide6.QtWidgets import QFormLayout, QWidget

from ormcore.language.object_types import DATA_NAMES
from ormcore.schema.elements import DataType
from ormgrid.editor.fields import ChoiceBox, TextField, check_box

_NUMBERS = ("integer", "counter", "decimal", "money", "float")


class DataTypeField(QWidget):
    """A choice of data kind, with its length, decimals and sign where they apply."""

    def __init__(self, commit: Callable[[DataType], object]) -> None:
        super().__init__()
        self._value = DataType()

        def change(**fields: object) -> None:
            commit(self._value.but(**fields))

        def choose(kind: str) -> None:
            if kind != self._value.kind:
                commit(DataType().but(kind=kind))

        self._kind = ChoiceBox("Data type", choose)
        self._length = TextField("Length", lambda n: change(length=int(n or 0) or None), "any")
        self._scale = TextField("Decimals", lambda n: change(scale=int(n) if n else None), "any")
        self._unsigned = check_box("Not negative", "0 or more", lambda on: change(unsigned=on))
        self._yes_no = check_box("Y and N", "Not true and false", lambda on: change(yes_no=on))
        for field in (self._length, self._scale):
            field.setValidator(QRegularExpressionValidator("[0-9]{0,6}", field))
        self._rows = QFormLayout(self)
        self._rows.setContentsMargins(0, 0, 0, 0)
        self._rows.addRow(self._kind)
        self._rows.addRow("Length", self._length)
        self._rows.addRow("Decimals", self._scale)
        self._rows.addRow(self._unsigned)
        self._rows.addRow(self._yes_no)

    def show_value(self, value: DataType) -> None:
        self._value = value
        self._kind.show_options(DATA_NAMES.items(), value.kind)
        self._length.show_value(str(value.length or ""))
        self._scale.show_value("" if value.scale is None else str(value.scale))
        self._unsigned.setChecked(value.unsigned)
        self._yes_no.setChecked(value.yes_no)
        self._rows.setRowVisible(self._yes_no, value.kind == "boolean")
        self._rows.setRowVisible(self._length, value.kind in ("text", "decimal", "money"))
        self._rows.setRowVisible(self._scale, value.kind in ("decimal", "money"))
        self._rows.setRowVisible(self._unsigned, value.kind in _NUMBERS)
