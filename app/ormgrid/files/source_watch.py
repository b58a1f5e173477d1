"""Notices when the imported file or folder changes on disk, and offers to reload it."""

from pathlib import Path

from PySide6.QtCore import QEvent, QFileSystemWatcher, QObject, QTimer

from ormcore.data.in_use import may_look_at
from ormcore.formats.document.sources import digest_of
from ormgrid.files.current import CurrentFile
from ormgrid.files.reloading import reload
from ormgrid.shell.prompts import Role, ask

_DELAY_MS = 400  # another program may write a file in several steps


class SourceWatch(QObject):
    """Asks once for each new version of the imported file whether to reload it."""

    def __init__(self, current: CurrentFile) -> None:
        super().__init__(current)
        self._current = current
        self._offered: str | None = None  # the digest that the user was last asked about
        self._timer = QTimer(self, singleShot=True, interval=_DELAY_MS)
        self._timer.timeout.connect(self._check)
        self._watcher = QFileSystemWatcher(self)
        self._watcher.fileChanged.connect(lambda: self._timer.start())
        self._watcher.directoryChanged.connect(lambda: self._timer.start())
        current.workspace.document_loaded.connect(self._restart)
        current.window.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Coming back to the window also catches what a watcher misses, as on a network drive."""
        if event.type() == QEvent.Type.WindowActivate:
            self._timer.start()
        return False

    def _restart(self) -> None:
        self._offered = None
        self._timer.start()

    def _check(self) -> None:
        # A file that is replaced must be watched anew.
        if watched := self._watcher.files() + self._watcher.directories():
            self._watcher.removePaths(watched)
        current, source = self._current, self._current.workspace.document.source
        if source is None or not may_look_at(source.path, current.named, current.origin.path):
            return
        if (digest := digest_of(Path(source.path))) is None:
            return
        self._watcher.addPath(source.path)
        if digest not in (source.sha256, self._offered) and self._current.window.isActiveWindow():
            self._offered = digest
            self._offer(Path(source.path))

    def _offer(self, path: Path) -> None:
        choice = ask(
            self._current.window,
            f"{path.name} has changed since it was imported. Reload it?",
            "Your grids, example values, answers and schema edits stay where they still apply. "
            "You can undo the reload.",
            {
                "Reload": Role.AcceptRole,
                "Reload and Compare": Role.AcceptRole,
                "Not Now": Role.RejectRole,
            },
        )
        if choice != "Not Now":
            reload(self._current, compare=choice != "Reload")
