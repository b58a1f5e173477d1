"""`ormgrid testdata` and `ormgrid migration`: SQL for a schema that was read from SQL."""

import sys
from argparse import Namespace
from pathlib import Path

from ormcore.document import Document
from ormcore.errors import InputError
from ormcore.formats.load import load
from ormcore.formats.overwrite import write_export
from ormgrid.cli.console import progress_line, tell


def run(arguments: Namespace) -> int:
    from ormcore.formats.sql.testdata.generate import generate_test_data
    from ormcore.formats.sql.testdata.output import as_csv, write_csv_folder

    document, output = _load_sql(arguments), arguments.output
    with progress_line() as progress:
        data = generate_test_data(document, progress)
    by_name = "csv" if output and (output.suffix.lower() == ".csv" or output.is_dir()) else "sql"
    if (arguments.format or by_name) == "sql":
        _write(data.script, output, document)
    elif output and (output.is_dir() or not (output.suffix or output.exists())):
        write_csv_folder(data, output, document)
    else:
        _write(as_csv(data), output, document)
    for warning in data.warnings:
        tell(f"note: {warning}")
    return 0


def run_migration(arguments: Namespace) -> int:
    from ormcore.formats.sql.migration.script import migration_script

    document = _load_sql(arguments)
    _write(migration_script(document), arguments.output, document)
    return 0


def _load_sql(arguments: Namespace) -> Document:
    document = load(arguments.file, arguments.dialect)
    if document.source is None or document.source.format != "sql":
        cause = "this command needs a SQL schema, or a document that was made from one."
        raise InputError(str(arguments.file), cause)
    return document


def _write(text: str, output: Path | None, document: Document) -> None:
    """Output that goes on to a database is UTF-8, whatever the console's encoding."""
    if output:
        write_export(output, text.encode(), document)
    elif sys.stdout.isatty():
        sys.stdout.write(text)
    else:
        sys.stdout.buffer.write(text.encode())
