"""A tab for each grid of the document."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QTabBar, QToolButton

from ormcore.errors import EditError
from ormcore.grid_edits import with_grid
from ormgrid.canvas.commands.tab_edits import with_grid_moved, without_grid
from ormgrid.canvas.input.inline_editor import InlineEditor
from ormgrid.shell.plain import menu_text, tip_text
from ormgrid.workspace import Workspace

_RIGHT = QTabBar.ButtonPosition.RightSide
_LONGEST = 32  # characters on a tab


class GridTabs(QTabBar):
    """A tab for each grid of the document."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self._dragged_from: int | None = None
        self.setObjectName("grids")
        self.setAccessibleName("Grids")
        self.setExpanding(False)
        self.setMovable(True)
        self.currentChanged.connect(self._turn)
        self.tabMoved.connect(self._note_move)
        self.tabBarDoubleClicked.connect(self.rename)
        workspace.document_changed.connect(self._refresh)
        workspace.current_changed.connect(self._refresh)

    def rename(self, index: int) -> None:
        workspace = self._workspace
        if index not in range(self.count()):
            return
        spec = workspace.document.grids[index]

        def commit(name: str) -> None:
            if not name.strip():
                raise EditError("A grid needs a name.")
            renamed = with_grid(workspace.document, index, spec.but(name=name.strip()))
            workspace.apply(f"Rename grid {spec.name}", renamed)

        InlineEditor(self, workspace, spec.name, commit).open_over(self.tabRect(index), "Grid name")

    def close_grid(self, index: int) -> None:
        workspace = self._workspace
        step = f"Close grid {workspace.document.grids[index].name}"
        current = workspace.current - (index < workspace.current)
        workspace.apply(step, without_grid(workspace.document, index), current)

    def turn_by(self, step: int) -> None:
        self._workspace.turn_to((self._workspace.current + step) % max(self.count(), 1))

    def move_grid(self, index: int, to: int) -> None:
        if to in range(self.count()):
            moved = with_grid_moved(self._workspace.document, index, to)
            self._workspace.apply("Move grid", moved, to)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(event)
        index, self._dragged_from = self._dragged_from, None
        if index is not None:
            self.move_grid(index, self.currentIndex())

    def _note_move(self) -> None:
        """The tabs slide while they are dragged; the document changes once, on release."""
        self._dragged_from = self._workspace.current

    def _turn(self, index: int) -> None:
        if self._dragged_from is None:
            self._workspace.turn_to(index)

    def _refresh(self) -> None:
        grids = self._workspace.document.grids
        self.blockSignals(True)
        while self.count() > len(grids):
            self.removeTab(self.count() - 1)
        while self.count() < len(grids):
            self.setTabButton(self.addTab(""), _RIGHT, self._closer())
        for at, spec in enumerate(grids):
            short = spec.name if len(spec.name) <= _LONGEST else f"{spec.name[:_LONGEST]}…"
            if self.tabToolTip(at) != tip_text(spec.name):
                self.setTabText(at, menu_text(short))
                self.setTabToolTip(at, tip_text(spec.name))
        self.setCurrentIndex(self._workspace.current)
        self.blockSignals(False)

    def _closer(self) -> QToolButton:
        button = QToolButton(autoRaise=True)
        button.setText("×")
        button.setObjectName("close")
        button.setAccessibleName("Close grid")
        button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        button.setFixedSize(18, 18)
        button.clicked.connect(lambda: self.close_grid(self._tab_of(button)))
        return button

    def _tab_of(self, button: QToolButton) -> int:
        return next(at for at in range(self.count()) if self.tabButton(at, _RIGHT) is button)
