"""The review in a window that has data."""

import json
import sqlite3
from contextlib import closing

import pytest
from PySide6.QtCore import QPoint, Qt, QTimer
from PySide6.QtWidgets import QApplication

from ormcore.data.in_use import DataInUse
from ormcore.data.sources.database import QueryFailed
from ormcore.formats.document.writer import document_bytes
from ormcore.formats.load import load
from ormcore.progress import silent
from ormcore.review.exchange.contents import Selection
from ormgrid.cli.main import main
from ormgrid.review.little_table import LittleTable
from ormgrid.review.panel import SidePanel
from ormgrid.review.work import question_page, report_text
from support.data import write_tables
from support.dialogs import answering
from support.editing import click
from support.library import SECRET, TABLES, library
from support.side_panel import page_of, texts_in
from support.window import action

NO_CITY = "Can a member have no city?"


@pytest.fixture
def sql(tmp_path):
    (tmp_path / "library.sql").write_text(TABLES)
    return tmp_path / "library.sql"


@pytest.fixture
def page(qtbot, window, sql, tmp_path):
    window.workspace.load(load(sql))
    window.workspace.use_data(DataInUse(str(library(tmp_path))))
    action(window, "Review the Whole Schema").trigger()
    return page_of(qtbot, window)


def card_on(page, words):
    return next((card for card in page.cards if words in card.entry.plain.text), None)


