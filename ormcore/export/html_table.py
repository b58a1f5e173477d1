"""One table as HTML, with the role boxes, uniqueness bars and mandatory dots of its header."""

from collections.abc import Iterator
from html import escape

from ormcore.tables.model import Cell, Column, Group, Table

_BOX, _BOX_DEPTH, _BAR_PITCH, _RIM = 20, 9, 4, 4


def html_table(table: Table, caption: str, cell_numbers: Iterator[int]) -> str:
    """Each cell that says something carries the next number, row by row."""
    starts = _group_starts(table)
    bands = (
        "<tbody>"
        + "".join(_row(table.rows[row], starts, cell_numbers) for row in band.rows)
        + "</tbody>\n"
        for band in table.bands
    )
    head = f"<caption>{escape(caption)}</caption>\n<thead>{_header(table, starts)}</thead>"
    return f'<table role="grid" aria-readonly="true">{head}\n{"".join(bands)}</table>'


def _group_starts(table: Table) -> set[int]:
    firsts = [group.columns[0] for group in table.groups[1:]]
    pairs = zip(table.columns, table.spans, strict=True)
    return {span.start for column, span in pairs if any(column is each for each in firsts)}


def _edge(leaf: int, starts: set[int]) -> str:
    return ' class="first"' * (leaf in starts)


def _row(cells: tuple[Cell, ...], starts: set[int], numbers: Iterator[int]) -> str:
    parts: list[str] = []
    for leaf, cell in enumerate(cells):
        content = ""
        if cell.kind != "blank":
            note = f" <small>{escape(cell.note)}</small>" * bool(cell.note)
            number = f'data-cell="{next(numbers)}" tabindex="-1"'
            content = (
                f'<div class="{cell.kind}" {number}><span>{escape(cell.text)}{note}</span></div>'
            )
        parts.append(f"<td{_edge(leaf, starts)}>{content}</td>")
    return f"<tr>{''.join(parts)}</tr>"


def _header(table: Table, starts: set[int]) -> str:
    """A row of readings, then a row for the columns and one for each level of their parts."""
    rows: list[list[str]] = [[] for _ in range(1 + max(map(_depth, table.columns)))]

    def add(column: Column, level: int, leaf: int) -> None:
        spans = (
            f'colspan="{len(column.leaves)}" rowspan="{1 if column.parts else len(rows) - level}"'
        )
        reference = f"<small>{escape(column.reference)}</small>" * bool(column.reference)
        title = f"<span>{escape(column.title)}{reference}</span>"
        rows[level].append(f'<th scope="col" {spans}{_edge(leaf, starts)}>{title}</th>')
        for part in column.parts:
            add(part, level + 1, leaf)
            leaf += len(part.leaves)

    leaf = 0
    for group in table.groups:
        width = sum(len(column.leaves) for column in group.columns)
        reading = f"<span>{_role_boxes(group)}<i>{escape(group.reading)}</i></span>"
        rows[0].append(f'<td colspan="{width}"{_edge(leaf, starts)}>{reading}</td>')
        for column in group.columns:
            add(column, 1, leaf)
            leaf += len(column.leaves)
    return "".join(f"<tr>{''.join(row)}</tr>" for row in rows)


def _bar(lefts: list[int], y: int, deontic: bool) -> str:
    """Solid over its roles, and dotted over any between them."""
    first, last = min(lefts) + 2, max(lefts) + _BOX - 2
    solid = "".join(f"M{max(x, first)} {y}H{min(x + _BOX, last)}" for x in lefts)
    skips = last - first > _BOX * len(lefts)
    dotted = f'<path class="between" d="M{first} {y}H{last}"/>' * skips
    return f'<path class="{"deontic" if deontic else "stated"}" d="{solid}"/>{dotted}'


def _depth(column: Column) -> int:
    return 1 + max(map(_depth, column.parts), default=0)


def _role_boxes(group: Group) -> str:
    if not group.boxes:
        return ""
    top, count = _BAR_PITCH * len(group.bars) + 1, len(group.boxes)
    left = {box.role: _RIM + at * _BOX for at, box in enumerate(group.boxes)}
    marks = [
        f'<rect x="{x}" y="{top}" width="{_BOX}" height="{_BOX_DEPTH}"/>' for x in left.values()
    ]
    for level, bar in enumerate(group.bars):
        marks.append(_bar([left[role] for role in bar.roles], level * _BAR_PITCH + 1, bar.deontic))
    for at, box in enumerate(group.boxes):
        if box.mandatory != "no":
            x = left[box.role] + (0 if at == 0 else _BOX if at == count - 1 else _BOX // 2)
            y = top + (_BOX_DEPTH if 0 < at < count - 1 else _BOX_DEPTH / 2)
            marks.append(f'<circle class="{box.mandatory}" cx="{x}" cy="{y}" r="3"/>')
    size = f'width="{count * _BOX + 2 * _RIM}" height="{top + _BOX_DEPTH + _RIM}"'
    return f'<svg class="boxes" {size} aria-hidden="true">{"".join(marks)}</svg>'
