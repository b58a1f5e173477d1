"""Logs an unexpected error and says so, in place of a traceback that nobody sees."""

import sys
import traceback
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QObject, Qt, Signal

from ormcore.errors import OrmgridError
from ormgrid.files.current import CurrentFile
from ormgrid.files.journal import Journal
from ormgrid.files.saving import save
from ormgrid.files.settings import data_folder
from ormgrid.shell.prompts import Role, ask
from ormgrid.version import VERSION

_MAX_LOG_BYTES = 2**20


def log_path() -> Path:
    return data_folder() / "errors.log"


class CrashReporter(QObject):
    """Reports every error that escapes a slot, which Qt sends to `sys.excepthook`."""

    _raised = Signal(str, str)

    def __init__(self, current: CurrentFile, journal: Journal) -> None:
        super().__init__(current)
        self._current, self._journal = current, journal
        self._seen: set[str] = set()
        self._asking = False
        # Queued, since the error may come from another thread or from the middle of a repaint.
        self._raised.connect(self._report, Qt.ConnectionType.QueuedConnection)
        sys.excepthook = self.catch

    def catch(
        self, kind: type[BaseException], error: BaseException, trace: TracebackType | None
    ) -> None:
        """Logs and reports an error. A refusal that nobody caught is only shown."""
        if isinstance(error, OrmgridError):
            self._current.workspace.refused.emit(str(error))
            return
        _log("".join(traceback.format_exception(kind, error, trace)))
        with suppress(RuntimeError):  # the window has gone
            place = [*traceback.format_tb(trace), *getattr(error, "__notes__", ())]
            self._raised.emit(f"{kind.__name__}: {error}"[:300], "".join(place))

    def _report(self, summary: str, place: str) -> None:
        """An error that recurs, as one in painting does, gets one dialog and no more."""
        if self._asking or place in self._seen:
            self._current.workspace.message.emit(f"Unexpected error: {summary}")
            return
        self._seen.add(place)
        self._asking = True
        try:
            self._journal.flush()
            choice = ask(
                self._current.window,
                "ormgrid met an unexpected error. Your document is still open and can be saved.",
                f"{summary}\n\nThe details are in {log_path()}",
                {"Save": Role.AcceptRole, "Continue": Role.RejectRole},
            )
        finally:
            self._asking = False
        if choice == "Save":
            save(self._current)


def _log(details: str) -> None:
    path = log_path()
    with suppress(OSError):  # a full disk must not hide the dialog
        path.parent.mkdir(parents=True, exist_ok=True)
        if path.exists() and path.stat().st_size > _MAX_LOG_BYTES:
            path.replace(path.with_suffix(".old.log"))
        with path.open("a", encoding="utf-8", errors="backslashreplace") as log:
            log.write(f"{datetime.now():%Y-%m-%d %H:%M:%S} ormgrid {VERSION}\n{details}\n")
    if sys.stderr:  # a windowed launcher has none
        with suppress(OSError):
            sys.stderr.write(details)
