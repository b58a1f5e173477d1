"""What the Sizes and Problems panels list."""

from functools import partial

from ormcore.findings.check import CheckReport
from ormcore.findings.finding import Finding
from ormcore.findings.problems import details, title_of
from ormcore.schema.identification import is_reference_fact
from ormcore.schema.model import Schema
from ormgrid.analysis.listing import Entry, Tone
from ormgrid.analysis.runner import Analysis

_TONES: dict[str, Tone] = {"error": "bad", "warning": "warning", "note": "muted"}


def problem_entries(analysis: Analysis) -> list[Entry]:
    return [_problem(analysis.document.schema, each) for each in analysis.problems]


def size_entries(analysis: Analysis) -> list[Entry]:
    """The smallest first. A reference mode has the size of its entity type, and is left out."""
    report, schema = analysis.report, analysis.document.schema
    if report is None:
        return []
    listed = [*schema.types, *(f for f in schema.facts if not is_reference_fact(schema, f))]
    listed.sort(key=lambda each: (report.sizes[each] is None, report.sizes[each] or 0))
    return [_size(report, each) for each in listed]


def _problem(schema: Schema, finding: Finding) -> Entry:
    return Entry(
        mark=f"{finding.severity.capitalize()}: {finding.kind}",
        tone=_TONES[finding.severity],
        title=title_of(schema, finding.subject),
        tell=lambda: "\n".join(details(schema, finding)),
        subject=finding.subject,
        examine=lambda: finding.examine,
    )


def _size(report: CheckReport, subject: str) -> Entry:
    size = report.sizes[subject]
    return Entry(
        mark="unbounded" if size is None else f"{size:,}",
        tone="muted" if size is None else "text" if size else "bad",
        title=title_of(report.schema, subject),
        tell=partial(report.why, subject),
        subject=subject,
        examine=partial(report.examine, subject),
    )
