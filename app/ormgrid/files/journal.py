"""A copy of unsaved work on disk, which outlives a crash.

An entry is an ordinary document, a note of the file that it belongs to, and a lock that its window
holds. An entry whose lock can be taken was left by a window that died.
"""

import json
import os
from contextlib import suppress
from functools import partial
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QThreadPool, QTimer, Signal

from ormcore.atomic import WriteError, write_atomically
from ormcore.formats.document.stored import SUFFIX
from ormgrid.files.current import CurrentFile
from ormgrid.files.origin import Origin
from ormgrid.files.settings import data_folder
from ormgrid.files.work import serialise
from ormgrid.worker.job import Call, Job

_DELAY_MS = 300  # after the repaint, and once for a burst of edits


class JournalEntry:
    """The three files of one entry."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._note = path.with_suffix(".origin")
        self._lock = QLockFile(str(path.with_suffix(".lock")))
        self._lock.setStaleLockTime(0)  # a lock goes stale with its process, never with age
        self._held = False

    def claim(self) -> bool:
        """Takes the lock. False if a running window holds it."""
        self._held = self._held or self._lock.tryLock(0)
        return self._held

    def release(self) -> None:
        self._lock.unlock()
        self._held = False

    def write(self, data: bytes, origin: Origin) -> None:
        note = [origin.name, origin.path and str(origin.path), origin.digest]
        write_atomically(self._note, json.dumps(note).encode())
        write_atomically(self.path, data)

    def origin(self) -> Origin:
        try:
            name, path, digest = json.loads(self._note.read_bytes())
            return Origin(str(name), path and Path(path), digest)
        except (OSError, ValueError, TypeError):  # the work matters more than where it came from
            return Origin()

    def remove(self) -> None:
        drafts = self.path.parent.glob(f".{self.path.stem}.*.tmp")
        for file in (self.path, self._note, *drafts):
            with suppress(OSError):
                file.unlink()
        self.release()


def journal_folder() -> Path:
    return data_folder() / "recovery"


class Journal(QObject):
    """Keeps one window's entry in step with its unsaved changes."""

    _failed = Signal(str)

    def __init__(self, current: CurrentFile) -> None:
        super().__init__(current)
        self._current = current
        self._entry: JournalEntry | None = None
        self._serialising = Job(self)
        self._pool = QThreadPool(self, maxThreadCount=1)  # one thread keeps the writes in order
        self._timer = QTimer(self, singleShot=True, interval=_DELAY_MS)
        self._timer.timeout.connect(self._serialise)
        self._failed.connect(current.workspace.message)
        current.changed.connect(self._follow)
        current.about_to_save.connect(self.flush)
        current.workspace.undo_stack.indexChanged.connect(self._follow)

    def adopt(self, entry: JournalEntry) -> None:
        """Carries on in a claimed entry, so that recovered work is never off the disk."""
        self.discard()
        self._entry = entry
        self._follow()

    def flush(self) -> None:
        """Returns once the changes so far are on disk."""
        self._timer.stop()
        self._serialising.cancel()
        self.write_now()

    def write_now(self) -> None:
        """Writes the changes so far, if there are any. Any thread may call it."""
        from ormcore.formats.document.writer import document_bytes

        self._pool.waitForDone()
        if self._current.modified:
            entry, document = self._own_entry(), self._current.workspace.document
            self._write(entry, self._current.origin, document_bytes(document, entry.path))

    def discard(self) -> None:
        self._timer.stop()
        self._serialising.cancel()
        self._pool.waitForDone()
        if self._entry:
            self._entry.remove()
            self._entry = None

    def _follow(self) -> None:
        if not self._current.modified:
            self.discard()
        elif not self._timer.isActive():
            self._timer.start()

    def _own_entry(self) -> JournalEntry:
        self._entry = self._entry or JournalEntry(journal_folder() / (os.urandom(8).hex() + SUFFIX))
        return self._entry

    def _serialise(self) -> None:
        """The worker lays the document out, and a thread waits for the disk."""
        if self._serialising.running:
            self._timer.start()
            return
        entry, document = self._own_entry(), self._current.workspace.document
        write = partial(self._write, entry, self._current.origin)
        self._serialising.start(
            Call(serialise, document, entry.path),
            lambda data: self._pool.start(partial(write, data)),
            lambda error: self.write_now(),
        )

    def _write(self, entry: JournalEntry, origin: Origin, data: bytes) -> None:
        try:
            entry.path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            entry.claim()
            entry.write(data, origin)
        except (OSError, WriteError) as error:
            self._failed.emit(f"Unsaved changes would not survive a crash. {error}")
