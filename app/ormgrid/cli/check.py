"""`ormgrid check`: the sizes and the problems of a model."""

import json
from argparse import Namespace
from collections.abc import Iterator
from contextlib import ExitStack

from ormcore.export.widths import aligned, clipped, one_line, visible, wrapped
from ormcore.findings.as_data import as_data
from ormcore.findings.check import CheckReport, check
from ormcore.findings.finding import Finding, in_order
from ormcore.findings.problems import details, problems, tally, title_of, unchecked_rows
from ormgrid.cli.console import progress_line, terminal_width
from ormgrid.cli.opening import model_and_rows

_WIDEST_CELL = 40


def run(arguments: Namespace) -> int:
    """Prints the report. Returns 1 if it has an error, and else 0."""
    rows = None
    with progress_line() as progress, ExitStack() as stack:
        document, database = model_and_rows(arguments, stack, progress)
        if database is not None:
            from ormcore.findings.rows import check_data  # few checks need the code for rows

            rows = check_data(document, database)
        stack.close()  # a server need not wait for the solver
        report = check(document.schema, progress)
        of_rows = rows.findings if rows else unchecked_rows(document)
        findings = in_order([*problems(document, report), *of_rows])
    if arguments.format == "json":
        data = as_data(report, findings) | ({"data": rows.as_data()} if rows else {})
        print(json.dumps(data, ensure_ascii=False, indent=1))
    else:
        about = [one_line(rows.summary), *map(_indented, rows.notes), ""] if rows else []
        print("\n".join([*about, *_lines(report, findings, arguments.file.name)]))
    return int(any(finding.severity == "error" for finding in findings))


def _lines(report: CheckReport, findings: tuple[Finding, ...], file: str) -> Iterator[str]:
    schema = report.schema
    bounded = {t: size for t in schema.types if (size := report.sizes[t]) is not None}
    if bounded:
        yield "Sizes (at most; other object types are unbounded)"
        width = len(f"{max(bounded.values()):,}")
        for size, name in sorted((size, schema.name_of(t)) for t, size in bounded.items()):
            yield f"  {size:>{width},}  {one_line(name)}"
        yield ""
    for finding in findings:
        yield one_line(f"{finding.severity}: {finding.kind}: {title_of(schema, finding.subject)}")
        yield from map(_indented, details(schema, finding))
        for excerpt in finding.rows.excerpts if finding.rows else ():
            yield from _table([excerpt.columns, *excerpt.rows])
        if finding.fix:
            yield _indented(f"Fix, in the window's Problems panel: {finding.fix.title}")
        yield ""
    yield one_line(f"{file}: {tally(findings)}")


def _table(rows: list[tuple[str | None, ...]]) -> Iterator[str]:
    """Real rows in columns."""
    cells = ([clipped(visible(cell), _WIDEST_CELL) for cell in row] for row in rows)
    return (f"    {line}".rstrip() for line in aligned(cells))


def _indented(text: str) -> str:
    return wrapped(text, "  ", terminal_width())
