"""Grids as GitHub-flavoured Markdown."""

from collections.abc import Iterable, Iterator, Sequence

from ormcore.export.escaping import markdown_text
from ormcore.export.flat import (
    PAGE_WIDTH,
    Heading,
    annotated,
    headings,
    legend,
    marked,
    text_strips,
)
from ormcore.export.notes import Note, sections, summary, table_title
from ormcore.tables.grid import Grid
from ormcore.tables.model import ALL_AIDS, Aids
from ormcore.tables.strips import Strip

_SHARED = "**{}**"


def as_markdown(grids: Sequence[Grid], aids: Aids = ALL_AIDS) -> str:
    """The grids, each under a heading of its own."""
    blocks = [block for grid in grids for block in _blocks(grid, aids) if block]
    return "\n\n".join([*blocks, " ".join(legend(grids, aids, _SHARED))]) + "\n"


def _blocks(grid: Grid, aids: Aids) -> Iterator[str]:
    yield f"# {markdown_text(grid.spec.name)}"
    yield summary(grid)
    for table in grid.tables:
        yield f"## {markdown_text(table_title(grid, table))}"
        for strip in text_strips(table, aids, PAGE_WIDTH):
            if strip.number:
                yield "*Continued:*"
            yield _table(strip, aids)
            yield markdown_text(strip.footer)
    for heading, notes in sections(grid).items():
        yield f"## {heading}"
        yield _bullets(notes)


def _table(strip: Strip, aids: Aids) -> str:
    heads = headings(strip.table)
    rows = ([strip.table.rows[row][leaf] for leaf in strip.leaves] for row in strip.rows)
    lines = [
        _line(_heading(heads[leaf], aids) for leaf in strip.leaves),
        _line("---" for _ in strip.leaves),
        *(_line(marked(markdown_text(annotated(c)), c, aids, _SHARED) for c in r) for r in rows),
    ]
    return "\n".join(lines)


def _heading(heading: Heading, aids: Aids) -> str:
    reading = markdown_text(heading.reading)
    lines = map(markdown_text, [heading.name, *heading.remarks(aids)])
    return "<br>".join(filter(None, [reading and f"*{reading}*", *lines]))


def _line(cells: Iterable[str]) -> str:
    return f"| {' | '.join(cells)} |"


def _bullets(notes: list[Note]) -> str:
    lines: list[str] = []
    for note in notes:
        lines.append(f"- {markdown_text(note.subject)}")
        lines += [f"  - {markdown_text(detail)}" for detail in note.details]
    return "\n".join(lines)
