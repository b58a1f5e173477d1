"""`ormgrid examples`: fills grids, and prints or exports them."""

import sys
from argparse import Namespace
from collections.abc import Sequence

from ormcore.document import Document, GridSpec
from ormcore.errors import OrmgridError
from ormcore.export.widths import one_line
from ormcore.formats.load import load
from ormcore.progress import Progress
from ormcore.schema.model import Schema
from ormcore.tables.grid import Grid, fill_grid
from ormcore.tables.model import Aids
from ormgrid.cli.console import progress_line, tell, terminal_width
from ormgrid.cli.grid_choice import chosen_grids, why_no_grids
from ormgrid.cli.notes import tell_notes
from ormgrid.export.formats import format_of
from ormgrid.export.writing import exported


def run(arguments: Namespace) -> int:
    output = arguments.output
    format_name = arguments.format or (output and format_of(output)) or "text"
    if format_name in ("png", "pdf") and output is None and sys.stdout.isatty():
        raise OrmgridError(f"A terminal cannot show a {format_name.upper()} file. Give -o PATH.")
    document = load(arguments.file, arguments.dialect)
    if output:
        from ormcore.formats.overwrite import check_export_path, write_export

        check_export_path(output, document)
    specs = chosen_grids(document, arguments)
    if not specs:
        reason = why_no_grids(document.schema)
        if format_name in ("png", "pdf", "svg"):
            raise OrmgridError(reason)
        if format_name == "text" and not output:
            print(one_line(reason))
            tell_notes(document)
            return 0
        tell(reason)
    with progress_line() as progress:
        if arguments.data is None:
            grids = [_filled(document.schema, specs, at, progress) for at in range(len(specs))]
        else:
            grids = _with_real_rows(document, specs, arguments, progress)
    aids = Aids(marks=not arguments.no_marks, words=not arguments.no_words)
    if output:
        write_export(output, exported(grids, format_name, aids), document, arguments.force)
    else:
        _print(grids, format_name, aids)
    tell_notes(document)
    return 0


def _filled(schema: Schema, specs: Sequence[GridSpec], at: int, progress: Progress) -> Grid:
    place = f"Grid {at + 1} of {len(specs)}, {specs[at].name}"
    progress(place)
    return fill_grid(schema, specs[at], lambda step: progress(f"{place}: {step}"))


def _with_real_rows(
    document: Document, specs: Sequence[GridSpec], arguments: Namespace, progress: Progress
) -> list[Grid]:
    from ormcore.data.grids.grid import real_grids
    from ormgrid.cli.data import open_named

    with open_named(arguments.data, arguments.timeout, progress) as database:
        return real_grids(document, database, specs)


def _print(grids: Sequence[Grid], format_name: str, aids: Aids) -> None:
    """Prints text and JSON as lines. The other formats are files, so a pipe gets their bytes."""
    if format_name == "text":
        from ormcore.export.as_text import as_text

        sys.stdout.write(as_text(grids, terminal_width(), aids=aids))
    elif format_name == "json":
        from ormcore.export.as_json import as_json

        sys.stdout.write(as_json(grids))
    elif sys.stdout.isatty():
        sys.stdout.write(exported(grids, format_name, aids).decode("utf-8-sig"))
    else:
        sys.stdout.buffer.write(exported(grids, format_name, aids))
    sys.stdout.flush()
