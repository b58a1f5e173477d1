"""The marks of a diagram as the items of a scene."""

from math import dist

from PySide6.QtCore import QObject, QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QPainterPath, QPen
from PySide6.QtWidgets import QGraphicsPathItem, QGraphicsScene

from ormcore.diagram.drawing.marks import Dash, Outline, Stroke, Text
from ormcore.diagram.drawing.targets import Drawing
from ormcore.diagram.geometry import Point, Rect
from ormcore.diagram.layout.text import ColourRole, TextWrapper
from ormgrid.canvas.painting.fonts import LINE_HEIGHT, Face, font, text_width
from ormgrid.shell.theme import LIGHT, Colours

MARGIN = 12
_BEND = 9  # the radius of a line's corners
_DASHES: dict[Dash, list[float]] = {"dashed": [4.5, 3], "dotted": [1.5, 2]}  # in pixels


def _face(bold: bool) -> Face:
    return "title" if bold else "value"


TEXT_WRAPPER = TextWrapper(
    lambda text, bold: text_width(text, _face(bold)), LINE_HEIGHT["value"] - 1
)


def to_qt(rect: Rect) -> QRectF:
    return QRectF(rect.left, rect.top, rect.width, rect.height)


class DiagramScene(QGraphicsScene):
    """A scene with one item for each mark of a drawing."""

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.setItemIndexMethod(QGraphicsScene.ItemIndexMethod.NoIndex)
        self.drawing: Drawing | None = None
        self.theme = LIGHT
        self.highlighted: str | None = None
        self._outlines: list[tuple[Outline, QGraphicsPathItem]] = []

    def show_drawing(self, drawing: Drawing | None, theme: Colours) -> None:
        self.drawing, self.theme, self._outlines = drawing, theme, []
        self.clear()
        self.setBackgroundBrush(theme.surface)
        self.setSceneRect(to_qt(drawing.bounds.grown(MARGIN)) if drawing else QRectF(0, 0, 1, 1))
        for mark in drawing.marks if drawing else ():
            if isinstance(mark, Outline):
                self._add_outline(mark)
            elif isinstance(mark, Stroke):
                self._add_stroke(mark)
            else:
                self._add_text(mark)

    def highlight(self, subject: str | None) -> None:
        """Marks the selection with a fill, and with a heavier outline for those who miss colour."""
        changed, self.highlighted = (self.highlighted, subject), subject
        for mark, item in self._outlines:
            if mark.subject in changed:
                self._apply_style(mark, item)

    def outlines_of(self, subject: str | None) -> list[Outline]:
        return [mark for mark, _ in self._outlines if mark.subject == subject]

    def _add_outline(self, mark: Outline) -> None:
        path = QPainterPath()
        path.addRoundedRect(to_qt(mark.rect), mark.radius, mark.radius)
        item = self.addPath(path)
        self._apply_style(mark, item)
        if mark.subject:
            self._outlines.append((mark, item))

    def _apply_style(self, mark: Outline, item: QGraphicsPathItem) -> None:
        highlighted = mark.subject == self.highlighted
        paper = self.theme.lit if highlighted else self.theme.surface
        item.setPen(self._pen(mark.colour, mark.dash, 2.2 if highlighted else 1.3))
        item.setBrush(self._colour(mark.colour) if mark.filled else paper)

    def _add_stroke(self, mark: Stroke) -> None:
        path = _path_through(mark.points, _BEND if mark.smooth else 0)
        if mark.filled:
            path.closeSubpath()
        brush = QBrush(self._colour(mark.colour)) if mark.filled else QBrush()
        self.addPath(path, self._pen(mark.colour, mark.dash, mark.width), brush)

    def _add_text(self, mark: Text) -> None:
        item = self.addSimpleText(mark.line.text, font(_face(mark.line.bold)))
        item.setBrush(self._colour(mark.line.colour))
        item.setPos(to_qt(mark.rect).center() - item.boundingRect().center())

    def _pen(self, colour: ColourRole, dash: Dash, width: float) -> QPen:
        pen = QPen(self._colour(colour), width)
        pen.setCapStyle(Qt.PenCapStyle.FlatCap)
        pen.setJoinStyle(Qt.PenJoinStyle.RoundJoin)
        if dash in _DASHES:
            pen.setDashPattern([pixels / width for pixels in _DASHES[dash]])
        return pen

    def _colour(self, colour: ColourRole) -> QColor:
        return QColor(getattr(self.theme, colour))


def _path_through(points: tuple[Point, ...], bend: float) -> QPainterPath:
    path = QPainterPath(QPointF(*points[0]))
    for before, corner, after in zip(points, points[1:], points[2:], strict=False):
        radius = min(bend, dist(before, corner) / 2, dist(corner, after) / 2)
        path.lineTo(*corner.towards(before, radius))
        path.quadTo(*corner, *corner.towards(after, radius))
    path.lineTo(*points[-1])
    return path
