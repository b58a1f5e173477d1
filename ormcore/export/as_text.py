"""Grids as banded tables in plain text."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby

from ormcore.export.account import LEGEND, Remark, fact_remarks, omissions, table_title, tally
from ormcore.export.flat import annotated, headings
from ormcore.export.widths import one_line, padded, width_of
from ormcore.tables.grid import Grid
from ormcore.tables.model import Table

Spelling = Callable[[str], str]
"""Turns a text into what the terminal will show for it."""

_HEADER_LINES = 3


@dataclass(frozen=True, slots=True)
class _Strip:
    """The lines of one group of columns, all of one width: the header's, then one for each row."""

    lines: list[str]
    width: int


def as_text(grids: Sequence[Grid], width: int | None = None, spell: Spelling = str) -> str:
    """The grids, with each table that is wider than `width` continued below."""
    lines = [line for grid in grids for line in _grid_lines(grid, width, spell)]
    lines.append(LEGEND if grids else "No object type plays a role, so there is no grid to show.")
    return "".join(f"{one_line(line).rstrip()}\n" for line in lines)


def _grid_lines(grid: Grid, width: int | None, spell: Spelling) -> Iterator[str]:
    yield from (grid.spec.name, "═" * width_of(spell(grid.spec.name)), "")
    for at, table in enumerate(grid.tables):
        if at:
            yield from (f"{table_title(grid, table)}:", "")
        root, *others = _strips(table, spell)
        for part in _parts(root, others, width):
            yield from (*_table_lines(table, part), "")
        yield from _remark_lines(fact_remarks(grid, table))
    for heading, remarks in omissions(grid).items():
        yield from (f"{heading}:", *_remark_lines(remarks))
    yield from (tally(grid), "")


def _remark_lines(remarks: list[Remark]) -> Iterator[str]:
    for remark in remarks:
        yield f"  {remark.subject}"
        yield from (f"    {detail}" for detail in remark.details)
    if remarks:
        yield ""


def _strips(table: Table, spell: Spelling) -> Iterator[_Strip]:
    for at, members in groupby(enumerate(headings(table)), key=lambda each: each[1].group):
        columns = [
            [head.title, head.reference, *(annotated(row[leaf]) for row in table.rows)]
            for leaf, head in members
        ]
        aligned = [_aligned(column, spell) for column in columns]
        rows = ("  ".join(cells) for cells in zip(*aligned, strict=True))
        lines = _aligned([table.groups[at].reading, *rows], spell)
        yield _Strip(lines, width_of(lines[0]))


def _aligned(texts: list[str], spell: Spelling) -> list[str]:
    shown = [spell(one_line(text)) for text in texts]
    width = max(map(width_of, shown))
    return [padded(text, width) for text in shown]


def _parts(root: _Strip, others: list[_Strip], width: int | None) -> list[list[_Strip]]:
    """The fact types are independent of each other, so any of them can move to a further part."""
    parts = [[root]]
    for strip in others:
        needed = sum(each.width + len(" │ ") for each in parts[-1]) + strip.width
        if width is not None and needed > width and len(parts[-1]) > 1:
            parts.append([root])
        parts[-1].append(strip)
    return parts


def _table_lines(table: Table, strips: list[_Strip]) -> Iterator[str]:
    def filled(places: range) -> list[str]:
        lines = ([strip.lines[place] for strip in strips] for place in places)
        return [" │ ".join(cells) for cells in lines if "".join(cells).strip()]

    rule = "─┼─".join("─" * strip.width for strip in strips)
    bands = [
        filled(range(band.rows.start + _HEADER_LINES, band.rows.stop + _HEADER_LINES))
        for band in table.bands
    ]
    shown = [lines for lines in bands if lines]
    ruled = any(len(lines) > 1 for lines in shown)
    yield from (*filled(range(_HEADER_LINES)), rule)
    for at, lines in enumerate(shown):
        yield from [rule, *lines] if at and ruled else lines
