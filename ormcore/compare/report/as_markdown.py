"""A comparison as Markdown that fits in a comment on a pull request."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ormcore.compare.report.content import Entry, Report, counted
from ormcore.compare.report.roster import HEADERS, Roster
from ormcore.export.escaping import markdown_text
from ormcore.export.widths import one_line
from ormcore.review.wording.plain import Cell

MOST_BYTES = 60_000  # GitHub takes 65,536 characters
_FOR_HEADINGS = 6_000
_LONGEST = 600  # characters of one text
_UNFOLDED = 5  # more items of a section than this are behind a click


class _Part(NamedTuple):
    title: str
    items: list[str]  # each ends in its own line breaks
    head: str = ""  # of a table, which is not folded


def report_as_markdown(report: Report) -> str:
    """Past the size of a comment, the end of each long section is only counted."""
    parts = [
        _Part(s.title, [_entry(entry, s.part == "answers") for entry in s.entries])
        for s in report.sections
    ]
    parts += [_Part(title, [f"- {_text(i)}\n" for i in items]) for title, items in report.lists]
    return _page(report.title, report.summary, parts)


def roster_as_markdown(roster: Roster) -> str:
    """The table of who differs where, and what its numbers stand for."""
    places = range(len(roster.files))
    rows = [_row(map(_text, [*roster.cells(at), roster.where(at)])) for at in places]
    points = [
        f"- **{p.number}.** {_text(p.text)} ({counted(len(p.entries), 'file')})\n"
        for p in roster.points
    ]
    parts = [_Part("Files", rows, _head([*HEADERS, "Where"])), _Part("Where they differ", points)]
    return _page(roster.title, roster.summary, [part for part in parts if part.items])


def _page(title: str, summary: str, parts: Sequence[_Part]) -> str:
    blocks = [f"### {_text(title)}", summary]
    for part, count in zip(parts, _fitting(parts), strict=True):
        shown = count if part.head else min(count, _UNFOLDED)
        shown = count if count - shown < 2 else shown
        blocks += [f"#### {part.title} ({len(part.items):,})"]
        blocks += [part.head + "".join(part.items[:shown])]
        if folded := "".join(part.items[shown:count]):
            blocks += [f"<details><summary>{count - shown:,} more</summary>", folded, "</details>"]
        if left := len(part.items) - count:
            blocks += [f"{left:,} more did not fit here. `--format html` has them all."]
    return "\n\n".join(block.strip() for block in blocks if block) + "\n"


def _fitting(parts: Sequence[_Part]) -> list[int]:
    """How many items of each part there is room for. The parts take turns."""
    counts, room = [0] * len(parts), MOST_BYTES - _FOR_HEADINGS
    for turn in range(max((len(part.items) for part in parts), default=0)):
        for at, part in enumerate(parts):
            is_open = counts[at] == turn < len(part.items)
            if is_open and (size := len(part.items[turn].encode(errors="replace"))) <= room:
                counts[at], room = turn + 1, room - size
    return counts


def _entry(entry: Entry, mixed: bool) -> str:
    question = entry.difference.question
    if entry.difference.group == "structure" and not mixed:
        return f"- {_text(' '.join([entry.title, *entry.remarks]))}\n"
    if entry.likewise:
        return f"{entry.number}\\. Likewise: {_text(entry.title)}\n\n"
    blocks = [f"**{entry.number}. {_text(entry.title)}**"]
    if question and question.rows:
        rows = (_row(map(_cell, row)) for row in question.rows)
        blocks.append((_head(question.headers) + "".join(rows)).strip())
    texts = (question.note if question else "", entry.example, entry.change * mixed, *entry.remarks)
    blocks += [_text(" ".join(texts)), *(f"> {_text(alert)}" for alert in entry.alerts)]
    return "".join(f"{block}\n\n" for block in blocks if block)


def _head(headers: Sequence[str]) -> str:
    return _row(map(_text, headers)) + _row(["---"] * len(headers))


def _row(cells: Iterable[str]) -> str:
    return f"| {' | '.join(cells)} |\n"


def _cell(cell: Cell) -> str:
    text = _text(cell.text)
    return f"**{text}**" if cell.mark and text else text


def _text(text: str) -> str:
    """A backslash does not stop a forge from calling the user @name, but a word joiner does."""
    short = text if len(text) <= _LONGEST else f"{text[:_LONGEST]}…"
    return markdown_text(one_line(short)).replace("@", "@\N{WORD JOINER}")
