"""The searchable list of types. Picking one shows a grid of it."""

from collections.abc import Callable, Container, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Literal, NamedTuple

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import (
    QListWidgetItem,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QVBoxLayout,
    QWidget,
)

from ormcore.document import GridSpec
from ormcore.forest.offers import grid_roots
from ormcore.language.readings import fact_phrase
from ormcore.schema.model import Schema
from ormgrid.canvas.commands.tab_edits import showing
from ormgrid.canvas.painting.fonts import font, text_width
from ormgrid.canvas.widgets.filtered_list import FilteredList
from ormgrid.shell.plain import plain_label, tip_text
from ormgrid.shell.theme import colours
from ormgrid.workspace import Workspace

if TYPE_CHECKING:
    from ormcore.findings.finding import Finding

DEPTH, BADGES = Qt.ItemDataRole.UserRole + 1, Qt.ItemDataRole.UserRole + 2
_INDENT, _DEEPEST, _GAP = 12, 4, 6


@dataclass(frozen=True, slots=True)
class Badge:
    """A short sign at the end of an entry."""

    text: str
    ink: Literal["bad", "warning", "good", "muted"]  # the name of a colour in the theme
    meaning: str


class TypeDelegate(QStyledItemDelegate):
    """Reads an entry's depth from the role `DEPTH`, and its badges from `BADGES`."""

    def paint(
        self,
        painter: QPainter,
        option: QStyleOptionViewItem,
        index: QModelIndex | QPersistentModelIndex,
    ) -> None:
        entry = QStyleOptionViewItem(option)
        self.initStyleOption(entry, index)
        badges: tuple[Badge, ...] = index.data(BADGES) or ()
        rect = entry.rect.adjusted(_INDENT * min(index.data(DEPTH) or 0, _DEEPEST), 0, 0, 0)
        room = rect.width() - 20 - sum(text_width(badge.text, "small") + _GAP for badge in badges)
        entry.rect = rect
        entry.text = entry.fontMetrics.elidedText(entry.text, Qt.TextElideMode.ElideRight, room)
        style = entry.widget.style()
        style.drawControl(QStyle.ControlElement.CE_ItemViewItem, entry, painter, entry.widget)
        painter.save()
        painter.setFont(font("small"))
        right = rect.right()
        for badge in badges:
            right -= text_width(badge.text, "small") + _GAP
            painter.setPen(getattr(colours(), badge.ink))
            painter.drawText(right, rect.center().y() + 5, badge.text)
        painter.restore()


_ID = Qt.ItemDataRole.UserRole


class _Entry(NamedTuple):
    subject: str
    text: str
    heading: str
    depth: int = 0


