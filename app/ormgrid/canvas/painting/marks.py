"""A fact type's role boxes, uniqueness bars and mandatory dots: where they go, and their look."""

from dataclasses import dataclass
from functools import cached_property

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QPolygonF

from ormcore.tables.model import Bar, Group
from ormgrid.canvas.painting.parts import Mark, TablePart
from ormgrid.shell.theme import Colours, faded

BOX_WIDTH, BOX_HEIGHT, LANE, DOT = 21, 10, 7, 3.5
OVERHANG = 9  # the room for a dot at the end


@dataclass(frozen=True)
class Marks:
    """The marks of one group. A bar or a dot that is absent has its place too, to be clicked."""

    strip: str
    group: Group
    leaf: int  # the first of the group
    origin: QPointF  # the top left corner of the first role box

    def parts(self) -> list[TablePart]:
        """The bars and the dots, there or not, as parts to point at."""
        bars = [
            self._bar_part(bar, lane) for lane, in_lane in enumerate(self._lanes) for bar in in_lane
        ]
        return bars + [self._dot_part(role) for role in self._roles]

    def _bar_part(self, bar: Bar, lane: int) -> TablePart:
        first, last = self._extent(bar)
        corner = self.origin + QPointF(BOX_WIDTH * first, -LANE * (lane + 1))
        rect = QRectF(corner.x(), corner.y(), BOX_WIDTH * (last - first + 1), LANE)
        roles = tuple(role for role in self._roles if role in bar.roles)
        return self._part("bar" if roles else "new_bar", rect, roles, bar.constraint)

    def _dot_part(self, role: str) -> TablePart:
        """The whole role box counts, as the dot alone is hard to hit."""
        dot = QRectF(-6, -5, 12, 10).translated(self._dot(role))
        return self._part("dot", self._box(role).united(dot), (role,), "")

    def _part(self, kind: Mark, rect: QRectF, roles: tuple[str, ...], constraint: str) -> TablePart:
        group, subject = self.group, (self.group.fact, self.group.near)
        return TablePart(
            kind, self.strip, rect, group, None, self.leaf, -1, subject, roles, constraint
        )

    def _extent(self, bar: Bar) -> tuple[int, int]:
        """The first and the last box under a bar."""
        covered = [at for at, role in enumerate(self._roles) if role in (bar.roles or self._roles)]
        return covered[0], covered[-1]

    def paint(self, painter: QPainter, theme: Colours) -> None:
        painter.setPen(QPen(theme.muted, 1))
        painter.setBrush(theme.surface)
        for role in self._roles:
            painter.drawRect(self._box(role).translated(0.5, 0.5))
        for lane, bars in enumerate(self._lanes):
            for bar in bars:
                if bar.constraint:
                    self._bar(
                        painter, bar, lane, theme.deontic if bar.deontic else theme.constraint
                    )
        for box in self.group.boxes:
            centre = self._dot(box.role)
            if box.mandatory == "deontic":
                painter.setPen(QPen(theme.deontic, 1.5))
                painter.setBrush(theme.surface)
                corners = [(0, -4.5), (4.5, 0), (0, 4.5), (-4.5, 0)]
                painter.drawPolygon(QPolygonF([centre + QPointF(*corner) for corner in corners]))
            elif box.mandatory != "no":
                painter.setPen(QPen(theme.constraint, 1.5))
                painter.setBrush(theme.surface if box.mandatory == "implied" else theme.constraint)
                painter.drawEllipse(centre, DOT - 0.3, DOT - 0.3)

    def paint_absent(self, painter: QPainter, theme: Colours) -> None:
        """Shows faintly where a click would add a constraint."""
        ghost = faded(theme.muted, 0.4)
        for lane, bars in enumerate(self._lanes):
            for bar in bars:
                if not bar.constraint:
                    self._bar(painter, bar, lane, ghost)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(ghost)
        for box in self.group.boxes:
            if box.mandatory == "no":
                painter.drawEllipse(self._dot(box.role), DOT - 0.8, DOT - 0.8)

    @cached_property
    def _lanes(self) -> list[list[Bar]]:
        return lanes(self.group)

    @cached_property
    def _roles(self) -> list[str]:
        return [box.role for box in self.group.boxes]

    def _box(self, role: str) -> QRectF:
        left = self.origin.x() + BOX_WIDTH * self._roles.index(role)
        return QRectF(left, self.origin.y(), BOX_WIDTH, BOX_HEIGHT)

    def _dot(self, role: str) -> QPointF:
        box = self._box(role).translated(0.5, 0.5)
        if role == self._roles[0]:
            return QPointF(box.left() - 1, box.center().y())
        if role == self._roles[-1]:
            return QPointF(box.right() + 1, box.center().y())
        return QPointF(box.center().x(), box.bottom())

    def _bar(self, painter: QPainter, bar: Bar, lane: int, colour: QColor) -> None:
        """Solid over its roles and dotted over those between. A deontic one starts with a ring."""
        y = self.origin.y() - LANE * lane - 3
        covered = [at for at, role in enumerate(self._roles) if role in bar.roles]
        first, last = self._extent(bar)
        for at in range(first, last + 1):
            left = self.origin.x() + BOX_WIDTH * at + 0.5
            start = left + (at == first) * (8 if bar.deontic else 2)
            style = Qt.PenStyle.SolidLine if at in covered else Qt.PenStyle.DotLine
            painter.setPen(QPen(colour, 2 if at in covered else 1.2, style, Qt.PenCapStyle.FlatCap))
            painter.drawLine(QLineF(start, y, left + BOX_WIDTH + (-2 if at == last else 0.5), y))
        if bar.deontic:
            painter.setPen(QPen(colour, 1.2))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawEllipse(QPointF(self.origin.x() + BOX_WIDTH * first + 5, y), 2.3, 2.3)


def lanes(group: Group) -> list[list[Bar]]:
    """The bars above the boxes, lowest first. One without a constraint is not there yet.

    Up to two roles, every possible bar has a place. Beyond, one without roles stands for them all.
    """
    roles = tuple(box.role for box in group.boxes)
    stated: dict[frozenset[str], Bar] = {}
    for bar in sorted(group.bars, key=lambda bar: bar.deontic):
        stated.setdefault(frozenset(bar.roles), bar)
    if not roles or any(bar.constraint == group.fact for bar in group.bars):
        return [[bar] for bar in group.bars]  # a derived fact type has just its own
    if len(roles) > 2:
        return [*([bar] for bar in stated.values()), [Bar("", ())]]
    places: list[list[tuple[str, ...]]] = [[(role,) for role in roles], [roles]]
    return [
        [stated.get(frozenset(covered), Bar("", covered)) for covered in lane]
        for lane in places[: len(roles)]
    ]


def marks_width(group: Group) -> int:
    """The width of a group's role boxes with their dots."""
    return BOX_WIDTH * len(group.boxes) + OVERHANG if group.boxes else 0
