"""The dialog in which the modeller chooses what an expert is asked."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QCheckBox,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QLabel,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QSpinBox,
    QWidget,
)

from ormcore.review.agenda.summaries import summarised_types
from ormcore.review.exchange.contents import Selection
from ormcore.review.ranking.order import OPENING
from ormcore.schema.model import Schema

_MOST = 999


class SelectionDialog(QDialog):
    """How many of the likeliest faults, which sheets, and whether the schema's answers show."""

    def __init__(self, parent: QWidget, schema: Schema, has_data: bool = False) -> None:
        super().__init__(parent)
        self.setWindowTitle("Send Questions to an Expert")
        self.top = QSpinBox(maximum=_MOST, value=OPENING)
        self.search = QLineEdit(placeholderText="Find a type", clearButtonEnabled=True)
        self.sheets = QListWidget()
        self.sheets.setAccessibleName("Sheets")
        self._types = summarised_types(schema)
        for type_id in self._types:
            item = QListWidgetItem(schema.name_of(type_id), self.sheets)
            item.setCheckState(Qt.CheckState.Unchecked)
        self.hide_schema = QCheckBox("&Hide what the schema says, so as not to lead")
        self.real_values = QCheckBox("Also ask the questions that name &values from the data")
        self.summary = QLabel(wordWrap=True)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.write = buttons.addButton("&Write the Page…", QDialogButtonBox.ButtonRole.AcceptRole)
        self.write.setDefault(True)
        form = QFormLayout(self)
        form.addRow("&Likeliest faults:", self.top)
        form.addRow("&Sheets:", self.search)
        for widget in (self.sheets, self.hide_schema, self.real_values, self.summary, buttons):
            form.addRow(widget)
        form.setRowVisible(self.real_values, has_data)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.search.textChanged.connect(self._filter)
        self.top.valueChanged.connect(self._describe)
        self.sheets.itemChanged.connect(self._describe)
        self._describe()
        self.resize(440, 460)

    def selection(self) -> Selection:
        sheets = tuple(
            type_id
            for row, type_id in enumerate(self._types)
            if self.sheets.item(row).checkState() == Qt.CheckState.Checked
        )
        hidden, real = self.hide_schema.isChecked(), self.real_values.isChecked()
        return Selection(self.top.value(), sheets, hide_schema=hidden, real_values=real)

    def _filter(self, text: str) -> None:
        for item in map(self.sheets.item, range(self.sheets.count())):
            item.setHidden(text.strip().casefold() not in item.text().casefold())

    def _describe(self) -> None:
        top, sheets, *_ = self.selection()
        types = "the ticked type" if len(sheets) == 1 else f"the {len(sheets)} ticked types"
        questions = f"Up to {top} question{'s' * (top != 1)}"
        if not sheets:
            text = f"{questions} about the whole schema." if top else "Nothing is chosen."
        elif top:
            text = f"{questions} about {types}, then one line for each fact type."
        else:
            text = f"One line for each fact type of {types}."
        self.summary.setText(text)
        self.write.setEnabled(bool(top or sheets))