class TypeList(QWidget):
    """Entity and value types with their subtypes, their problems and whether they are reviewed."""

    def __init__(self, workspace: Workspace, attempt: Callable[[Callable[[], object]], None]):
        super().__init__()
        self._workspace = workspace
        self._listed: tuple[object, ...] = ()
        self._item: dict[str, QListWidgetItem] = {}
        self._problems: dict[str, list[Finding]] = {}
        self._reviewed: Container[str] = ()
        self.list = FilteredList("Search the schema", "Types")
        self.list.items.setItemDelegate(TypeDelegate(self))
        self.notice = plain_label()
        self.notice.setEnabled(False)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(8, 10, 6, 4)
        layout.addWidget(self.list)
        layout.addWidget(self.notice)
        self.list.search.textChanged.connect(self._refresh)
        self.list.entered.connect(lambda: attempt(self._pick))
        self.list.pointed_at.connect(self._prepare)
        self.list.items.itemClicked.connect(lambda: attempt(self._pick))
        workspace.document_loaded.connect(self.list.search.clear)
        workspace.document_changed.connect(self._refresh)
        workspace.selection_changed.connect(self._follow)
        workspace.current_changed.connect(self._follow)
        self._refresh()

    def current_type(self) -> str | None:
        """The type of the current entry; for a fact type, its first player."""
        item = self.list.current()
        return _root_for(self._workspace.schema, item.data(_ID)) if item else None

    def show_problems(self, findings: Iterable["Finding"]) -> None:
        """Marks the types that have errors or warnings. A fact type's go to its first player."""
        self._problems = {}
        for finding in (found for first in findings for found in (first, *first.consequences)):
            if finding.severity != "note":
                subject = _root_for(self._workspace.schema, finding.subject)
                self._problems.setdefault(subject, []).append(finding)
        self._show_badges()

    def show_reviewed(self, types: Container[str]) -> None:
        """Ticks the types that have been reviewed."""
        self._reviewed = types
        self._show_badges()

    def _show_badges(self) -> None:
        for subject, item in self._item.items():
            badges = tuple(self._badges(subject))
            if badges != tuple(item.data(BADGES) or ()):
                item.setData(BADGES, badges)
                said = [item.text(), *(badge.meaning for badge in badges)]
                item.setToolTip(tip_text(". ".join(said)))
                item.setData(Qt.ItemDataRole.AccessibleTextRole, ". ".join(said))

    def _badges(self, subject: str) -> Iterator[Badge]:
        if findings := self._problems.get(subject):
            errors = [finding for finding in findings if finding.severity == "error"]
            more = f" (and {len(findings) - 1} more)" * (len(findings) > 1)
            meaning = (errors or findings)[0].message.rstrip(".") + more
            yield Badge("✕", "bad", meaning) if errors else Badge("⚠", "warning", meaning)
        if subject in self._reviewed:
            yield Badge("✓", "good", "Reviewed")

    def _prepare(self, item: QListWidgetItem | None) -> None:
        subject = item.data(_ID) if item else None
        self._workspace.prepare(partial(self._grid_of, subject) if subject else None)

    def _grid_of(self, subject: str) -> tuple[Schema, GridSpec] | None:
        workspace, schema = self._workspace, self._workspace.schema
        if (root := _root_for(schema, subject)) not in schema.types:
            return None
        document, index = showing(workspace.document, workspace.current, root)
        return schema, document.grids[index]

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
        listed = (schema.object_types, schema.fact_types, schema.subtypings, searching)
        if listed != self._listed:
            self._listed = listed
            self.list.clear()
            self._item = {}
            for entry in _entries(schema, searching):
                item = self._item[entry.subject] = self.list.add(entry.text, entry.heading)
                item.setData(_ID, entry.subject)
                item.setData(DEPTH, 0 if searching else entry.depth)
            self._show_badges()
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


def _root_for(schema: Schema, subject: str) -> str:
    fact = schema.facts.get(subject)
    return fact.roles[0].player if fact and fact.roles else subject


def _entries(schema: Schema, searching: bool) -> list[_Entry]:
    """Each subtype under its first supertype. A search also finds reference values and facts."""
    roots = set(grid_roots(schema))
    types = sorted(schema.object_types, key=lambda subject: subject.name.casefold())
    folded = {t.id for t in types if t.kind == "value" and schema.roles_of(t.id)} - roots
    under: dict[str, list[str]] = {}
    for subject in types:
        if subject.id not in folded:
            above = (t for t in schema.supertypes(subject.id) if t not in folded)
            under.setdefault(next(above, f"/{subject.kind}"), []).append(subject.id)
    entries: list[_Entry] = []
    for kind, heading in (("entity", "Entity types"), ("value", "Value types")):
        stack = [(type_id, 0) for type_id in reversed(under.get(f"/{kind}", []))]
        while stack:
            type_id, depth = stack.pop()
            entries.append(_Entry(type_id, schema.name_of(type_id), heading, depth))
            stack += [(subtype, depth + 1) for subtype in reversed(under.get(type_id, []))]
    if searching:
        entries += [_Entry(t.id, t.name, "Reference values") for t in types if t.id in folded]
        facts = (fact.id for fact in schema.fact_types if fact.complete)
        entries += [_Entry(fact, fact_phrase(schema, fact), "Fact types") for fact in facts]
    return entries
