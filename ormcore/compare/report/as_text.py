"""A comparison as plain text."""

import textwrap
from collections.abc import Iterator, Sequence

from ormcore.compare.report.content import Entry, Report, counted
from ormcore.compare.report.roster import HEADERS, Roster
from ormcore.export.widths import one_line, padded, width_of

_WIDEST = 100
_INDENT = " " * 5


def report_as_text(report: Report, width: int | None = None) -> str:
    """With a `width`, paragraphs are wrapped. Without, a pipe gets each on one line."""
    lines = [one_line(report.title), _wrapped(report.summary, "", width)]
    for section in report.sections:
        lines += _heading(section.title, len(section.entries))
        for at, entry in enumerate(section.entries):
            if entry.likewise:
                lines.append(_wrapped(f"Likewise: {entry.title}", _numbered(entry.number), width))
            else:
                lines += [""] * bool(at and section.part != "structure")
                lines += _entry_lines(entry, width, section.part == "answers")
    for title, items in report.lists:
        lines += [*_heading(title, len(items)), *(_wrapped(i, "  - ", width) for i in items)]
    return "\n".join(lines) + "\n"


def roster_as_text(roster: Roster, width: int | None = None) -> str:
    """The table of who differs where, and what its numbers stand for."""
    places = range(len(roster.files))
    header, *rows = _aligned([HEADERS, *map(roster.cells, places)])
    lines = [one_line(roster.title), roster.summary, "", f"{header}  Where"]
    lines += [f"{rows[at]}  {one_line(roster.where(at))}".rstrip() for at in places]
    lines += _heading("Where they differ", len(roster.points)) if roster.points else []
    for point in roster.points:
        text = f"{point.text} ({counted(len(point.entries), 'file')})"
        lines.append(_wrapped(text, _numbered(point.number), width))
    return "\n".join(lines) + "\n"


def _heading(title: str, count: int) -> list[str]:
    return ["", f"{title} ({count:,})", ""]


def _numbered(number: int) -> str:
    return f"{number}.".ljust(len(_INDENT) - 1) + " "


def _entry_lines(entry: Entry, width: int | None, mixed: bool) -> Iterator[str]:
    yield _wrapped(entry.title, _numbered(entry.number), width)
    if question := entry.difference.question:
        yield from (f"{_INDENT}  {one_line(line)}" for line in question.as_lines())
    texts = (entry.example, entry.change * mixed, *entry.remarks)
    yield from (_wrapped(text, _INDENT, width) for text in texts if text)
    yield from (_wrapped(text, f"{_INDENT}! ", width) for text in entry.alerts)


def _aligned(rows: Sequence[Sequence[str]]) -> list[str]:
    cells = [list(map(one_line, row)) for row in rows]
    widths = [max(map(width_of, column)) for column in zip(*cells, strict=True)]
    return ["  ".join(map(padded, row, widths)) for row in cells]


def _wrapped(text: str, lead: str, width: int | None) -> str:
    if width is None:
        return lead + one_line(text)
    columns, indent = max(min(width, _WIDEST) - 1, 20), " " * len(lead)
    return textwrap.fill(one_line(text), columns, initial_indent=lead, subsequent_indent=indent)
