"""Asks where to export the grid on show, and writes it there."""

from ormcore.errors import OrmgridError
from ormcore.tables.model import ALL_AIDS
from ormgrid.canvas.display import GridDisplay
from ormgrid.canvas.shown_grid import ShownGrid
from ormgrid.export.formats import FORMATS
from ormgrid.export.writing import exported
from ormgrid.files.exporting import choose_export_path, save_export
from ormgrid.shell import prompts
from ormgrid.shell.window import MainWindow
from ormgrid.workspace import Workspace

_CHOICES = {
    "Invented Examples": prompts.Role.AcceptRole,
    "Real Rows": prompts.Role.ActionRole,
    "Cancel": prompts.Role.RejectRole,
}


def export_grid(window: MainWindow, format_name: str) -> None:
    """Exports the current grid with the marks and the words as they are in the window."""
    workspace, kind = window.workspace, FORMATS[format_name]
    view = window.findChild(GridDisplay)
    shown: Workspace | ShownGrid = workspace
    if view and view.shown.is_real:
        explanation = "A file with real rows gives their values to everybody who gets it."
        choice = prompts.ask(window, "Which rows should the file have?", explanation, _CHOICES)
        if choice == "Cancel":
            return
        shown = view.shown if choice == "Real Rows" else workspace
    grid = shown.grid
    if grid is None or shown.stale:
        raise OrmgridError("The grid's examples are not ready. Export it once they are.")
    suggestion = prompts.suggested_path(grid.spec.name, kind.suffixes[0])
    path = choose_export_path(window, "Export Grid", suggestion, kind.title)
    if path is None:
        return
    try:
        data = exported([grid], format_name, view.tables.aids if view else ALL_AIDS)
        if save_export(window, {path: data}):
            workspace.message.emit(f"Exported to {path}")
    except OrmgridError as error:
        prompts.tell(window, "The grid was not exported.", str(error))
