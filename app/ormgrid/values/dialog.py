"""The dialog for the examples and the domain size of each type. All it does is one undo step."""

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QPlainTextEdit,
    QPushButton,
    QSpinBox,
    QVBoxLayout,
    QWidget,
)

from ormcore.errors import EditError
from ormcore.schema.identification import mode_notation
from ormcore.schema.model import Schema
from ormcore.values.entry.examples import (
    Holder,
    RefusedLine,
    first_values,
    holder_near,
    holders,
    set_domain_size,
    set_examples,
    stated_examples,
    wanted_for,
)
from ormcore.values.own import stated_replacements, with_replacements
from ormgrid.shell.plain import plain_label
from ormgrid.shell.prompts import choose_to_open
from ormgrid.shell.theme import colours
from ormgrid.values.value_list import ValueList
from ormgrid.workspace import Workspace

_PREVIEWED = 6
_LARGEST_SIZE = 2**31 - 1
_Button = QDialogButtonBox.StandardButton


class ExamplesDialog(QDialog):
    """Edits the example values and the domain size of one type after another."""

    def __init__(self, workspace: Workspace, parent: QWidget) -> None:
        self._holders = holders(workspace.schema)
        if not self._holders:
            raise EditError("No type has values yet. Add a value type or a reference mode first.")
        super().__init__(parent)
        self._workspace = workspace
        self._base = workspace.schema  # with the changes to the types that were shown before
        self._edited: Schema | None = self._base  # None while the fields are refused
        self.setWindowTitle("Example values")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._create_fields()
        self._lay_out()
        self.types.setCurrentIndex(self._first_choice())
        self._show_type()
        self._connect()
        self.values.setFocus()

    def _create_fields(self) -> None:
        self.types = QComboBox()
        self.types.setSizeAdjustPolicy(
            QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        for subject in (self._base.types[holder.type] for holder in self._holders):
            mode = mode_notation(self._base, subject.id)
            self.types.addItem(f"{subject.name} ({mode})" if mode else subject.name)
        self.values = ValueList()
        self.notes = QPlainTextEdit()
        self.notes.setReadOnly(True)
        self.notes.setTabChangesFocus(True)
        self.notes.setMaximumHeight(7 * self.fontMetrics().lineSpacing())
        self.load_button = QPushButton("&Load CSV…")
        self.load_button.setAutoDefault(False)
        self.domain_size = QSpinBox()
        self.domain_size.setRange(0, _LARGEST_SIZE)
        self.domain_size.setSpecialValueText("Not limited")
        self.domain_size.setToolTip("How many different values there can be")
        self.keep_typed = QCheckBox()
        self.verdict = plain_label()
        self.verdict.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.verdict.setMinimumHeight(3 * self.fontMetrics().lineSpacing())
        self.buttons = QDialogButtonBox(_Button.Ok | _Button.Cancel)
        self.buttons.addButton(self.load_button, QDialogButtonBox.ButtonRole.ResetRole)

    def _lay_out(self) -> None:
        self._form = form = QFormLayout()
        form.addRow("&Type", self.types)
        form.addRow("&Examples", self.values)
        form.addRow("&Skipped or\nchanged", self.notes)
        form.addRow("&Domain size", self.domain_size)
        form.addRow("", self.keep_typed)
        layout = QVBoxLayout(self)
        layout.addLayout(form, 1)
        layout.addWidget(self.verdict)
        layout.addWidget(self.buttons)
        self.resize(520, 480)

    def _connect(self) -> None:
        self.types.currentIndexChanged.connect(self._show_type)
        for changed in (
            self.values.textChanged,
            self.domain_size.valueChanged,
            self.keep_typed.toggled,
        ):
            changed.connect(self._validate)
        self.values.refused.connect(lambda reason: self._show_verdict(reason, refused=True))
        self.values.noted.connect(self._show_notes)
        self.load_button.clicked.connect(self._load)
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        self._workspace.document_changed.connect(self.reject)  # reloaded from disk meanwhile

    def _first_choice(self) -> int:
        workspace = self._workspace
        subject = workspace.selection or (workspace.spec.tree.root.type if workspace.spec else "")
        near = holder_near(self._base, subject, self._holders)
        return self._holders.index(near) if near else 0

    @property
    def _holder(self) -> Holder:
        return self._holders[self.types.currentIndex()]

    def _show_type(self) -> None:
        self._base = schema = self._edited or self._base
        holder = self._holder
        typed = len(stated_replacements(schema, holder.value_type))
        size = schema.types[holder.value_type].domain_size or 0
        with (
            QSignalBlocker(self.values),
            QSignalBlocker(self.domain_size),
            QSignalBlocker(self.keep_typed),
        ):
            self.values.wanted = wanted_for(schema, holder)
            self.values.setPlainText("\n".join(stated_examples(schema, holder)))
            self.domain_size.setValue(min(size, _LARGEST_SIZE))
            self.keep_typed.setText(f"&Keep the values that were typed into cells ({typed})")
            self.keep_typed.setChecked(True)
            self.keep_typed.setVisible(typed > 0)
        self.notes.clear()
        self._form.setRowVisible(self.notes, False)
        self._size_shown = self.domain_size.value()
        self._validate()

    def _validate(self) -> None:
        holder, schema, line = self._holder, self._base, None
        try:
            if not self.keep_typed.isChecked():
                schema = with_replacements(schema, holder.value_type, {})
            schema = set_examples(schema, holder, self.values.lines)
            if self.domain_size.value() != self._size_shown:
                schema = set_domain_size(schema, holder, self.domain_size.value() or None)
        except EditError as refusal:
            self._edited, line = None, refusal.line if isinstance(refusal, RefusedLine) else None
            self._show_verdict(str(refusal), refused=True)
        else:
            self._edited = schema
            first = [value[:30] for value in first_values(schema, holder, _PREVIEWED + 1)]
            listed = ", ".join(first[:_PREVIEWED] + ["…"] * (len(first) > _PREVIEWED))
            self._show_verdict(
                f"Grids use: {listed or 'nothing, since no value is allowed'}", refused=False
            )
        self.values.mark(line)
        self.types.setEnabled(self._edited is not None)
        self.buttons.button(_Button.Ok).setEnabled(self._edited is not None)

    def _show_notes(self, lines: list[str]) -> None:
        """Puts the notes on the latest paste above those on earlier ones."""
        self.notes.setPlainText("\n".join([*lines, self.notes.toPlainText()]).strip())
        self._form.setRowVisible(self.notes, True)

    def _show_verdict(self, text: str, refused: bool) -> None:
        theme, palette = colours(self.palette()), self.verdict.palette()
        palette.setColor(QPalette.ColorRole.WindowText, theme.bad if refused else theme.muted)
        self.verdict.setPalette(palette)
        self.verdict.setText(text)

    def _load(self) -> None:
        kinds = ["Tables (*.csv *.tsv *.txt)", "All files (*)"]
        if path := choose_to_open(self, "Load example values", kinds):
            self.values.load(path)

    def accept(self) -> None:
        if self._edited is not None:
            self._workspace.document_changed.disconnect(self.reject)
            self._workspace.edit_schema("Edit example values", self._edited)
            super().accept()
