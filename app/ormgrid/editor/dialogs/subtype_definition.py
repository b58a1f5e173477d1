"""The dialog that defines a subtype by conditions joined with "and" and "or"."""

from collections.abc import Callable

from PySide6.QtWidgets import QHBoxLayout, QLineEdit, QVBoxLayout, QWidget

from ormcore.language.conditions import condition_phrase
from ormcore.language.constraints import verbalize_constraint
from ormcore.language.english import listing, with_article
from ormcore.language.entry.value_lists import parse_values, values_text
from ormcore.schema.constraints import Has, definition
from ormcore.schema.edits.subtype_rules import define_subtype
from ormcore.schema.model import Schema
from ormcore.schema.subtype_rules import (
    definition_of,
    one_of,
    plain_alternatives,
    possible_conditions,
    takes_values,
)
from ormcore.values.domains.data_types import data_type_at
from ormgrid.editor.dialogs.edit_dialog import EditDialog, PendingEdit
from ormgrid.editor.widgets.fields import UNLIMITED, ChoiceBox, button, small_button
from ormgrid.shell.plain import plain_label
from ormgrid.workspace import Workspace


class ConditionRow(QWidget):
    """One condition: how it joins the one before it, what it is about, and its values."""

    def __init__(self, schema: Schema, options: list[Has], changed: Callable[[], None]) -> None:
        super().__init__()
        self._schema, self._options = schema, options
        self.joint = ChoiceBox("And or or", lambda _: changed())
        self.joint.setMinimumContentsLength(3)
        self.subject = ChoiceBox("Condition", lambda _: changed())
        self.values = QLineEdit(maxLength=UNLIMITED)
        self.values.setAccessibleName("Values")
        self.values.textEdited.connect(lambda: changed())
        self.row = QHBoxLayout(self)
        self.row.setContentsMargins(0, 0, 0, 0)
        for widget, stretch in ((self.joint, 0), (self.subject, 3), (self.values, 2)):
            self.row.addWidget(widget, stretch)

    def show_condition(self, joint: str, shown: Has) -> None:
        alike = (o for o in self._options if o.subject == shown.subject)
        option = next((o for o in alike if shown.value_role in (None, o.value_role)), None)
        if option is None:  # a file may state what the list does not offer
            self._options = [*self._options, option := shown.but(ranges=())]
        texts = [(str(at), self._text(o)) for at, o in enumerate(self._options)]
        self.joint.show_options([("and", "and"), ("or", "or")], joint)
        self.subject.show_options(texts, str(self._options.index(option)))
        self.values.setText(values_text(shown.ranges))

    def condition(self) -> Has:
        """The condition as it stands, or an EditError that says what is wrong with its values."""
        option = self._options[self.subject.currentIndex()]
        self.values.setEnabled(takes_values(self._schema, option))
        self.values.setPlaceholderText("any, or such as F or 65.." * self.values.isEnabled())
        text = self.values.text() if self.values.isEnabled() else ""
        ranges = parse_values(text, data_type_at(self._schema, option.valued))
        return option.but(ranges=ranges) if ranges else Has(subject=option.subject)

    def _text(self, option: Has) -> str:
        phrase, role = condition_phrase(self._schema, option), option.value_role
        if role and len(self._schema.fact_of[role].roles) > 2:
            return f"{phrase}, by {self._schema.name_of(self._schema.player[role])}"
        return phrase


class DefinitionDialog(EditDialog):
    """A list of conditions, in which "and" binds more tightly than "or"."""

    def __init__(self, parent: QWidget, workspace: Workspace, subtype: str) -> None:
        schema = workspace.schema
        super().__init__(parent, workspace, f"Definition of {schema.name_of(subtype)}")
        self._subtype, self._options = subtype, possible_conditions(schema, subtype)
        self.rows: list[ConditionRow] = []
        self._list = QVBoxLayout()
        above = listing(with_article(schema.name_of(t)) for t in schema.supertypes(subtype))
        if rule := schema.types[subtype].derivation:
            self.body.addWidget(plain_label(f"This replaces the rule “{rule.text}”."))
        self.body.addWidget(plain_label(f"Each {schema.name_of(subtype)} is {above} that…"))
        self.body.addLayout(self._list)
        self.more = button("Add a condition", lambda: self._add("and", self._options[0]))
        self.more.setEnabled(bool(self._options))
        self.body.addWidget(self.more)
        self.body.addStretch()
        present = definition_of(schema, subtype)
        stated = plain_alternatives(present.then) if present else None
        if present and stated is None:  # the list cannot show "not" or a comparison
            text = f"This replaces the rule “{verbalize_constraint(schema, present)}”"
            self.body.insertWidget(0, plain_label(text))
        for alternative in stated or [tuple(self._options[:1])]:
            for at, condition in enumerate(alternative):
                self._add("and" if at else "or", condition)
        self.resize(640, 280)
        self.review()

    def proposal(self) -> PendingEdit:
        groups: list[list[Has]] = []
        for row in self.rows:
            row.joint.setVisible(bool(groups))
            if not groups or row.joint.currentData() == "or":
                groups.append([])
            groups[-1].append(row.condition())
        stated = definition(self._subtype, one_of(groups))
        after = define_subtype(self.workspace.schema, self._subtype, stated.then)
        step = f"Define {after.name_of(self._subtype)}"
        return PendingEdit(step, after, verbalize_constraint(after, stated))

    def _add(self, joint: str, condition: Has) -> None:
        row = ConditionRow(self.workspace.schema, self._options, self.review)
        row.show_condition(joint, condition)
        row.row.addWidget(small_button("×", "Remove this condition", lambda: self._remove(row)))
        self.rows.append(row)
        self._list.addWidget(row)
        self.review()

    def _remove(self, row: ConditionRow) -> None:
        self.rows.remove(row)
        row.hide()
        row.deleteLater()
        self.review()
