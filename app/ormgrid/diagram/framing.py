"""A view that keeps a diagram in sight until the user pans or zooms it."""

from PySide6.QtCore import QEvent, QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QResizeEvent

from ormcore.diagram.drawing import Drawing
from ormgrid.canvas.viewport import LEAST_ZOOM, PanZoomView
from ormgrid.diagram.scene import DiagramScene, to_qt
from ormgrid.shell.theme import colours

_LEGIBLE_ZOOM = 0.65


class FramingView(PanZoomView):
    def __init__(self) -> None:
        self.diagram = DiagramScene()
        super().__init__(self.diagram)
        self.diagram.setParent(self)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self._least_zoom = _LEGIBLE_ZOOM
        self._framed: tuple[float, QPointF] | None = None  # the last view that was chosen here

    def show_drawing(self, drawing: Drawing | None) -> None:
        """Where the user has chosen a view of the same centre, that centre stays where it is."""
        old, chosen, corner = self.diagram.drawing, self._chosen_by_user, self.corner
        self.diagram.show_drawing(drawing, colours(self.palette()))
        if old and drawing and old.targets[0].ids == drawing.targets[0].ids:
            if chosen:
                shift = QPointF(*drawing.targets[0].rect.centre) - QPointF(
                    *old.targets[0].rect.centre
                )
                self.look_at(corner + shift)
                return
        else:
            self._least_zoom = _LEGIBLE_ZOOM
        self._frame()

    def show_all(self) -> None:
        self._least_zoom = LEAST_ZOOM
        self._frame()

    @property
    def _chosen_by_user(self) -> bool:
        return self._framed not in (None, (self.zoom, self.corner))

    def _frame(self) -> None:
        """Shows all of the diagram in the middle, or as much as is legible around its centre."""
        if not self.diagram.drawing:
            return
        self.fit(self._least_zoom)
        whole, centre = (
            self.diagram.sceneRect(),
            to_qt(self.diagram.drawing.targets[0].rect).center(),
        )
        sight = QRectF(QPointF(), QSizeF(self.viewport().size()) / self.zoom)
        spare_x = max(whole.width() - sight.width(), 0) / 2
        spare_y = max(whole.height() - sight.height(), 0) / 2
        offset = centre - whole.center()
        x, y = min(max(offset.x(), -spare_x), spare_x), min(max(offset.y(), -spare_y), spare_y)
        sight.moveCenter(whole.center() + QPointF(x, y))
        self.look_at(sight.topLeft())
        self._framed = (self.zoom, self.corner)

    def resizeEvent(self, event: QResizeEvent) -> None:
        chosen, corner = self._chosen_by_user, self.corner
        super().resizeEvent(event)
        if chosen:
            self.look_at(corner)
        else:
            self._frame()

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        theme = colours(self.palette())
        if event.type() == QEvent.Type.PaletteChange and theme is not self.diagram.theme:
            self.diagram.show_drawing(self.diagram.drawing, theme)
