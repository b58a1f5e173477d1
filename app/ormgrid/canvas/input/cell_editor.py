"""Types a better value into a cell."""

from functools import partial

from ormcore.errors import EditError
from ormcore.values.entry.editing import replace_value
from ormgrid.canvas.display import GridDisplay
from ormgrid.canvas.input.inline_editor import InlineEditor
from ormgrid.canvas.painting.parts import TablePart


def edit_cell(view: GridDisplay, part: TablePart, typed: str) -> None:
    workspace, grid, column = view.workspace, view.workspace.grid, part.column
    cell = view.tables.item[part.table].layout.table.rows[part.row][part.leaf]
    if grid is None or column is None or cell.key is None:
        raise EditError("This cell has no value to change.")
    if column.can_explode:
        raise EditError(f"{column.title} has several parts. Explode it (▾) and change those.")
    replace = partial(replace_value, grid.schema, grid.examples.population, column.type, cell.key)

    def commit(text: str) -> None:
        workspace.edit_schema(f"Change {cell.text} to {text.strip()}", replace(text))

    editor = InlineEditor(view.viewport(), workspace, cell.text, commit)
    view.reveal(view.tables.rect_of(part))
    view.set_busy(True)
    view.zoomed.connect(editor.dismiss)
    editor.closed.connect(partial(view.set_busy, False))
    rect = view.from_scene(view.tables.rect_of(part)).toRect()
    editor.open_over(rect, f"New value for {column.title} {cell.text}")
    if typed:
        editor.insert(typed)
