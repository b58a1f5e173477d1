"""Makes an edit one named undo step, after asking if it would take more than was meant."""

from PySide6.QtWidgets import QWidget

from ormcore.grid_edits import with_first_grid
from ormcore.language.entry.entering import Entered
from ormcore.language.losses import losses
from ormcore.language.readings import title_of
from ormcore.schema.edits.deletion import delete_fact_type, delete_type
from ormcore.schema.model import Schema
from ormgrid.editor.grid_updates import edited, grid_losses, showing
from ormgrid.shell.prompts import Role, ask
from ormgrid.workspace import Workspace

_MOST_SHOWN = 12  # types and fact types of one paste that are brought into grids


def change(
    parent: QWidget, workspace: Workspace, step: str, schema: Schema, meant: str = ""
) -> bool:
    """Whether the edit was made. `meant` is the element that the user asked to remove."""
    if schema == workspace.schema:
        return True
    if not _agreed(parent, workspace, step, schema, meant):
        return False
    workspace.apply(step, edited(workspace.document, schema))
    return True


def _agreed(parent: QWidget, workspace: Workspace, step: str, schema: Schema, meant: str) -> bool:
    lost = losses(workspace.schema, schema, meant) + grid_losses(workspace.document, schema)
    verb = step.split()[0]
    choices = {verb: Role.AcceptRole, "Cancel": Role.RejectRole}
    return not lost or ask(parent, f"{step}?", "This goes with it:", choices, lost) == verb


def add_entered(parent: QWidget, workspace: Workspace, entered: Entered) -> bool:
    """Adds what was typed, brings it into the grid and selects it."""
    step = f"{'Show' if entered.schema is workspace.schema else 'Add'} {entered.title}"
    if not _agreed(parent, workspace, step, entered.schema, ""):
        return False
    document = edited(workspace.document, entered.schema)
    current = max(min(workspace.current, len(document.grids) - 1), 0)
    subjects = list(dict.fromkeys(entered.subjects))
    if len(subjects) > _MOST_SHOWN:  # a whole model opens as a file does
        document = with_first_grid(document)
    for subject in subjects if len(subjects) <= _MOST_SHOWN else ():
        document, current = showing(document, current, subject)
    workspace.apply(step, document, current)
    if 0 < len(subjects) <= _MOST_SHOWN:
        workspace.select(entered.subjects[-1])
    return True


def merge(parent: QWidget, workspace: Workspace, wrong: str, right: str) -> None:
    """Merges one type into another, after asking."""
    from ormcore.formats.document.type_merge import merged

    before = workspace.document
    old, new = (before.schema.name_of(type_id) for type_id in (wrong, right))
    document, lost = merged(before, wrong, right)
    why = f"There is already a type called {new}. It would take over the fact types of {old}."
    choices = {"Merge": Role.AcceptRole, "Cancel": Role.RejectRole}
    why += " This goes with it:" * bool(lost)
    if ask(parent, f"Merge {old} into {new}?", why, choices, lost) == "Merge":
        workspace.apply(f"Merge {old} into {new}", document)
        workspace.select(right)


def delete(parent: QWidget, workspace: Workspace, subject: str) -> None:
    """Deletes an object type or a fact type, after asking if more would go with it."""
    schema = workspace.schema
    after = (delete_type if subject in schema.types else delete_fact_type)(schema, subject)
    step = f"Delete {title_of(schema, subject)}"
    if change(parent, workspace, step, after, subject):
        workspace.message.emit(f"Deleted {title_of(schema, subject)}. Undo brings it back.")
