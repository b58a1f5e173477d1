"""Keeps the review's progress in the list of types up to date."""

from PySide6.QtCore import QObject, QTimer

from ormgrid.canvas.widgets.type_list import TypeList
from ormgrid.review import work
from ormgrid.shell.window import MainWindow
from ormgrid.worker.job import Call, Job, Priority

_DELAY_MS = 300  # answers come in runs


class TypeProgress(QObject):
    """Has the worker find the types that are accepted, soon after the answers change."""

    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        self._window, self._job = window, Job(self, Priority.BACKGROUND)
        self._timer = QTimer(self, singleShot=True, interval=_DELAY_MS)
        self._timer.timeout.connect(self._count)
        window.workspace.document_changed.connect(self._follow)
        self._counted: tuple[object, object] = None, ()

    def _follow(self) -> None:
        document = self._window.workspace.document
        schema, answers = self._counted
        if answers != document.answers or (answers and schema is not document.schema):
            self._counted = document.schema, document.answers
            self._job.cancel()
            self._timer.start()

    def _count(self) -> None:
        if types := self._window.findChild(TypeList):
            document = self._window.workspace.document
            self._job.start(Call(work.accepted_types, document), types.show_reviewed)
