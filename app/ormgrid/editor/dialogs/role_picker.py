"""A searchable list in which roles are ticked, in an order that counts."""

from collections.abc import Iterable, Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QListWidgetItem

from ormcore.language.readings import fact_phrase, role_phrase
from ormcore.schema.identification import is_reference_fact
from ormcore.schema.model import Schema
from ormgrid.canvas.widgets.filtered_list import FilteredList

_KEY, _TEXT = Qt.ItemDataRole.UserRole, Qt.ItemDataRole.UserRole + 1


class RolePicker(FilteredList):
    """A list of roles, subtypings and types to tick. `picked` has them in the order ticked."""

    changed = Signal()

    def __init__(self, schema: Schema) -> None:
        super().__init__("Search the roles", "Roles")
        self.items.ensurePolished()  # else the rows get their padding late, under the first click
        self._schema = schema
        self._item: dict[str, QListWidgetItem] = {}
        self._pressed = Qt.CheckState.Unchecked
        self.picked: list[str] = []
        self.single = False  # whether a tick takes the place of the last one
        self.items.itemChanged.connect(self._ticked)
        self.items.itemPressed.connect(self._press)
        self.items.itemClicked.connect(self._click)
        self.entered.connect(self._toggle_current)

    def offer(self, subjects: Iterable[str]) -> None:
        """Lists roles, subtypings and object types."""
        self.items.blockSignals(True)
        self.clear()
        self._item = {}
        for subject in subjects:
            item = self._item[subject] = self.add(_text(self._schema, subject))
            item.setData(_KEY, subject)
            item.setData(_TEXT, item.text())
            item.setCheckState(Qt.CheckState.Unchecked)
        self.items.blockSignals(False)
        self.refilter()
        self.pick(self.picked)

    def pick(self, subjects: Sequence[str]) -> None:
        earlier, self.picked = (
            self.picked,
            [subject for subject in subjects if subject in self._item],
        )
        self.items.blockSignals(True)
        for subject in (key for key in (*earlier, *self.picked) if key in self._item):
            item, ticked = self._item[subject], subject in self.picked
            number = f"{self.picked.index(subject) + 1}.  " if ticked and not self.single else ""
            item.setCheckState(Qt.CheckState.Checked if ticked else Qt.CheckState.Unchecked)
            item.setText(number + item.data(_TEXT))
        self.items.blockSignals(False)

    def _ticked(self, item: QListWidgetItem) -> None:
        subject = item.data(_KEY)
        others = [] if self.single else [other for other in self.picked if other != subject]
        self.pick([*others, subject] if item.checkState() == Qt.CheckState.Checked else others)
        self.changed.emit()

    def _press(self, item: QListWidgetItem) -> None:
        self._pressed = item.checkState()

    def _click(self, item: QListWidgetItem) -> None:
        """A click on the text ticks too. One on the box has done so already."""
        if item.checkState() == self._pressed:
            self._toggle_current()

    def _toggle_current(self) -> None:
        if item := self.current():
            ticked = item.checkState() == Qt.CheckState.Checked
            item.setCheckState(Qt.CheckState.Unchecked if ticked else Qt.CheckState.Checked)


def _text(schema: Schema, subject: str) -> str:
    return (
        f"The type {schema.name_of(subject)}"
        if subject in schema.types
        else role_phrase(schema, subject)
    )


def nearest_first(schema: Schema, subject: str | None) -> list[str]:
    """Every role, subtyping and object type: those of a subject, then its neighbours', then all."""
    fact = schema.facts.get(subject or "")
    near = {role.player for role in fact.roles} if fact else {subject}

    def fact_rank(fact_id: str) -> tuple[bool, bool, bool, str]:
        touches = any(role.player in near for role in schema.facts[fact_id].roles)
        folded = is_reference_fact(schema, fact_id)
        return fact_id != subject, not touches, folded, fact_phrase(schema, fact_id).casefold()

    roles = [
        role
        for fact_type in sorted(schema.facts, key=fact_rank)
        for role in schema.facts[fact_type].role_ids
    ]
    arrows = [arrow.id for arrow in schema.subtypings if arrow.supertype == subject]
    own = [subject] if subject and subject in schema.types else []
    return list(dict.fromkeys([*own, *arrows, *roles, *schema.subtyping, *schema.types]))
