"""`ormgrid check`: the sizes and the problems of a model."""

import json
import textwrap
from argparse import Namespace
from collections.abc import Iterator

from ormcore.export.widths import one_line
from ormcore.findings.as_data import as_data
from ormcore.findings.check import CheckReport, check
from ormcore.findings.finding import Finding
from ormcore.findings.problems import details, problems, tally, title_of
from ormcore.formats.load import load
from ormgrid.cli.console import progress_line, terminal_width

_WIDEST = 100


def run(arguments: Namespace) -> int:
    """Prints the report. Returns 1 if it has an error, and else 0."""
    document = load(arguments.file, arguments.dialect)
    with progress_line() as progress:
        report = check(document.schema, progress)
        findings = problems(document, report)
    if arguments.format == "json":
        print(json.dumps(as_data(report, findings), ensure_ascii=False, indent=1))
    else:
        print("\n".join(_lines(report, findings, arguments.file.name)))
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
        if finding.fix:
            yield _indented(f"Fix, in the window's Problems panel: {finding.fix.title}")
        yield ""
    yield one_line(f"{file}: {tally(findings)}")


def _indented(text: str) -> str:
    """A paragraph, wrapped for a terminal only, so that a pipe gets it on one line."""
    width = terminal_width()
    if width is None:
        return f"  {one_line(text)}"
    wrapped = max(min(width, _WIDEST) - 1, 20)
    return textwrap.fill(one_line(text), wrapped, initial_indent="  ", subsequent_indent="  ")
