"""Types a better value into a cell."""

from functools import partial

from ormcore.captions.editing import change_caption, editable_text
from ormcore.errors import EditError
from ormgrid.canvas.display import GridDisplay
from ormgrid.canvas.input.inline_editor import InlineEditor
from ormgrid.canvas.painting.parts import TablePart


def edit_cell(view: GridDisplay, part: TablePart, typed: str) -> None:
    """Opens an editor over a cell, with `typed` as its first letter."""
    workspace, grid, column = view.workspace, view.workspace.grid, part.column
    cell = view.tables.table_of(part).rows[part.row][part.leaf]
    if view.shown.is_real:
        raise EditError("These are real rows, which ormgrid only reads.")
    if grid is None or column is None or (key := cell.key) is None:
        raise EditError("This cell has no value to change.")
    if column.can_explode and grid.captions[key].kind != "name":
        raise EditError(f"{column.title} has several parts. Explode it (▾) and change those.")

    def commit(text: str) -> None:
        changed = change_caption(workspace.schema, grid.captions, key, text)
        workspace.edit_schema(f"Change {cell.text} to {text.strip()}", changed)

    editor = InlineEditor(view.viewport(), workspace, editable_text(grid.captions, key), commit)
    view.reveal(view.tables.rect_of(part))
    view.set_busy(True)
    view.zoomed.connect(editor.dismiss)
    editor.closed.connect(partial(view.set_busy, False))
    rect = view.from_scene(view.tables.rect_of(part)).toRect()
    editor.open_over(rect, f"New value for {column.title} {cell.text}")
    if typed:
        editor.insert(typed)
