"""Where everything in one table stands. It is worked out once, for painting and for pointing."""

from bisect import bisect_right
from dataclasses import dataclass
from functools import cached_property

from PySide6.QtCore import QLineF, QPointF, QRectF

from ormcore.tables.model import Column, Group, Table
from ormgrid.canvas.painting import measure
from ormgrid.canvas.painting.fonts import LINE_HEIGHT, Face
from ormgrid.canvas.painting.marks import BOX_HEIGHT, Marks, marks_width
from ormgrid.canvas.painting.measure import BUTTON, PAD, ROW, Externals
from ormgrid.canvas.painting.parts import Button, TablePart, column_subject


@dataclass(frozen=True, slots=True)
class Caption:
    """A line of text in the header."""

    text: str
    face: Face
    baseline: QPointF


class TableLayout:
    def __init__(self, table: Table, externals: Externals) -> None:
        self.table, self.externals = table, externals
        self.edges = measure.leaf_edges(table, externals)
        self.group_of = [g for g in table.groups for c in g.columns for _ in c.leaves]
        self.captions: list[Caption] = []
        self.marks: list[Marks] = []
        self.rules: list[QLineF] = []  # the lines within a group's header
        self.strips: list[TablePart] = []  # one for each group
        self.titles: list[list[TablePart]] = []  # by depth of explosion
        self.controls: list[TablePart] = []  # buttons, bars and dots
        self._levels = measure.level_heights(table.columns)
        self._lay_out_header()
        self.width = self.edges[-1]
        self.height = self.header_height + ROW * max(len(table.rows), 1)

    def cell_rect(self, row: int, leaf: int) -> QRectF:
        left, right = self.edges[leaf], self.edges[leaf + 1]
        return QRectF(left, self.header_height + ROW * row, right - left, ROW)

    def cell(self, row: int, leaf: int) -> TablePart:
        column, rect = self.table.leaves[leaf], self.cell_rect(row, leaf)
        subject = column_subject(column)
        return TablePart(
            "cell", self.table.id, rect, self.group_of[leaf], column, leaf, row, subject
        )

    def leaf_at(self, x: float) -> int:
        return min(max(bisect_right(self.edges, x) - 1, 0), len(self.edges) - 2)

    def nearest_cell(self, point: QPointF) -> TablePart | None:
        row = min(max(int((point.y() - self.header_height) // ROW), 0), len(self.table.rows) - 1)
        return self.cell(row, self.leaf_at(point.x())) if self.table.rows else None

    def part_at(self, point: QPointF) -> TablePart | None:
        if point.y() >= self.header_height:
            return self.nearest_cell(point)
        return next((part for part in self.header_parts() if part.rect.contains(point)), None)

    def header_parts(self) -> list[TablePart]:
        """Those on top come first."""
        return [*self.controls, *(part for line in self.titles for part in line), *self.strips]

    @cached_property
    def headers_of(self) -> dict[str, list[QRectF]]:
        """The parts of the header that stand for each object type and each fact type."""
        found: dict[str, list[QRectF]] = {}
        for part in (*self.strips, *(title for line in self.titles for title in line)):
            if subject := part.column.type if part.column else part.group.fact:
                rect = QRectF(part.rect)
                rect.setBottom(self.header_height)
                if part.group.columns == (part.column,):
                    rect.setTop(0)
                if rect not in found.setdefault(subject, []):  # a unary is both strip and title
                    found[subject].append(rect)
        return found

    def _lay_out_header(self) -> None:
        spans: list[QRectF] = []
        leaf = 0
        for group in self.table.groups:
            first, leaf = leaf, leaf + sum(len(column.leaves) for column in group.columns)
            spans.append(QRectF(self.edges[first], 0, self.edges[leaf] - self.edges[first], 0))
        readings = [
            measure.reading_lines(
                g, int(span.width()) - measure.strip_controls_width(g, self.externals)
            )
            for g, span in zip(self.table.groups, spans, strict=True)
        ]
        strip = max(map(measure.strip_height, self.table.groups, readings))
        self.header_height = strip + sum(self._levels)
        self.titles = [[] for _ in self._levels]
        for group, span, reading in zip(self.table.groups, spans, readings, strict=True):
            self._add_strip(group, span.adjusted(0, 0, 0, strip), reading)
            self._add_titles(group, group.columns, self.leaf_at(span.left()), strip, 0)

    def _add_strip(self, group: Group, rect: QRectF, reading: tuple[str, ...]) -> None:
        name, subject, leaf = self.table.id, (group.fact, group.near), self.leaf_at(rect.left())
        self.strips.append(TablePart("strip", name, rect, group, leaf=leaf, subject=subject))
        if group.boxes:
            marks = Marks(name, group, QPointF(rect.left() + PAD, rect.bottom() - BOX_HEIGHT - 3))
            self.marks.append(marks)
            self.controls += marks.parts()
        top = rect.bottom() - 1 - len(reading) * LINE_HEIGHT["reading"]
        self._add_lines(reading, "reading", rect.left() + PAD + marks_width(group) + 4, top)
        for at, (kind, constraint) in enumerate(measure.strip_buttons(group, self.externals)):
            place = _button_rect(rect.right(), rect.bottom() - BUTTON + 1, at)
            self.controls.append(
                TablePart(
                    kind, name, place, group, leaf=leaf, subject=subject, constraint=constraint
                )
            )

    def _add_titles(
        self, group: Group, columns: tuple[Column, ...], leaf: int, top: int, depth: int
    ) -> None:
        for column in columns:
            left, right = self.edges[leaf], self.edges[leaf + len(column.leaves)]
            bottom = top + self._levels[depth] if column.parts else self.header_height
            rect = QRectF(left, top, right - left, bottom - top)
            subject = column_subject(column)
            title = TablePart("title", self.table.id, rect, group, column, leaf, subject=subject)
            self.titles[depth].append(title)
            self._fill_title(title, column)
            if column is not columns[0]:
                self.rules.append(QLineF(left + 0.5, top + 4, left + 0.5, self.header_height))
            if column.parts:
                self.rules.append(QLineF(left, bottom - 0.5, right, bottom - 0.5))
                self._add_titles(group, column.parts, leaf, bottom, depth + 1)
            leaf += len(column.leaves)

    def _fill_title(self, title: TablePart, column: Column) -> None:
        left, top = title.rect.left() + PAD, title.rect.top() + 2
        below = self._add_lines(measure.title_lines(column), "title", left, top)
        self._add_lines(measure.reference_lines(column), "small", left, below + 1)
        for at, kind in enumerate(measure.title_buttons(column)):
            self._add_button(kind, title, _button_rect(title.rect.right(), top - 1, at))
        if column.can_remove:
            self._add_button("remove", title, _button_rect(title.rect.right(), below, 0))

    def _add_button(self, kind: Button, title: TablePart, rect: QRectF) -> None:
        self.controls.append(
            TablePart(
                kind, title.table, rect, title.group, title.column, title.leaf, -1, title.subject
            )
        )

    def _add_lines(self, lines: tuple[str, ...], face: Face, left: float, top: float) -> float:
        """Returns the y below the lines."""
        for line in lines:
            top += LINE_HEIGHT[face]
            self.captions.append(Caption(line, face, QPointF(left, top - 3.5)))
        return top


def _button_rect(right: float, top: float, place: int) -> QRectF:
    return QRectF(right - 4 - BUTTON * (place + 1), top, BUTTON, BUTTON)
