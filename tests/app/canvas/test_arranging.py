from dataclasses import replace
from itertools import combinations

import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QSpinBox

from ormcore.document import Placement
from ormcore.tables.model import Preview
from ormgrid.canvas.placement.tables import Block, arrange
from support.build import orders
from support.canvas import LEFT
from support.window import action


def places(canvas):
    return [item.pos() for item in canvas.scene.item.values()]


def test_a_header_is_dragged_to_the_place_that_the_marker_shows(canvas):
    canvas.show(orders(), "Order")
    assert canvas.headings() == [["Order", "Customer", "Date", "Line Info"]]
    target = canvas.header("Order", "title", "Customer")
    end = canvas.point(target) - QPoint(30, 0)
    canvas.hold(canvas.point(canvas.header("Order", "title", "Line Info")), end)
    assert abs(canvas.view.drop_marker.x1() - canvas.scene.rect_of(target).left()) < 1
    canvas.release(end)
    assert canvas.headings() == [["Order", "Line Info", "Customer", "Date"]]
    assert canvas.view.drop_marker is None and canvas.step() == "Move Line Info"


def test_a_header_dropped_where_it_was_makes_no_step(canvas):
    start = canvas.show(orders(), "Order").point(canvas.header("Order", "title", "Date"))
    canvas.drag(start, start + QPoint(25, 0))
    assert canvas.step() == ""


def test_a_table_is_dragged_and_tidied(canvas):
    tidy = places(canvas.show(orders(), "Customer", 2))
    start = canvas.point(canvas.header("Order", "title", "Order"))
    canvas.drag(start, start + QPoint(40, 120))
    assert places(canvas) == [tidy[0], tidy[1] + QPointF(40, 120)]
    canvas.press("Ctrl+L")
    assert places(canvas) == tidy and canvas.workspace.spec.placements == ()
    canvas.press("Ctrl+Z")
    assert places(canvas)[1] == tidy[1] + QPointF(40, 120)


def test_a_table_dropped_on_another_pushes_it_aside(canvas):
    canvas.show(orders(), "Customer", 3)
    titles = [canvas.header(name, "title", name) for name in ("Order", "Customer")]
    canvas.drag(*map(canvas.point, titles))
    frames = [item.frame for item in canvas.scene.item.values()]
    assert canvas.step() == "Move table"
    assert not any(one.intersects(other) for one, other in combinations(frames, 2))


def test_escape_abandons_a_drag(canvas):
    before = places(canvas.show(orders(), "Customer", 2))
    start = canvas.point(canvas.header("Order", "title", "Order"))
    canvas.hold(start, start + QPoint(0, 90))
    assert places(canvas) != before
    canvas.press("Esc")
    canvas.release(start + QPoint(0, 90))
    assert places(canvas) == before and canvas.step() == ""


def test_spider_grows_from_the_focused_column_to_the_chosen_depth(canvas):
    canvas.show(orders(), "Customer").click(canvas.header("Customer", "title", "Order"))
    canvas.press("Ctrl+2")
    assert [titles[0] for titles in canvas.headings()] == ["Customer", "Order", "Line Info"]
    assert canvas.step() == "Spider from Order"


def test_order_by_relevance_puts_the_most_anchored_type_first(canvas, window):
    canvas.show(orders(), "Order")
    button = window.toolbar.widgetForAction(action(window, "Order by Relevance"))
    QTest.mouseClick(button, LEFT)
    canvas.settle()
    assert canvas.headings()[0][:2] == ["Order", "Line Info"]


def test_any_column_becomes_the_root(canvas):
    canvas.show(orders(), "Customer", 2).click(canvas.header("Order", "title", "Date"))
    canvas.press("Ctrl+Shift+R")
    assert canvas.headings()[0] == ["Date", "Order"]
    assert canvas.page.tabs.tabText(0) == "Date"


def test_the_examples_control_sets_the_size_and_follows_undo(canvas, window):
    canvas.show(orders(), "Customer")
    size = window.toolbar.findChild(QSpinBox)
    for _ in range(2):
        QTest.keyClick(size, Qt.Key.Key_Down)
    assert len(canvas.settle().examples.population.instances["Customer"]) == 3
    size.setFocus()
    canvas.press("Ctrl+Z")
    assert size.value() == canvas.workspace.spec.size == 4


