import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QPushButton

from ormcore.document import Document
from ormcore.forest.umbrellas import types_in_tree
from ormcore.grid_edits import new_grid
from ormcore.schema.edits.constraints import toggle_mandatory
from ormgrid.analysis.panels import ProblemsPanel, SizesPanel
from support.build import Build
from support.faulty import disputed, office


@pytest.fixture
def checked(qtbot, window):
    """Clicks the tab of a panel, waits for the check, and returns its table."""

    def show(kind=ProblemsPanel):
        panel, tabs = window.findChild(kind), window.panels.tabBar()
        centre = tabs.tabRect(window.panels.indexOf(panel)).center()
        qtbot.mouseClick(tabs, Qt.MouseButton.LeftButton, pos=centre)
        qtbot.waitUntil(lambda: not panel.runner.pending, timeout=60_000)
        return panel.table

    return show


def column(table, at):
    return [table.model().index(row, at).data() for row in range(len(table.entries))]


def click(qtbot, table, row):
    index = table.model().index(row, 1)
    table.scrollTo(index)
    centre = table.visualRect(index).intersected(table.viewport().rect()).center()
    qtbot.mouseClick(table.viewport(), Qt.MouseButton.LeftButton, pos=centre)


def tab_text(window):
    return window.panels.tabText(window.panels.indexOf(window.findChild(ProblemsPanel)))


def test_problems_follow_each_edit_and_its_undo(window, checked):
    workspace = window.workspace
    workspace.load(Document(office()))
    assert column(checked(), 0) == ["Error: empty", "Warning: capped"]
    workspace.edit_schema("Toggle", toggle_mandatory(workspace.schema, "obeys.0"))
    assert (column(checked(), 1), tab_text(window)) == (["Desk"], "Problems (1)")
    workspace.undo_stack.undo()
    assert (len(checked().entries), tab_text(window)) == (2, "Problems (2)")


def test_answers_the_sample_and_import_notes_are_problems_too(qtbot, window, checked):
    window.workspace.load(disputed())
    table = checked()
    assert column(table, 0) == ["Error: contradicted", "Warning: sample", "Note: import"]
    click(qtbot, table, 2)
    assert window.workspace.document.grids == ()
    click(qtbot, table, 0)
    assert window.workspace.selection == "places"


def test_a_click_opens_a_grid_with_the_fact_types_to_examine_once(qtbot, window, checked):
    build = Build().entity("A", "nr").entity("B", "nr").fact("other", "A")
    build.fact("f", "A", "B", unique="0", mandatory="01")
    schema = build.fact("g", "B", "A", unique="0", mandatory="01").done()
    workspace = window.workspace
    workspace.load(Document(schema, (new_grid(schema, "A", depth=0),)))
    for _ in range(2):
        workspace.turn_to(0)
        click(qtbot, checked(), 0)
        assert (workspace.current, len(workspace.document.grids)) == (1, 2)
    assert set(types_in_tree(schema, workspace.spec.tree)) == {"A", "B", "f", "g"}


def test_a_finding_offers_its_fix_as_one_undo_step(qtbot, window, checked):
    build = Build().entity("Shirt", "nr").value("Size", among=["S, M, L"])
    workspace = window.workspace
    workspace.load(Document(build.fact("has", "Shirt", "Size", unique="0").done()))
    [button] = [b for b in checked().findChildren(QPushButton) if b.isVisible()]
    assert button.text() == "Split into 3 values"
    qtbot.mouseClick(button, Qt.MouseButton.LeftButton)
    assert workspace.undo_stack.undoText() == "Split into 3 values"
    assert checked().entries == []
    sizes = checked(SizesPanel)
    assert (column(sizes, 0)[0], column(sizes, 1)[0]) == ("3", "Size")


def test_sizes_come_smallest_first_with_reasons_and_open_by_keyboard(qtbot, window, checked):
    window.workspace.load(Document(office(acyclic=False)))
    table = checked(SizesPanel)
    assert (column(table, 0)[0], column(table, 1)[0]) == ("2", "Desk")
    assert column(table, 2)[0].startswith("At most 2 Desks: each Desk has its own Colour")
    assert column(table, 0)[-1] == "unbounded"
    table.setFocus(Qt.FocusReason.TabFocusReason)
    qtbot.keyClick(table, Qt.Key.Key_Return)
    assert "has" in types_in_tree(window.workspace.schema, window.workspace.spec.tree)


def test_a_run_of_edits_is_checked_once(window, checked):
    workspace, runner, results = window.workspace, window.findChild(ProblemsPanel).runner, []
    runner.changed.connect(lambda: results.append(runner.entries))
    workspace.load(Document(office()))
    for role in ("obeys.0", "has.0"):
        workspace.edit_schema("Toggle", toggle_mandatory(workspace.schema, role))
    assert checked().entries == []
    workspace.add_grid("New grid", new_grid(workspace.schema, "Desk"))
    assert not runner.pending and results == [None, []]


def test_another_documents_problems_go_at_once(window, checked):
    window.workspace.load(Document(office()))
    table = checked()
    window.workspace.load(disputed())
    assert (list(table.entries), tab_text(window)) == ([], "Problems (…)")
