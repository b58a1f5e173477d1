"""The dialog that adds or changes a constraint of any kind, and shows it as a sentence."""

from dataclasses import replace
from itertools import pairwise
from typing import get_args

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import (
    QCheckBox,
    QFormLayout,
    QGridLayout,
    QHBoxLayout,
    QLineEdit,
    QListWidget,
    QTabBar,
    QWidget,
)

from ormcore.errors import EditError
from ormcore.language.constraints import verbalize_constraint
from ormcore.language.entry.constraint_fields import (
    ON_ONE_SUBJECT,
    SET_COMPARISONS,
    ConstraintFields,
    can_be_placed,
    constraint_of,
    fields_of,
)
from ormcore.schema.constraints import KIND_NAMES, Constraint, RingKind, RoleSequence
from ormcore.schema.constraints.operators import SYMBOLS
from ormcore.schema.edits.constraints import add_constraint, replace_constraint
from ormcore.schema.join_ways import joined_forms
from ormgrid.editor.dialogs.edit_dialog import EditDialog, PendingEdit
from ormgrid.editor.dialogs.role_picker import RolePicker, nearest_first
from ormgrid.editor.widgets.fields import UNLIMITED, ChoiceBox, button
from ormgrid.shell.plain import plain_label
from ormgrid.workspace import Workspace

_NO_ROLES = RoleSequence(roles=())
_READ_ONLY = "This constraint follows a join path, so its roles cannot be changed here."
_BOUNDS = {
    "frequency": "how often, such as 2, 2..5 or ..3",
    "cardinality": "how many, such as ..1 or 0, 5..",
    "value": "such as red, green or 0..100 or (0..1]",
}


class ConstraintDialog(EditDialog):
    """The dialog for a new constraint near `subject`, or for changing the `present` one."""

    def __init__(
        self,
        parent: QWidget,
        workspace: Workspace,
        subject: str | None,
        present: Constraint | None = None,
    ) -> None:
        super().__init__(parent, workspace, "Change Constraint" if present else "Add Constraint")
        self._present = present
        self._fields = (
            fields_of(present) if present else ConstraintFields("uniqueness", (_NO_ROLES,))
        )
        self._sequences = list(self._fields.sequences)
        ticked = [role for sequence in self._sequences for role in sequence.roles]
        self._subjects = list(dict.fromkeys(ticked + nearest_first(workspace.schema, subject)))
        kinds = [
            (k, name.capitalize())
            for k, name in KIND_NAMES.items()
            if k not in ("conditional", "opaque")
        ]
        self.kind = ChoiceBox("Kind", self._set_kind)
        self.kind.show_options(kinds, self._fields.kind)
        self.kind.setEnabled(present is None)
        self.tabs = QTabBar()
        self.tabs.setAccessibleName("Role sequences")
        self.more = button("Add a se&quence", self._add_sequence)
        self.picker = RolePicker(workspace.schema)
        self._ways: list[Constraint] = []
        self.ways = QListWidget()
        self.ways.setWordWrap(True)
        self.ways.setAccessibleName("Ways to join")
        self.ways.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.ways.currentRowChanged.connect(lambda _: self.review())
        self.options = ConstraintOptions(self._fields)
        self._lay_out()
        self._set_kind(self._fields.kind)
        self.tabs.currentChanged.connect(self._show_sequence)
        self.picker.changed.connect(self._picked)
        self.options.changed.connect(self.review)

    def _lay_out(self) -> None:
        top, sequences = QFormLayout(), QHBoxLayout()
        top.addRow("&Kind", self.kind)
        sequences.addWidget(self.tabs)
        sequences.addStretch()
        sequences.addWidget(self.more)
        self.body.addLayout(top)
        self.body.addLayout(sequences)
        if any(sequence.path for sequence in self._sequences):
            self.body.addWidget(plain_label(_READ_ONLY))
            self.picker.setEnabled(False)
            self.more.setEnabled(False)
        self.body.addWidget(self.picker, 1)
        self.body.addWidget(self.options)
        self.body.addWidget(self.ways)
        order = (self.kind, self.tabs, self.more, self.picker.search, self.picker.items)
        chain = [*order, *self.options.fields(), self.ways, *self.buttons.buttons()]
        for first, second in pairwise(chain):
            self.setTabOrder(first, second)
        self.kind.setFocus()
        self.resize(660, 560)

    def _set_kind(self, kind: str) -> None:
        schema, compares = self.workspace.schema, kind in SET_COMPARISONS
        offered = [
            candidate for candidate in self._subjects if can_be_placed(schema, kind, candidate)
        ]
        if self._present is None:
            count = 1 if not compares else 2 if kind == "subset" else max(len(self._sequences), 2)
            limit = 1 if kind in ON_ONE_SUBJECT else None
            self._sequences = [
                sequence.but(roles=[role for role in sequence.roles if role in offered][:limit])
                for sequence in [*self._sequences, _NO_ROLES][:count]
            ]
        self.picker.single = kind in ON_ONE_SUBJECT
        self.picker.offer(offered)
        self.options.show_kind(kind)
        self.tabs.setVisible(compares)
        self.more.setVisible(compares and kind != "subset")
        self._name_tabs()
        self._show_sequence()
        self.review()

    def _name_tabs(self) -> None:
        titles = [f"Sequence {at + 1}" for at in range(len(self._sequences))]
        if self.kind.currentData() == "subset":
            titles[:2] = ["If these roles", "Then these roles"]
        self.tabs.blockSignals(True)
        while self.tabs.count():
            self.tabs.removeTab(0)
        for title in titles:
            self.tabs.addTab(title)
        self.tabs.blockSignals(False)

    def _add_sequence(self) -> None:
        self._sequences.append(_NO_ROLES)
        self._name_tabs()
        self.tabs.setCurrentIndex(len(self._sequences) - 1)

    def _show_sequence(self) -> None:
        self.picker.pick(self._sequences[self.tabs.currentIndex()].roles)

    def _picked(self) -> None:
        self._sequences[self.tabs.currentIndex()] = RoleSequence(roles=tuple(self.picker.picked))
        self.review()

    def _offer(self, ways: list[Constraint]) -> None:
        self.ways.setVisible(bool(ways))
        if ways != self._ways:
            self._ways = ways
            self.ways.blockSignals(True)
            self.ways.clear()
            self.ways.addItems([verbalize_constraint(self.workspace.schema, way) for way in ways])
            self.ways.blockSignals(False)

    def proposal(self) -> PendingEdit:
        """A further sequence that is left empty does not count, which is how one is removed."""
        schema, kind = self.workspace.schema, self.kind.currentData()
        filled = [sequence for sequence in self._sequences if sequence.roles]
        sequences = tuple(filled if len(filled) > 1 else self._sequences)
        fields = self.options.filled_in(replace(self._fields, kind=kind, sequences=sequences))
        try:
            constraint = constraint_of(schema, fields)
        except EditError:
            self._offer([])
            raise
        self._offer(joined_forms(schema, constraint))
        if self._ways and self.ways.currentRow() < 0:
            raise EditError("The roles do not say how to join their fact types. Pick a sentence.")
        constraint = self._ways[self.ways.currentRow()] if self._ways else constraint
        if constraint == self._present:
            after = schema
        else:
            after = (replace_constraint if self._present else add_constraint)(schema, constraint)
        step = f"{'Change' if self._present else 'Add'} {KIND_NAMES[kind]}"
        return PendingEdit(step, after, verbalize_constraint(schema, constraint, brief=True))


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
