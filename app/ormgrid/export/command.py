"""Asks where to export the grid on show, and writes it there."""

import re

from ormcore.atomic import WriteError, write_atomically
from ormcore.errors import OrmgridError
from ormcore.formats.document.writer import refuse_protected
from ormgrid.export.formats import FORMATS
from ormgrid.export.writing import exported
from ormgrid.files.current import CurrentFile
from ormgrid.shell import prompts
from ormgrid.shell.window import MainWindow

_UNFIT_FOR_FILE_NAMES = re.compile(r'[\x00-\x1f<>:"/\\|?*]')


def export_grid(window: MainWindow, format_name: str) -> None:
    workspace, kind = window.workspace, FORMATS[format_name]
    grid, document = workspace.grid, workspace.document
    if grid is None or workspace.stale:
        raise OrmgridError("The grid's examples are not ready. Export it once they are.")
    stem = _UNFIT_FOR_FILE_NAMES.sub("_", grid.spec.name)[:60].strip(". ") or "Grid"
    suggestion = prompts.last_folder() / f"{stem}{kind.suffixes[0]}"
    path = prompts.choose_to_save(window, "Export Grid", suggestion, kind.title)
    if path is None:
        return
    current = window.findChild(CurrentFile)
    try:
        refuse_protected(document, path)
        if current and current.origin.path and current.origin.path.resolve() == path.resolve():
            raise WriteError(path, "this is the open document; choose another name")
        write_atomically(path, exported([grid], format_name))
    except OrmgridError as error:
        prompts.tell(window, "The grid was not exported.", str(error))
    else:
        workspace.message.emit(f"Exported to {path}")
