"""The diagram panel: its controls, and when it brings the diagram up to date."""

from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QDockWidget,
    QHBoxLayout,
    QPushButton,
    QRadioButton,
    QStackedLayout,
    QVBoxLayout,
    QWidget,
)

from ormgrid.shell.deferred_refresh import DeferredRefresh
from ormgrid.shell.plain import plain_label
from ormgrid.shell.window import MainWindow

if TYPE_CHECKING:
    from ormgrid.diagram.presenter import Presenter

_ENLARGED_SHARE = 0.62
_NO_GRID = "Pick a type on the left to see it in an ORM diagram."
_NO_SELECTION = "Select a type, in the list or in the grid, to see its neighbours."


class DiagramPanel(QWidget):
    """The dock's content: the diagram or a hint, and the controls beside it."""

    def __init__(self, window: MainWindow) -> None:
        super().__init__()
        self._window, self._workspace = window, window.workspace
        self.presenter: Presenter | None = None  # made on first use, to keep start-up light
        self._usual_height = 0
        self._refresher = DeferredRefresh(self, self._refresh)
        self.hint = plain_label(_NO_GRID)
        self.hint.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._pages = QStackedLayout()
        self._pages.addWidget(self.hint)
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 6, 0)
        row.addLayout(self._pages, 1)
        row.addLayout(self._controls())
        self._workspace.document_changed.connect(self._refresher.fall_behind)
        self._workspace.grid_changed.connect(self._refresher.fall_behind)
        self._workspace.selection_changed.connect(self._refresher.fall_behind)
        self._workspace.filling.progressed.connect(self._refresher.fall_behind)

    @property
    def up_to_date(self) -> bool:
        drawing = self.presenter is not None and self.presenter.job.running
        return not (self._refresher.behind or self._workspace.filling.running or drawing)

    def _controls(self) -> QVBoxLayout:
        self.in_view = QRadioButton("In view")
        self.in_view.setToolTip("The types that the grid has in view")
        self.in_view.setChecked(True)
        self.neighbours = QRadioButton("Neighbours")
        self.neighbours.setToolTip(
            "The selected type with all its roles; double-click one to add it"
        )
        self.neighbours.toggled.connect(self._refresher.fall_behind)
        self.fit = QPushButton("Fit")
        self.fit.setToolTip("Show the whole diagram")
        self.enlarge = QPushButton("Enlarge")
        self.enlarge.setToolTip("Give the diagram most of the window")
        self.enlarge.setCheckable(True)
        self.enlarge.toggled.connect(self._set_enlarged)
        column = QVBoxLayout()
        column.setSpacing(3)
        for control in (self.in_view, self.neighbours, self.fit, self.enlarge):
            column.addWidget(control)
        column.addStretch()
        return column

    def _set_enlarged(self, enlarged: bool) -> None:
        dock = next(d for d in self._window.findChildren(QDockWidget) if d.isAncestorOf(self))
        if enlarged:
            self._usual_height = dock.height()
        height = round(self._window.height() * _ENLARGED_SHARE) if enlarged else self._usual_height
        self._window.resizeDocks([dock], [height], Qt.Orientation.Vertical)

    def _refresh(self) -> None:
        if self._workspace.filling.running:
            return  # its end is signalled too
        if self._workspace.grid or self._workspace.selection or self.presenter:
            presenter = self.presenter or self._start_presenter()
            if presenter.refresh(self.neighbours.isChecked()):
                self._pages.setCurrentWidget(presenter.view)
                self.fit.setEnabled(True)
                return
        self.hint.setText(_NO_SELECTION if self.neighbours.isChecked() else _NO_GRID)
        self._pages.setCurrentWidget(self.hint)
        self.fit.setEnabled(False)

    def _start_presenter(self) -> "Presenter":
        from ormgrid.diagram.presenter import Presenter

        self.presenter = Presenter(self._window)
        self.presenter.recentred.connect(self._show_neighbours)
        self.fit.clicked.connect(self.presenter.view.show_all)
        self._pages.addWidget(self.presenter.view)
        self.setFocusProxy(self.presenter.view)
        self.setTabOrder(self.in_view, self.presenter.view)  # beside the controls,
        self.setTabOrder(self.presenter.view, self.in_view)  # and then before them
        return self.presenter

    def _show_neighbours(self) -> None:
        self.neighbours.setChecked(True)
        self._refresher.fall_behind()
