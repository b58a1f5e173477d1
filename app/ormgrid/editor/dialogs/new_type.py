"""The dialog for a new object type."""

from PySide6.QtWidgets import QFormLayout, QLineEdit, QWidget

from ormcore.language.object_types import verbalize_type
from ormcore.schema.edits.identifiers import set_reference_mode
from ormcore.schema.edits.names import type_named
from ormcore.schema.edits.object_types import add_type
from ormgrid.editor.dialogs.edit_dialog import EditDialog, PendingEdit
from ormgrid.editor.inspector.type_form import KINDS
from ormgrid.editor.widgets.fields import ChoiceBox
from ormgrid.workspace import Workspace


class NewTypeDialog(EditDialog):
    """The dialog that asks for the name, kind and reference mode of a new type."""

    def __init__(self, parent: QWidget, workspace: Workspace) -> None:
        super().__init__(parent, workspace, "New Object Type")
        self.name = QLineEdit()
        self.name.setAccessibleName("Name")
        self.kind = ChoiceBox("Kind", lambda _: self.review())
        self.kind.show_options(KINDS, "entity")
        self.mode = QLineEdit(placeholderText="such as .nr")
        self.mode.setAccessibleName("Reference mode")
        rows = QFormLayout()
        rows.addRow("&Name", self.name)
        rows.addRow("&Kind", self.kind)
        rows.addRow("&Reference mode", self.mode)
        self.body.addLayout(rows)
        self.setMinimumWidth(400)
        self.name.textChanged.connect(self.review)
        self.mode.textChanged.connect(self.review)
        self.accepted.connect(self._select)
        self.name.setFocus()
        self.review()

    def proposal(self) -> PendingEdit:
        is_entity = self.kind.currentData() == "entity"
        self.mode.setEnabled(is_entity)
        schema = add_type(
            self.workspace.schema, self.name.text(), "entity" if is_entity else "value"
        )
        added = schema.object_types[-1]
        if is_entity:
            schema = set_reference_mode(schema, added.id, self.mode.text())
        return PendingEdit(f"Add {added.name}", schema, " ".join(verbalize_type(schema, added.id)))

    def _select(self) -> None:
        if added := type_named(self.workspace.schema, self.name.text()):
            self.workspace.select(added.id)
