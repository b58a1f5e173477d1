"""`ormgrid migration`: the changes made to a schema that was read from SQL, as a script."""

from argparse import Namespace

from ormgrid.cli.sql import load_sql, write_output


def run(arguments: Namespace) -> int:
    from ormcore.formats.sql.migration.script import migration_script

    document = load_sql(arguments)
    write_output(migration_script(document), arguments, document)
    return 0
