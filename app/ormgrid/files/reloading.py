"""Reload Source. A server is contacted only once the user has named it in this window."""

from functools import partial
from pathlib import Path

from ormcore.document import Document, is_url
from ormcore.errors import OrmgridError
from ormcore.formats.locations import ModelLocation
from ormgrid.files.current import CurrentFile
from ormgrid.files.opening import retry_with_password
from ormgrid.files.work import reload_source
from ormgrid.shell.progress_dialog import after_dialogs, show_progress
from ormgrid.shell.prompts import tell
from ormgrid.worker.job import Call


def reload(current: CurrentFile, compare: bool = False) -> None:
    """Reads the source again in the worker, and takes it in as one undo step."""
    source = current.workspace.document.source
    if source is None:
        return
    if not is_url(source.path):
        _reload_from(current, Path(source.path), compare)
    elif current.server and str(current.server) == source.path:
        _reload_from(current, current.server, compare)
    else:
        from ormgrid.files.servers import choose_server

        if url := choose_server(current.window, "Reload from a Server", source.path):
            _reload_from(current, url, compare)


def _reload_from(current: CurrentFile, location: ModelLocation, compare: bool) -> None:
    window, workspace, before = current.window, current.workspace, current.workspace.document
    name = location.name

    def apply(outcome: tuple[Document, list[str]]) -> None:
        document, losses = outcome
        if workspace.document is not before:  # the user has worked on meanwhile
            _reload_from(current, location, compare)
            return
        current.server = None if isinstance(location, Path) else location
        current.named = location if isinstance(location, Path) else None
        nothing_to_save = not current.modified and current.origin.path is None
        workspace.apply(f"Reload {name}", document)
        if workspace.data and workspace.data.location == str(location):
            workspace.use_data(workspace.data)  # a spreadsheet's rows have changed with it
        if nothing_to_save:
            workspace.undo_stack.setClean()
        workspace.message.emit(f"Reloaded {name}.")
        if losses:
            tell(window, f"Reloaded {name}.", "These could not be kept:", losses)
        current.reloaded.emit(before, compare)

    def report(error: OrmgridError) -> None:
        if not retry_with_password(
            current, location, error, partial(_reload_from, compare=compare)
        ):
            tell(window, f"{name} could not be reloaded.", str(error))

    work = Call(reload_source, before, location)
    current.reading.start(work, after_dialogs(window, apply), report)
    show_progress(window, current.reading, f"Reloading {name}")
