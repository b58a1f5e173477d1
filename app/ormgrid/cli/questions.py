"""`ormgrid questions`: the open questions of a review, the likeliest faults first."""

import json
import sys
import textwrap
from argparse import Namespace
from collections.abc import Iterator
from itertools import islice

from ormcore.document import Document
from ormcore.errors import OrmgridError
from ormcore.export.widths import one_line
from ormcore.formats.load import load
from ormcore.formats.overwrite import write_export
from ormcore.language.english import listing
from ormcore.progress import Progress
from ormcore.review.agenda.entries import Entry
from ormcore.review.agenda.lines import Summary
from ormcore.review.agenda.order import Agenda
from ormcore.review.agenda.summaries import sheets_named, summary
from ormcore.review.as_data import questions_as_data, summary_as_data
from ormcore.review.ranking.order import OPENING
from ormgrid.cli.console import progress_line, terminal_width
from ormgrid.cli.notes import tell_notes
from ormgrid.export.formats import format_of

_WIDEST = 100
_INDENT = " " * 5
_PLACES_NAMED = 6


def run(arguments: Namespace) -> int:
    document, output = load(arguments.file, arguments.dialect), arguments.output
    format_name = arguments.format or (output and format_of(output))
    if arguments.hide_schema and format_name != "html":
        raise OrmgridError("--hide-schema is for the page. Add --format html, or -o FILE.html.")
    sheets = sheets_named(document, arguments.sheet or (), str(arguments.file))
    with progress_line() as progress:
        if format_name == "json":
            text = _json(document, arguments, sheets, progress)
        elif format_name == "html":
            text = _page(document, arguments, sheets, progress)
        else:
            text = "\n".join(_text(document, arguments, sheets, progress))
    if output:
        write_export(output, f"{text}\n".encode(), document, arguments.force)
    elif format_name == "html" and not sys.stdout.isatty():  # the page says that it is UTF-8
        sys.stdout.buffer.write(f"{text}\n".encode())
    else:
        print(text)
    tell_notes(document)
    return 0


def _page(document: Document, arguments: Namespace, sheets: list[str], progress: Progress) -> str:
    from ormcore.review.exchange.contents import Selection
    from ormcore.review.exchange.page import question_page

    selection = Selection(arguments.top, tuple(sheets), arguments.all, arguments.hide_schema)
    if not (arguments.top or arguments.all):
        selection = selection._replace(top=OPENING)
    return question_page(document, selection, progress).rstrip()


def _json(document: Document, arguments: Namespace, sheets: list[str], progress: Progress) -> str:
    """One line for each question: the indenting encoder is several times slower."""
    questions = questions_as_data(document, arguments.all, arguments.top, sheets, progress)
    lines = ",\n".join(json.dumps(question, ensure_ascii=False) for question in questions)
    told = [summary_as_data(summary(document, sheet, progress)) for sheet in sheets]
    more = f', "sheets": {json.dumps(told, ensure_ascii=False)}' if sheets else ""
    return f'{{"format": 1, "questions": [\n{lines}\n]{more}}}'


def _text(
    document: Document, arguments: Namespace, sheets: list[str], progress: Progress
) -> Iterator[str]:
    width = None if arguments.output else terminal_width()
    entries = list(islice(Agenda(document, arguments.all, sheets, progress), arguments.top))
    for number, entry in enumerate(entries, 1):
        yield from _entry_lines(number, entry, width)
    for sheet in sheets:
        yield from _summary_lines(summary(document, sheet, progress), width)
    count = len(entries)
    if not entries:
        yield "There is no open question."
    elif count == arguments.top:
        yield f"The likeliest {f'{count} faults' if count > 1 else 'fault'}."
    else:
        yield f"{count} open question{'s' * (count > 1)}, the likeliest fault first."


def _entry_lines(number: int, entry: Entry, width: int | None) -> Iterator[str]:
    shown, members = entry.shown, entry.members
    lead, question = f"{number}.".ljust(len(_INDENT) - 1) + " ", entry.plain.text
    if members[0].columns:
        yield _wrapped(listing((m.place for m in members), most=_PLACES_NAMED), lead, width)
        lead = _INDENT
    yield _wrapped(question, lead, width)
    if table := entry.plain.as_lines():
        yield from (f"{_INDENT}  {line}" for line in table)
    else:
        yield _wrapped(shown.full_text, _INDENT, width)
    yield _wrapped(entry.why, f"{_INDENT}Why: ", width)
    if not shown.allowed:
        yield f"{_INDENT}The schema forbids this."
    for proposed in (each for member in members for each in member.proposes):
        if proposed.sql and proposed.sql.statement:  # whole, so that it can be copied
            yield f"{_INDENT}If not: {one_line(proposed.sql.statement)}"
        else:
            yield _wrapped(proposed.sentence, f"{_INDENT}If not: ", width)
    yield ""


def _summary_lines(told: Summary, width: int | None) -> Iterator[str]:
    yield one_line(told.title)
    rows = [(one_line(line.phrase), line.how_many.words, line.shared.words) for line in told.lines]
    rows[:0] = [(one_line(told.headings[0]), told.headings[1], one_line(told.headings[2]))]
    first, second = (max(len(row[at]) for row in rows) for at in (0, 1))
    if told.lines:
        yield from (f"  {a:<{first}}  {b:<{second}}  {c}".rstrip() for a, b, c in rows)
    yield from (_wrapped(rule.sentence, "  ", width) for rule in told.rules)
    if told.alone:
        yield _wrapped(told.alone_question, "  ", width)
        yield from (
            _wrapped(a.text, f"    [{'x' if a.can_happen else ' '}] ", width) for a in told.alone
        )
    yield ""


def _wrapped(text: str, lead: str, width: int | None) -> str:
    """Wrapped for a terminal only, so that a pipe gets a whole question on one line."""
    if width is None:
        return lead + one_line(text)
    columns, indent = max(min(width, _WIDEST) - 1, 20), " " * len(lead)
    return textwrap.fill(one_line(text), columns, initial_indent=lead, subsequent_indent=indent)
