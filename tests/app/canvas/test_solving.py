from threading import Event

import pytest
from PySide6.QtCore import QUrl
from PySide6.QtTest import QTest

from ormcore.grid_edits import new_grid
from ormcore.limits import MAX_GRID_SIZE
from ormcore.schema.constraints import Mandatory
from ormcore.tables.grid import fill_grid, quick_grid
from ormgrid.canvas.widgets.omissions import Omissions
from ormgrid.canvas.widgets.status import GridStatus
from support.build import Build, orders
from support.canvas import LEFT, PLAIN


@pytest.fixture
def gate(canvas, monkeypatch):
    """Shows a grid, and makes each later one wait in the background until the gate is set."""
    canvas.show(orders(), "Customer")
    gate = Event()

    def slow(schema, spec, progress):
        while not gate.wait(0.005):
            progress("Thinking")
        return fill_grid(schema, spec, progress)

    monkeypatch.setattr("ormgrid.workspace.quick_grid", lambda schema, spec: None)
    monkeypatch.setattr("ormgrid.workspace.fill_grid", slow)
    yield gate
    gate.set()


def click_without_waiting(canvas, part):
    QTest.mouseClick(canvas.view.viewport(), LEFT, PLAIN, canvas.point(part))


def test_a_stale_grid_is_veiled_and_takes_no_clicks(canvas, gate, qtbot):
    area = canvas.view.from_scene(canvas.scene.rect_of(canvas.layout("Customer").cell(1, 1)))
    fresh = canvas.view.viewport().grab(area.toRect()).toImage()
    dot = canvas.mark("Customer", "dot", "places.0")
    click_without_waiting(canvas, dot)
    qtbot.waitUntil(lambda: canvas.page.solving.step.text() == "Thinking")
    assert canvas.view.viewport().grab(area.toRect()).toImage() != fresh
    assert canvas.window.findChild(GridStatus).text() == "Finding examples…"
    click_without_waiting(canvas, dot)
    click_without_waiting(canvas, canvas.header("Customer", "remove", "Order"))
    assert canvas.workspace.undo_stack.count() == 1
    assert "takes no commands" in canvas.window.statusBar().currentMessage()
    gate.set()
    assert canvas.settle().schema.is_mandatory("places.0") and canvas.view.live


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
    assert canvas.settle().schema is canvas.workspace.schema and not notice.isVisible()


def test_undo_while_solving_drops_the_result(canvas, gate, qtbot):
    before = canvas.workspace.grid
    click_without_waiting(canvas, canvas.mark("Customer", "dot", "places.0"))
    canvas.workspace.undo_stack.undo()
    gate.set()
    canvas.workspace.filling.shut_down()
    qtbot.wait(10)
    assert canvas.workspace.grid is before and canvas.view.live


def test_a_new_grid_shows_its_headers_until_it_has_examples(canvas, gate):
    canvas.workspace.add_grid("New grid", new_grid(canvas.workspace.schema, "Date"))
    assert canvas.headings() == [["Date", "Order"]] and not any(canvas.texts("Date", 0))
    assert not canvas.view.live
    gate.set()
    canvas.settle()
    assert any(canvas.texts("Date", 0))


def test_moving_a_table_does_not_solve_again(canvas, gate):
    canvas.view.commands.nudge_table(1, 0)
    assert canvas.step() == "Move table" and not canvas.workspace.stale


def test_the_tally_opens_the_list_of_what_is_left_out(canvas, window):
    tally = window.findChild(GridStatus)
    canvas.show(orders(), "Customer")
    assert tally.text() == (
        "1 fact type · every significant case shown · every constraint in view holds"
    )
    build = Build().entity("<b>A", "nr").value("B", among=["only"])
    build.fact("f", "<b>A", "B", unique="01").add(Mandatory, roles=("f.0",), deontic=True)
    canvas.show(build.done(), "<b>A")
    examples = canvas.workspace.grid.examples
    assert f"{4 - len(examples.not_shown)} of 4 cases shown" in tally.text()
    assert "1 constraint not enforced" in tally.text()
    QTest.mouseClick(tally, LEFT)
    listed = window.findChild(Omissions).text
    for each in (*examples.not_shown, *examples.unenforced):
        assert each.reason in listed.toPlainText()
    assert "Impossible." in listed.toPlainText() and "<b>A" in listed.toPlainText()
    assert "Impossible. Impossible." not in listed.toPlainText()
    listed.anchorClicked.emit(QUrl("0"))
    assert canvas.workspace.selection == "f"


def test_a_large_grid_is_filled_in_the_background_even_without_the_solver(canvas):
    workspace = canvas.show(orders(), "Customer", 3).workspace
    workspace.edit_grid("More examples", workspace.spec.but(size=MAX_GRID_SIZE))
    assert workspace.filling.running and workspace.stale
    assert canvas.settle() == quick_grid(workspace.schema, workspace.spec)
