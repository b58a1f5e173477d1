"""The dialog for a rule that holds where a condition does, and for a subtype's definition."""

from PySide6.QtWidgets import QCheckBox, QFrame, QScrollArea, QVBoxLayout, QWidget

from ormcore.errors import EditError
from ormcore.language.constraints import verbalize_constraint
from ormcore.language.english import listing, with_article
from ormcore.language.entry.condition_fields import option_text, tests_about
from ormcore.schema.constraints import Conditional, Has, definition
from ormcore.schema.constraints.conditions import ALWAYS
from ormcore.schema.edits.constraints import add_constraint, replace_constraint
from ormcore.schema.edits.subtypes import define_subtype
from ormcore.schema.subtype_rules import definition_of, possible_conditions
from ormcore.values.domains.data_types import is_text
from ormgrid.editor.dialogs.edit_dialog import EditDialog, PendingEdit
from ormgrid.editor.widgets.conditions import ConditionEditor
from ormgrid.editor.widgets.fields import ChoiceBox
from ormgrid.shell.plain import plain_label
from ormgrid.workspace import Workspace

_FORMS = (
    ("then", "then it…"),
    ("both_ways", "then, and only then, it…"),
    ("unique", "then no other such one has the same…"),
)


class _ConditionDialog(EditDialog):
    """A dialog whose rows scroll, since a condition may have many."""

    def __init__(self, parent: QWidget, workspace: Workspace, title: str) -> None:
        super().__init__(parent, workspace, title)
        area, page = QScrollArea(widgetResizable=True), QWidget()
        area.setFrameShape(QFrame.Shape.NoFrame)
        self.page = QVBoxLayout(page)
        self.page.setContentsMargins(0, 0, 0, 0)
        area.setWidget(page)
        self.body.addWidget(area)


class DefinitionDialog(_ConditionDialog):
    """The condition under which an instance of its supertypes is in a subtype."""

    def __init__(self, parent: QWidget, workspace: Workspace, subtype: str) -> None:
        schema = workspace.schema
        super().__init__(parent, workspace, f"Definition of {schema.name_of(subtype)}")
        self._subtype, present = subtype, definition_of(schema, subtype)
        offered = possible_conditions(schema, subtype)
        self.then = ConditionEditor(schema, offered, present.then if present else None, self.review)
        above = listing(with_article(schema.name_of(t)) for t in schema.supertypes(subtype))
        if rule := schema.types[subtype].derivation:
            self.page.addWidget(plain_label(f"This replaces the rule “{rule.text}”."))
        self.page.addWidget(plain_label(f"Each {schema.name_of(subtype)} is {above} that…"))
        self.page.addWidget(self.then)
        self.page.addStretch()
        self.resize(720, 300)
        self.review()

    def proposal(self) -> PendingEdit:
        if not self.then.rows:
            raise EditError("It has no condition.")
        stated = definition(self._subtype, self.then.condition())
        after = define_subtype(self.workspace.schema, self._subtype, stated.then)
        step = f"Define {after.name_of(self._subtype)}"
        return PendingEdit(step, after, verbalize_constraint(after, stated))


class RuleDialog(_ConditionDialog):
    """A new rule or key for those instances of a type that meet a condition, or a `present` one."""

    def __init__(
        self, parent: QWidget, workspace: Workspace, about: str, present: Conditional | None = None
    ) -> None:
        schema, name = workspace.schema, workspace.schema.name_of(about)
        super().__init__(parent, workspace, f"Rule about {name}")
        self._about, self._present = about, present
        offered = tests_about(schema, about)
        where, then = (present.where, present.then) if present else (None, None)
        key = present.unique if present else None
        optional_first = sorted(offered, key=lambda has: schema.is_mandatory(has.subject))
        self.where = ConditionEditor(schema, offered, where, self.review)
        self.then = ConditionEditor(
            schema, optional_first, then if key is None else None, self.review
        )
        self.form = ChoiceBox("What follows", lambda _: self.review())
        both_ways = "both_ways" if present and present.both_ways else "then"
        self.form.show_options(_FORMS, both_ways if key is None else "unique")
        self._key, self._parts = QWidget(), dict[Has, QCheckBox]()
        self._offer_key([*(key or ()), *(has for has in offered if has.value_role)], key or ())
        self.ignore_case = QCheckBox("&Ignoring case: “Ann” and “ann” are the same")
        self.ignore_case.setChecked(bool(present and present.ignore_case))
        self.ignore_case.toggled.connect(lambda: self.review())
        self.deontic = QCheckBox("&Deontic: it ought to hold, but can be broken")
        self.deontic.setChecked(bool(present and present.deontic))
        self.deontic.toggled.connect(lambda: self.review())
        opening = plain_label(f"If {with_article(name)}…")
        for widget in (opening, self.where, self.form, self.then, self._key, self.ignore_case):
            self.page.addWidget(widget)
        self.page.addStretch()
        self.body.addWidget(self.deontic)
        self.resize(720, 440)
        self.review()

    def _offer_key(self, parts: list[Has], ticked: tuple[Has, ...]) -> None:
        schema, layout = self.workspace.schema, QVBoxLayout(self._key)
        nouns = {part: schema.name_of(schema.player[part.valued]) for part in parts}
        for part, noun in nouns.items():
            is_clear = list(nouns.values()).count(noun) == 1
            text = noun if is_clear else f"{noun} ({option_text(schema, part)})"
            box = self._parts[part] = QCheckBox(text.replace("&", "&&"))
            box.setChecked(part in ticked)
            box.toggled.connect(lambda: self.review())
            layout.addWidget(box)

    def review(self) -> None:
        is_key = self.form.currentData() == "unique"
        self.then.setVisible(not is_key)
        self._key.setVisible(is_key)
        self.ignore_case.setVisible(is_key)
        self.ignore_case.setEnabled(self._has_text_in_key())
        super().review()

    def _ticked(self) -> tuple[Has, ...]:
        return tuple(part for part, box in self._parts.items() if box.isChecked())

    def _has_text_in_key(self) -> bool:
        texts = (is_text(self.workspace.schema, part.valued) for part in self._ticked())
        return self.form.currentData() == "unique" and any(texts)

    def proposal(self) -> PendingEdit:
        schema, form = self.workspace.schema, self.form.currentData()
        rule = (self._present or Conditional(id="", about=self._about)).but(
            where=self.where.condition(),
            then=ALWAYS if form == "unique" else self.then.condition(),
            both_ways=form == "both_ways",
            unique=self._ticked() if form == "unique" else None,
            ignore_case=self.ignore_case.isChecked() and self._has_text_in_key(),
            deontic=self.deontic.isChecked(),
        )
        edit = replace_constraint if self._present else add_constraint
        after = schema if rule == self._present else edit(schema, rule)
        step = f"{'Change' if self._present else 'Add'} conditional rule"
        return PendingEdit(step, after, verbalize_constraint(schema, rule))
