"""`ormgrid questions`: the open questions of a review of the whole schema."""

import json
import sys
import textwrap
from argparse import Namespace
from collections.abc import Iterator

from ormcore.document import Document
from ormcore.errors import OrmgridError
from ormcore.export.widths import one_line
from ormcore.formats.load import load
from ormcore.formats.overwrite import write_export
from ormcore.progress import Progress
from ormcore.review.as_data import questions_as_data
from ormcore.review.sheets import Review
from ormcore.review.steps import ReviewScope, Sheet
from ormgrid.cli.console import progress_line, terminal_width
from ormgrid.cli.notes import tell_notes
from ormgrid.export.formats import format_of

_WIDEST = 100


def run(arguments: Namespace) -> int:
    document, output = load(arguments.file, arguments.dialect), arguments.output
    format_name = arguments.format or (output and format_of(output))
    if arguments.hide_schema and format_name != "html":
        raise OrmgridError("--hide-schema is for the page. Add --format html, or -o FILE.html.")
    with progress_line() as progress:
        if format_name == "json":
            text = _json(document, arguments.all, progress)
        elif format_name == "html":
            from ormcore.review.exchange.page import question_page

            text = question_page(document, arguments.all, arguments.hide_schema, progress).rstrip()
        else:
            width = None if output else terminal_width()
            text = _text(document, arguments.all, width, progress)
    if output:
        write_export(output, f"{text}\n".encode(), document, arguments.force)
    elif format_name == "html" and not sys.stdout.isatty():  # the page says that it is UTF-8
        sys.stdout.buffer.write(f"{text}\n".encode())
    else:
        print(text)
    tell_notes(document)
    return 0


def _json(document: Document, everything: bool, progress: Progress) -> str:
    """One line for each question: the indenting encoder is several times slower."""
    questions = questions_as_data(document, everything, progress)["questions"]
    lines = ",\n".join(json.dumps(question, ensure_ascii=False) for question in questions)
    return f'{{"format": 1, "questions": [\n{lines}\n]}}'


def _text(document: Document, everything: bool, width: int | None, progress: Progress) -> str:
    sheets = list(
        Review(document, scope=ReviewScope(everything=everything), progress=progress).open_sheets()
    )
    if not sheets:
        return "There is no open question."
    count = sum(len(sheet.exhibits) for sheet in sheets)
    lines = [line for sheet in sheets for line in _lines(sheet, width)]
    total = (
        f"{count} open question{'s' * (count > 1)} on {len(sheets)} sheet{'s' * (len(sheets) > 1)}."
    )
    return "\n".join(
        [*lines, f"{total} The schema allows those marked +, and forbids those marked -."]
    )


def _lines(sheet: Sheet, width: int | None) -> Iterator[str]:
    yield one_line(sheet.title)
    section = None
    for shown in sheet.exhibits:
        if shown.together != section:
            section = shown.together
            yield "  Facts together" if section else "  One fact at a time"
        yield _wrapped(shown.sentence, f"    {'+' if shown.allowed else '-'} ", width)
        widest = max((len(one_line(heading)) for heading, _ in shown.table), default=0)
        yield from (f"        {one_line(h):<{widest}}  {one_line(v)}" for h, v in shown.table)
        if shown.bounds:
            yield _wrapped(shown.bounds, " " * 6, width)
        if shown.further:
            yield _wrapped(f"Also: {' '.join(shown.further)}", " " * 6, width)
    yield ""


def _wrapped(text: str, lead: str, width: int | None) -> str:
    """Wrapped for a terminal only, so that a pipe gets a whole question on one line."""
    if width is None:
        return lead + one_line(text)
    columns, indent = max(min(width, _WIDEST) - 1, 20), " " * len(lead)
    return textwrap.fill(one_line(text), columns, initial_indent=lead, subsequent_indent=indent)
