"""What the two pages of a review share: the tabs above them, and a foot that stays in sight."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from PySide6.QtCore import QPoint, Qt, Signal
from PySide6.QtGui import QAction, QKeyEvent, QResizeEvent
from PySide6.QtWidgets import QHBoxLayout, QTabBar, QWidget

from ormcore.errors import OrmgridError
from ormgrid.review.controls import Button
from ormgrid.review.following import FollowingPage
from ormgrid.review.widgets import Text, add_all, link, title
from ormgrid.workspace import Workspace

_TABS = ("Start here", "The rest, by type")


class ReviewPage(FollowingPage):
    """A page under one of the review's tabs, with a title and a line that says how far it is."""

    ended = Signal()
    other_wanted = Signal()  # the other tab's page

    def __init__(self, workspace: Workspace, export: QAction, tab: int) -> None:
        super().__init__(workspace)
        self._export, self._tab = export, tab
        self.tabs = QTabBar(expanding=False, usesScrollButtons=False)
        self.tabs.setAccessibleName("The parts of the review")
        for text in _TABS:
            self.tabs.addTab(text)
        self.tabs.setCurrentIndex(tab)
        self.tabs.currentChanged.connect(self._turn_to)
        end = Button("Close", self.ended.emit)
        end.setToolTip("Ends the review (Esc). Your answers are kept.")
        self._head, self._foot = QWidget(self), QWidget(self)
        head, self.foot = QHBoxLayout(self._head), QHBoxLayout(self._foot)
        head.setContentsMargins(4, 4, 12, 2)
        head.addWidget(self.tabs)
        head.addStretch()
        head.addWidget(end)
        self.foot.setContentsMargins(12, 6, 12, 6)
        self.title, self.count = title(""), Text(tone="muted")
        add_all(self.column, self.title, self.count)

    def export_link(self) -> QWidget:
        return link(self._export.statusTip(), self._export.trigger)

    def show_error(self, error: OrmgridError) -> None:
        self.count.say(f"The review cannot go on. {error}")

    @contextmanager
    def holding_still(self, candidates: Sequence[QWidget]) -> Iterator[None]:
        """Scrolls so that the one under the pointer, or else with the focus, stays where it is."""
        focus = self.window().focusWidget()
        pointed = [widget for widget in candidates if widget.underMouse()]
        held = pointed or [w for w in candidates if w is focus or w.isAncestorOf(focus)]
        tops = [(widget, self.top_of(widget)) for widget in held[:1]]
        yield
        for widget, top in tops:
            self.lay_out()
            if not widget.isHidden():
                bar = self.verticalScrollBar()
                bar.setValue(bar.value() + self.top_of(widget) - top)

    def top_of(self, widget: QWidget) -> int:
        """How far a widget is below the top of what is in sight."""
        return widget.mapTo(self.viewport(), QPoint()).y()

    def _turn_to(self, tab: int) -> None:
        if tab != self._tab:
            self.tabs.setCurrentIndex(self._tab)
            self.other_wanted.emit()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.ended.emit()
        else:
            super().keyPressEvent(event)

    def resizeEvent(self, event: QResizeEvent) -> None:
        head, foot = (part.sizeHint().height() for part in (self._head, self._foot))
        self.setViewportMargins(0, head, 0, foot)
        super().resizeEvent(event)
        bar = self.verticalScrollBar().sizeHint().width()
        self._head.setGeometry(0, 0, self.width() - bar, head)
        self._foot.setGeometry(0, self.height() - foot, self.width() - bar, foot)
