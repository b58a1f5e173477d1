"""A view that keeps a diagram in sight until the user pans or zooms it."""

from PySide6.QtCore import QEvent, QPointF, QRectF, QSize, QSizeF
from PySide6.QtGui import QResizeEvent

from ormcore.diagram.drawing.draw import Drawing
from ormgrid.canvas.viewport import LEAST_ZOOM, PanZoomView
from ormgrid.diagram.scene import DiagramScene, to_qt
from ormgrid.shell.theme import colours

_LEGIBLE_ZOOM = 0.65  # for a diagram that has to be panned anyway
_LEAST_WHOLE = 0.45  # small print is the lesser evil, if it spares panning


class FittingView(PanZoomView):
    """A view that fits the diagram to its size, until the user pans or zooms."""

    def __init__(self) -> None:
        self.diagram = DiagramScene()
        super().__init__(self.diagram)
        self.diagram.setParent(self)
        self._least_zoom: float | None = _LEAST_WHOLE  # None once the user has chosen a view
        self._last_size = QSize()
        for bar in (self.horizontalScrollBar(), self.verticalScrollBar()):
            bar.actionTriggered.connect(self._stop_fitting)

    def show_drawing(self, drawing: Drawing | None) -> None:
        """Where the user has chosen a view of the same centre, that centre stays where it is."""
        old, corner = self.diagram.drawing, self.corner
        self.diagram.show_drawing(drawing, colours(self.palette()))
        if not (old and drawing and old.targets[0].ids == drawing.targets[0].ids):
            self._least_zoom = _LEAST_WHOLE
        elif self._least_zoom is None:
            self.look_at(corner + _centre_of(drawing) - _centre_of(old))
        self._fit_diagram()

    def show_all(self) -> None:
        self._least_zoom = LEAST_ZOOM
        self._fit_diagram()

    def look_at(self, corner: QPointF, zoom: float | None = None) -> None:
        self._stop_fitting()
        super().look_at(corner, zoom)

    def _stop_fitting(self) -> None:
        self._least_zoom = None

    def _fit_diagram(self) -> None:
        """Shows all of the diagram in the middle, or as much as is legible around its centre."""
        least = self._least_zoom
        if least is None or self.diagram.drawing is None:
            return
        self.fit(least if self.fitting_zoom >= least or least == LEAST_ZOOM else _LEGIBLE_ZOOM)
        whole = self.diagram.sceneRect()
        sight = QRectF(QPointF(), QSizeF(self.maximumViewportSize()) / self.zoom)
        spare_x = max(whole.width() - sight.width(), 0) / 2
        spare_y = max(whole.height() - sight.height(), 0) / 2
        offset = _centre_of(self.diagram.drawing) - whole.center()
        x, y = min(max(offset.x(), -spare_x), spare_x), min(max(offset.y(), -spare_y), spare_y)
        sight.moveCenter(whole.center() + QPointF(x, y))
        self.look_at(sight.topLeft())
        self._least_zoom = least

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if self.size() != self._last_size:  # and not just a scroll bar that came or went
            self._last_size = self.size()
            self._fit_diagram()

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        theme = colours(self.palette())
        if event.type() == QEvent.Type.PaletteChange and theme is not self.diagram.theme:
            self.diagram.show_drawing(self.diagram.drawing, theme)


def _centre_of(drawing: Drawing) -> QPointF:
    return to_qt(drawing.targets[0].rect).center()
