"""The Schema menu. What its commands need is imported when they first run."""

from collections.abc import Callable

from ormgrid.editor.entry_field import EntryField
from ormgrid.shell.window import MainWindow
from ormgrid.workspace import Workspace


def subject_of(workspace: Workspace) -> str | None:
    """What the commands act on: the selection, or else the root of the grid."""
    return workspace.selection or (workspace.spec.tree.root.type if workspace.spec else None)


def add_schema_menu(window: MainWindow, entry: EntryField, inspect: Callable[[], None]) -> None:
    """Adds the commands of the Schema menu to a window."""
    workspace = window.workspace

    def add_type() -> None:
        from ormgrid.editor.dialogs.new_type import NewTypeDialog

        NewTypeDialog(window, workspace).open()

    def add_constraint() -> None:
        from ormgrid.editor.dialogs.constraint import ConstraintDialog

        ConstraintDialog(window, workspace, subject_of(workspace)).open()

    def delete_selection() -> None:
        from ormgrid.editor.changes import delete

        if workspace.selection:
            delete(window, workspace, workspace.selection)

    window.command("Schema", "Type a &Fact Type", entry.start, "Ctrl+K")
    window.command("Schema", "New &Object Type…", add_type)
    constrain = window.command("Schema", "Add &Constraint…", add_constraint, "Ctrl+Shift+K")
    window.menus["Schema"].addSeparator()
    window.command("Schema", "Edit in the &Inspector", inspect, "Ctrl+I", "Inspect")
    deletion = window.command(
        "Schema", "&Delete from the Schema…", delete_selection, "Ctrl+Shift+Del"
    )
    window.menus["Schema"].addSeparator()

    def enable() -> None:
        constrain.setEnabled(bool(workspace.schema.object_types))
        deletion.setEnabled(workspace.selection is not None)

    workspace.document_changed.connect(enable)
    workspace.selection_changed.connect(enable)
    enable()
