import threading

import pytest
from PySide6.QtCore import Qt

from ormcore.document import Document
from ormcore.findings import check as findings
from ormcore.forest.umbrellas import types_in_tree
from ormcore.grid_edits import new_grid
from ormcore.schema.edits.constraints import toggle_mandatory
from ormgrid.analysis.panels import ProblemsPanel, SizesPanel
from ormgrid.analysis.runner import CheckRunner
from support.build import Build
from support.faulty import disputed, office


@pytest.fixture
def checked(qtbot, window):
    """Waits for the check, clicks the tab of a panel, and returns its table."""

    def show(kind=ProblemsPanel):
        qtbot.waitUntil(lambda: not window.findChild(CheckRunner).pending, timeout=60_000)
        panel, tabs = window.findChild(kind), window.panels.tabBar()
        centre = tabs.tabRect(window.panels.indexOf(panel)).center()
        qtbot.mouseClick(tabs, Qt.MouseButton.LeftButton, pos=centre)
        return panel.listing

    return show


@pytest.fixture
def checks(monkeypatch):
    """The thread of each check that has been started."""
    threads, check = [], findings.check
    monkeypatch.setattr(
        findings,
        "check",
        lambda *given: threads.append(threading.current_thread()) or check(*given),
    )
    return threads


def column(listing, at):
    return [listing.model().index(row, at).data() for row in range(len(listing.entries))]


def click(qtbot, listing, row):
    index = listing.model().index(row, 1)
    listing.scrollTo(index)
    centre = listing.visualRect(index).intersected(listing.viewport().rect()).center()
    qtbot.mouseClick(listing.viewport(), Qt.MouseButton.LeftButton, pos=centre)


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
    listing = checked()
    assert column(listing, 0) == ["Error: contradicted", "Warning: sample", "Note: import"]
    click(qtbot, listing, 2)
    assert window.workspace.document.grids == ()
    click(qtbot, listing, 0)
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


def test_sizes_come_smallest_first_with_reasons_and_open_by_keyboard(qtbot, window, checked):
    window.workspace.load(Document(office(acyclic=False)))
    listing = checked(SizesPanel)
    assert (column(listing, 0)[0], column(listing, 1)[0]) == ("2", "Desk")
    assert column(listing, 2)[0].startswith("At most 2 Desks: each Desk has its own Colour")
    assert column(listing, 0)[-1] == "unbounded"
    listing.setFocus(Qt.FocusReason.TabFocusReason)
    qtbot.keyClick(listing, Qt.Key.Key_Return)
    assert "has" in types_in_tree(window.workspace.schema, window.workspace.spec.tree)


def test_a_run_of_edits_is_checked_once_off_the_gui_thread(window, checked, checks):
    workspace = window.workspace
    workspace.load(Document(office()))
    for role in ("obeys.0", "has.0"):
        workspace.edit_schema("Toggle", toggle_mandatory(workspace.schema, role))
    assert checked().entries == []
    workspace.add_grid("New grid", new_grid(workspace.schema, "Desk"))
    assert not window.findChild(CheckRunner).pending
    assert len(checks) == 1 and checks[0] is not threading.main_thread()


def test_another_documents_problems_go_at_once(window, checked):
    window.workspace.load(Document(office()))
    listing = checked()
    window.workspace.load(disputed())
    assert (list(listing.entries), tab_text(window)) == ([], "Problems (…)")
