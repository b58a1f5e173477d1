"""`ormgrid check`: the sizes and the problems of a model."""

import json
import textwrap
from argparse import Namespace
from collections import Counter
from collections.abc import Iterator

from ormcore.export.widths import one_line
from ormcore.formats.load import load
from ormcore.schema.model import Schema
from ormcore.sizing.findings import Report, check
from ormcore.sizing.plausibility.finding import Finding
from ormgrid.analysis.problems import details, problems, tally, title_of
from ormgrid.cli.console import prints_utf8, progress_line, terminal_width

_WIDEST = 100


def run(arguments: Namespace) -> int:
    document = load(arguments.file)
    with progress_line() as progress:
        report = check(document.schema, progress)
        findings = problems(document, report)
    if arguments.format == "json":
        print(json.dumps(_as_data(report, findings), ensure_ascii=not prints_utf8(), indent=1))
    else:
        print("\n".join(_lines(report, findings, arguments.file.name)))
    return int(any(each.severity == "error" for each in findings))


def _as_data(report: Report, findings: tuple[Finding, ...]) -> dict[str, object]:
    names = _distinct_names(report.schema)

    def entry(finding: Finding, cause: Finding) -> dict[str, object]:
        return {
            "kind": finding.kind,
            "severity": finding.severity,
            "subject": names.get(finding.subject, finding.subject),
            "constraints": finding.constraints,
            "message": finding.message,
            "examine": [names[each] for each in finding.examine],
            "follows": None if finding is cause else names.get(cause.subject, cause.subject),
        }

    found = [each for each in findings if each.kind != "import"]
    notes = [each for each in findings if each.kind == "import"]
    return {
        "format": 1,
        "sizes": {names[each]: size for each, size in report.sizes.items()},
        "findings": [
            entry(each, cause) for cause in found for each in (cause, *cause.consequences)
        ],
        "import_notes": [{"subject": each.subject, "message": each.message} for each in notes],
    }


def _distinct_names(schema: Schema) -> dict[str, str]:
    """Fact types may share a name. One that is objectified may keep its object type's."""
    names: dict[str, str] = {}
    seen = Counter[str]()
    for each in (*schema.types, *schema.facts):
        name, nesting = schema.name_of(each), schema.objectifier.get(each)
        if nesting and nesting.name == name:
            names[each] = names[nesting.id]
        else:
            seen[name] += 1
            names[each] = name if seen[name] == 1 else f"{name} ({seen[name]})"
    return names


def _lines(report: Report, findings: tuple[Finding, ...], file: str) -> Iterator[str]:
    schema = report.schema
    bounded = {each: size for each in schema.types if (size := report.sizes[each]) is not None}
    if bounded:
        yield "Sizes (at most; other object types are unbounded)"
        width = len(f"{max(bounded.values()):,}")
        for each in sorted(bounded, key=lambda each: (bounded[each], schema.name_of(each))):
            yield f"  {bounded[each]:>{width},}  {one_line(schema.name_of(each))}"
        yield ""
    for finding in findings:
        yield one_line(f"{finding.severity}: {finding.kind}: {title_of(schema, finding.subject)}")
        yield from map(_indented, details(schema, finding))
        yield ""
    yield one_line(f"{file}: {tally(findings)}")


def _indented(text: str) -> str:
    """Wrapped for a terminal only, so that a pipe gets a whole message on one line."""
    width = terminal_width()
    if width is None:
        return f"  {one_line(text)}"
    wrapped = max(min(width, _WIDEST) - 1, 20)
    return textwrap.fill(one_line(text), wrapped, initial_indent="  ", subsequent_indent="  ")
