"""A view that shows the whole diagram until the user pans or zooms it."""

from PySide6.QtCore import QEvent, QPointF, QRectF, QSize, QSizeF, Signal
from PySide6.QtGui import QResizeEvent

from ormcore.diagram.drawing.targets import Drawing
from ormgrid.canvas.viewport import PanZoomView
from ormgrid.diagram.scene import DiagramScene, to_qt
from ormgrid.shell.theme import colours

_LEGIBLE_ZOOM = 0.55


class FittingView(PanZoomView):
    """A view that fits the diagram to its size, until the user pans or zooms."""

    moved = Signal()  # it was fitted, panned or zoomed

    def __init__(self) -> None:
        self.diagram = DiagramScene()
        super().__init__(self.diagram)
        self.diagram.setParent(self)
        self._fitting = True
        self._last_size = QSize()
        for bar in (self.horizontalScrollBar(), self.verticalScrollBar()):
            bar.actionTriggered.connect(self._stop_fitting)

    @property
    def is_too_small(self) -> bool:
        """Whether fitting has made the text too small to read."""
        return self._fitting and self.diagram.drawing is not None and self.zoom < _LEGIBLE_ZOOM

    def show_drawing(self, drawing: Drawing | None) -> None:
        """Shows a drawing. A view that the user chose keeps its place if the centre is the same."""
        old, corner = self.diagram.drawing, self.corner
        self.diagram.show_drawing(drawing, colours(self.palette()))
        if self._fitting or not (old and drawing and old.targets[0].ids == drawing.targets[0].ids):
            self.show_all()
        else:
            self.look_at(corner + _centre_of(drawing) - _centre_of(old))

    def show_all(self) -> None:
        """Shows the whole diagram in the middle, and keeps it so."""
        zoom = min(max(self.fitting_zoom, 0.001), 1.0)
        sight = QRectF(QPointF(), QSizeF(self.maximumViewportSize()) / zoom)
        sight.moveCenter(self.diagram.sceneRect().center())
        super().look_at(sight.topLeft(), zoom)
        self._fitting = True
        self.moved.emit()

    def look_at(self, corner: QPointF, zoom: float | None = None) -> None:
        self._stop_fitting()
        super().look_at(corner, zoom)

    def _stop_fitting(self) -> None:
        self._fitting = False
        self.moved.emit()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if self.size() != self._last_size:  # and not just a scroll bar that came or went
            self._last_size = self.size()
            self.show_all()

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        theme = colours(self.palette())
        if event.type() == QEvent.Type.PaletteChange and theme is not self.diagram.theme:
            self.diagram.show_drawing(self.diagram.drawing, theme)


def _centre_of(drawing: Drawing) -> QPointF:
    return to_qt(drawing.targets[0].rect).center()
