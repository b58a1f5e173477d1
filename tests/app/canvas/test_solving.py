import pytest
from PySide6.QtCore import QPoint, Qt, QUrl
from PySide6.QtTest import QTest

from ormcore.grid_edits import new_grid
from ormcore.limits import MAX_GRID_SIZE
from ormcore.schema.constraints import Mandatory
from ormcore.tables.grid import quick_grid
from ormgrid.canvas.widgets.bars import GridStatus
from ormgrid.canvas.widgets.omissions import Omissions
from support.build import Build, orders
from support.canvas import LEFT, PLAIN
from support.window import hold_grids


@pytest.fixture
def gate(canvas, monkeypatch, tmp_path):
    """Shows a grid, and makes each later one wait in the worker until the gate is set."""
    canvas.show(orders(), "Customer", 2)
    gate = hold_grids(monkeypatch, tmp_path)
    yield gate
    gate.set()


def click_without_waiting(canvas, part):
    QTest.mouseClick(canvas.view.viewport(), LEFT, PLAIN, canvas.point(part))


def picture(canvas, part):
    area = canvas.view.from_scene(canvas.scene.rect_of(part)).toRect()
    return canvas.view.viewport().grab(area).toImage()


def test_a_click_shows_the_new_header_at_once_and_veils_only_its_table(canvas, gate):
    changed, other = canvas.layout("Customer").cell(1, 1), canvas.layout("Order").cell(0, 1)
    before, layout = [picture(canvas, cell) for cell in (changed, other)], canvas.layout("Order")
    click_without_waiting(canvas, canvas.mark("Customer", "dot", "places.0"))
    canvas.move(QPoint(2, 2))
    assert canvas.workspace.stale and canvas.scene.tables[0].columns[1].count == "at least one"
    assert picture(canvas, changed) != before[0] and picture(canvas, other) == before[1]
    assert canvas.layout("Order") is layout
    assert canvas.window.findChild(GridStatus).text() == "Finding examples…"
    gate.set()
    assert canvas.settle().schema.is_mandatory("places.0") and not canvas.view.waiting


def test_the_other_tables_can_be_used_while_one_waits(canvas, gate):
    click_without_waiting(canvas, canvas.mark("Customer", "dot", "places.0"))
    canvas.hover(canvas.layout("Order").cell(0, 1))
    assert "was placed on" in canvas.view.tooltip.text and canvas.view.links.arrows
    click_without_waiting(canvas, canvas.header("Order", "remove", "Date"))
    assert canvas.headings()[1] == ["Order", "Line Info"] and canvas.workspace.stale
    gate.set()
    assert canvas.settle().schema.is_mandatory("places.0")
    assert canvas.headings()[1] == ["Order", "Line Info"]


@pytest.mark.parametrize("kind", ["dot", "bar", "sharing", "explode", "extend"])
def test_the_grid_that_is_prepared_under_the_pointer_is_the_one_that_a_click_gives(
    canvas, monkeypatch, kind
):
    workspace, asked = canvas.show(orders(), "Order").workspace, []
    monkeypatch.setattr(workspace, "prepare", asked.append)
    controls = canvas.layout("Order").controls
    part = next(control for control in controls if control.kind == kind)
    canvas.hover(part)
    prepared = asked[-1]()
    canvas.click(part)
    if picker := canvas.picker():
        QTest.keyClick(picker.list.search, Qt.Key.Key_Return)
    assert prepared == (workspace.schema, workspace.spec) and canvas.step()


def test_cancel_and_retry(canvas, gate, qtbot):
    notice = canvas.page.solving
    click_without_waiting(canvas, canvas.mark("Customer", "dot", "places.0"))
    qtbot.waitUntil(notice.isVisible)
    QTest.mouseClick(notice.button, LEFT)
    assert not canvas.workspace.filling.running and canvas.workspace.stale
    assert (notice.step.text(), notice.button.text()) == (
        "These examples are out of date.",
        "Retry",
    )
    gate.set()
    QTest.mouseClick(notice.button, LEFT)
    assert canvas.settle().schema is canvas.workspace.schema
    assert not canvas.workspace.stale and not notice.isVisible()


def test_undo_while_solving_drops_the_result(canvas, gate, qtbot):
    before = canvas.workspace.grid
    click_without_waiting(canvas, canvas.mark("Customer", "dot", "places.0"))
    canvas.workspace.undo_stack.undo()
    gate.set()
    canvas.workspace.filling.cancel()
    qtbot.wait(10)
    assert canvas.workspace.grid is before and canvas.scene.tables == before.tables


def test_a_new_grid_shows_its_headers_until_it_has_examples(canvas, gate):
    canvas.workspace.add_grid("New grid", new_grid(canvas.workspace.schema, "Date"))
    assert canvas.headings() == [["Date", "Order"]] and not any(canvas.texts("Date", 0))
    assert canvas.view.waiting == {"0"}
    gate.set()
    canvas.settle()
    assert any(canvas.texts("Date", 0))


def test_moving_a_table_does_not_solve_again(canvas, gate):
    canvas.view.commands.nudge_table(1, 0)
    assert canvas.step() == "Move table" and not canvas.workspace.stale


def test_the_status_opens_the_list_of_what_is_left_out(canvas, window):
    status = window.findChild(GridStatus)
    canvas.show(orders(), "Customer")
    assert status.text() == (
        "1 fact type · every significant case shown · every constraint in view holds"
    )
    build = Build().entity("<b>A", "nr").value("B", among=["only"])
    build.fact("f", "<b>A", "B", unique="01").add(Mandatory, roles=("f.0",), deontic=True)
    canvas.show(build.done(), "<b>A")
    examples = canvas.workspace.grid.examples
    assert f"{4 - len(examples.not_shown)} of 4 cases shown" in status.text()
    assert "1 constraint not enforced" in status.text()
    QTest.mouseClick(status, LEFT)
    listed = window.findChild(Omissions).text
    for omission in (*examples.not_shown, *examples.unenforced):
        assert omission.reason in listed.toPlainText()
    assert "Impossible." in listed.toPlainText() and "<b>A" in listed.toPlainText()
    assert "Impossible. Impossible." not in listed.toPlainText()
    listed.anchorClicked.emit(QUrl("0"))
    assert canvas.workspace.selection == "f"


def test_a_large_grid_is_filled_in_the_background_even_without_the_solver(canvas):
    workspace = canvas.show(orders(), "Customer", 3).workspace
    workspace.edit_grid("More examples", workspace.spec.but(size=MAX_GRID_SIZE))
    assert workspace.filling.running and workspace.stale
    assert canvas.settle() == quick_grid(workspace.schema, workspace.spec)
