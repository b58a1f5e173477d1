"""Copies cells as text that a spreadsheet reads as cells, and never as formulas."""

import csv
import io

from PySide6.QtGui import QGuiApplication

from ormcore.export.escaping import spreadsheet_cell
from ormcore.export.flat import headings
from ormgrid.canvas.display import GridDisplay
from ormgrid.canvas.painting.parts import TablePart


def copy(view: GridDisplay, part: TablePart) -> None:
    """Copies the selected cells; from a header, the whole table under its headings."""
    table = view.tables.table_of(part)
    body = [row for band in table.bands if band.key for row in band.rows]
    selected = view.pointer.selected_cells()
    rows, leaves = selected or (body, range(len(table.leaves)))
    lines = [[table.rows[row][leaf].text for leaf in leaves] for row in rows]
    if selected is None:
        lines.insert(0, [heading.name for heading in headings(table)])
    text = io.StringIO()
    writer = csv.writer(text, dialect="excel-tab", lineterminator="\n")
    writer.writerows([spreadsheet_cell(cell) for cell in line] for line in lines)
    QGuiApplication.clipboard().setText(text.getvalue().removesuffix("\n"))
    count = len(rows) * len(leaves)
    view.workspace.message.emit(f"Copied {count} {'cell' if count == 1 else 'cells'}.")


def select_table(view: GridDisplay, part: TablePart) -> None:
    """Selects all the cells of a part's strip."""
    layout = view.tables.item[part.strip].layout
    if rows := layout.strip.rows:
        view.pointer.focus(layout.cell(rows[-1], layout.strip.leaves[-1]), by_keyboard=True)
        view.pointer.focus(layout.cell(rows[0], 0), by_keyboard=True, selecting=True)
