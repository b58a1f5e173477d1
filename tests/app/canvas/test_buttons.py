from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from ormcore.forest.offers import can_extend
from support.build import Build, orders
from support.canvas import LEFT, click_entry


def entries(picker):
    return [item.text() for item in picker.list.shown()]


def test_the_extend_button_appears_exactly_where_a_node_can_be_extended(canvas):
    canvas.show(orders(), "Customer", 2)
    schema, tree = canvas.workspace.schema, canvas.workspace.spec.tree
    seen = set()
    for item in canvas.scene.item.values():
        offered = {part.node for part in item.layout.controls if part.kind == "extend"}
        for column in item.layout.table.columns:
            assert (column.node in offered) == can_extend(schema, tree, column.node)
            seen.add(column.node in offered)
    assert seen == {True, False}


def test_a_click_on_a_reading_extends_by_it(canvas):
    canvas.show(orders(), "Customer").click(canvas.header("Customer", "extend", "Order"))
    picker = canvas.picker()
    assert entries(picker) == ["Order was placed on Date", "Order has Line Info"]
    click_entry(picker.list.items, picker.list.shown()[1])
    canvas.settle()
    assert canvas.headings() == [["Customer", "Order"], ["Order", "Line Info"]]
    assert canvas.step() == "Extend Order"


def test_ticked_readings_are_added_in_one_step(canvas):
    canvas.show(orders(), "Customer").click(canvas.header("Customer", "extend", "Order"))
    picker = canvas.picker()
    click_entry(picker.list.items, picker.list.shown()[0], on_box=True)
    click_entry(picker.list.items, picker.list.shown()[1])
    assert picker.add_button.text() == "Add 2"
    QTest.mouseClick(picker.add_button, LEFT)
    canvas.settle()
    assert canvas.headings()[1] == ["Order", "Date", "Line Info"]
    assert canvas.workspace.undo_stack.count() == 1


def test_the_list_filters_as_you_type_and_tick_all_takes_what_is_left(canvas):
    canvas.show(orders(), "Customer").click(canvas.header("Customer", "extend", "Order"))
    picker = canvas.picker()
    QTest.keyClicks(picker.list.search, "INFO has")
    assert entries(picker) == ["Order has Line Info"]
    QTest.mouseClick(picker.all_button, LEFT)
    QTest.keyClick(picker.list.search, Qt.Key.Key_Return)
    canvas.settle()
    assert canvas.headings()[1] == ["Order", "Line Info"]


def test_enter_adds_nothing_when_nothing_matches(canvas):
    canvas.show(orders(), "Customer").click(canvas.header("Customer", "extend", "Order"))
    QTest.keyClicks(canvas.picker().list.search, "zebra\r")
    assert canvas.picker() and canvas.step() == ""


def test_inherited_roles_are_listed_under_a_heading_after_the_own_ones(canvas):
    build = Build().entity("Person", "name").value("Age").value("Pay").subtype("Clerk", "Person")
    schema = build.fact("is", "Person", "Age").fact("earns", "Clerk", "Pay").done()
    canvas.show(schema, "Clerk", 0).click(canvas.header("Clerk", "extend", "Clerk"))
    items = canvas.picker().list.items
    texts = [items.item(row).text() for row in range(items.count())]
    assert texts == ["Clerk earns Pay", "Inherited from Person", "Person is Age"]


def test_exploding_and_collapsing_nest(canvas):
    build = Build().entity("Site", "name").entity("Room").entity("Desk").value("Nr", "integer")
    for name, whole, part in [("a", "Room", "Site"), ("b", "Room", "Nr")]:
        build.fact(name, whole, part, unique="0", mandatory="0")
    for name, whole, part in [("c", "Desk", "Room"), ("d", "Desk", "Nr")]:
        build.fact(name, whole, part, unique="0", mandatory="0")
    schema = build.identify("Room", "a.1", "b.1").identify("Desk", "c.1", "d.1").done()
    canvas.show(schema, "Desk", 0).click(canvas.header("Desk", "explode", "Desk"))
    assert canvas.headings() == [["Room", "Nr"]]
    canvas.click(canvas.header("Desk", "explode", "Room"))
    assert canvas.headings() == [["Site", "Nr", "Nr"]]
    canvas.click(canvas.header("Desk", "collapse", "Room"))
    assert canvas.headings() == [["Room", "Nr"]]
    canvas.click(canvas.header("Desk", "collapse", "Desk"))
    assert canvas.headings() == [["Desk"]]


def test_removing_a_column_takes_its_tables_along(canvas):
    canvas.show(orders(), "Customer", 3).click(canvas.header("Order", "remove", "Line Info"))
    assert canvas.headings() == [["Customer", "Order"], ["Order", "Date"]]
    assert canvas.step() == "Remove Line Info"


def test_a_hidden_objectified_type_becomes_a_column_with_its_own_buttons(canvas):
    build = Build().entity("Pupil", "name").entity("Course", "name").value("Grade")
    build.fact("takes", "Pupil", "Course", unique="01").entity("Enrolment", objectifies="takes")
    schema = build.fact("got", "Enrolment", "Grade", unique="0").done()
    canvas.show(schema, "Pupil").click(canvas.header("Pupil", "objects", "Course"))
    assert set(canvas.headings()[0]) == {"Pupil", "Course", "Enrolment"}
    controls = canvas.layout("Pupil").controls
    kinds = {part.kind for part in controls if part.column and part.column.title == "Enrolment"}
    assert kinds == {"extend", "explode", "remove"}


def test_external_uniqueness_opens_as_a_table_and_closes_again(canvas):
    canvas.show(orders(), "Order").click(canvas.header("Order", "external", "Line Info"))
    assert canvas.headings()[-1] == ["Line Info", "Order", "Product"]
    canvas.hover(canvas.layout("Line Info").cell(0, 1))
    assert {target.table for _, target in canvas.view.links.arrows} == {0, 1}
    canvas.click(canvas.header("Line Info", "close", "Order"))
    assert len(canvas.scene.tables) == 1


def test_external_uniqueness_opens_from_the_menu(canvas):
    canvas.show(orders(), "Order").press("Ctrl+U")
    QTest.keyClick(canvas.picker().list.search, Qt.Key.Key_Return)
    assert canvas.settle().spec.derived == ("Line Info.id",)


def test_a_refusal_is_shown_over_the_canvas(canvas):
    canvas.show(orders(), "Customer").press("Ctrl+U")
    assert canvas.page.refusal.isVisible()
    assert canvas.page.refusal.reason.text() == "No external uniqueness constraint is in view."


def test_clicks_select_the_type_or_the_fact_type_and_that_is_shown(canvas):
    canvas.show(orders(), "Customer")
    title = canvas.header("Customer", "title", "Order")
    corner = canvas.view.from_scene(canvas.scene.rect_of(title)).toRect()
    before = canvas.view.viewport().grab(corner).toImage()
    canvas.workspace.select("places")
    assert canvas.view.viewport().grab(corner).toImage() != before
    canvas.click(title)
    assert canvas.workspace.selection == "places"
    canvas.click(title)
    assert canvas.workspace.selection == "Order"
    canvas.click(canvas.layout("Customer").cell(0, 1))
    assert canvas.workspace.selection == "places"
    canvas.click(canvas.layout("Customer").cell(0, 0))
    assert canvas.workspace.selection == "Customer"
