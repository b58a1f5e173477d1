"""The frame of the window: menus, toolbar and panels, for the features to fill."""

from collections.abc import Callable
from typing import Literal

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QCloseEvent, QKeySequence
from PySide6.QtWidgets import QDockWidget, QMainWindow, QMenu, QWidget

from ormcore.errors import OrmgridError
from ormgrid.shell.panes import focus_within
from ormgrid.shell.widgets import FoldingTabs
from ormgrid.worker.job import Job
from ormgrid.workspace import Workspace

MENUS = ("&File", "&Edit", "&Grid", "&Schema", "&Data", "&Review", "&View", "&Help")
Side = Literal["left", "right", "bottom"]
Shortcut = str | QKeySequence.StandardKey
_AREAS = {
    "left": Qt.DockWidgetArea.LeftDockWidgetArea,
    "right": Qt.DockWidgetArea.RightDockWidgetArea,
    "bottom": Qt.DockWidgetArea.BottomDockWidgetArea,
}
_MESSAGE_MS = 10_000
_PANEL_SHARE = 0.28  # of the window's height
_FRAME = QSize(16, 40)  # room for the title bar, or the status bar ends up below a small screen


class MainWindow(QMainWindow):
    """The window with its workspace, empty until the features are installed."""

    def __init__(self) -> None:
        super().__init__()
        self.workspace = Workspace(self)
        self.resize((self.screen().availableSize() - _FRAME).boundedTo(QSize(1440, 880)))
        self.setCorner(Qt.Corner.BottomLeftCorner, _AREAS["left"])
        self.setCorner(Qt.Corner.BottomRightCorner, _AREAS["right"])
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        self.close_guards: list[Callable[[], bool]] = []  # each may refuse the close
        self.menus = {title.replace("&", ""): self.menuBar().addMenu(title) for title in MENUS}
        self.toolbar = self.addToolBar("Toolbar")
        self.toolbar.setObjectName("toolbar")
        self.toolbar.setMovable(False)
        self.toolbar.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextOnly)
        self._shown_menu = self.menus["View"].addMenu("&Show")
        self._panel_menu = self.menus["View"].addMenu("&Panel")
        self.panels = FoldingTabs()
        self.panels.setAccessibleName("Panels")
        self.panels.tabBar().setAccessibleName("Panels")
        self._panel_dock = self.add_dock("Panels", self.panels, "bottom")
        self.panels.unfolded.connect(lambda: self._resize_dock(self._panel_dock, "bottom"))
        fold = self._shown_menu.addAction("&Fold or Unfold the Panels", self.panels.toggle)
        fold.setShortcut(QKeySequence("Alt+0"))
        self.statusBar().setSizeGripEnabled(False)
        self.workspace.message.connect(self._show_message)

    def command(
        self,
        menu: str | QMenu,
        text: str,
        run: Callable[[], object],
        shortcut: Shortcut | None = None,
        toolbar: str = "",
    ) -> QAction:
        """Adds a menu entry, and a toolbar button if it has a text. A refusal is reported."""
        action = (self.menus[menu] if isinstance(menu, str) else menu).addAction(text)
        action.triggered.connect(lambda: self.attempt(run))
        if shortcut is not None:
            action.setShortcut(QKeySequence(shortcut))
        if toolbar:
            action.setIconText(toolbar)
            self.toolbar.addAction(action)
        return action

    def attempt(self, run: Callable[[], object]) -> None:
        """Runs something that the core may refuse, and says why if it does."""
        try:
            run()
        except OrmgridError as refusal:
            self.workspace.refused.emit(str(refusal))

    def add_dock(self, title: str, widget: QWidget, side: Side) -> QDockWidget:
        """Adds a pane without a title bar, which the View menu shows and hides."""
        dock = QDockWidget(title, self)
        dock.setObjectName(title)
        dock.setWidget(widget)
        dock.setTitleBarWidget(QWidget())
        dock.setFeatures(QDockWidget.DockWidgetFeature.DockWidgetClosable)
        self.addDockWidget(_AREAS[side], dock)
        self._resize_dock(dock, side)
        self._shown_menu.addAction(dock.toggleViewAction())
        return dock

    def _resize_dock(self, dock: QDockWidget, side: Side) -> None:
        along = Qt.Orientation.Vertical if side == "bottom" else Qt.Orientation.Horizontal
        sizes = {"left": 190, "right": 320, "bottom": round(_PANEL_SHARE * self.height())}
        self.resizeDocks([dock], [sizes[side]], along)

    @property
    def panels_folded(self) -> bool:
        return self.panels.folded

    def fold_panels(self, folded: bool) -> None:
        """Folds the panels below the grid down to their tabs, or unfolds them."""
        self.panels.set_folded(folded)

    def make_room(self, lacking: float) -> None:
        """Folds the panels if the central widget lacks height, and unfolds them if it has plenty.

        Once the user has folded or unfolded them, they stay as they are.
        """
        if not self.panels.chosen:
            self.fold_panels(lacking + _PANEL_SHARE * self.height() * self.panels.folded > 0)

    def add_panel(self, title: str, widget: QWidget) -> None:
        """Adds a tab below the grid."""
        self.panels.addTab(widget, title)
        action = self._panel_menu.addAction(title, lambda: self.show_panel(widget))
        action.setShortcut(QKeySequence(f"Alt+{self.panels.count()}"))

    def show_panel(self, widget: QWidget) -> None:
        """Brings a tab below the grid into sight, and gives it the focus."""
        self._panel_dock.show()
        self.panels.choose(folded=False)
        self.panels.setCurrentWidget(widget)
        focus_within(widget)

    def _show_message(self, text: str) -> None:
        self.statusBar().showMessage(" ".join(text.split()), _MESSAGE_MS)

    def closeEvent(self, event: QCloseEvent) -> None:
        if not all(guard() for guard in self.close_guards):
            event.ignore()
            return
        for job in self.findChildren(Job):
            job.cancel()
        self.workspace.undo_stack.blockSignals(True)  # it signals as it is destroyed
        event.accept()
