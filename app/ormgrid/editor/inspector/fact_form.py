"""The inspector's form for a fact type."""

from ormcore.language.entry.reading_text import parse_reading, reading_text
from ormcore.language.readings import player_names
from ormcore.schema.edits import fact_types, object_types
from ormcore.schema.identification import value_type_of
from ormcore.schema.model import Schema
from ormgrid.editor.inspector.form import VALUES_HINT, Form, type_options
from ormgrid.editor.widgets.fields import ChoiceBox, TextField
from ormgrid.editor.widgets.rows import REMOVE, Rows
from ormgrid.workspace import Workspace


class FactForm(Form):
    """The fields for the readings, roles and constraints of one fact type."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._role = ""
        self._readings = Rows("reading", {REMOVE: self._remove_reading}, self._change_reading)
        self._new_reading = TextField("Add a reading", self._add_reading, "Add a reading")
        self._name = TextField("Name", self._rename)
        self._nesting = TextField("Objectified as", self._objectify, "name of a type")
        self._roles = ChoiceBox("Role", self._show_role)
        self._player = ChoiceBox("Played by", self._set_player)
        self._role_name = TextField("Role name", self._name_role)
        self._values = TextField("Allowed values", self._set_values, VALUES_HINT)
        self._lay_out()

    def _lay_out(self) -> None:
        self.rows.addRow(self._readings)
        self.rows.addRow(self._new_reading)
        self.rows.addRow("Name", self._name)
        self.rows.addRow("Objectified as", self._nesting)
        self.add_constraint_rows()
        self.add_heading("Roles")
        self.rows.addRow("Role", self._roles)
        self.rows.addRow("Played by", self._player)
        self.rows.addRow("Role name", self._role_name)
        self.rows.addRow("Allowed values", self._values)
        self.add_text_rows()
        self.add_delete_button("Delete this fact type…")

    def show_subject(self, subject: str) -> None:
        super().show_subject(subject)
        schema, fact = self.schema, self.schema.facts[subject]
        texts = [reading_text(schema, subject, reading) for reading in fact.readings]
        self._readings.show_rows([(str(at), text) for at, text in enumerate(texts)])
        self._new_reading.show_value("")
        self._name.show_value(fact.name)
        nesting = schema.objectifier.get(subject)
        self._nesting.show_value(nesting.name if nesting else "")
        for field in (self._roles, self._player, self._role_name, self._values):
            self.rows.setRowVisible(field, bool(fact.roles))
        if fact.roles:
            self._show_role(self._role if self._role in fact.role_ids else fact.role_ids[0])

    def _show_role(self, role: str) -> None:
        schema, shown = self.schema, self.schema.roles[role]
        self._role = role
        names = player_names(schema, schema.fact_of[role], numbered=True)
        self._roles.show_options(names.items(), role)
        unset = [] if shown.player else [("", "nothing yet")]
        self._player.show_options(unset + type_options(schema, lambda _: True), shown.player)
        self._role_name.show_value(shown.name)
        self._values.show_value(self.values_of(role))
        self.rows.setRowVisible(self._values, value_type_of(schema, shown.player) is not None)

    def _add_reading(self, text: str) -> None:
        def add(schema: Schema) -> Schema:
            reading = parse_reading(schema, self.subject, text)
            return fact_types.add_reading(schema, self.subject, reading)

        self.edit(f"Add reading {text}", add)

    def _change_reading(self, index: str, text: str) -> None:
        def change(schema: Schema) -> Schema:
            reading = parse_reading(schema, self.subject, text)
            return fact_types.change_reading(schema, self.subject, int(index), reading)

        self.edit(f"Change reading to {text}", change)

    def _remove_reading(self, index: str) -> None:
        self.edit("Remove reading", fact_types.remove_reading, self.subject, int(index))

    def _rename(self, name: str) -> None:
        self.edit(f"Rename to {name.strip()}", fact_types.rename_fact_type, self.subject, name)

    def _objectify(self, name: str) -> None:
        nesting = self.schema.objectifier.get(self.subject)
        if nesting is None:
            self.edit(f"Objectify as {name.strip()}", object_types.objectify, self.subject, name)
        elif name.strip():
            self.edit(f"Rename to {name.strip()}", object_types.rename_type, nesting.id, name)
        else:
            step = f"Remove objectification {nesting.name}"
            self.edit(step, object_types.set_objectified, nesting.id, None)

    def _set_player(self, player: str) -> None:
        if player:
            step = f"Change player to {self.schema.name_of(player)}"
            self.edit(step, fact_types.set_player, self._role, player)

    def _name_role(self, name: str) -> None:
        self.edit("Set role name", fact_types.set_role_name, self._role, name)

    def _set_values(self, text: str) -> None:
        self.set_values("Set allowed values of role", self._role, text)
