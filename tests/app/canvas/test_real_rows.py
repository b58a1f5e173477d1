import sqlite3
from contextlib import closing
from dataclasses import replace

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from ormcore.data.in_use import DataInUse
from ormcore.formats.load import load
from ormcore.grid_edits import new_grid
from ormcore.tables.model import CellRef, Preview
from ormgrid.canvas.input.inline_editor import InlineEditor
from ormgrid.canvas.widgets.omissions import Omissions
from ormgrid.cli.main import main
from ormgrid.files.journal import Journal, journal_folder
from support.dialogs import answering
from support.window import action

SHOP = """
CREATE TABLE shops (id INTEGER PRIMARY KEY, town text);
CREATE TABLE sales (id INTEGER PRIMARY KEY, shop_id int NOT NULL REFERENCES shops (id), memo text);
INSERT INTO shops VALUES (1, 'Planted Town'), (2, 'Planted City');
INSERT INTO sales VALUES (11, 1, 'Planted memo'), (12, 1, NULL);
"""


@pytest.fixture
def shop(canvas, tmp_path):
    with closing(sqlite3.connect(path := tmp_path / "shop.sqlite")) as connection:
        connection.executescript(SHOP)
    document = replace(load(path), data=None)
    canvas.workspace.load(replace(document, grids=(new_grid(document.schema, "shops"),)))
    canvas.settle()
    assert not action(canvas.window, "Real Rows").isEnabled()
    canvas.workspace.use_data(DataInUse(str(path)))
    return canvas


def switch(canvas):
    box = canvas.page.legend.real_rows
    canvas.qtbot.waitUntil(lambda: box.width() < 200)
    QTest.mouseClick(box, Qt.MouseButton.LeftButton)
    return values(canvas)


def values(canvas):
    canvas.qtbot.waitUntil(lambda: not canvas.view.shown.stale, timeout=60_000)
    return {cell.text for table in canvas.scene.tables for row in table.rows for cell in row}


def test_the_switch_shows_the_same_tree_with_real_rows_and_back(shop):
    invented, headings = values(shop), shop.headings()
    assert switch(shop) - {""} == {"1", "2", "11", "12", "Planted Town", "Planted City", "—"}
    assert shop.headings() == headings
    assert "shop.sqlite" in shop.page.real_rows.text.text()
    QTest.mouseClick(shop.page.real_rows.details, Qt.MouseButton.LeftButton)
    listed = shop.window.findChild(Omissions)
    assert "Some Shop has no Town." in listed.text.toPlainText()
    listed.close()
    shop.press("Ctrl+R")
    assert values(shop) == invented and shop.page.real_rows.isHidden()


def test_real_rows_follow_the_tree_and_undo_needs_no_query(shop):
    switch(shop)
    shop.press("Ctrl+2")
    assert "Planted memo" in values(shop)
    shop.workspace.undo_stack.undo()
    assert not shop.view.shown.stale and "Planted memo" not in values(shop)


def test_reading_can_be_cancelled_and_tried_again(shop):
    action(shop.window, "Real Rows").trigger()
    action(shop.window, "Cancel Finding Examples").trigger()
    assert shop.view.shown.stale and not shop.view.shown.filling.running
    assert not any(cell.text for row in shop.scene.tables[0].rows for cell in row)
    action(shop.window, "Retry Finding Examples").trigger()
    assert "Planted Town" in values(shop)


def test_the_rows_go_with_their_data(shop):
    switch(shop)
    shop.workspace.undo_stack.undo()
    assert "Planted Town" not in values(shop) and shop.page.legend.real_rows.isHidden()


def test_data_that_has_gone_leaves_the_invented_examples(shop, tmp_path):
    (tmp_path / "shop.sqlite").unlink()
    action(shop.window, "Real Rows").trigger()
    shop.qtbot.waitUntil(lambda: not shop.view.shown.is_real, timeout=60_000)
    assert not action(shop.window, "Real Rows").isChecked() and len(values(shop)) > 3


def test_a_preview_among_real_rows_says_that_it_is_invented(shop):
    switch(shop)
    came = frozenset([CellRef(0, 0, 0)])
    shop.workspace.show_preview(
        Preview(shop.workspace.grid.tables, frozenset(), came=came, title="A")
    )
    assert shop.page.real_rows.text.text() == "This example is invented."
    assert shop.page.previewing.isVisible()
    shop.workspace.show_preview(None)
    assert "Planted Town" in values(shop) and shop.page.previewing.isHidden()


def test_real_values_reach_no_file_unless_they_are_asked_for(shop, tmp_path):
    switch(shop)
    layout = shop.layout("Shop")
    shop.double_click(layout.cell(0, len(layout.table.leaves) - 1))
    assert not shop.view.findChild(InlineEditor) and "only reads" in shop.page.refusal.reason.text()
    shop.press("Escape", "Ctrl+2")
    assert "Planted memo" in values(shop)
    shop.window.findChild(Journal).flush()
    written = [path.read_bytes() for path in journal_folder().glob("*.ormgrid")]
    with answering(shop.qtbot, saved := tmp_path / "shop.ormgrid"):
        action(shop.window, "Save As").trigger()
    for choice in ("Invented Examples", "Real Rows"):
        with answering(shop.qtbot, choice, tmp_path / f"{choice}.html"):
            action(shop.window, "Web page").trigger()
    assert main(["testdata", str(saved), "-o", str(tmp_path / "test.sql")]) == 0
    assert main(["examples", str(saved), "--all", "-o", str(tmp_path / "all.html")]) == 0
    names = ("shop.ormgrid", "Invented Examples.html", "test.sql", "all.html")
    written += [(tmp_path / name).read_bytes() for name in names]
    assert len(written) == 5 and not any(b"Planted" in content for content in written)
    assert "Planted memo" in (tmp_path / "Real Rows.html").read_text()
