"""`ormgrid migration`: the changes made to a schema that was read from SQL, as a script."""

from argparse import Namespace

from ormgrid.cli.console import tell
from ormgrid.cli.sql import load_sql, write_output


def run(arguments: Namespace) -> int:
    from ormcore.formats.sql.migration.script import write_migration

    document = load_sql(arguments)
    migration = write_migration(document, arguments.online)
    write_output(migration.script, arguments, document)
    for warning in migration.warnings:
        tell(f"note: {warning}")
    return 0
