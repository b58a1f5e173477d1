"""Answering modal dialogs as a user would."""

from contextlib import contextmanager
from pathlib import Path

from PySide6.QtCore import Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QFileDialog, QLineEdit, QListView, QMessageBox


@contextmanager
def answering(qtbot, *answers):
    """Answers the next dialogs: a text clicks that button, a path is typed into a file chooser.

    It yields the texts of the dialogs. A dialog too many or too few fails the test.
    """
    waiting, texts, surprises = list(answers), [], []

    def look():
        dialog = QApplication.activeModalWidget()
        if dialog and surprises:
            dialog.reject()
        if not isinstance(dialog, QFileDialog | QMessageBox) or dialog.property("answered"):
            return
        dialog.setProperty("answered", True)
        chooser = isinstance(dialog, QFileDialog)
        texts.append("".join(dialog.selectedFiles()) if chooser else dialog.text())
        answer = waiting.pop(0) if waiting else None
        buttons = {} if chooser else {each.text(): each for each in dialog.buttons()}
        if chooser and isinstance(answer, Path):
            dialog.findChild(QListView, "listView").clearSelection()
            dialog.findChild(QLineEdit, "fileNameEdit").setText(str(answer))
            QTimer.singleShot(0, dialog, dialog.accept)  # it may ask before it replaces a file
        elif answer in buttons:
            QTest.mouseClick(buttons[answer], Qt.MouseButton.LeftButton)
        else:
            surprises.extend([] if chooser and answer == "Cancel" else texts[-1:])
            dialog.reject()

    timer = QTimer(interval=5)
    timer.timeout.connect(look)
    timer.start()
    try:
        yield texts
        qtbot.waitUntil(lambda: not waiting or bool(surprises), timeout=15_000)
    finally:
        timer.stop()
    assert not surprises, f"unexpected dialog: {surprises}"
