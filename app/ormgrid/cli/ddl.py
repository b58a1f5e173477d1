"""`ormgrid ddl`: the tables of a database for any model."""

from argparse import Namespace

from ormcore.errors import OrmgridError
from ormcore.formats.overwrite import write_export
from ormgrid.cli.console import progress_line, tell
from ormgrid.cli.sql import load_for_tables, write_output

_DATABASE_ENDINGS = (".db", ".sqlite", ".sqlite3")


def run(arguments: Namespace) -> int:
    from ormcore.formats.sql.created import sqlite_database
    from ormcore.formats.sql.creation import write_ddl
    from ormcore.relational.dialects import usual_dialect

    document, output = load_for_tables(arguments), arguments.output
    is_database = output and output.suffix.lower() in _DATABASE_ENDINGS
    if is_database and arguments.to not in (None, "sqlite"):
        raise OrmgridError(f"{output}: only SQLite has database files. Write a .sql script.")
    dialect = "sqlite" if is_database else arguments.to or usual_dialect(document)
    with progress_line() as progress:
        creation = write_ddl(document, dialect, arguments.test_data, progress)
    if is_database:
        write_export(output, sqlite_database(creation.script), document, arguments.force)
    else:
        write_output(creation.script, arguments, document)
    for note in (*creation.notes, *[creation.summary] * bool(output)):
        tell(f"note: {note}")
    return 0
