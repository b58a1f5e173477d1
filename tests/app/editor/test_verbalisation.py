import pytest
from PySide6.QtWidgets import QApplication

from ormcore.schema.edits.constraints import toggle_mandatory
from ormcore.schema.edits.object_types import rename_type
from ormgrid.editor.verbalisation import Verbalisation
from support.build import orders
from support.editing import LEFT, click
from support.window import action, show_grid

PLACED = "Each Order is placed by exactly one Customer."
QUANTITY = "Each Line Info is for exactly one Quantity."


@pytest.fixture
def panel(qtbot, window):
    show_grid(qtbot, window, orders(), "Customer")
    action(window, "Verbalisation").trigger()
    qtbot.waitUntil(lambda: window.findChild(Verbalisation) is not None)
    return window.findChild(Verbalisation)


def shows(qtbot, panel, wanted, unwanted=None):
    qtbot.waitUntil(lambda: wanted in panel.text.toPlainText())
    assert unwanted is None or unwanted not in panel.text.toPlainText()


def test_it_follows_the_grid_then_the_selection_then_each_edit(qtbot, window, panel):
    shows(qtbot, panel, PLACED, QUANTITY)
    window.workspace.select("for")
    shows(qtbot, panel, QUANTITY, PLACED)
    window.workspace.edit_schema("Toggle", toggle_mandatory(orders(), "for.0"))
    shows(qtbot, panel, "Each Line Info is for at most one Quantity.", QUANTITY)


def test_it_shows_and_searches_the_whole_schema_and_copies_what_it_shows(qtbot, panel):
    click(qtbot, panel, "Whole schema")
    shows(qtbot, panel, QUANTITY)
    qtbot.keyClicks(panel.search, "exactly quantity")
    click(qtbot, panel, "Copy")
    assert QApplication.clipboard().text() == f"Line Info is for Quantity\n  {QUANTITY}\n"


def test_a_name_stays_text_and_a_heading_selects_its_subject(qtbot, window, panel):
    window.workspace.edit_schema("Rename", rename_type(orders(), "Customer", "<i>A&B"))
    shows(qtbot, panel, "Each Order is placed by exactly one <i>A&B.")
    start = panel.text.document().find("places")
    qtbot.mouseClick(panel.text.viewport(), LEFT, pos=panel.text.cursorRect(start).center())
    assert window.workspace.selection == "places"
