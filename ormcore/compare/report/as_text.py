"""A comparison as plain text."""

from collections.abc import Iterator

from ormcore.compare.report.content import Entry, Report, counted
from ormcore.compare.report.roster import HEADERS, Roster
from ormcore.export.widths import aligned, one_line, wrapped

_INDENT = " " * 5


def report_as_text(report: Report, width: int | None = None) -> str:
    """With a `width`, paragraphs are wrapped. Without, a pipe gets each on one line."""
    lines = [one_line(report.title), wrapped(report.summary, "", width)]
    for section in report.sections:
        lines += _heading(section.title, len(section.entries))
        for at, entry in enumerate(section.entries):
            if entry.likewise:
                lines.append(wrapped(f"Likewise: {entry.title}", _numbered(entry.number), width))
            else:
                lines += [""] * bool(at and section.part != "structure")
                lines += _entry_lines(entry, width, section.part == "answers")
    for title, items in report.lists:
        lines += [*_heading(title, len(items)), *(wrapped(i, "  - ", width) for i in items)]
    return "\n".join(lines) + "\n"


def roster_as_text(roster: Roster, width: int | None = None) -> str:
    """The table of who differs where, and what its numbers stand for."""
    places = range(len(roster.files))
    header, *rows = aligned([HEADERS, *map(roster.cells, places)])
    lines = [one_line(roster.title), roster.summary, "", f"{header}  Where"]
    lines += [f"{rows[at]}  {one_line(roster.where(at))}".rstrip() for at in places]
    lines += _heading("Where they differ", len(roster.points)) if roster.points else []
    for point in roster.points:
        text = f"{point.text} ({counted(len(point.entries), 'file')})"
        lines.append(wrapped(text, _numbered(point.number), width))
    return "\n".join(lines) + "\n"


def _heading(title: str, count: int) -> list[str]:
    return ["", f"{title} ({count:,})", ""]


def _numbered(number: int) -> str:
    return f"{number}.".ljust(len(_INDENT) - 1) + " "


def _entry_lines(entry: Entry, width: int | None, mixed: bool) -> Iterator[str]:
    yield wrapped(entry.title, _numbered(entry.number), width)
    if question := entry.difference.question:
        yield from (f"{_INDENT}  {one_line(line)}" for line in question.as_lines())
    texts = (entry.example, entry.change * mixed, *entry.remarks)
    yield from (wrapped(text, _INDENT, width) for text in texts if text)
    yield from (wrapped(text, f"{_INDENT}! ", width) for text in entry.alerts)
