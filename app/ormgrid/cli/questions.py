"""`ormgrid questions`: the open questions of a review, the likeliest faults first."""

from __future__ import annotations

import json
import sys
from argparse import Namespace
from collections.abc import Iterator
from contextlib import ExitStack
from itertools import islice
from typing import TYPE_CHECKING

from ormcore.document import Document
from ormcore.errors import OrmgridError
from ormcore.export.widths import one_line, wrapped
from ormcore.formats.overwrite import write_export
from ormcore.language.english import listing
from ormcore.progress import Progress
from ormcore.review.agenda.entries import Entry
from ormcore.review.agenda.lines import Summary
from ormcore.review.agenda.order import Agenda
from ormcore.review.agenda.summaries import sheets_named, summary
from ormcore.review.as_data import answer_as_data, question_as_data, summary_as_data
from ormcore.review.ranking.order import OPENING
from ormcore.review.rows.wording import share_of
from ormgrid.cli.console import progress_line, tell, terminal_width
from ormgrid.cli.notes import tell_notes
from ormgrid.cli.opening import model_and_rows
from ormgrid.export.formats import format_of

if TYPE_CHECKING:
    from ormcore.review.rows.evidence import RowEvidence

_INDENT = " " * 5
_PLACES_NAMED = 6
_NO_VALUES = "--real-values is for the page with --data. Add those, or leave it out."
_LEFT_OUT = "note: questions that name values from the data are left out. --real-values adds them."


def run(arguments: Namespace) -> int:
    output = arguments.output
    format_name = arguments.format or (output and format_of(output))
    if arguments.hide_schema and format_name != "html":
        raise OrmgridError("--hide-schema is for the page. Add --format html, or -o FILE.html.")
    with progress_line() as progress, ExitStack() as stack:
        document, database = model_and_rows(arguments, stack, progress)
        if arguments.real_values and (format_name != "html" or database is None):
            raise OrmgridError(_NO_VALUES)
        sheets, rows = sheets_named(document, arguments.sheet or (), str(arguments.file)), None
        if database is not None:
            from ormcore.review.rows.evidence import RowEvidence  # few need the code for rows

            rows = RowEvidence(document, database)
        if format_name == "json":
            text = _json(document, arguments, sheets, rows, progress)
        elif format_name == "html":
            text = _page(document, arguments, sheets, rows, progress)
        else:
            text = "\n".join(_text(document, arguments, sheets, rows, progress))
    if output:
        write_export(output, f"{text}\n".encode(), document, arguments.force)
    elif format_name == "html" and not sys.stdout.isatty():  # the page says that it is UTF-8
        sys.stdout.buffer.write(f"{text}\n".encode())
    else:
        print(text)
    tell_notes(document)
    for note in rows.notes if rows else ():
        tell(f"note: {one_line(note)}")
    if rows and rows.stand_ins and format_name == "html" and not arguments.real_values:
        tell(_LEFT_OUT)
    return 0


def _page(
    document: Document,
    arguments: Namespace,
    sheets: list[str],
    rows: RowEvidence | None,
    progress: Progress,
) -> str:
    from ormcore.review.exchange.contents import Selection
    from ormcore.review.exchange.page import question_page

    selection = Selection(
        arguments.top, tuple(sheets), arguments.all, arguments.hide_schema, arguments.real_values
    )
    if not (arguments.top or arguments.all):
        selection = selection._replace(top=OPENING)
    return question_page(document, selection, progress, rows).rstrip()


def _json(
    document: Document,
    arguments: Namespace,
    sheets: list[str],
    rows: RowEvidence | None,
    progress: Progress,
) -> str:
    """One line for each question: the indenting encoder is several times slower."""
    agenda = Agenda(document, arguments.all, sheets, progress, rows=rows)
    questions = (question_as_data(document.schema, e) for e in islice(agenda, arguments.top))
    lines = ",\n".join(json.dumps(question, ensure_ascii=False) for question in questions)
    told = [summary_as_data(summary(document, sheet, progress)) for sheet in sheets]
    more = f', "sheets": {json.dumps(told, ensure_ascii=False)}' if sheets else ""
    if rows:
        answered = [answer_as_data(document.schema, a) for a in agenda.answers_of_rows()]
        data = {"source": rows.location, "answered": answered, "notes": rows.notes}
        more += f', "data": {json.dumps(data, ensure_ascii=False)}'
    return f'{{"format": 1, "questions": [\n{lines}\n]{more}}}'


def _text(
    document: Document,
    arguments: Namespace,
    sheets: list[str],
    rows: RowEvidence | None,
    progress: Progress,
) -> Iterator[str]:
    width = None if arguments.output else terminal_width()
    agenda = Agenda(document, arguments.all, sheets, progress, rows=rows)
    entries = list(islice(agenda, arguments.top))
    for number, entry in enumerate(entries, 1):
        yield from _entry_lines(number, entry, width)
    for sheet in sheets:
        yield from _summary_lines(summary(document, sheet, progress), width)
    count, shown = len(entries), agenda.answers_of_rows()
    if shown and count == arguments.top:
        yield f"The data answered {len(shown):,} more. Without --top, they are listed."
    elif shown:
        yield "Not asked, since the data showed that it can happen:"
        for answer in shown:
            share = f" {share_of(answer.counts, 'row', 'rows')}." if answer.counts else ""
            yield wrapped(answer.sentence + share, "  - ", width)
        yield ""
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
        yield wrapped(listing((m.place for m in members), most=_PLACES_NAMED), lead, width)
        lead = _INDENT
    yield wrapped(question, lead, width)
    if table := entry.plain.as_lines():
        yield from (f"{_INDENT}  {line}" for line in table)
    else:
        yield wrapped(shown.full_text, _INDENT, width)
    if entry.evidence:
        yield wrapped(entry.evidence, f"{_INDENT}Data: ", width)
    yield wrapped(entry.why, f"{_INDENT}Why: ", width)
    if not shown.allowed:
        yield f"{_INDENT}The schema forbids this."
    for proposed in (each for member in members for each in member.proposes):
        if proposed.sql and proposed.sql.statement:  # whole, so that it can be copied
            yield f"{_INDENT}If not: {one_line(proposed.sql.statement)}"
        else:
            yield wrapped(proposed.sentence, f"{_INDENT}If not: ", width)
    yield ""


def _summary_lines(told: Summary, width: int | None) -> Iterator[str]:
    yield one_line(told.title)
    rows = [(one_line(line.phrase), line.how_many.words, line.shared.words) for line in told.lines]
    rows[:0] = [(one_line(told.headings[0]), told.headings[1], one_line(told.headings[2]))]
    first, second = (max(len(row[at]) for row in rows) for at in (0, 1))
    if told.lines:
        yield from (f"  {a:<{first}}  {b:<{second}}  {c}".rstrip() for a, b, c in rows)
    yield from (wrapped(rule.sentence, "  ", width) for rule in told.rules)
    if told.alone:
        yield wrapped(told.alone_question, "  ", width)
        yield from (
            wrapped(a.text, f"    [{'x' if a.can_happen else ' '}] ", width) for a in told.alone
        )
    yield ""
