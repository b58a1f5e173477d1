"""Words, marks, strips, frozen headers and the column of subtypes under the mouse."""

from PySide6.QtCore import QPoint, QPointF, QRectF
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QCheckBox

from ormcore.findings.finding import Finding
from ormgrid.canvas.widgets.legend import LegendBar
from ormgrid.canvas.widgets.type_list import BADGES, DEPTH, TypeList
from support.build import Build, orders
from support.canvas import LEFT, PLAIN, click_entry


def wide(columns=11):
    build = Build().entity("Thing", "nr")
    for at in range(columns):
        build.value(f"Field{at}").fact(f"f{at}", "Thing", f"Field{at}", unique="0")
    return build.done()


def family():
    build = Build().entity("Party", "nr").value("Phone").value("Age", "integer")
    build.subtype("Person", "Party").subtype("Firm", "Party")
    build.fact("has", "Party", "Phone", unique="0").fact("is", "Person", "Age", unique="0")
    return build.done()


def picture(canvas, rect):
    return canvas.view.viewport().grab(canvas.view.from_scene(rect).toRect()).toImage()


def choose(canvas, text):
    menu = QApplication.activePopupWidget()
    entry = next(action for action in menu.actions() if action.text() == text)
    QTest.mouseClick(menu, LEFT, PLAIN, menu.actionGeometry(entry).center())
    canvas.settle()


def test_a_click_on_the_words_changes_the_constraints(canvas):
    canvas.show(orders(), "Customer").click(canvas.header("Customer", "count", "Order"))
    choose(canvas, "exactly one")
    schema = canvas.workspace.schema
    assert schema.is_mandatory("places.0") and frozenset(["places.0"]) in schema.keys("places")
    assert canvas.step() == "Change Order to “exactly one”"
    canvas.click(canvas.header("Customer", "sharing", "Order"))
    assert canvas.workspace.schema.keys("places") == [frozenset(["places.0"])]
    assert canvas.workspace.grid.tables[0].columns[1].sharing == "may be shared"


