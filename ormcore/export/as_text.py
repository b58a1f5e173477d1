"""Grids as banded tables in plain text."""

from collections.abc import Iterator, Sequence
from textwrap import wrap

from ormcore.export.flat import PAGE_WIDTH, annotated, headings, legend, marked
from ormcore.export.notes import sections, summary, table_title
from ormcore.export.widths import one_line, padded, width_of
from ormcore.tables.grid import Grid
from ormcore.tables.model import ALL_AIDS, Aids, Table
from ormcore.tables.strips import Strip, strips_of

_SHARED = "[{}]"
_BETWEEN = " │ "


def as_text(grids: Sequence[Grid], width: int | None = None, aids: Aids = ALL_AIDS) -> str:
    """The grids, with each table that is wider than `width` continued below."""
    lines = [line for grid in grids for line in _grid_lines(grid, width or PAGE_WIDTH, aids)]
    nothing = ["No object type plays a role outside a reference mode, so there is no grid to show."]
    lines += legend(grids, aids, _SHARED) if grids else nothing
    return "".join(f"{one_line(line).rstrip()}\n" for line in lines)


def _grid_lines(grid: Grid, width: int, aids: Aids) -> Iterator[str]:
    yield from (grid.spec.name, "═" * width_of(grid.spec.name), "")
    for at, table in enumerate(grid.tables):
        if at:
            yield from (f"{table_title(grid, table)}:", "")
        groups = list(_group_lines(table, aids))
        widths = [width_of(lines[0]) + len(_BETWEEN) for lines in groups]
        for strip in strips_of(table, widths, width + len(_BETWEEN)):
            yield from _strip_lines(strip, [groups[place] for place in strip.places])
            yield from wrap(one_line(strip.footer), width, subsequent_indent="  ")
            yield ""
    for heading, notes in sections(grid).items():
        yield f"{heading}:"
        for note in notes:
            yield f"  {note.subject}"
            yield from (f"    {detail}" for detail in note.details)
        yield ""
    yield from (summary(grid), "")


def _group_lines(table: Table, aids: Aids) -> Iterator[list[str]]:
    """For each group, lines of one width: those of the header, then one for each row."""
    heads, shown = headings(table), [band.rows for band in table.bands if band.key is not None]
    for group, span in zip(table.groups, table.group_spans, strict=True):
        columns: list[list[str]] = []
        for leaf in span:
            head, cells = heads[leaf], (table.rows[row][leaf] for rows in shown for row in rows)
            texts = (marked(annotated(cell), cell, aids, _SHARED) for cell in cells)
            columns.append(_aligned([head.title, head.reference, *head.remarks(aids), *texts]))
        yield _aligned([group.reading, *map("  ".join, zip(*columns, strict=True))])


def _aligned(texts: list[str]) -> list[str]:
    shown = [one_line(text) for text in texts]
    width = max(map(width_of, shown))
    return [padded(text, width) for text in shown]


def _strip_lines(strip: Strip, groups: list[list[str]]) -> Iterator[str]:
    lines = list(zip(*groups, strict=True))
    body = sum(len(band.rows) for band in strip.table.bands if band.key is not None)
    header, rows = lines[: len(lines) - body], lines[len(lines) - body :]
    rule = "─┼─".join("─" * width_of(text) for text in lines[0])
    yield from (_BETWEEN.join(line) for line in header if "".join(line).strip())
    yield rule
    ruled = any(len(band) > 1 for band in strip.bands)
    for at, band in enumerate(strip.bands):
        yield from [rule] * (ruled and at > 0)
        yield from (_BETWEEN.join(rows[row]) for row in band)
    yield from [rule] * bool(strip.unused)
