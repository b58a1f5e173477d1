"""The diagram panel: its controls, and when it brings the diagram up to date."""

from typing import TYPE_CHECKING, Literal

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QDockWidget,
    QHBoxLayout,
    QMenu,
    QPushButton,
    QRadioButton,
    QStackedLayout,
    QVBoxLayout,
    QWidget,
)

from ormgrid.canvas.viewport import PanZoomView
from ormgrid.shell.panes import DeferredRefresh
from ormgrid.shell.plain import plain_label
from ormgrid.shell.window import MainWindow

if TYPE_CHECKING:
    from ormgrid.diagram.presenter import Presenter

Mode = Literal["in view", "neighbours", "whole"]
_ENLARGED_SHARE = 0.62
_COMFORTABLE_ZOOM = 0.7
_EMPTY = "State a fact type to see it in an ORM diagram."
_NO_GRID = "Pick a type on the left to see it in an ORM diagram."
_NO_SELECTION = "Select a type, in the list or in the grid, to see its neighbours."


class DiagramPanel(QWidget):
    """The dock's content: the diagram or a hint, and the controls beside it."""

    def __init__(self, window: MainWindow, exports: QMenu) -> None:
        super().__init__()
        self._window, self._workspace = window, window.workspace
        self.presenter: Presenter | None = None  # made on first use, to keep start-up light
        self._usual_height = 0
        self._just_opened = False  # whether the document has yet to be drawn
        self._refresher = DeferredRefresh(self, self._refresh)
        self.hint = plain_label(_NO_GRID)
        self.hint.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._pages = QStackedLayout()
        self._pages.addWidget(self.hint)
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 6, 0)
        self._left = QVBoxLayout()
        self._left.setSpacing(2)
        self._left.addLayout(self._pages, 1)
        row.addLayout(self._left, 1)
        row.addLayout(self._controls(exports))
        self._workspace.document_loaded.connect(self._expect_first_drawing)
        self._workspace.document_changed.connect(self._refresher.fall_behind)
        self._workspace.grid_changed.connect(self._refresher.fall_behind)
        self._workspace.selection_changed.connect(self._refresher.fall_behind)
        self._workspace.filling.progressed.connect(self._refresher.fall_behind)

    @property
    def up_to_date(self) -> bool:
        drawing = self.presenter is not None and self.presenter.job.running
        return not (self._refresher.behind or self._workspace.filling.running or drawing)

    @property
    def _mode(self) -> Mode:
        if self.whole.isChecked():
            return "whole"
        return "neighbours" if self.neighbours.isChecked() else "in view"

    def export(self, format_name: str, whole: bool) -> None:
        """Exports what the panel shows, or would if it were open; or else the whole schema."""
        from ormgrid.diagram.exporting import export_diagram

        presenter = self.presenter or self._start_presenter()
        export_diagram(self._window, *presenter.pages_to_export(self._mode, whole), format_name)

    def _controls(self, exports: QMenu) -> QVBoxLayout:
        self.in_view = QRadioButton("In view")
        self.in_view.setToolTip("The types that the grid has in view")
        self.in_view.setChecked(True)
        self.neighbours = QRadioButton("Neighbours")
        self.neighbours.setToolTip(
            "The selected type with all its roles; double-click one to add it"
        )
        self.whole = QRadioButton("Whole schema")
        self.whole.setToolTip("All of the schema, on its author's pages if it has them")
        for choice in (self.neighbours, self.whole):
            choice.toggled.connect(self._refresher.fall_behind)
        self.export_button = QPushButton("Export")
        self.export_button.setToolTip("Save the diagram as a picture")
        self.export_button.setMenu(exports)
        self.fit = QPushButton("Fit")
        self.fit.setToolTip("Show the whole diagram")
        self.enlarge = QPushButton("Enlarge")
        self.enlarge.setToolTip("Give the diagram most of the window")
        self.enlarge.setCheckable(True)
        self.enlarge.toggled.connect(self._set_enlarged)
        self.too_small = plain_label("Too small to read here.")
        self.too_small.setWordWrap(True)
        self.too_small.setFixedWidth(self.whole.sizeHint().width())
        self.too_small.hide()
        column = QVBoxLayout()
        column.setSpacing(3)
        buttons = (self.fit, self.enlarge, self.export_button)
        for control in (self.in_view, self.neighbours, self.whole, *buttons, self.too_small):
            column.addWidget(control)
        column.addStretch()
        return column

    @property
    def _dock(self) -> QDockWidget:
        return next(d for d in self._window.findChildren(QDockWidget) if d.isAncestorOf(self))

    def _set_height(self, height: float) -> None:
        self._window.resizeDocks([self._dock], [round(height)], Qt.Orientation.Vertical)

    def _set_enlarged(self, enlarged: bool) -> None:
        if enlarged:
            self._usual_height = self._dock.height()
        self._set_height(
            self._window.height() * _ENLARGED_SHARE if enlarged else self._usual_height
        )

    def _refresh(self) -> None:
        if self._workspace.filling.running and not self.whole.isChecked():
            return  # its end is signalled too
        if (
            self._workspace.grid
            or self._workspace.selection
            or self.presenter
            or self.whole.isChecked()
        ):
            presenter = self.presenter or self._start_presenter()
            if presenter.refresh(self._mode):
                self._pages.setCurrentWidget(presenter.view)
                self.fit.setEnabled(True)
                return
        hints = {"in view": _NO_GRID, "neighbours": _NO_SELECTION, "whole": _EMPTY}
        self.hint.setText(hints[self._mode])
        self._pages.setCurrentWidget(self.hint)
        self.fit.setEnabled(False)

    def _start_presenter(self) -> "Presenter":
        from ormgrid.diagram.presenter import Presenter

        self.presenter = Presenter(self._window)
        self.presenter.drawn.connect(self._grow_or_fold)
        self.presenter.recentred.connect(self._show_neighbours)
        self.presenter.pages.currentIndexChanged.connect(self._refresher.fall_behind)
        self._left.insertWidget(0, self.presenter.pages)
        view = self.presenter.view
        view.moved.connect(lambda: self.too_small.setVisible(view.is_too_small))
        self.fit.clicked.connect(view.show_all)
        self._pages.addWidget(view)
        self.setFocusProxy(view)
        self.setTabOrder(self.in_view, view)  # beside the controls,
        self.setTabOrder(view, self.in_view)  # and then before them
        return self.presenter

    def _expect_first_drawing(self) -> None:
        self._just_opened = True

    def _grow_or_fold(self) -> None:
        """Makes a document's first diagram legible in room that the grid can spare, or folds."""
        unasked, self._just_opened = self._just_opened and not self._window.panels.chosen, False
        if not (unasked and self.presenter and self.presenter.view.is_too_small):
            return
        view, centre = self.presenter.view, self._window.centralWidget()
        grid = centre.findChild(PanZoomView) if centre else None
        spare = grid.height() - grid.scene().sceneRect().height() * grid.zoom if grid else 0
        whole = view.diagram.sceneRect()
        zoom = min(view.width() / whole.width(), (view.height() + spare) / whole.height())
        if zoom < _COMFORTABLE_ZOOM:
            self._window.fold_panels(True)
        else:
            self._set_height(
                self._dock.height() + whole.height() * _COMFORTABLE_ZOOM - view.height()
            )

    def _show_neighbours(self) -> None:
        self.neighbours.setChecked(True)
        self._refresher.fall_behind()