def test_marks_and_words_are_switched_off_and_that_is_remembered(canvas):
    canvas.show(orders(), "Order")

    def shared():
        layout = canvas.layout("Order")
        cell = next(c for c in layout.cells() if layout.table.rows[c.row][c.leaf].shared)
        return picture(canvas, canvas.scene.rect_of(cell))

    marked = shared()
    _, marks, _ = canvas.page.legend.findChildren(QCheckBox)
    QTest.mouseClick(marks, LEFT, PLAIN, QPoint(6, marks.height() // 2))
    assert shared() != marked
    canvas.press("Ctrl+Shift+M")
    assert "exactly one" not in [line.text for line in canvas.layout("Order").texts]
    another = LegendBar(canvas.view)
    assert not any(switch.isChecked() for switch in another.switches.values())


def test_a_connector_is_there_without_hovering(canvas):
    canvas.show(orders(), "Customer", 2)
    (connector,) = canvas.scene.connectors.values()
    start, end = connector.line.pointAtPercent(0), connector.head[1]
    column = canvas.scene.rect_of(canvas.header("Customer", "title", "Order"))
    root = canvas.scene.rect_of(canvas.header("Order", "title", "Order"))
    assert column.left() < start.x() < column.right() and root.left() < end.x() < root.right()
    middle = connector.line.pointAtPercent(0.5)
    image = picture(canvas, QRectF(middle - QPointF(3, 3), middle + QPointF(3, 3)))
    assert len({image.pixel(x, y) for x in range(5) for y in range(5)}) > 1


def test_a_wide_table_opens_in_strips_at_full_size(canvas):
    layouts = canvas.show(wide(), "Thing").layouts("Thing")
    assert len(layouts) > 1 and canvas.view.zoom == 1
    assert not canvas.view.horizontalScrollBar().isVisible()
    assert "continued" in [line.text for line in layouts[1].texts]


def test_a_column_is_dragged_into_another_strip(canvas):
    canvas.show(wide(), "Thing")
    target = canvas.header("Thing", "title", "Field1")
    start = canvas.point(canvas.header("Thing", "title", "Field10"))
    canvas.drag(start, canvas.point(target) - QPoint(35, 0))
    assert canvas.headings()[0][:4] == ["Thing", "Field0", "Field10", "Field1"]
    assert canvas.header("Thing", "title", "Field10").strip == target.strip


def test_a_change_in_one_strip_leaves_the_picture_of_another(canvas):
    first = canvas.show(wide(), "Thing").scene.item["0"]
    canvas.click(canvas.header("Thing", "title", "Field10"))
    canvas.press("Alt+Left")
    assert canvas.headings()[0][-1] == "Field9" and canvas.scene.item["0"] is first


def test_the_root_and_the_header_stay_in_sight_and_take_clicks(canvas):
    layout = canvas.show(orders(), "Order").layout("Order")
    title, root = (
        canvas.header("Order", "title", "Line Info"),
        layout.cell(layout.strip.rows[-1], 0),
    )
    inner = [canvas.scene.rect_of(part).adjusted(3, 3, -3, -3) for part in (title, root)]
    before = [picture(canvas, rect) for rect in inner]
    canvas.view.look_at(canvas.scene.item["0"].pos() + QPointF(120, 60))
    for part, image in zip((title, root), before, strict=True):
        rect = canvas.scene.rect_of(part)
        assert canvas.view.sight.adjusted(-1, -1, 0, 0).contains(rect)
        assert picture(canvas, rect.adjusted(3, 3, -3, -3)) == image
        assert canvas.scene.part_at(rect.topLeft() + QPointF(20, 8)) == part


def test_the_footer_says_what_an_unused_value_lacks(canvas):
    layout = canvas.show(orders(), "Order").layout("Order")
    canvas.hover(layout.cell(*next(iter(layout.footer))))
    assert "places no Order." in canvas.view.tooltip.text


def test_the_subtypes_are_extended_removed_and_brought_back(canvas):
    canvas.show(family(), "Party").click(canvas.header("Party", "extend", "Kind"))
    (entry,) = canvas.picker().list.shown()
    click_entry(canvas.picker().list.items, entry)
    canvas.settle()
    assert canvas.headings() == [["Party", "Kind", "Phone"], ["Person", "Age"]]
    canvas.click(canvas.header("Party", "remove", "Kind"))
    assert canvas.headings() == [["Party", "Phone"]]
    canvas.click(canvas.header("Party", "extend", "Party"))
    entry = canvas.picker().list.shown()[0]
    assert entry.text() == "Its subtypes: Person, Firm"
    click_entry(canvas.picker().list.items, entry)
    canvas.settle()
    assert canvas.headings() == [["Party", "Kind", "Phone"]]


def test_the_type_list_has_groups_subtypes_problems_and_progress(canvas):
    types = canvas.show(family(), "Party").window.findChild(TypeList)
    types.show_problems([Finding("empty", "is", "Never."), Finding("undecided", "Firm", "Maybe.")])
    types.show_reviewed({"Firm"})
    items = map(types.list.items.item, range(types.list.items.count()))
    assert [(i.text(), i.data(DEPTH), [b.text for b in i.data(BADGES) or ()]) for i in items] == [
        ("Entity types", None, []),
        ("Party", 0, []),
        ("Firm", 1, ["✓"]),
        ("Person", 1, ["✕"]),
        ("Value types", None, []),
        ("Age", 0, []),
        ("Phone", 0, []),
    ]


def test_the_panels_fold_for_a_tall_grid_until_the_user_decides(canvas, window):
    canvas.show(wide(20), "Thing")
    assert window.panels_folded and not window.panels.currentWidget().isVisible()
    canvas.show(orders(), "Customer")
    assert not window.panels_folded
    QTest.mouseClick(window.panels.button, LEFT)
    bar = window.panels.tabBar()
    QTest.mouseClick(bar, LEFT, PLAIN, bar.tabRect(1).center())
    canvas.show(wide(20), "Thing")
    assert window.panels.currentWidget().isVisible() and window.panels.height() > 150


def test_a_narrower_window_wraps_a_table_that_it_would_cut_off(canvas):
    canvas.show(wide(), "Thing").click(canvas.header("Thing", "title", "Field0"))
    window = canvas.view.window()
    window.resize(window.width() - 350, window.height())
    QApplication.processEvents()
    assert max(box.right - box.left for box in canvas.scene.frames.values()) <= canvas.view.width()