def follow(qtbot, link):
    qtbot.mouseClick(link, Qt.MouseButton.LeftButton, pos=QPoint(10, link.height() // 2))


def test_the_rows_of_a_near_miss_are_a_click_away(qtbot, page):
    card = card_on(page, "does not exist")
    assert "Data: 3 of 900 loans have no such member." in texts_in(card)
    follow(qtbot, card.evidence.opener)
    qtbot.waitUntil(lambda: card.evidence.findChild(LittleTable) is not None, timeout=60_000)
    assert "member_id: 77002" in card.evidence.findChild(LittleTable).accessibleName()
    assert card_on(page, "same blip").evidence.opener.isHidden()


def test_other_data_takes_the_answers_of_the_first_away(qtbot, window, page, tmp_path):
    workspace = window.workspace
    assert workspace.document.data.counts and not workspace.document.answers
    assert workspace.undo_stack.count() == 1 and not card_on(page, NO_CITY)
    before = set(workspace.document.data.counts)
    workspace.use_data(DataInUse(str(library(tmp_path, "other", cities=False))))
    assert "Data: All 300 members have a value for city." in texts_in(page_of(qtbot, window))
    assert [(c.against, c.rows) for c in before - set(workspace.document.data.counts)].count(
        (100, 300)
    ) == 1


def test_data_that_cannot_be_read_is_named_above_the_questions(qtbot, window, page, tmp_path):
    assert page.unread.isHidden() and page.retry.isHidden()
    rows = library(tmp_path, "other")
    rows.write_bytes(rows.read_bytes()[:5000])
    window.workspace.use_data(DataInUse(str(rows)))
    qtbot.waitUntil(lambda: window.workspace.data is None, timeout=60_000)
    page_of(qtbot, window)
    assert "The data was not read" in page.unread.text() and card_on(page, NO_CITY)


def test_counting_that_was_stopped_can_be_taken_up_again(qtbot, window, page):
    page.skip.show()  # as it is while rows are counted
    follow(qtbot, page.skip)
    page_of(qtbot, window)
    assert "You stopped" in page.unread.text() and not card_on(page, "anything but")
    follow(qtbot, page.retry)
    page_of(qtbot, window)
    assert page.unread.isHidden() and card_on(page, "anything but")


def test_real_values_are_saved_only_with_their_rule(qtbot, window, page, tmp_path):
    def saved():
        return document_bytes(window.workspace.document, tmp_path / "a.ormgrid").decode()

    card = card_on(page, "anything but")
    page.bring_into_sight(card)
    page_of(qtbot, window)
    click(qtbot, card, card.buttons[True].text())
    page_of(qtbot, window)
    assert card.status.done and card.buttons[True].isChecked() and SECRET not in saved()
    click(qtbot, card, card.buttons[False].text())
    qtbot.keyClick(QApplication.focusWidget(), Qt.Key.Key_Return)
    page_of(qtbot, window)
    assert "forbids" in card.status.text and "zz_lost" in saved()
    assert len(window.workspace.document.answers) == 1


def test_a_table_whose_rows_prove_nothing_starts_unticked(qtbot, window, sql, tmp_path):
    sql.write_text(TABLES.replace("motto", "blip"))
    rows = library(tmp_path)
    with closing(sqlite3.connect(rows)) as connection:
        connection.execute("ALTER TABLE branches RENAME motto TO blip")
    window.workspace.load(load(sql))
    window.workspace.use_data(DataInUse(str(rows)))
    action(window, "Review the Whole Schema").trigger()
    card = card_on(page_of(qtbot, window), "no blip")
    ticks = {m.label: card.tables.boxes[m.id].isChecked() for m in card.entry.members}
    assert ticks == {"members": True, "branches": False}


def test_the_counting_can_be_stopped(qtbot, window, sql, tmp_path):
    window.workspace.load(load(sql))
    window.workspace.use_data(DataInUse(str(library(tmp_path))))
    action(window, "Review the Whole Schema").trigger()
    page = window.findChild(SidePanel).start_page
    page.lay_out()
    assert page.skip.isVisible() and page.counting.text()
    follow(qtbot, page.skip)
    page_of(qtbot, window)
    assert card_on(page, NO_CITY) and not any(card.evidence for card in page.cards)
    assert not page.skip.isVisible()


def test_the_command_gives_counts_and_keeps_values_off_the_page(sql, tmp_path, capsys):
    def run(*more):
        assert main(["questions", str(sql), "--data", str(rows), *more]) == 0
        return capsys.readouterr()

    rows = library(tmp_path)
    assert "Data: 3 of 900 loans have no such member." in run().out
    data = json.loads(run("--format", "json").out)
    (key,) = (p for q in data["questions"] for p in q["proposes"] if p["kind"] == "foreign key")
    assert key["evidence"] == {"rows": 900, "against": 3, "exact": True}
    assert NO_CITY in [answer["question"] for answer in data["data"]["answered"]]
    page = run("--format", "html")
    assert SECRET not in page.out and "--real-values" in page.err
    assert "zz_lost" in run("--format", "html", "--real-values").out


def export(window, command):
    if "Expert" in command:
        QTimer.singleShot(0, lambda: QApplication.activeModalWidget().accept())
    action(window, command).trigger()


@pytest.mark.parametrize("command", ["Export Report as HTML", "Send Questions to an Expert"])
@pytest.mark.parametrize("choice", ["Cancel", "Write Without the Data"])
def test_an_export_asks_before_it_goes_on_without_the_data(
    qtbot, window, sql, tmp_path, command, choice
):
    window.workspace.load(load(sql))
    rows = write_tables(tmp_path / "rows", unrelated=[("x", "y"), (1, 2)])
    window.workspace.use_data(DataInUse(str(rows)))
    with answering(qtbot, path := tmp_path / "out.html", choice) as texts:
        export(window, command)
    assert "The data could not be read" in texts[1] and "named like anything" in texts[1]
    if choice != "Cancel":
        qtbot.waitUntil(path.exists)
    assert path.exists() == (choice != "Cancel")


def test_an_export_knows_of_counts_that_fail_on_the_way(sql, tmp_path, monkeypatch):
    def lost(*_):
        raise QueryFailed("library", "the connection was lost")

    whole = report_text(load(sql), "HTML", DataInUse(str(library(tmp_path))), silent)
    assert not (whole.unread or whole.failures)
    monkeypatch.setattr("ormcore.data.views.Views.query", lost)
    data = DataInUse(str(library(tmp_path, "other")))
    for _ in range(2):  # the second time from what was kept
        assert report_text(load(sql), "HTML", data, silent).failures == ("the connection was lost",)
    assert question_page(load(sql), Selection(), data, silent).failures