def test_dragging_the_background_pans(canvas):
    canvas.show(orders(), "Customer")
    corner = canvas.view.corner
    canvas.drag(QPoint(500, 300), QPoint(560, 270))
    assert canvas.view.corner == corner + QPointF(-60, 30)


def test_the_wheel_zooms_about_the_pointer_and_fit_shows_all(canvas):
    view, at = canvas.show(orders(), "Customer", 3).view, QPointF(300, 200)
    under, zoom, control = view.to_scene(at), view.zoom, Qt.KeyboardModifier.ControlModifier
    wheel = QWheelEvent(
        at, at, QPoint(), QPoint(0, 600), Qt.MouseButton.NoButton, control,
        Qt.ScrollPhase.NoScrollPhase, False,
    )  # fmt: skip
    QApplication.sendEvent(view.viewport(), wheel)
    assert view.zoom > 2 * zoom and (view.to_scene(at) - under).manhattanLength() < 2
    canvas.press("Ctrl+9")
    QApplication.processEvents()
    frames = [view.from_scene(item.frame).toRect() for item in canvas.scene.item.values()]
    assert all(view.viewport().rect().contains(frame) for frame in frames)
    assert not view.horizontalScrollBar().isVisible() and not view.verticalScrollBar().isVisible()


@pytest.mark.parametrize(("zoom", "corner"), [(1, (200, 100)), (0.83, (-90, 0)), (0.3, (-30, -30))])
def test_the_view_does_not_creep_when_it_is_redrawn(canvas, zoom, corner):
    view = canvas.show(orders(), "Customer", 2).view
    view.look_at(QPointF(*corner), zoom)
    for _ in range(9):
        view.redraw()
        QApplication.processEvents()
    assert (view.corner - QPointF(*corner)).manhattanLength() * zoom <= 2


def test_a_column_moves_in_a_table_that_outlived_an_edit(canvas):
    canvas.show(orders(), "Order", 2)
    canvas.workspace.edit_schema("Renamed", canvas.workspace.schema.but(name="Other"))
    assert canvas.scene.item["0"].layout.table is not canvas.scene.tables[0]
    canvas.click(canvas.header("Order", "title", "Customer"))
    canvas.press("Alt+Right")
    assert canvas.step() == "Move Customer"


def test_a_command_withdraws_a_preview_and_goes_on(canvas):
    workspace = canvas.show(orders(), "Customer").workspace
    workspace.show_preview(Preview(workspace.grid.tables, frozenset()))
    canvas.press("Ctrl+2")
    assert canvas.step() == "Spider from Customer" and workspace.preview is None


def test_tables_that_cannot_all_be_read_at_once_scroll_only_downwards():
    sizes = [(220, 224), (363, 250), (344, 250), (207, 172)]
    blocks = [Block(str(at), *size) for at, size in enumerate(sizes)]
    placed = arrange(blocks, {}, (708, 300))
    assert max(placed[block.id][0] + block.width for block in blocks) <= 708


def test_a_table_that_made_way_downwards_stays_below_during_a_preview(canvas):
    workspace = canvas.show(orders(), "Customer", 2).workspace
    upper, lower = workspace.grid.tables
    size = canvas.scene.item[upper.id].layout
    overlapping = Placement(table=lower.id, x=size.width - 30, y=size.height - 30)
    pins = (Placement(table=upper.id, x=0, y=0), overlapping)
    workspace.edit_grid("Move", workspace.spec.but(placements=pins))
    before = places(canvas)[1]
    workspace.show_preview(Preview((replace(upper, rows=upper.rows * 2), lower), frozenset()))
    assert places(canvas)[1].x() == before.x() == overlapping.x


def test_selecting_what_is_gone_selects_nothing(canvas):
    workspace = canvas.show(orders(), "Customer").workspace
    workspace.select("Customer")
    workspace.select("Gone")
    assert workspace.selection is None
