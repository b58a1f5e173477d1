"""The cells of a workbook's sheet, as texts."""

from __future__ import annotations

from collections.abc import Iterator
from datetime import datetime, time
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from python_calamine import CalamineSheet


def rows_of(sheet: CalamineSheet) -> Iterator[list[str]]:
    """A cell that is merged over several rows has its value in each of them that is not empty."""
    left = sheet.start[1] if sheet.start else 0  # the rows begin at the top, but at this column
    starting: dict[int, list[tuple[int, int]]] = {}
    for (top, column), (bottom, _) in sheet.merged_cell_ranges or ():
        starting.setdefault(top, []).append((column - left, bottom))
    merged: dict[int, tuple[str, int]] = {}  # by column: the text, and its last row
    for at, cells in enumerate(sheet.iter_rows()):
        row = [_as_text(cell) for cell in cells]
        for column, (text, bottom) in merged.items() if any(row) else ():
            if at <= bottom:
                row[column] = text
        merged |= {c: (row[c], bottom) for c, bottom in starting.get(at, ()) if 0 <= c < len(row)}
        yield row


def _as_text(cell: object) -> str:
    """A workbook's cell as a spreadsheet shows it, with 15 digits at most."""
    if isinstance(cell, float):
        return str(int(cell)) if cell.is_integer() else f"{cell:.15g}"
    if isinstance(cell, datetime) and cell.time() == time():
        return str(cell.date())
    return str(cell)
