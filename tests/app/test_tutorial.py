"""Follows docs/tutorial.md, taking what is typed and what is quoted from the page itself."""

import re
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from ormgrid.cli.main import main
from ormgrid.sql.tables_dialog import TablesDialog
from support.dialogs import answering
from support.editing import click, type_lines
from support.side_panel import page_of, texts_in
from support.window import action

PAGE = (Path(__file__).parents[2] / "docs" / "tutorial.md").read_text(encoding="utf-8")
MODEL, EMAIL, QUERIES, COMMANDS = map(str.splitlines, re.findall(r"```\w+\n(.*?)```", PAGE, re.S))


def quoted(text):
    assert text in " ".join(PAGE.split())
    return text


def test_the_tutorial_leads_from_sentences_to_a_database(
    qtbot, window, canvas, tmp_path, monkeypatch
):
    def answer(words, verdict, proposal=""):
        def cards():
            found = page_of(qtbot, window).cards
            return [card for card in found if any(quoted(words) in t for t in texts_in(card))]

        qtbot.waitUntil(lambda: bool(cards()), timeout=60_000)
        click(qtbot, card := cards()[0], verdict)
        page_of(qtbot, window)
        assert quoted(proposal) in " ".join(texts_in(card))
        click(qtbot, card, "Apply")
        canvas.settle()

    def shipped_and_cancelled():
        return [
            row
            for row in canvas.scene.tables[0].rows
            if row[3].text[:2] == "20" and "✓" in row[4].text
        ]

    for line in MODEL:
        type_lines(qtbot, window, line)
        canvas.settle()
    assert canvas.headings() == [["Order", "Customer", "Total Price", "Date", "is cancelled"]]

    canvas.click(canvas.header("Order", "title", "Date"))
    answer("O1 was shipped on both", "Can't happen", "Each Order was shipped on at most one Date.")
    answer("were both shipped on", "Can happen", "the rule")
    assert shipped_and_cancelled()[0][0].text == "O1"

    click(qtbot, window, "Start here")
    answer("Can an order's total price be negative?", "Can't happen")
    rule = "No Order both was shipped on some Date and is cancelled."
    answer("Can an order have a shipping date and be cancelled?", "Can't happen", rule)
    assert not shipped_and_cancelled()

    type_lines(qtbot, window, *EMAIL)
    canvas.settle()
    action(window, "Create Database").trigger()
    dialog = window.findChild(TablesDialog)
    qtbot.keyClicks(dialog.dialects, "SQLite")
    click(qtbot, dialog, "With &test data")
    script = dialog.editor.toPlainText
    qtbot.waitUntil(lambda: "test data for the model, in SQLite" in script(), timeout=60_000)
    assert script().count("CREATE TABLE") == 2 and rule in script()
    dialog.setProperty("answered", True)
    with answering(qtbot, database := tmp_path / quoted("shop.sqlite")):
        click(qtbot, dialog, "Save as SQLite &File…")
    with closing(sqlite3.connect(database)) as connection:
        assert len(connection.execute(QUERIES[0]).fetchall()) > 2
        with pytest.raises(sqlite3.IntegrityError, match="CHECK"):
            connection.execute(QUERIES[1])

    with answering(qtbot, tmp_path / "shop.ormgrid"):
        action(window, "Save").trigger()
    monkeypatch.chdir(tmp_path)
    assert [main(command.split()[2:]) for command in COMMANDS] == [0, 0]
    assert (tmp_path / "shop.png").read_bytes().startswith(b"\x89PNG")
