"""What the inspector's forms for object types and for fact types have in common."""

from collections.abc import Callable
from typing import Concatenate, ParamSpec

from PySide6.QtCore import Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QFormLayout, QLabel, QWidget

from ormcore.errors import EditError
from ormcore.language.constraints import verbalize_constraint
from ormcore.language.entry.condition_fields import type_described
from ormcore.language.entry.value_lists import parse_values, values_text
from ormcore.language.outline import constraints_at
from ormcore.schema.constraints import KIND_NAMES
from ormcore.schema.edits.constraints import remove_constraint
from ormcore.schema.edits.domains import allowed_values_of, set_allowed_values
from ormcore.schema.edits.implied import is_implied
from ormcore.schema.edits.texts import set_derivation, set_note
from ormcore.schema.model import Schema
from ormcore.values.domains.data_types import data_type_at
from ormgrid.editor.changes import change, delete
from ormgrid.editor.dialogs.conditional_rule import DefinitionDialog, RuleDialog
from ormgrid.editor.dialogs.constraint import ConstraintDialog
from ormgrid.editor.widgets.fields import TextArea, TextField, button
from ormgrid.editor.widgets.rows import EDIT, REMOVE, Rows
from ormgrid.workspace import Workspace

Arguments = ParamSpec("Arguments")
VALUES_HINT = "any, or such as 1..5, 9"


class Form(QWidget):
    """The base of the inspector's forms, which makes each edit one undo step."""

    refused = Signal(str)
    finished = Signal()  # an edit is over, made or cancelled, so the fields are due to be refilled

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.workspace = workspace
        self.subject = ""
        self.rows = QFormLayout(self)
        self.rows.setContentsMargins(0, 0, 0, 0)
        self.rows.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        actions = {EDIT: self._edit_constraint, REMOVE: self._remove_constraint}
        self._constraints = Rows("constraint", actions)
        self._note = TextArea("Note", self._set_note)
        self._derivation = TextField("Derivation rule", self._set_derivation, "in words")

    @property
    def schema(self) -> Schema:
        return self.workspace.schema

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.rows.invalidate()  # or it keeps the heights that texts have at its preferred width

    def show_subject(self, subject: str) -> None:
        self.subject = subject
        shown = self.schema.types.get(subject) or self.schema.facts[subject]
        self._note.show_value(shown.note)
        self._derivation.show_value(shown.derivation.text if shown.derivation else "")
        placed = constraints_at(self.schema, subject)
        self._constraints.show_rows(
            [(c.id, verbalize_constraint(self.schema, c, brief=True)) for c in placed]
        )

    def add_heading(self, text: str) -> QLabel:
        heading = QLabel(f"<b>{text}</b>")
        heading.setContentsMargins(0, 8, 0, 0)
        self.rows.addRow(heading)
        return heading

    def add_constraint_rows(self) -> None:
        self.add_heading("Constraints")
        self.rows.addRow(self._constraints)
        self.rows.addRow(button("Add a constraint…", self._edit_constraint))
        self.rows.addRow(button("Add a rule with a condition…", self._add_rule))

    def add_text_rows(self) -> None:
        self.add_heading("In words")
        self.rows.addRow("Note", self._note)
        self.rows.addRow("Derivation rule", self._derivation)

    def _set_note(self, text: str) -> None:
        self.edit("Set note", set_note, self.subject, text)

    def _set_derivation(self, text: str) -> None:
        self.edit("Set derivation rule", set_derivation, self.subject, text)

    def add_delete_button(self, text: str) -> None:
        self.add_heading("Delete")
        self.rows.addRow(button(text, lambda: self._guarded(self._delete)))

    def edit(
        self,
        step: str,
        make: Callable[Concatenate[Schema, Arguments], Schema],
        *arguments: Arguments.args,
        **keywords: Arguments.kwargs,
    ) -> None:
        """Makes an edit as one undo step, or says why it is refused."""
        self.remove(step, "", lambda: make(self.schema, *arguments, **keywords))

    def remove(self, step: str, meant: str, make: Callable[[], Schema]) -> None:
        """As `edit`, where the loss of one element is what the user asked for."""
        self._guarded(lambda: change(self, self.workspace, step, make(), meant))

    def _guarded(self, run: Callable[[], object]) -> None:
        if self.subject not in self.schema.types and self.subject not in self.schema.facts:
            return  # a field lost the focus because its subject went
        try:
            run()
        except EditError as refusal:
            self.refused.emit(str(refusal))
        else:
            self.finished.emit()

    def values_of(self, subject: str) -> str:
        present = allowed_values_of(self.schema, subject)
        return values_text(present.ranges) if present else ""

    def set_values(self, step: str, subject: str, text: str) -> None:
        def make() -> Schema:
            ranges = parse_values(text, data_type_at(self.schema, subject))
            return set_allowed_values(self.schema, subject, ranges)

        present = allowed_values_of(self.schema, subject)
        self.remove(step, present.id if present else "", make)

    def _delete(self) -> None:
        delete(self, self.workspace, self.subject)

    def _edit_constraint(self, constraint_id: str = "") -> None:
        present = self.schema.constraint.get(constraint_id)
        if present and present.kind == "opaque":
            self.refused.emit("This rule has no form in ormgrid. It can only be removed.")
        elif present and present.kind == "conditional" and present.defines:
            DefinitionDialog(self, self.workspace, present.defines).open()
        elif present and present.kind == "conditional" and present.about:
            RuleDialog(self, self.workspace, present.about, present).open()
        elif present and is_implied(present):
            self.refused.emit("This constraint is implied. Removing it makes the type independent.")
        else:
            ConstraintDialog(self, self.workspace, self.subject, present).open()

    def _add_rule(self) -> None:
        if about := type_described(self.schema, self.subject):
            RuleDialog(self, self.workspace, about).open()
        else:
            self.refused.emit("Give the roles of this fact type their players first.")

    def _remove_constraint(self, constraint_id: str) -> None:
        if present := self.schema.constraint.get(constraint_id):
            step = f"Remove {KIND_NAMES[present.kind]}"
            self.remove(step, constraint_id, lambda: remove_constraint(self.schema, constraint_id))


def type_options(schema: Schema, keep: Callable[[str], bool]) -> list[tuple[str, str]]:
    """Some object types for a list to choose from, by name."""
    options = [
        (object_type.id, object_type.name)
        for object_type in schema.object_types
        if keep(object_type.id)
    ]
    return sorted(options, key=lambda option: option[1].casefold())
