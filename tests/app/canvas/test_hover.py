from dataclasses import replace

from PySide6.QtCore import QPoint, QRectF

from ormcore.tables.model import Band, CellRef, Preview
from support.build import Build, orders


def test_hovering_lights_the_fact_and_leads_up_and_down_the_tree(canvas):
    canvas.show(orders(), "Customer", 3).hover(canvas.layout("Order").cell(0, 2))
    assert {cell.table for cell in canvas.view.links.cells} == {0, 1, 2}
    order, line = canvas.texts("Order", 0)[0], canvas.texts("Order", 2)[0]
    assert canvas.view.tooltip.isVisible()
    assert canvas.view.tooltip.text.startswith(f"Order {order} has Line Info ({line}).")


def test_the_arrows_are_painted_and_go_when_the_pointer_leaves(canvas):
    canvas.show(orders(), "Customer", 2).view.clearFocus()
    first, second = (canvas.view.from_scene(i.frame) for i in canvas.scene.item.values())
    gap = QRectF(first.topRight(), second.bottomLeft()).adjusted(5, 0, -5, -40).toRect()
    bare = canvas.view.viewport().grab(gap).toImage()
    canvas.hover(canvas.layout("Customer").cell(0, 1))
    assert canvas.view.viewport().grab(gap).toImage() != bare
    canvas.move(QPoint(3, 3))
    assert canvas.view.viewport().grab(gap).toImage() == bare
    assert not canvas.view.tooltip.isVisible()


def test_the_tooltip_keeps_off_the_tables(canvas):
    canvas.show(orders(), "Customer", 2).hover(canvas.layout("Customer").cell(1, 1))
    tooltip = QRectF(canvas.view.tooltip.geometry())
    frames = [canvas.view.from_scene(item.frame) for item in canvas.scene.item.values()]
    assert canvas.view.tooltip.isVisible() and not any(map(tooltip.intersects, frames))


def test_a_nil_says_what_is_absent(canvas):
    row = canvas.show(orders(), "Customer").texts("Customer", 1).index("—")
    canvas.hover(canvas.layout("Customer").cell(row, 1))
    name = canvas.texts("Customer", 0)[row]
    assert canvas.view.tooltip.text.startswith(f"{name} places no Order.")


def test_a_value_that_is_cut_short_is_whole_in_its_tooltip(canvas):
    long = "word " * 30 + "end"
    build = Build().entity("A", "nr").value("Text", examples=(long,))
    canvas.show(build.fact("has", "A", "Text", unique="0").done(), "A")
    canvas.hover(canvas.layout("A").cell(canvas.texts("A", 1).index(long), 1))
    assert long in canvas.view.tooltip.text and canvas.layout("A").width < 500


def test_a_cell_names_its_subtypes(canvas):
    build = Build().entity("Person", "name").entity("Team", "name").subtype("Coach", "Person")
    build.fact("joins", "Team", "Person").fact("hires", "Team", "Coach")
    rows = canvas.show(build.done(), "Team").layout("Team").table.rows
    row = next(at for at, cells in enumerate(rows) if cells[1].note == "Coach")
    canvas.hover(canvas.layout("Team").cell(row, 1))
    assert f"{rows[row][1].text}: Coach" in canvas.view.tooltip.text


def test_a_preview_is_drawn_crossed_out_and_then_withdrawn(canvas):
    [table] = canvas.show(orders(), "Customer").scene.tables
    longer = replace(
        table,
        rows=(*table.rows, table.rows[0]),
        bands=(*table.bands, Band("", range(len(table.rows), len(table.rows) + 1))),
    )
    extra = CellRef(0, len(table.rows), 1)
    pictures = []
    for struck in (frozenset(), frozenset([extra])):
        canvas.workspace.show_preview(Preview((longer,), struck))
        area = canvas.view.from_scene(*canvas.scene.cell_rects(extra)).toRect()
        pictures.append(canvas.view.viewport().grab(area).toImage())
    assert canvas.scene.tables == (longer,) and pictures[0] != pictures[1]
    canvas.workspace.show_preview(None)
    assert canvas.scene.tables == (table,)
