"""A rounded box that shows something in the grid while it is hovered or has the keyboard."""

from functools import partial

from PySide6.QtCore import QEvent, QObject, QRectF, Qt, QTimer
from PySide6.QtGui import QFocusEvent, QHideEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from ormcore.tables.model import Preview
from ormgrid.review.widgets import Page, column_in
from ormgrid.shell.theme import colours, faded
from ormgrid.workspace import Workspace

_BY_KEYBOARD = (
    Qt.FocusReason.TabFocusReason,
    Qt.FocusReason.BacktabFocusReason,
    Qt.FocusReason.ShortcutFocusReason,
)


class PreviewFrame(QWidget):
    """A box whose `preview` takes the place of the grid's tables."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.workspace = workspace
        self.column = column_in(self, margin=10)
        self._shown: Preview | None = None
        self._has_keyboard = False  # a click gives focus too, but then the pointer decides
        self._pointed_at = False
        self.setAttribute(Qt.WidgetAttribute.WA_Hover)
        workspace.preview_changed.connect(self.update)

    @property
    def in_grid(self) -> bool:
        return self._shown is not None and self.workspace.preview is self._shown

    def preview(self) -> Preview | None:
        return None

    def show_in_grid(self) -> None:
        if self.isEnabled() and not self.workspace.stale:
            self._shown = self.preview()
            self.workspace.show_preview(self._shown)

    def withdraw(self) -> None:
        """Gives the grid back, unless another box has taken it since."""
        if self.in_grid:
            self.workspace.show_preview(None)
        self._shown = None

    def scroll_into_sight(self) -> None:
        """In the next turn of the event loop, when what was just added has been shown."""
        page = self.parent()
        while page is not None and not isinstance(page, Page):
            page = page.parent()
        if page is not None:
            QTimer.singleShot(0, self, partial(page.bring_into_sight, self))

    def follow_focus(self, *widgets: QWidget) -> None:
        for widget in widgets:
            widget.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QFocusEvent):
            self._has_keyboard = event.gotFocus() and event.reason() in _BY_KEYBOARD
            if self._has_keyboard:
                self.show_in_grid()
            elif event.lostFocus() and not self.underMouse():
                self.withdraw()
        return False

    def event(self, event: QEvent) -> bool:
        """Only a move counts: a box that slides under the pointer would hide what an edit did."""
        if event.type() == QEvent.Type.HoverMove and not self._pointed_at:
            self._pointed_at = True
            self.show_in_grid()
        return super().event(event)

    def leaveEvent(self, event: QEvent) -> None:
        self._pointed_at = False
        if not self._has_keyboard:
            self.withdraw()

    def hideEvent(self, event: QHideEvent) -> None:
        self.withdraw()

    def paintEvent(self, event: QPaintEvent) -> None:
        theme = colours()
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(theme.accent if self.in_grid else theme.line)
            painter.setBrush(faded(theme.canvas, 0.5))
            painter.drawRoundedRect(QRectF(self.rect()).adjusted(0.5, 0.5, -0.5, -0.5), 7, 7)
