"""The window's data: choosing it, opening it, noticing that it has changed, and letting it go."""

from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, QTimer, Signal

from ormcore.data.in_use import DataInUse, is_remote, short_name, stamp
from ormcore.document import DataLink, is_url
from ormcore.errors import OrmgridError
from ormgrid.data import work
from ormgrid.shell.window import MainWindow
from ormgrid.worker.job import Call, Job, Priority
from ormgrid.worker.limits import memory_cap

if TYPE_CHECKING:
    from ormcore.data.outline import Outline

_LOOK_MS = 1500


class CurrentData(QObject):
    """Tries data before the workspace gets it, and sets aside data that cannot be read."""

    changed = Signal()  # anything that the status bar shows
    met_nothing = Signal()  # the data that the user has just chosen has no name of the model's

    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        self.window, self.workspace = window, window.workspace
        self.failure = ""  # why the document's data is not in use
        self.trying = Job(self)  # data that the user has just named
        self.opening = Job(self, Priority.BACKGROUND)  # the data in use, whatever brought it
        self._path: str | None = None  # the document's
        self._stopped: DataLink | None = None  # whose corrections come back with the same data
        self._read = self._seen = stamp(None)  # of the files: when read, and at the last look
        self._looking = QTimer(self, interval=_LOOK_MS)
        self._looking.timeout.connect(self._look)
        self.opening.progressed.connect(self.changed)
        self.workspace.document_loaded.connect(self._forget)
        self.workspace.document_changed.connect(self._follow_document)
        self.workspace.data_changed.connect(self._follow_data)

    def use(self, data: DataInUse) -> None:
        """Opens some data, and makes it the document's if that works."""
        from ormgrid.shell.progress_dialog import after_dialogs, show_progress

        document, data = self.workspace.document, replace(data, megabytes=memory_cap())
        link = self._link_to(data)
        self.trying.start(
            Call(work.outline, replace(document, data=link), data),
            after_dialogs(self.window, partial(self._adopt, data)),
            after_dialogs(self.window, partial(self._refuse, data)),
        )
        show_progress(self.window, self.trying, f"Opening {short_name(data.location)}")

    def refresh(self) -> None:
        """Reads the rows again. A server that has not been allowed is shown to the user first."""
        data, link = self.workspace.data, self.workspace.document.data
        if data is None and link:
            data = DataInUse(link.path)
            if is_url(link.path):
                from ormgrid.data.server_dialog import ask_server

                data = ask_server(self.window, "Connect", link.path)
        if data:
            self.use(data)

    def stop(self) -> None:
        """An undo brings the location back, but contacts no server, and knows no password."""
        workspace = self.workspace
        self.trying.cancel()
        self._stopped, data = workspace.document.data, workspace.data
        if data and is_remote(data.location):
            workspace.set_data_aside()
        workspace.apply("Stop Using Data", replace(workspace.document, data=None))

    def _link_to(self, data: DataInUse) -> DataLink:
        link = self.workspace.document.data or self._stopped
        if link and link.path == data.location:
            return link
        return DataLink(path=data.location, matches=link.matches if link else ())

    def _adopt(self, data: DataInUse, outline: "Outline") -> None:
        from ormcore.data.outline import without

        link, own = self._link_to(data), self.workspace.document.data
        self.workspace.use_data(data, own if own == link else without(link, outline.stale))
        total = len(outline.tables)
        met = f"{total - len(outline.unmet_tables):,} of {total:,} table{'s' * (total != 1)}"
        self.workspace.message.emit(f"Using {short_name(data.location)}: the model meets {met}.")
        if outline.places and not outline.meets_anything:
            self.met_nothing.emit()

    def _refuse(self, data: DataInUse, error: OrmgridError) -> None:
        from ormcore.data.sources.urls import PasswordNeeded
        from ormgrid.data.server_dialog import ask_password, ask_server
        from ormgrid.shell.prompts import tell

        again = None
        if isinstance(error, PasswordNeeded):
            again = ask_password(self.window, data)
        elif is_url(data.location):
            again = ask_server(self.window, "Connect", data.location, str(error))
        else:
            tell(self.window, "This data cannot be used.", str(error))
        if again:
            self.use(again)

    def _forget(self) -> None:
        self.trying.cancel()
        self._stopped = None

    def _follow_document(self) -> None:
        link = self.workspace.document.data
        if (path := link.path if link else None) != self._path:
            self._path, self.failure = path, ""
            if path and not is_remote(path):
                self._read = self._seen = stamp(path)
                self._looking.start()
            else:
                self._looking.stop()
        self.changed.emit()

    def _follow_data(self) -> None:
        if data := self.workspace.data:
            self.failure, self._read = "", stamp(data.location)
            self.opening.start(Call(work.load, data), lambda _: None, self._set_aside)
        else:
            self.opening.start(work.free_files, lambda _: None, speculative=True)
        self.changed.emit()

    def _set_aside(self, error: OrmgridError) -> None:
        self.failure = str(error)
        self.workspace.set_data_aside()
        self.workspace.message.emit(f"The data cannot be read. {error}")

    def _look(self) -> None:
        """Files that have changed are read again once they rest, so not while they are written."""
        before, self._seen = self._seen, stamp(self._path)
        if self._path and before == self._seen != self._read:
            self.workspace.use_data(self.workspace.data or DataInUse(self._path))
