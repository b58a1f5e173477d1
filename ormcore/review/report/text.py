"""The review report as Markdown and as one self-contained HTML page."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ormcore.document import Document
from ormcore.export.escaping import markdown_text
from ormcore.progress import Progress, silent
from ormcore.review.report.content import Report, review_report

if TYPE_CHECKING:
    from ormcore.review.rows.evidence import RowEvidence


def as_markdown(report: Report) -> str:
    """The report as Markdown tables."""
    blocks = [f"# {markdown_text(report.title)}"]
    for section in report.sections:
        lines = [section.columns, *section.rows]
        header, *rows = (f"| {' | '.join(map(markdown_text, line))} |" for line in lines)
        table = "\n".join([header, "|" + " --- |" * len(section.columns), *rows])
        blocks += [f"## {section.title} ({len(rows)})", table if rows else section.when_empty]
    return "\n\n".join(blocks) + "\n"


def as_html(report: Report) -> str:
    """The report as one page."""
    from ormcore.export.templates import render  # Markdown needs no Jinja2

    return render("review/report.html", report=report)


def report_text(
    document: Document, kind: str, progress: Progress = silent, rows: RowEvidence | None = None
) -> str:
    """The report on a document as "HTML" or "Markdown"."""
    return (as_html if kind == "HTML" else as_markdown)(review_report(document, progress, rows))
