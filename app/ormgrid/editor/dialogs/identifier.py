"""The dialog that chooses the roles by which an entity type is identified."""

from PySide6.QtWidgets import QWidget

from ormcore.language.constraints import verbalize_constraint
from ormcore.language.object_types import verbalize_identifier
from ormcore.schema.constraints import subjects_of
from ormcore.schema.edits.identifiers import identifier_choices, set_identifier
from ormcore.schema.edits.implied import is_implied
from ormgrid.editor.dialogs.edit_dialog import EditDialog, PendingEdit
from ormgrid.editor.dialogs.role_picker import RolePicker
from ormgrid.shell.plain import plain_label
from ormgrid.workspace import Workspace


class IdentifierDialog(EditDialog):
    """The dialog in which the identifying roles of an entity type are ticked."""

    def __init__(self, parent: QWidget, workspace: Workspace, type_id: str) -> None:
        super().__init__(parent, workspace, "Identifier")
        self._type = type_id
        schema, subject = workspace.schema, workspace.schema.types[type_id]
        present = schema.constraint.get(subject.identifier or "")
        ticked = subjects_of(present) if present else ()
        choices = list(dict.fromkeys([*identifier_choices(schema, type_id), *ticked]))
        self.picker = RolePicker(schema)
        self.picker.offer(choices)
        self.picker.pick(ticked)
        self.picker.changed.connect(self.review)
        prompt = f"Tick the roles that together tell one {subject.name} from another."
        lacking = f"First type the fact types that identify {subject.name}, or give it a mode."
        self.body.addWidget(plain_label(prompt if choices else lacking))
        self.body.addWidget(self.picker, 1)
        self.picker.search.setFocus()
        self.resize(560, 440)
        self.review()

    def proposal(self) -> PendingEdit:
        before = self.workspace.schema
        after = set_identifier(before, self._type, self.picker.picked)
        added = (
            c for c in after.constraints if c.id not in before.constraint and not is_implied(c)
        )
        lines = [verbalize_identifier(after, self._type)]
        lines += [f"Adds: {verbalize_constraint(after, constraint)}" for constraint in added]
        return PendingEdit(
            f"Set identifier of {after.name_of(self._type)}", after, "\n".join(lines)
        )
