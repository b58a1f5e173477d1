from pathlib import Path

from PySide6.QtTest import QTest

from ormcore.formats.load import load
from ormcore.schema.constraints import Mandatory
from ormcore.tables.grid import fill_grid
from ormgrid.canvas.painting.changes import changes_between
from support.build import Build, orders
from support.canvas import LEFT, click_entry


def keys(canvas, fact):
    return {key.roles for key in canvas.workspace.schema.uniqueness_of(fact)}


def orders_per_customer(canvas):
    return max(len(band.rows) for band in canvas.settle().tables[0].bands)


def test_an_absent_bar_is_added_and_the_examples_follow(canvas):
    canvas.show(orders(), "Customer")
    assert orders_per_customer(canvas) > 1
    canvas.click(canvas.mark("Customer", "bar", "places.0"))
    assert keys(canvas, "places") == {("places.0",), ("places.1",)}
    assert orders_per_customer(canvas) == 1
    assert canvas.step() == "Add uniqueness in Customer places Order"
    canvas.click(canvas.mark("Customer", "bar", "places.0"))
    assert keys(canvas, "places") == {("places.1",)}


def test_rows_that_went_and_came_are_marked_for_a_moment(canvas, qtbot):
    canvas.view.changes_timer.setInterval(60_000)
    canvas.show(orders(), "Customer").click(canvas.mark("Customer", "dot", "places.0"))
    assert canvas.workspace.schema.is_mandatory("places.0")
    went = {canvas.scene.tables[0].rows[c.row][c.leaf].text for c in canvas.view.changes.went}
    assert "—" in went
    canvas.hover(canvas.layout("Customer").cell(max(canvas.view.changes.went).row, 0))
    assert canvas.view.tooltip.text == "This row has just gone."
    canvas.view.changes_timer.start(1)
    qtbot.waitUntil(lambda: canvas.view.changes is None)
    assert "—" not in canvas.texts("Customer", 1)
    canvas.view.changes_timer.setInterval(60_000)
    canvas.press("Ctrl+Z")
    assert "—" in {
        canvas.scene.tables[0].rows[c.row][c.leaf].text for c in canvas.view.changes.came
    }


def test_a_row_that_went_names_a_composite_by_the_parts_that_it_had():
    document = load(Path(__file__).parents[3] / "resources" / "models" / "Orders.ormgrid")
    schema, spec = document.schema, document.grids[0]
    places = next(fact for fact in schema.facts if schema.name_of(fact) == "Customer places Order")
    (key,) = schema.uniqueness_of(places)
    wider = key.but(roles=tuple(role.id for role in schema.facts[places].roles))
    shared = schema.but(constraints=tuple(wider if c == key else c for c in schema.constraints))
    changes = changes_between(fill_grid(shared, spec), fill_grid(schema, spec))
    rows = [changes.tables[1].rows[c.row] for c in changes.went if (c.table, c.leaf) == (1, 2)]
    assert [(row[0].text, row[2].text) for row in rows] == [("1001", "1001, Umbrella")]


def test_the_bars_and_dots_of_a_ternary_are_switched(canvas):
    build = Build().entity("A", "nr").entity("B", "nr").entity("C", "nr")
    canvas.show(build.fact("f", "A", "B", "C", unique="01").done(), "A")
    canvas.click(canvas.mark("A", "new_bar"))
    picker = canvas.picker()
    for item in picker.list.shown()[::2]:
        click_entry(picker.list.items, item)
    QTest.mouseClick(picker.add_button, LEFT)
    canvas.settle()
    assert keys(canvas, "f") == {("f.0", "f.1"), ("f.0", "f.2")}
    canvas.click(canvas.mark("A", "bar", "f.0", "f.1"))
    assert keys(canvas, "f") == {("f.0", "f.2")}
    canvas.click(canvas.mark("A", "dot", "f.1"))
    assert canvas.workspace.schema.is_mandatory("f.1")


def with_dot(**fields):
    build = Build().entity("A", "nr").entity("B", "nr").fact("f", "A", "B", unique="0")
    return (build.add(Mandatory, roles=("f.0",), **fields) if fields else build).done()


def test_an_implied_dot_is_explained_and_switching_it_off_makes_the_type_independent(canvas):
    canvas.show(with_dot(implied=True), "A").hover(canvas.mark("A", "dot", "f.0"))
    assert "implied: A is not independent" in canvas.view.tooltip.text
    canvas.click(canvas.mark("A", "dot", "f.0"))
    assert canvas.workspace.schema.types["A"].independent


def test_each_kind_of_dot_has_its_own_shape_even_without_colour(canvas):
    shapes = set()
    for fields in ({}, {"implied": True}, {"deontic": True}, {"implied": False}):
        dot = canvas.show(with_dot(**fields), "A").mark("A", "dot", "f.0")
        area = canvas.view.from_scene(canvas.scene.rect_of(dot)).toRect()
        image = canvas.view.viewport().grab(area).toImage()
        pixels = ((x, y) for x in range(image.width()) for y in range(image.height()))
        shapes.add(tuple(image.pixelColor(*pixel).lightness() < 170 for pixel in pixels))
    assert len(shapes) == 4


def test_a_pointer_at_rest_keeps_its_tooltip_when_the_marks_go(canvas, qtbot):
    canvas.view.changes_timer.setInterval(60_000)
    canvas.show(orders(), "Customer").hover(canvas.mark("Customer", "dot", "places.0"))
    canvas.click(canvas.mark("Customer", "dot", "places.0"))
    said = canvas.view.tooltip.text
    canvas.view.changes_timer.start(1)
    qtbot.waitUntil(lambda: canvas.view.changes is None)
    assert said and canvas.view.tooltip.text == said
