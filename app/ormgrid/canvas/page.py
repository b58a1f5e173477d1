"""The middle of the window: the tabs, the canvas, and the notices over it."""

from PySide6.QtWidgets import QHBoxLayout, QVBoxLayout, QWidget

from ormgrid.canvas.view import GridView
from ormgrid.canvas.widgets.legend import LegendBar
from ormgrid.canvas.widgets.notices import EmptyNotice, PreviewNotice, RefusalNotice, SolvingNotice
from ormgrid.canvas.widgets.real_rows import RealRowsBar
from ormgrid.canvas.widgets.tabs import GridTabs
from ormgrid.shell.window import MainWindow


class GridPage(QWidget):
    """The central widget of the window."""

    def __init__(self, window: MainWindow) -> None:
        super().__init__()
        workspace = window.workspace
        self.tabs = GridTabs(workspace)
        self.view = GridView(workspace, window.attempt)
        self.legend = LegendBar(self.view)
        self.empty = EmptyNotice(workspace)
        self.solving = SolvingNotice(self.view.shown)
        self.previewing = PreviewNotice(workspace)
        self.real_rows = RealRowsBar(self.view.shown)
        self.refusal = RefusalNotice(workspace)
        self.corner = QHBoxLayout()  # beside the tabs, for the zoom buttons
        self.setFocusProxy(self.view)
        top = QHBoxLayout()
        top.setContentsMargins(4, 0, 4, 0)
        top.addWidget(self.tabs, 1)
        top.addLayout(self.corner)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addLayout(top)
        layout.addWidget(self.real_rows)
        layout.addWidget(self.view, 1)
        layout.addWidget(self.legend)
        self._float_notices()
        self.view.pointer.focus_moved.connect(self.refusal.hide)

    def _float_notices(self) -> None:
        over = QVBoxLayout(self.view)
        over.setContentsMargins(24, 12, 24, 22)
        over.addStretch()
        over.addWidget(self.empty)
        over.addStretch()
        for notice in (self.previewing, self.refusal, self.solving):
            row = QHBoxLayout()
            row.addStretch(1)
            row.addWidget(notice, 4)
            row.addStretch(1)
            over.addLayout(row)
