"""The inspector's form for an object type."""

from ormcore.language.object_types import identifier_phrase
from ormcore.language.outline import around
from ormcore.language.readings import fact_phrase
from ormcore.schema.edits import identifiers, object_types
from ormcore.schema.edits.domains import allowed_values_of, set_data_type
from ormcore.schema.edits.names import type_named
from ormcore.schema.edits.subtypes import add_subtyping, remove_subtyping, why_no_subtyping
from ormcore.schema.elements import DataType
from ormcore.schema.identification import is_reference_fact, value_type_of, written_mode
from ormcore.schema.model import Schema
from ormcore.schema.subtype_rules import definition_of
from ormcore.values.domains.data_types import canonical
from ormgrid.editor.changes import merge
from ormgrid.editor.dialogs.conditional_rule import DefinitionDialog
from ormgrid.editor.dialogs.identifier import IdentifierDialog
from ormgrid.editor.inspector.form import VALUES_HINT, Form, type_options
from ormgrid.editor.widgets.fields import ChoiceBox, DataTypeField, TextField, button, check_box
from ormgrid.editor.widgets.rows import EDIT, REMOVE, Rows
from ormgrid.workspace import Workspace

KINDS = (("entity", "Entity type"), ("value", "Value type"))


class TypeForm(Form):
    """The fields for the name, identifier, values, supertypes and constraints of one type."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._name = TextField("Name", self._rename)
        self._kind = ChoiceBox("Kind", self._set_kind)
        self._mode = TextField("Reference mode", self._set_mode, "such as .nr or .name")
        self._identifier = Rows("identifier", {EDIT: self._choose_identifier})
        self._nested = ChoiceBox("Objectifies", self._set_objectified)
        self._data_type = DataTypeField(self._set_data_type)
        self._values = TextField("Allowed values", self._set_values, VALUES_HINT)
        self._independent = check_box(
            "Independent", "An instance need not play any role", self._set_independent
        )
        self._personal = check_box("Personal", "Sentences say “who”", self._set_personal)
        self._supertypes = Rows("supertype", {REMOVE: self._remove_supertype})
        self._new_supertype = ChoiceBox("Add a supertype", self._add_supertype)
        self._define = button("Define by a condition…", self._open_definition)
        self._facts = Rows("fact type", {EDIT: workspace.select})
        self._lay_out()

    def _lay_out(self) -> None:
        self.rows.addRow("Name", self._name)
        self.rows.addRow("Kind", self._kind)
        self.rows.addRow("Reference mode", self._mode)
        self.rows.addRow("Identified", self._identifier)
        self.rows.addRow("Objectifies", self._nested)
        self.rows.addRow("Data type", self._data_type)
        self.rows.addRow("Allowed values", self._values)
        self.rows.addRow("", self._independent)
        self.rows.addRow("", self._personal)
        self.add_heading("Supertypes")
        self.rows.addRow(self._supertypes)
        self.rows.addRow(self._new_supertype)
        self.rows.addRow(self._define)
        self.add_constraint_rows()
        self._facts_heading = self.add_heading("Fact types")
        self.rows.addRow(self._facts)
        self.add_text_rows()
        self.add_delete_button("Delete this type…")

    def show_subject(self, subject: str) -> None:
        super().show_subject(subject)
        schema, shown = self.schema, self.schema.types[subject]
        self._name.show_value(shown.name)
        self._kind.show_options(KINDS, shown.kind)
        self._mode.show_value(written_mode(schema, subject))
        self._identifier.show_rows([(subject, identifier_phrase(schema, subject) or "not yet")])
        self._nested.show_options(_objectifiable(schema, subject), shown.objectifies or "")
        self._independent.setChecked(shown.independent)
        self._personal.setChecked(shown.personal)
        for field in (self._mode, self._identifier, self._nested, self._personal):
            self.rows.setRowVisible(field, shown.kind == "entity")
        if holder := self._holder():
            self._data_type.show_value(schema.types[holder].data_type)
        self.rows.setRowVisible(self._data_type, holder is not None)
        self._values.show_value(self.values_of(self._limited()))
        self.rows.setRowVisible(self._values, value_type_of(schema, subject) is not None)
        self._show_neighbours()

    def _show_neighbours(self) -> None:
        schema, subject = self.schema, self.subject
        arrows = schema.arrows_from(subject)
        self._supertypes.show_rows(
            [(arrow.id, schema.name_of(arrow.supertype)) for arrow in arrows]
        )
        options = type_options(schema, lambda other: not why_no_subtyping(schema, subject, other))
        self._new_supertype.show_options([("", "Add a supertype…"), *options], "")
        self._new_supertype.setEnabled(bool(options))
        self.rows.setRowVisible(self._define, bool(arrows) and not definition_of(schema, subject))
        facts = around(schema, subject)[1:]
        self._facts.show_rows([(fact_id, fact_phrase(schema, fact_id)) for fact_id in facts])
        self._facts_heading.setVisible(bool(facts))

    def _holder(self) -> str | None:
        """The value type whose data type the form sets: the subject, or one that only names it."""
        if self.schema.types[self.subject].kind == "value":
            return self.subject
        reference = object_types.own_reference(self.schema, self.subject)
        return reference.type if reference else None

    def _limited(self) -> str:
        own = allowed_values_of(self.schema, self.subject)
        return self.subject if own else self._holder() or self.subject

    def _step(self, what: str) -> str:
        subject = self.schema.types.get(self.subject)
        return f"Set {what} of {subject.name if subject else 'a type'}"

    def _rename(self, name: str) -> None:
        other = type_named(self.schema, name)
        if other and other.id != self.subject:
            self._guarded(lambda: merge(self, self.workspace, self.subject, other.id))
            return
        self.edit(f"Rename to {name.strip()}", object_types.rename_type, self.subject, name)

    def _set_kind(self, key: str) -> None:
        kind: object_types.Kind = "value" if key == "value" else "entity"
        self.edit(self._step("kind"), object_types.set_kind, self.subject, kind)

    def _set_mode(self, mode: str) -> None:
        self.edit(self._step("reference mode"), identifiers.set_reference_mode, self.subject, mode)

    def _choose_identifier(self, subject: str) -> None:
        IdentifierDialog(self, self.workspace, subject).open()

    def _open_definition(self) -> None:
        DefinitionDialog(self, self.workspace, self.subject).open()

    def _set_objectified(self, fact: str) -> None:
        step = self._step("objectification")
        self.edit(step, object_types.set_objectified, self.subject, fact or None)

    def _set_data_type(self, data_type: DataType) -> None:
        if holder := self._holder():
            self.edit(self._step("data type"), set_data_type, holder, data_type, canonical)

    def _set_values(self, text: str) -> None:
        if self.subject in self.schema.types:
            self.set_values(self._step("allowed values"), self._limited(), text)

    def _set_independent(self, on: bool) -> None:
        self.edit(self._step("independence"), object_types.set_independent, self.subject, on)

    def _set_personal(self, on: bool) -> None:
        self.edit(self._step("pronoun"), object_types.set_personal, self.subject, on)

    def _add_supertype(self, supertype: str) -> None:
        if supertype:
            step = f"Add supertype {self.schema.name_of(supertype)}"
            self.edit(step, add_subtyping, self.subject, supertype)

    def _remove_supertype(self, arrow: str) -> None:
        if present := self.schema.subtyping.get(arrow):
            step = f"Remove supertype {self.schema.name_of(present.supertype)}"
            self.remove(step, arrow, lambda: remove_subtyping(self.schema, arrow))


def _objectifiable(schema: Schema, type_id: str) -> list[tuple[str, str]]:
    options = [
        (fact.id, fact_phrase(schema, fact.id))
        for fact in schema.fact_types
        if fact.id == schema.types[type_id].objectifies
        or not (
            fact.id in schema.objectifier
            or is_reference_fact(schema, fact.id)
            or any(role.player in (type_id, "") for role in fact.roles)
        )
    ]
    return [("", "nothing"), *sorted(options, key=lambda option: option[1].casefold())]
