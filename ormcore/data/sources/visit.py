"""Files that stay loaded, and further connections to them."""

from weakref import finalize

from ormcore.data.sources.database import Database, Limits
from ormcore.data.sources.files import Files
from ormcore.progress import Progress, silent


class Loaded:
    """Loaded files. They are closed once nothing refers to this, not even a visit."""

    def __init__(self, files: Database) -> None:
        self.files = files
        files.progress = silent
        finalize(self, files.close)

    def visit(self, limits: Limits, progress: Progress) -> Database:
        return _Visit(self, limits, progress)


class _Visit(Files):
    """It shares the loaded tables, and has its own statement, progress and cancel."""

    def __init__(self, loaded: Loaded, limits: Limits, progress: Progress) -> None:
        files, self._loaded = loaded.files, loaded
        vars(self).update(vars(files))
        Database.__init__(self, files.location, limits, progress)
        self.catalog, self.notes = files.catalog, list(files.notes)
        self._connection = self._connection.cursor()
        self._connection.execute("SET TimeZone = 'UTC'; SET enable_progress_bar = false")

    def _disconnect(self) -> None:
        self._connection.close()
