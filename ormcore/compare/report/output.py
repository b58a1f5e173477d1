"""A report or a roster in each format, and a class as a folder of pages."""

import csv
import io
import json
from collections.abc import Iterable, Iterator

from ormcore.compare.report.as_data import report_as_data, roster_as_data
from ormcore.compare.report.as_markdown import report_as_markdown, roster_as_markdown
from ormcore.compare.report.as_text import report_as_text, roster_as_text
from ormcore.compare.report.content import TITLES, Report
from ormcore.compare.report.roster import HEADERS, Roster, Unread
from ormcore.export.escaping import spreadsheet_cell

_SUFFIXES = {"text": "txt", "json": "json", "markdown": "md", "html": "html", "csv": "csv"}


def as_text_in(format_name: str, told: Report | Roster, width: int | None = None) -> str:
    """`width` is that of a terminal, for plain text."""
    one = isinstance(told, Report)
    match format_name, told:
        case "html", _:
            return _page("report" if one else "roster", told=told, pages=None)
        case "json", Report():
            return _json(report_as_data(told))
        case "json", Roster():
            return _json(roster_as_data(told))
        case "csv", Report():
            return _csv(_report_rows(told))
        case "csv", Roster():
            return _csv(_roster_rows(told))
        case "markdown", Report():
            return report_as_markdown(told)
        case "markdown", Roster():
            return roster_as_markdown(told)
    return report_as_text(told, width) if isinstance(told, Report) else roster_as_text(told, width)


def as_file_in(format_name: str, told: Report | Roster) -> bytes:
    """The content of a file. Without a byte-order mark, Excel would misread CSV."""
    encoding = "utf-8-sig" if format_name == "csv" else "utf-8"
    return as_text_in(format_name, told).encode(encoding, "backslashreplace")


def class_folder(format_name: str, roster: Roster) -> dict[str, bytes]:
    """The table, also as CSV, and for each file a page that tells nothing of the others."""
    suffix = _SUFFIXES[format_name]
    pages = [f"{stem}.{suffix}" for stem in roster.stems]
    files = {"index.csv": as_file_in("csv", roster)}
    if format_name == "html":
        index = _page("roster", told=roster, pages=pages)
        files["index.html"] = index.encode(errors="backslashreplace")
    else:
        files[f"index.{suffix}"] = as_file_in(format_name, roster)
    for page, file in zip(pages, roster.files, strict=True):
        if isinstance(file, Report):
            files[page] = as_file_in(format_name, file)
    return files


def _page(template: str, **values: object) -> str:
    from ormcore.export.templates import render  # no other format needs Jinja2

    return render(f"compare/{template}.html", headers=HEADERS, **values)


def _json(data: object) -> str:
    return json.dumps(data, ensure_ascii=False, indent=1) + "\n"


def _csv(rows: Iterable[Iterable[str]]) -> str:
    """Every cell is quoted, or one that is split at a semicolon could start a formula there."""
    text = io.StringIO()
    csv.writer(text, quoting=csv.QUOTE_ALL).writerows(map(spreadsheet_cell, row) for row in rows)
    return text.getvalue()


def _report_rows(report: Report) -> Iterator[list[str]]:
    yield ["Group", "Difference", "Example", "Rule", "Real rows refused", "Saved answers"]
    for entry in report.entries:
        difference = entry.difference
        example = difference.sentence * bool(difference.question)
        refused = str(entry.counts.against) if entry.counts else ""
        told = [entry.title, example, difference.rule, refused, " ".join(entry.answers)]
        yield [TITLES[difference.group], *told]
    for title, lines in report.lists:
        yield from ([title, line, "", "", "", ""] for line in lines)


def _roster_rows(roster: Roster) -> Iterator[list[str]]:
    """A 1 or a 0 for each file and point, so that a sheet can sum them."""
    yield [*HEADERS, "Problem", *(f"{point.number}. {point.text}" for point in roster.points)]
    for at, file in enumerate(roster.files):
        if isinstance(file, Unread):
            yield [*roster.cells(at), file.error, *[""] * len(roster.points)]
        else:
            marks = (str(int(at in point.entries)) for point in roster.points)
            yield [*roster.cells(at), roster.doubts(at), *marks]
