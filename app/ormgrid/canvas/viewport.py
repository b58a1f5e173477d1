"""A view of a scene that pans freely and zooms about the pointer."""

from math import copysign

from PySide6.QtCore import QEvent, QPointF, QRectF, QSizeF, Qt, Signal
from PySide6.QtGui import QMouseEvent, QNativeGestureEvent, QPainter, QTransform, QWheelEvent
from PySide6.QtWidgets import QFrame, QGraphicsScene, QGraphicsView, QStyle, QWidget

LEAST_ZOOM, GREATEST_ZOOM = 0.05, 4.0
ZOOM_STEP = 1.2
_AROUND = 14  # the room left round what is revealed


class PanZoomView(QGraphicsView):
    """A view that pans and zooms. A press that reaches its handlers starts a pan."""

    zoomed = Signal(float)

    def __init__(self, scene: QGraphicsScene, parent: QWidget | None = None) -> None:
        super().__init__(scene, parent)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignTop)
        self.setRenderHint(QPainter.RenderHint.Antialiasing)
        self.setTransformationAnchor(QGraphicsView.ViewportAnchor.NoAnchor)
        self._grabbed: QPointF | None = None  # the point of the scene that a pan holds

    @property
    def zoom(self) -> float:
        return self.transform().m11()

    @property
    def corner(self) -> QPointF:
        """The point of the scene at the top left."""
        return self.to_scene(QPointF())

    @property
    def sight(self) -> QRectF:
        """The part of the scene that is in the viewport."""
        return QRectF(self.corner, QSizeF(self.viewport().size()) / self.zoom)

    @property
    def fitting_zoom(self) -> float:
        """The greatest at which the whole scene is in sight."""
        content, room = self.scene().sceneRect(), self.maximumViewportSize()
        across = (room.width() - 3) / max(content.width(), 1)
        return min(across, (room.height() - 3) / max(content.height(), 1))

    @property
    def panning(self) -> bool:
        return self._grabbed is not None

    def to_scene(self, point: QPointF) -> QPointF:
        return self.viewportTransform().inverted()[0].map(point)

    def from_scene(self, rect: QRectF) -> QRectF:
        return self.viewportTransform().mapRect(rect)

    def look_at(self, corner: QPointF, zoom: float | None = None) -> None:
        """Scrolls anywhere. The scroll bars appear only while some of the scene is out of sight."""
        if zoom is not None and zoom != self.zoom:
            self.setTransform(QTransform.fromScale(zoom, zoom))
            self.zoomed.emit(zoom)
        corner = QPointF(*(_on_pixel(place, self.zoom) for place in (corner.x(), corner.y())))
        content = self.scene().sceneRect()
        room = QSizeF(self.maximumViewportSize())
        bar = self.style().pixelMetric(QStyle.PixelMetric.PM_ScrollBarExtent, None, self)
        sight = QRectF(corner, room / self.zoom).adjusted(-1 / self.zoom, -1 / self.zoom, 0, 0)
        wide = content.left() < sight.left() or content.right() > sight.right()
        tall = content.top() < sight.top() or content.bottom() > sight.bottom()
        # Along an axis that needs no bar, ask for less than the viewport, or Qt adds one.
        room -= QSizeF(0 if wide else bar * tall + 2, 0 if tall else bar * wide + 2)
        self.setSceneRect(content.united(QRectF(corner, room / self.zoom)))
        self.horizontalScrollBar().setValue(round(corner.x() * self.zoom))
        self.verticalScrollBar().setValue(round(corner.y() * self.zoom))

    def zoom_by(self, factor: float, about: QPointF | None = None) -> None:
        """Keeps one point of the viewport still: by default its centre."""
        about = QRectF(self.viewport().rect()).center() if about is None else about
        zoom = min(max(self.zoom * factor, LEAST_ZOOM), GREATEST_ZOOM)
        self.look_at(self.to_scene(about) - about / zoom, zoom)

    def fit(self, least: float = LEAST_ZOOM) -> None:
        """Shows the whole scene, as far as the least zoom allows, and never enlarged."""
        self.look_at(self.scene().sceneRect().topLeft(), max(min(self.fitting_zoom, 1.0), least))

    def reveal(self, rect: QRectF) -> None:
        """Scrolls as little as it takes to show a rectangle, or else its top left corner."""
        sight = self.sight
        if not sight.contains(rect):
            wanted = rect.adjusted(-_AROUND, -_AROUND, _AROUND, _AROUND)
            x = min(max(sight.left(), wanted.right() - sight.width()), wanted.left())
            y = min(max(sight.top(), wanted.bottom() - sight.height()), wanted.top())
            self.look_at(QPointF(x, y))

    def wheelEvent(self, event: QWheelEvent) -> None:
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self.zoom_by(ZOOM_STEP ** (event.angleDelta().y() / 120), event.position())
        elif event.modifiers() & Qt.KeyboardModifier.ShiftModifier and not event.angleDelta().x():
            bar = self.horizontalScrollBar()
            bar.setValue(bar.value() - event.angleDelta().y())
        else:
            super().wheelEvent(event)

    def viewportEvent(self, event: QEvent) -> bool:
        pinch = Qt.NativeGestureType.ZoomNativeGesture
        if isinstance(event, QNativeGestureEvent) and event.gestureType() == pinch:
            self.zoom_by(1 + event.value(), event.position())
            return True
        return super().viewportEvent(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() in (Qt.MouseButton.LeftButton, Qt.MouseButton.MiddleButton):
            self._grabbed = self.to_scene(event.position())
            self.viewport().setCursor(Qt.CursorShape.ClosedHandCursor)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._grabbed is None:
            super().mouseMoveEvent(event)
        else:
            self.look_at(self._grabbed - event.position() / self.zoom)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._grabbed = None
        self.viewport().unsetCursor()


def _on_pixel(place: float, zoom: float) -> float:
    """Qt cuts a scroll position towards zero, which would let the view creep."""
    pixel = round(place * zoom)
    return (pixel + copysign(0.01, pixel)) / zoom
