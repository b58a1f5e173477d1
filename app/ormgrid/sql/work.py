"""What the worker process does for the SQL menu. Each function imports its own code."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from ormcore.errors import InputError
from ormcore.progress import Progress

if TYPE_CHECKING:
    from ormcore.document import Dialect, Document
    from ormcore.formats.sql.created import Creation
    from ormcore.formats.sql.testdata.output import DataSet


def migration_texts(document: Document, progress: Progress) -> tuple[str, str, str]:
    """A summary, the script, and its online form if it has one."""
    from ormcore.formats.sql.migration.script import write_migration

    migration = write_migration(document, progress=progress)
    safe = "If a row breaks a new rule, the script changes nothing and names that rule."
    summary = "\n".join([safe] * migration.alters + [*migration.warnings])
    online = write_migration(document, online=True).script if migration.has_online_form else ""
    return summary, migration.script, online


def make_tables(
    document: Document, dialect: Dialect, with_rows: bool, progress: Progress
) -> Creation:
    from ormcore.formats.sql.creation import write_ddl

    return write_ddl(document, dialect, with_rows, progress)


def make_test_data(document: Document, progress: Progress) -> DataSet:
    from ormcore.formats.sql.testdata.generate import generate_test_data

    return generate_test_data(document, progress)


def read_as(
    document: Document, path: Path, dialect: Dialect, progress: Progress
) -> tuple[Document, list[str]]:
    """The document on its script as read in a dialect, and what could not be kept."""
    from ormcore.formats.document.reload import rebased
    from ormcore.formats.load import load

    progress("Reading the file…")
    fresh = load(path, dialect)
    if fresh.source is None or fresh.source.dialect != dialect:
        raise InputError(str(path), "only a script can be read in another dialect.")
    return rebased(document, fresh)
