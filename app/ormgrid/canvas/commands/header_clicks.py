"""What a click on a button, a mark or the words of a header does, and preparing for it."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QMenu

from ormcore.document import Document, GridSpec
from ormcore.errors import EditError, OrmgridError
from ormcore.examples.memo import Memo
from ormcore.language.readings import fact_phrase, player_names
from ormcore.schema.model import Schema
from ormgrid.canvas.commands.choices import Choice, role_choices
from ormgrid.canvas.commands.edits import Edit, Edits
from ormgrid.canvas.display import GridDisplay
from ormgrid.canvas.painting.parts import TablePart
from ormgrid.canvas.widgets.picker import Picker
from ormgrid.shell.plain import menu_text
from ormgrid.workspace import Workspace

_last_edit: Memo[tuple[Document, TablePart, Edit | None]] = Memo(1)


def click(view: GridDisplay, part: TablePart, below: QPoint) -> None:
    """Makes a part's edit, or opens the list of its choices at a point on the screen."""
    edits = Edits(view.workspace)
    if edit := _edit_of(edits, part):
        view.workspace.apply(*edit)
    elif part.kind in ("extend", "title"):
        _offer_roles(view, edits, part, below)
    elif part.kind == "new_bar":
        _offer_key(view, edits, part, below)
    elif part.kind in ("count", "sharing"):
        _offer_wordings(view, edits, part, below)


def likely_grid(workspace: Workspace, part: TablePart) -> tuple[Schema, GridSpec] | None:
    """The grid that a click on a part leads to; for a ▸, by the first entry of its list."""
    edits = Edits(workspace)
    edit = _edit_of(edits, part)
    if part.kind == "extend" and part.column:
        first = role_choices(edits.schema, edits.spec.tree, part.column)[:1]
        edit = edits.of_extension(part.column, [choice.value for choice in first])
    return edit and _grid_after(workspace, edit)


def _edit_of(edits: Edits, part: TablePart) -> Edit | None:
    """A part's edit. A click takes the one that was worked out while the pointer rested."""
    document, key = edits.workspace.document, edits.workspace.current
    known = _last_edit.find(key, lambda old: old[0] is document and old[1] is part)
    return (known or _last_edit.keep(key, (document, part, edits.of_part(part))))[2]


def _grid_after(workspace: Workspace, edit: Edit) -> tuple[Schema, GridSpec]:
    return edit.document.schema, edit.document.grids[workspace.current]


def _prepare(workspace: Workspace, edit: Callable[[], Edit]) -> None:
    workspace.prepare(lambda: _grid_after(workspace, edit()))


def _offer_roles(view: GridDisplay, edits: Edits, part: TablePart, below: QPoint) -> None:
    column, workspace = part.column, view.workspace
    if column is None or not column.can_extend:
        raise EditError(f"{column.title if column else 'This'} has no more roles to add.")
    extension = partial(edits.of_extension, column)
    choices = role_choices(edits.schema, edits.spec.tree, column)
    title = f"Extend {column.title}"
    picker = Picker(view, title, choices, lambda picks: workspace.apply(*extension(picks)))
    picker.considered.connect(lambda picks: _prepare(workspace, partial(extension, picks)))
    picker.open_at(below)


def _offer_key(view: GridDisplay, edits: Edits, part: TablePart, below: QPoint) -> None:
    def add(roles: Sequence[str]) -> None:
        if edits.has_key(roles):
            raise EditError("Those roles have a uniqueness constraint already.")
        view.workspace.apply(*edits.of_key(roles))

    schema, fact = edits.schema, part.group.fact or ""
    names = player_names(schema, schema.facts[fact], numbered=True)
    choices = [Choice(box.role, names[box.role]) for box in part.group.boxes]
    title = f"{fact_phrase(schema, fact, numbered=True)}: which roles are unique together?"
    Picker(view, title, choices, add, together=True).open_at(below)


def _offer_wordings(view: GridDisplay, edits: Edits, part: TablePart, below: QPoint) -> None:
    workspace, wordings = view.workspace, edits.wordings(part)
    if not wordings:
        raise EditError("An objectified fact has exactly one player for each of its roles.")

    def apply(edit: Callable[[], Edit]) -> None:
        try:
            workspace.apply(*edit())
        except OrmgridError as refusal:
            workspace.refused.emit(str(refusal))

    menu = QMenu(view)
    menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    menu.setAccessibleName("Cardinality")
    for wording in wordings:
        edit = partial(edits.of_wording, part, wording)
        action = menu.addAction(menu_text(wording.text))
        action.triggered.connect(lambda _=False, edit=edit: apply(edit))
        action.hovered.connect(partial(_prepare, workspace, edit))
    workspace.document_changed.connect(menu.close)
    view.pointer.hover(None)
    menu.popup(below)
