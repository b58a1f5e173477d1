"""The bar under the canvas: the legend, and the switches for the marks and the words."""

from PySide6.QtCore import QPointF, QSettings, Qt
from PySide6.QtGui import QAction, QPainter, QPaintEvent
from PySide6.QtWidgets import QCheckBox, QHBoxLayout, QWidget

from ormcore.tables.model import Aids, has_unshown_words
from ormgrid.canvas.display import GridDisplay
from ormgrid.canvas.painting.evidence import LEGEND_HEIGHT, paint_legend
from ormgrid.canvas.scene import MARGIN
from ormgrid.canvas.widgets.real_rows import RealRowsSwitch
from ormgrid.shell.theme import colours

_SWITCHES = {
    "marks": ("Evidence &Marks", "Ctrl+M"),
    "words": ("Cardinality in &Words", "Ctrl+Shift+M"),
}


class LegendBar(QWidget):
    """Its `switches` are actions for a menu too. They are remembered from one run to the next."""

    def __init__(self, view: GridDisplay) -> None:
        super().__init__()
        self._view, self._unshown = view, False
        self.setFixedHeight(LEGEND_HEIGHT + 2)
        self._row = QHBoxLayout(self)
        self._row.setContentsMargins(0, 0, 8, 0)
        self._row.addStretch()
        self.real_rows = RealRowsSwitch(view.shown)
        self._row.addWidget(self.real_rows)
        self.switches = {name: self._add_switch(name) for name in Aids._fields}
        view.shown.grid_changed.connect(self._refresh)
        view.workspace.document_changed.connect(self._refresh)
        self._apply()

    def _add_switch(self, name: str) -> QAction:
        text, shortcut = _SWITCHES[name]
        action, box = QAction(text, self, checkable=True), QCheckBox(name.capitalize())
        action.setShortcut(shortcut)
        box.setToolTip(action.iconText())
        box.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._row.addWidget(box)
        action.toggled.connect(box.setChecked)
        box.toggled.connect(action.setChecked)
        action.setChecked(bool(QSettings().value(f"grid/{name}", True, bool)))
        action.toggled.connect(lambda on: QSettings().setValue(f"grid/{name}", on))
        action.toggled.connect(self._apply)
        return action

    def _apply(self) -> None:
        self._view.set_aids(Aids(*(switch.isChecked() for switch in self.switches.values())))
        self._refresh()
        self.update()

    def _refresh(self) -> None:
        workspace, aids = self._view.workspace, self._view.tables.aids
        grid = self._view.shown.grid
        unshown = grid is not None and has_unshown_words(grid.tables, aids)
        self.setEnabled(workspace.spec is not None)
        if unshown != self._unshown:
            self._unshown = unshown
            self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        theme, aids = colours(), self._view.tables.aids
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), theme.canvas)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setClipRect(0, 0, self.width() - self._row.sizeHint().width(), self.height())
            if self.isEnabled():
                paint_legend(painter, QPointF(MARGIN, 1), theme, aids, self._unshown)
