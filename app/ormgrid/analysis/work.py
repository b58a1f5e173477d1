"""The rows of the Sizes and Problems panels. The worker makes them, and imports the check."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

from ormcore.data.in_use import DataInUse
from ormcore.document import Document
from ormcore.errors import OrmgridError
from ormcore.progress import Progress
from ormcore.schema.identification import is_reference_fact
from ormcore.schema.model import Schema

if TYPE_CHECKING:
    from ormcore.findings.check import CheckReport
    from ormcore.findings.finding import Finding

Tone = Literal["bad", "warning", "muted", "text"]


@dataclass(frozen=True, slots=True)
class Entry:
    """One row: a size or a kind of problem, its subject, and the reason in words."""

    label: str
    tone: Tone
    title: str
    text: str
    subject: str
    examine: tuple[str, ...]  # the fact types in which it can be seen
    finding: Finding | None = None

    @property
    def has_rows(self) -> bool:
        return bool(self.finding and self.finding.rows and self.finding.rows.excerpts)

    @property
    def offer(self) -> str:
        """The text of its button, if it has one."""
        fix = self.finding.fix if self.finding else None
        return fix.title if fix else "Show the Rows" * self.has_rows


_SHOWN_ROWS = 100
_TONES: dict[str, Tone] = {"error": "bad", "warning": "warning", "note": "muted"}


def problem_entries(document: Document, progress: Progress) -> list[Entry]:
    """The problems of a document, the gravest first."""
    from ormcore.findings.problems import problems

    findings = problems(document, _report(document.schema, progress))
    return [_problem(document.schema, finding) for finding in findings]


def row_entries(document: Document, data: DataInUse, progress: Progress) -> list[Entry]:
    """The rules that the rows break. After an edit, only what it has changed is counted again."""
    from ormcore.data.sources.kept import results_for
    from ormcore.findings.finding import in_order
    from ormcore.findings.rows import check_data

    with data.open(progress) as database:
        database.results = results_for(data, document)
        findings = check_data(document, database, _SHOWN_ROWS).findings
    return [_problem(document.schema, finding) for finding in in_order(findings)]


def uncounted_entry(error: OrmgridError) -> Entry:
    text = f"No rows were counted. {error}\nThe Data menu chooses the data and corrects the match."
    return Entry("Warning: data", "warning", "The data", text, "", ())


def size_entries(document: Document, progress: Progress) -> list[Entry]:
    """The sizes, smallest first. A reference mode has that of its entity type, and is left out."""
    schema, report = document.schema, _report(document.schema, progress)
    listed = [*schema.types, *(f for f in schema.facts if not is_reference_fact(schema, f))]
    listed.sort(key=lambda subject: (report.sizes[subject] is None, report.sizes[subject] or 0))
    entries = []
    for subject in listed:
        progress("Wording the sizes…")
        entries.append(_size(report, subject))
    return entries


def _report(schema: Schema, progress: Progress) -> CheckReport:
    """The check of a schema, which both panels share, and which an answer does not change."""
    from ormcore.findings.check import check

    kept = schema.memo[_report]
    if not kept:
        kept[None] = check(schema, progress)
    report: CheckReport = kept[None]
    return report


def _problem(schema: Schema, finding: Finding) -> Entry:
    from ormcore.findings.problems import details, title_of

    return Entry(
        label=f"{finding.severity.capitalize()}: {finding.kind}",
        tone=_TONES[finding.severity],
        title=title_of(schema, finding.subject),
        text="\n".join(details(schema, finding)),
        subject=finding.subject,
        examine=finding.examine,
        finding=finding,
    )


def _size(report: CheckReport, subject: str) -> Entry:
    from ormcore.findings.problems import title_of

    size = report.sizes[subject]
    return Entry(
        label="unbounded" if size is None else f"{size:,}",
        tone="muted" if size is None else "text" if size else "bad",
        title=title_of(report.schema, subject),
        text=report.why(subject),
        subject=subject,
        examine=report.examine(subject),
    )
