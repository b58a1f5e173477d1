"""The steps of docs/spreadsheet.md, in the window and on the command line."""

import re
import shlex
import shutil
from pathlib import Path

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QPushButton, QTableWidget

from ormcore.formats.document.bundled import bundled_spreadsheets
from ormgrid.analysis.panels import ProblemsPanel
from ormgrid.analysis.rows_dialog import RowsDialog
from ormgrid.cli.main import main
from ormgrid.sheets.feature import Offers
from support.window import action, finish_reading

PAGE = (Path(__file__).parents[3] / "docs" / "spreadsheet.md").read_text(encoding="utf-8")
OFFER, PROBLEM = (" ".join(quote.split()) for quote in re.findall(r"“(.*?)”", PAGE, re.DOTALL))
ODD_ROW = ["1052", "021", "Keswick", "Kendal"]


def click(qtbot, parent, text):
    def shown():
        return [b for b in parent.findChildren(QPushButton) if b.text() == text and b.isVisible()]

    qtbot.waitUntil(lambda: bool(shown()), timeout=60_000)
    qtbot.mouseClick(shown()[0], Qt.MouseButton.LeftButton)


@pytest.fixture
def bar(qtbot, window):
    action(window, "Bakery orders").trigger()
    finish_reading(qtbot, window)
    offers = window.findChild(Offers)
    qtbot.waitUntil(lambda: offers.bar is not None, timeout=60_000)
    return offers.bar


def test_the_window_finds_the_planted_fault(qtbot, window, bar):
    before = window.workspace.document
    assert bar.text.text().startswith(OFFER)
    click(qtbot, bar, "Make It a Type")
    assert not bar.isVisible()
    window.show_panel(problems := window.findChild(ProblemsPanel))
    click(qtbot, problems, "Show the Rows")
    assert [entry.finding.message for entry in problems.entries] == [PROBLEM]
    qtbot.waitUntil(lambda: window.findChild(RowsDialog) is not None, timeout=60_000)
    table = window.findChild(RowsDialog).findChild(QTableWidget)
    assert [table.item(0, at).text() for at in range(table.columnCount())] == ODD_ROW
    window.findChild(RowsDialog).close()
    action(window, "Undo Make Customer a Type").trigger()
    assert window.workspace.document == before
    qtbot.waitUntil(bar.isVisible, timeout=60_000)


def test_an_offer_that_was_put_off_comes_back_on_request(qtbot, window, bar):
    click(qtbot, bar, "Not Now")
    assert not bar.isVisible()
    action(window, "Find Repeating Columns").trigger()
    qtbot.waitUntil(bar.isVisible, timeout=60_000)
    action(window, "New").trigger()
    assert not bar.isVisible()


def test_the_commands_find_it_too(tmp_path, monkeypatch, capsys):
    shutil.copy(bundled_spreadsheets()[0], tmp_path)
    monkeypatch.chdir(tmp_path)
    commands = re.findall(r"(?m)^ormgrid (.*)", PAGE.split("```")[1])
    assert [main(shlex.split(command)) for command in commands] == [0, 0, 1]
    printed = " ".join(capsys.readouterr().out.split())
    assert OFFER in printed and PROBLEM in printed and " ".join(ODD_ROW) in printed
    assert "Kendal" not in (tmp_path / "bakery.ormgrid").read_text(encoding="utf-8")
