"""Folders and servers in the window. A server is contacted only when the user names it."""

from contextlib import contextmanager

import pytest
from PySide6.QtCore import QSettings, Qt, QTimer
from PySide6.QtWidgets import QApplication

from ormgrid.compare.feature import Comparing
from ormgrid.data.server_dialog import ServerDialog
from ormgrid.files.first_file import last_file
from ormgrid.files.settings import recent_files
from support.data import location_of
from support.dialogs import answering
from support.sql_engines import running
from support.window import action, finish_reading, open_path, submenu


@pytest.fixture(scope="module")
def server():
    with running("mariadb") as engine:
        engine.run(
            "CREATE TABLE member (id int PRIMARY KEY, card int);"
            "CREATE USER ann@localhost IDENTIFIED BY 'SECRET';"
            "GRANT SELECT ON test.* TO ann@localhost;"
        )
        yield engine


@contextmanager
def typing(qtbot, *answers):
    """Types a URL and a password into each of the next dialogs, and yields the URLs they showed."""
    waiting, shown = list(answers), []

    def look():
        if isinstance(dialog := QApplication.activeModalWidget(), ServerDialog):
            shown.append(dialog.url.text())
            if not waiting or (answer := waiting.pop(0)) is None:
                return dialog.reject()
            qtbot.keyClicks(dialog.url, answer[0])
            qtbot.keyClicks(dialog.password, answer[1])
            qtbot.keyClick(dialog.password, Qt.Key.Key_Return)

    timer = QTimer(interval=5)
    timer.timeout.connect(look)
    timer.start()
    try:
        yield shown
        qtbot.waitUntil(lambda: not waiting, timeout=60_000)
    finally:
        timer.stop()


def connections(server):
    """How many there have been, with the one that asks."""
    return int(server.run("SHOW GLOBAL STATUS LIKE 'Connections';")[0].split("|")[-1])


def test_a_server_opens_saves_and_reloads(qtbot, window, server, tmp_path):
    url, saved = location_of(server, "ann"), tmp_path / "test.ormgrid"
    with typing(qtbot, (url, ""), ("", "SECRET")):
        action(window, "Open Server").trigger()
    finish_reading(qtbot, window)
    assert "member/card" in window.workspace.schema.facts
    assert (recent_files(), last_file()) == ([url], None)

    server.run("ALTER TABLE member ADD city text;")
    with typing(qtbot) as shown:
        action(window, "Reload Source").trigger()
        finish_reading(qtbot, window)
    assert shown == [] and "member/city" in window.workspace.schema.facts

    with answering(qtbot, saved):
        action(window, "Save").trigger()
    QSettings().sync()
    with open(QSettings().fileName(), encoding="utf-8") as settings:
        assert "SECRET" not in settings.read() + saved.read_text(encoding="utf-8")

    before = connections(server)
    open_path(qtbot, window, saved)
    qtbot.wait(600)  # past the watch's delay
    with typing(qtbot, None) as shown:
        action(window, "Reload Source").trigger()
    assert (shown, connections(server)) == ([url], before + 1)

    recent = submenu(action(window, "Open Recent"))
    recent.aboutToShow.emit()
    with typing(qtbot, ("", "SECRET")):
        recent.actions()[1].trigger()
    finish_reading(qtbot, window)
    assert window.windowTitle().startswith("test[*]")


def test_a_folder_opens_and_a_new_migration_is_offered(qtbot, window, tmp_path):
    (tmp_path / "V1__a.sql").write_text("CREATE TABLE member (id int PRIMARY KEY);")
    with answering(qtbot, tmp_path):
        action(window, "Open Folder").trigger()
    finish_reading(qtbot, window)
    assert last_file() == tmp_path
    qtbot.wait(600)
    with answering(qtbot, "Reload"):
        (tmp_path / "V2__b.sql").write_text("ALTER TABLE member ADD city text;")
    finish_reading(qtbot, window)
    assert "member/city" in window.workspace.schema.facts


def test_a_server_can_be_the_other_side_of_a_comparison(qtbot, window, server, tmp_path):
    server.run("ALTER TABLE member DROP COLUMN IF EXISTS city;")  # the server is shared
    script = tmp_path / "schema.sql"
    script.write_text("CREATE TABLE member (id int PRIMARY KEY, card int UNIQUE);")
    open_path(qtbot, window, script)
    page = window.findChild(Comparing).page
    menu = submenu(action(window, "Compare With a Database"))
    with typing(qtbot, (location_of(server, "ann"), "SECRET")):
        next(each for each in menu.actions() if "Server" in each.text().replace("&", "")).trigger()
    qtbot.waitUntil(lambda: page.isVisible() and not page.busy, timeout=60_000)
    assert page.summary.text() == "1 difference: 1 newly forbidden."
