"""`ormgrid testdata`: rows for a SQL schema's own tables, or for those that `ddl` writes."""

from argparse import Namespace

from ormgrid.cli.console import progress_line, tell
from ormgrid.cli.sql import load_for_tables, write_output


def run(arguments: Namespace) -> int:
    from ormcore.formats.sql.testdata.generate import generate_test_data
    from ormcore.formats.sql.testdata.output import as_csv, csv_warnings, write_csv_folder
    from ormcore.relational.dialects import usual_dialect

    document, output = load_for_tables(arguments), arguments.output
    has_tables = document.source and document.source.dialect and not arguments.separate
    dialect = arguments.to or (None if has_tables else usual_dialect(document))
    with progress_line() as progress:
        data = generate_test_data(document, progress, dialect)
    by_name = "csv" if output and (output.suffix.lower() == ".csv" or output.is_dir()) else "sql"
    is_sql = (arguments.format or by_name) == "sql"
    if is_sql:
        write_output(data.script, arguments, document)
    elif output and (output.is_dir() or not (output.suffix or output.exists())):
        write_csv_folder(data, output, document, arguments.force)
    else:
        write_output(as_csv(data), arguments, document)
    for warning in (*data.warnings, *(() if is_sql else csv_warnings(data))):
        tell(f"note: {warning}")
    return 0
