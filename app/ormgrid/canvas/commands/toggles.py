"""Switches the constraint behind a bar or a dot."""

from PySide6.QtCore import QPoint

from ormcore.errors import EditError
from ormcore.language.readings import fact_phrase, player_names
from ormcore.schema.edits.constraints import toggle_mandatory, toggle_uniqueness
from ormgrid.canvas.commands.choices import Choice
from ormgrid.canvas.display import GridDisplay
from ormgrid.canvas.painting.parts import TablePart
from ormgrid.canvas.widgets.picker import Picker
from ormgrid.workspace import Workspace


def toggle(view: GridDisplay, part: TablePart, below: QPoint) -> None:
    workspace, schema = view.workspace, view.workspace.schema
    fact = schema.facts.get(part.group.fact or "")
    if fact is None:
        raise EditError("This table is derived. Change its constraint from the Schema menu.")
    if part.kind == "dot":
        verb = "Remove" if schema.mandatory_on(part.roles[0]) else "Add"
        step = f"{verb} mandatory in {fact_phrase(schema, fact.id)}"
        workspace.edit_schema(step, toggle_mandatory(schema, part.roles[0]))
    elif part.kind == "bar":
        _toggle_bar(workspace, part.roles)
    else:
        names = player_names(schema, fact, numbered=True)
        choices = [Choice(box.role, names[box.role]) for box in part.group.boxes]
        title = f"{fact_phrase(schema, fact.id, numbered=True)}: which roles are unique together?"
        Picker(view, title, choices, lambda roles: _add_bar(workspace, roles), True).open_at(below)


def _add_bar(workspace: Workspace, roles: list[str]) -> None:
    if _is_stated(workspace, tuple(roles)):
        raise EditError("Those roles have a uniqueness constraint already.")
    _toggle_bar(workspace, tuple(roles))


def _toggle_bar(workspace: Workspace, roles: tuple[str, ...]) -> None:
    schema = workspace.schema
    verb = "Remove" if _is_stated(workspace, roles) else "Add"
    phrase = fact_phrase(schema, schema.fact_of[roles[0]].id)
    workspace.edit_schema(f"{verb} uniqueness in {phrase}", toggle_uniqueness(schema, roles))


def _is_stated(workspace: Workspace, roles: tuple[str, ...]) -> bool:
    schema = workspace.schema
    stated = schema.uniqueness_of(schema.fact_of[roles[0]].id)
    return any(set(key.roles) == set(roles) for key in stated)
