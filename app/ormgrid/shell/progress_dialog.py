"""Waiting for a job that the user asked for, while the window stays in use."""

from collections.abc import Callable
from functools import partial
from typing import TypeVar

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QApplication, QProgressDialog, QWidget

from ormgrid.shell.plain import plain_label
from ormgrid.worker.job import Job

Result = TypeVar("Result")
_RETRY_MS = 100


def show_progress(window: QWidget, job: Job, title: str, delay_ms: int = 400) -> None:
    """Shows the steps of a job that has just started, with Cancel, if it takes long."""
    if job.running:
        timer = QTimer(window, singleShot=True, interval=delay_ms)
        timer.timeout.connect(lambda: _ProgressDialog(window, job, title).show())
        job.ended.connect(timer.stop)
        job.ended.connect(timer.deleteLater)
        timer.start()


class _ProgressDialog(QProgressDialog):
    def __init__(self, window: QWidget, job: Job, title: str) -> None:
        super().__init__("", "Cancel", 0, 0, window)
        self._title = title
        self.setWindowTitle("ormgrid")
        self.setAttribute(Qt.WidgetAttribute.WA_ShowWithoutActivating)
        self.setLabel(plain_label())
        self.setMinimumWidth(340)
        self._show_step(job.step)
        self.canceled.connect(job.cancel)
        job.progressed.connect(self._show_step)
        job.ended.connect(self.hide)
        job.ended.connect(self.deleteLater)

    def _show_step(self, step: str) -> None:
        self.setLabelText(f"{self._title}\n{step}")


def after_dialogs(window: QWidget, done: Callable[[Result], object]) -> Callable[[Result], None]:
    """A job's callback, put off while a modal dialog is open: that may be editing the document."""

    def deliver(result: Result) -> None:
        if QApplication.activeModalWidget():
            QTimer.singleShot(_RETRY_MS, window, partial(deliver, result))
        else:
            done(result)

    return deliver
