import os

import pytest
from PySide6.QtCore import QMimeData, QPoint, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent, QKeySequence
from PySide6.QtWidgets import QApplication, QProgressDialog, QPushButton

from ormcore.document import Document
from ormgrid.assembly import build_window
from ormgrid.diagram.view import DiagramView
from ormgrid.files.opening import open_file
from support.dialogs import answering
from support.documents import orders_file, pets_file, rename_grid
from support.window import action, finish_reading, open_path, settled, submenu


def test_without_a_file_the_first_example_is_shown(start, qtbot, window):
    start(None)
    assert len(settled(qtbot, window).tables) == 4
    assert window.windowTitle().startswith("Orders (example)")
    assert not window.isWindowModified()


def test_a_bad_file_at_the_start_is_reported(start, qtbot, window, tmp_path):
    with answering(qtbot, "OK") as texts:
        start(tmp_path / "<b>gone.orm")
    assert "<b>gone.orm" in texts[0]


def test_an_imported_model_opens_with_a_grid_on_its_most_relevant_type(qtbot, window, tmp_path):
    with answering(qtbot, pets_file(tmp_path)):
        qtbot.keySequence(window, QKeySequence(QKeySequence.StandardKey.Open))
    finish_reading(qtbot, window)
    assert settled(qtbot, window).spec.name == "Pet"
    assert window.windowTitle().startswith("pets.orm")
    assert not window.isWindowModified()


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs a named pipe")
def test_a_slow_file_leaves_the_window_in_use_and_can_be_cancelled(qtbot, window, current, opened):
    slow = opened.with_name("<b>slow.orm")
    os.mkfifo(slow)
    open_file(current, slow)
    qtbot.waitUntil(lambda: window.findChild(QProgressDialog) is not None, timeout=60_000)
    dialog = window.findChild(QProgressDialog)
    assert dialog.labelText().startswith("Opening <b>slow.orm") and not dialog.isModal()
    rename_grid(window, "Mine")
    qtbot.mouseClick(dialog.findChild(QPushButton), Qt.MouseButton.LeftButton)
    assert not current.reading.running and window.workspace.spec.name == "Mine"


def test_a_broken_file_leaves_the_open_document_alone(qtbot, window, opened):
    rename_grid(window, "Mine")
    before, broken = window.workspace.document, opened.with_name("broken.ormgrid")
    broken.write_bytes(opened.read_bytes()[:300])
    with answering(qtbot, broken, "OK") as texts:
        action(window, "Open").trigger()
    assert "broken.ormgrid: line" in texts[1] and "ends too soon" in texts[1]
    assert window.workspace.document is before and window.isWindowModified()


def test_new_asks_first(qtbot, window, opened):
    rename_grid(window, "Mine")
    with answering(qtbot, "Cancel"):
        action(window, "New").trigger()
    assert window.workspace.spec.name == "Mine"
    with answering(qtbot, "Discard"):
        action(window, "New").trigger()
    assert window.workspace.document == Document()
    assert window.windowTitle().startswith("Untitled")


def test_reopening_the_file_that_the_prompt_saves_shows_what_was_saved(
    window, qtbot, current, opened
):
    rename_grid(current.window, "Mine")
    with answering(qtbot, "Save"):
        open_path(qtbot, window, opened)
    assert current.workspace.spec.name == "Mine"


def test_recent_files_come_newest_first(qtbot, window, current, opened):
    open_path(qtbot, window, orders_file(opened.parent, "R&D.ormgrid", grid="Order"))
    menu = submenu(action(window, "Open Recent"))
    menu.popup(QPoint())
    newest, older = menu.actions()[:2]
    assert "R&&D.ormgrid" in newest.text()
    qtbot.mouseClick(menu, Qt.MouseButton.LeftButton, pos=menu.actionGeometry(older).center())
    finish_reading(qtbot, window)
    assert current.origin.path == opened


def test_each_example_opens_from_the_menu(qtbot, window):
    entries = submenu(action(window, "Examples")).actions()
    assert len(entries) >= 3
    for entry in entries:
        entry.trigger()
        finish_reading(qtbot, window)
        assert window.windowTitle().startswith(f"{entry.text()} (example)")
        assert window.workspace.schema.fact_types


def drop(window, url, spot):
    data = QMimeData()
    data.setUrls([url])
    for kind in (QDragEnterEvent, QDropEvent):
        actions = Qt.DropAction.CopyAction | Qt.DropAction.MoveAction
        keys = Qt.KeyboardModifier.ShiftModifier
        event = kind(spot.toPoint(), actions, data, Qt.MouseButton.LeftButton, keys)
        QApplication.sendEvent(window.windowHandle(), event)
    return event.dropAction() if event.isAccepted() else None  # the event must not outlive its data


SPOTS = {"grid": (700, 300), "list": (80, 300), "diagram": (700, 780), "field": (1200, 50)}
# Only this constructor is in every supported version.
older_qt = pytest.mark.filterwarnings("ignore:.*QDragEnterEvent:DeprecationWarning")


@older_qt
@pytest.mark.parametrize("spot", SPOTS.values(), ids=SPOTS)
def test_a_dropped_file_opens_and_is_not_moved(qtbot, window, opened, spot):
    qtbot.waitUntil(lambda: window.findChild(DiagramView) is not None)
    url = QUrl.fromLocalFile(pets_file(opened.parent))
    assert drop(window, url, QPointF(*spot)) == Qt.DropAction.CopyAction
    qtbot.waitUntil(lambda: window.workspace.schema.name == "Pets", timeout=60_000)


@older_qt
def test_a_dropped_link_is_ignored(window):
    assert drop(window, QUrl("mailto:model.orm"), QPointF(700, 300)) is None


def test_the_window_comes_back_as_it_was_left(start, window):
    window.resize(760, 640)
    window.toolbar.hide()
    left = window.size()
    assert window.close()
    again = build_window()
    start(None, again)
    assert (again.height(), again.toolbar.isHidden()) == (left.height(), True)
    assert again.close()
    again.deleteLater()
