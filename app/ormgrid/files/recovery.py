"""Offers back the work of a window that died."""

from datetime import datetime
from pathlib import Path

from ormcore.errors import InputError
from ormcore.formats.document.stored import SUFFIX
from ormgrid.files.current import CurrentFile
from ormgrid.files.journal import Journal, JournalEntry, journal_folder
from ormgrid.files.saving import may_leave
from ormgrid.shell.prompts import Role, ask, tell

_CHOICES = {"Recover": Role.AcceptRole, "Discard": Role.DestructiveRole, "Later": Role.RejectRole}


def offer_recovery(current: CurrentFile, journal: Journal) -> bool:
    """Offers each abandoned entry, newest first, until one is taken. False if there is none."""
    found = False
    for path in sorted(journal_folder().glob(f"*{SUFFIX}"), key=_written_at, reverse=True):
        entry = JournalEntry(path)
        if entry.claim() and path.exists():
            found = True
            if _offer(current, journal, entry):
                break
        entry.release()
    return found


def _written_at(path: Path) -> float:
    try:
        return path.stat().st_mtime
    except OSError:  # another window has just saved
        return 0


def _offer(current: CurrentFile, journal: Journal, entry: JournalEntry) -> bool:
    origin = entry.origin()
    when = datetime.fromtimestamp(_written_at(entry.path)).strftime("%Y-%m-%d at %H:%M")
    headline = f"ormgrid stopped with unsaved changes to {origin.name}, last made on {when}."
    choice = ask(
        current.window, headline, "Recover them? No file changes until you save.", _CHOICES
    )
    if choice == "Discard":
        entry.remove()
    return choice == "Recover" and may_leave(current) and _recover(current, journal, entry)


def _recover(current: CurrentFile, journal: Journal, entry: JournalEntry) -> bool:
    from ormcore.formats.load import load

    try:
        document = load(entry.path)
    except InputError as error:
        tell(current.window, "The changes could not be read. Their file is kept.", str(error))
        return False
    try:
        current.replace(document, entry.origin(), modified=True)
    finally:
        journal.adopt(entry)
    return True
