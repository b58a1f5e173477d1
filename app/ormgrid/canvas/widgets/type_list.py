"""The searchable list of types. Picking one shows a grid of it."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QListWidgetItem, QVBoxLayout, QWidget

from ormcore.forest.offers import grid_roots
from ormcore.language.readings import fact_phrase
from ormcore.schema.model import Schema
from ormgrid.canvas.commands.tab_edits import showing
from ormgrid.canvas.widgets.filtered_list import FilteredList
from ormgrid.shell.plain import plain_label
from ormgrid.workspace import Workspace

_ID = Qt.ItemDataRole.UserRole

_Entry = tuple[str, str, str]  # id, text and heading


class TypeList(QWidget):
    def __init__(self, workspace: Workspace, attempt: Callable[[Callable[[], object]], None]):
        super().__init__()
        self._workspace = workspace
        self._listed: tuple[object, ...] = ()
        self._item: dict[str, QListWidgetItem] = {}
        self.list = FilteredList("Search the schema", "Types")
        self.notice = plain_label()
        self.notice.setEnabled(False)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(8, 10, 6, 4)
        layout.addWidget(self.list)
        layout.addWidget(self.notice)
        self.list.search.textChanged.connect(self._refresh)
        self.list.entered.connect(lambda: attempt(self._pick))
        self.list.items.itemClicked.connect(lambda: attempt(self._pick))
        workspace.document_loaded.connect(self.list.search.clear)
        workspace.document_changed.connect(self._refresh)
        workspace.selection_changed.connect(self._follow)
        workspace.current_changed.connect(self._follow)
        self._refresh()

    def current_type(self) -> str | None:
        """The type of the current entry; for a fact type, its first player."""
        item, schema = self.list.current(), self._workspace.schema
        fact = schema.facts.get(item.data(_ID)) if item else None
        return fact.roles[0].player if fact else item.data(_ID) if item else None

    def _pick(self) -> None:
        workspace, item, type_id = self._workspace, self.list.current(), self.current_type()
        if item is None or type_id is None:
            return
        subject = item.data(_ID)
        document, index = showing(workspace.document, workspace.current, type_id)
        saved = workspace.undo_stack.isClean()
        workspace.apply(f"Show {workspace.schema.name_of(type_id)}", document, index)
        if saved:  # just looking round is no work that could be lost
            workspace.undo_stack.setClean()
        workspace.turn_to(index)
        workspace.select(subject)

    def _refresh(self) -> None:
        schema, searching = self._workspace.schema, bool(self.list.search.text().strip())
        listed = (schema.object_types, schema.fact_types, searching)
        if listed != self._listed:
            self._listed = listed
            self.list.clear()
            self._item = {}
            for subject, text, heading in _entries(schema, searching):
                self._item[subject] = self.list.add(text, heading)
                self._item[subject].setData(_ID, subject)
            if searching:
                self.list.refilter()
        self.notice.setText("Nothing matches." if searching else "There are no types yet.")
        self.notice.setVisible(not self.list.shown() if searching else not self._item)
        self._follow()

    def _follow(self) -> None:
        spec, selected = self._workspace.spec, self._workspace.selection or ""
        item = self._item.get(selected) or self._item.get(spec.tree.root.type if spec else "")
        if item and not self.list.search.text():
            self.list.items.setCurrentItem(item)


def _entries(schema: Schema, searching: bool) -> list[_Entry]:
    """A search also finds the value types of reference modes, and the fact types."""
    roots = set(grid_roots(schema))
    types = sorted(schema.object_types, key=lambda each: each.name.casefold())
    folded = {t.id for t in types if t.kind == "value" and schema.roles_of(t.id)} - roots
    entries = [(t.id, t.name, "") for t in types if t.id not in folded]
    if searching:
        entries += [(t.id, t.name, "Reference values") for t in types if t.id in folded]
        facts = (each.id for each in schema.fact_types if each.complete)
        entries += [(each, fact_phrase(schema, each), "Fact types") for each in facts]
    return entries
