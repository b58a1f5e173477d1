"""The field in which a fact type is typed, with completion and a note on how it is understood."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QEvent, QPoint, QRect, QStringListModel, Qt, QTimer
from PySide6.QtGui import QFocusEvent, QKeyEvent
from PySide6.QtWidgets import QCompleter, QFrame, QLineEdit
from shiboken6 import isValid

from ormcore.errors import EditError, OrmgridError, ParseError
from ormcore.schema.model import Schema
from ormgrid.editor.widgets.panes import Notice
from ormgrid.shell.window import MainWindow
from ormgrid.worker import tasks
from ormgrid.worker.job import Call, Job

if TYPE_CHECKING:
    from ormcore.language.entry.entering import Entered

_PAUSE_MS = 150
_NOTE_WIDTH = 440
_GUIDE = """Type a fact type or a rule, or paste many, and press Enter. Tab completes a name.

Customer(.name) places / is placed by Order(.nr)
Each Order was placed on exactly one Date(:date)
Order has Status {'open', 'sent'}
Member is a Customer
No Order is both urgent and cancelled"""


def _qt_length(text: str) -> int:
    """Qt counts a character such as an emoji twice."""
    return len(text) + sum(ord(character) > 0xFFFF for character in text)


class EntryField(QLineEdit):
    """The toolbar's line edit that adds a typed fact type, type or subtyping."""

    def __init__(self, window: MainWindow) -> None:
        super().__init__(placeholderText="Add a fact type: Customer(.name) places Order(.nr)")
        self.setObjectName("search")
        self.setAccessibleName("Add a fact type")
        self.setMinimumWidth(200)
        self.setMaxLength(2**31 - 1)  # else a long paste would be cut short in silence
        self._window, self._workspace = window, window.workspace
        self.note = Notice("How the fact type is understood", window)
        self.note.setFrameShape(QFrame.Shape.Box)
        self.note.setAutoFillBackground(True)
        self.note.setMargin(8)
        self.note.hide()
        self._names = QStringListModel(self)
        self._stem_start = 0
        self._offered: list[str] = []  # by the last refusal, the next one first
        self.suggestions = QCompleter(self._names, self)
        self.suggestions.setWidget(self)
        self.suggestions.setCompletionMode(QCompleter.CompletionMode.UnfilteredPopupCompletion)
        self.suggestions.activated.connect(self._complete)
        self._reading, self._entering = Job(self), Job(self)
        self._entering.progressed.connect(self._show_progress)
        self.textChanged.connect(self._entering.cancel)
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._pause.timeout.connect(self._explain)
        self.textEdited.connect(self._typed)
        self.returnPressed.connect(self._submit)

    def start(self) -> None:
        self.setFocus(Qt.FocusReason.ShortcutFocusReason)
        self._explain()

    def _typed(self) -> None:
        self._offered = []
        self._pause.start()
        self._suggest()

    def _explain(self) -> None:
        schema, line = self._workspace.schema, self.text()
        if line.strip():
            work = Call(tasks.preview_entry, schema, line)
            self._reading.start(work, self._show_note)
        else:
            self._reading.cancel()
            self._show_note(_GUIDE)

    def _hide_note(self) -> None:
        self._offered = []
        self._pause.stop()
        self._reading.cancel()
        self.note.hide()

    def _show_note(self, text: str, refusing: bool = False) -> None:
        self.note.say(text, refusing)
        self.setAccessibleDescription(text)
        width = min(max(self.width(), _NOTE_WIDTH), self._window.width())
        corner = self.mapTo(self._window, QPoint(self.width(), self.height() + 2))
        height = self.note.heightForWidth(width)
        self.note.setGeometry(max(corner.x() - width, 0), corner.y(), width, height)
        self.note.setVisible(self.hasFocus())
        self.note.raise_()
        if self._popup_shown():
            self._place_popup()

    def _suggest(self) -> None:
        from ormcore.language.entry.completion import completions

        found = completions(self._workspace.schema, self.text(), self.cursorPosition())
        self._stem_start = found.start
        stem = self.text()[found.start : self.cursorPosition()]
        self._names.setStringList([] if found.names[:1] == (stem,) else list(found.names))
        if self._names.rowCount():
            self._place_popup()
        elif popup := self.suggestions.popup():
            popup.hide()

    def _place_popup(self) -> None:
        below = self.height() + (self.note.height() + 4 if self.note.isVisible() else 0)
        self.suggestions.complete(QRect(0, 0, self.width(), below))

    def _popup_shown(self) -> bool:
        return self._names.rowCount() > 0 and bool(
            (p := self.suggestions.popup()) and p.isVisible()
        )

    def _complete(self, name: str) -> None:
        self.setSelection(self._stem_start, self.cursorPosition() - self._stem_start)
        self.insert(name)

    def _submit(self) -> None:
        from ormcore.language.entry.entering import enter, is_several

        self._hide_note()
        schema, text = self._workspace.schema, self.text()
        if is_several(text):  # a whole model takes too long to wait for
            work = Call(tasks.enter_lines, schema, text)
            self._entering.start(work, partial(self._add_lines, schema), self._refuse)
        elif text.strip():
            try:
                self._add(enter(schema, text))
            except EditError as refusal:
                self._refuse(refusal)

    def _add_lines(self, before: Schema, entered: Entered) -> None:
        if before is self._workspace.schema:
            self._hide_note()
            self._add(entered)
        else:
            self._refuse(EditError("The schema has changed meanwhile. Press Enter again."))

    def _add(self, entered: Entered) -> None:
        from ormgrid.editor.changes import add_entered

        if add_entered(self, self._workspace, entered):
            self.clear()

    def _refuse(self, refusal: OrmgridError) -> None:
        from ormcore.language.entry.entering import is_several, offered

        self._offered = [] if is_several(self.text()) else offered(refusal)
        hint = "\nThe Down key takes each in turn." * bool(self._offered)
        self._show_note(f"{refusal}{hint}", refusing=True)
        if isinstance(refusal, ParseError):
            start, end = (_qt_length(self.text()[:at]) for at in (refusal.start, refusal.end))
            self.setSelection(start, end - start)

    def _show_progress(self, step: str) -> None:
        if step:
            self._show_note(step)

    def event(self, event: QEvent) -> bool:
        """Tab takes the marked name or the first. Enter takes a name only if one is marked."""
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress:
            popup = self.suggestions.popup() if self._popup_shown() else None
            enters = event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter)
            if popup and (enters or event.key() == Qt.Key.Key_Tab):
                marked = [index.row() for index in popup.selectionModel().selectedIndexes()]
                popup.hide()
                if marked or not enters:
                    self._complete(self._names.stringList()[marked[0] if marked else 0])
                    return True
            elif event.key() == Qt.Key.Key_Down and self._offered and not popup:
                self.setText(self._offered[0])
                self._offered.append(self._offered.pop(0))
                return True
            elif event.key() == Qt.Key.Key_Escape and not popup:
                self.clear()
                self._hide_note()
        return super().event(event)

    def focusInEvent(self, event: QFocusEvent) -> None:
        super().focusInEvent(event)
        if event.reason() == Qt.FocusReason.MouseFocusReason:
            self._explain()

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        # The focus also leaves while the window, which owns the note, is being destroyed.
        if isValid(self.note) and event.reason() != Qt.FocusReason.PopupFocusReason:
            self._hide_note()
