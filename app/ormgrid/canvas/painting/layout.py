"""Where everything in one strip of a table stands, for painting and for pointing."""

from bisect import bisect_right
from collections.abc import Sequence
from functools import cached_property
from itertools import accumulate
from typing import Literal, NamedTuple

from PySide6.QtCore import QLineF, QPointF, QRectF

from ormcore.tables.model import Aids, Column, Group
from ormcore.tables.strips import Strip
from ormgrid.canvas.painting import measure
from ormgrid.canvas.painting.fonts import LINE_HEIGHT, Face, block_width, elided, text_width
from ormgrid.canvas.painting.marks import BOX_HEIGHT, Marks, marks_width
from ormgrid.canvas.painting.measure import BUTTON, PAD, ROW, Externals, Remark
from ormgrid.canvas.painting.parts import Button, Cardinality, TablePart, column_subject

Ink = Literal["text", "muted", "constraint", "warning"]
"""The name of a colour in the theme."""

_INKS: dict[str, Ink] = {"count": "constraint", "warning": "warning"}
_FOOTER_LINE = 18


class TextLine(NamedTuple):
    """A line of text in the header or the footer."""

    text: str
    face: Face
    ink: Ink
    baseline: QPointF


class StripLayout:
    """The geometry of a strip. Rows and leaves have the numbers that they have in its table."""

    def __init__(self, strip: Strip, widths: Sequence[int], externals: Externals, aids: Aids):
        self.strip, self.table, self.externals, self.aids = strip, strip.table, externals, aids
        self.edges = [0, *accumulate(widths[leaf] for leaf in strip.leaves)]
        self.left = dict(zip(strip.leaves, self.edges, strict=False))
        self.right = dict(zip(strip.leaves, self.edges[1:], strict=True))
        self.width, self.root_width = self.edges[-1], self.right[self.table.spans[0][-1]]
        self.texts: list[TextLine] = []  # those of the header
        self.marks: list[Marks] = []
        self.rules: list[QLineF] = []  # the lines within a group's header
        self.readings: list[TablePart] = []  # the top line of each group
        self.titles: list[list[TablePart]] = []  # by depth of explosion
        self.controls: list[TablePart] = []  # buttons, bars, dots and words
        self._levels = measure.level_heights(strip.columns, aids)
        self._lay_out_header()
        self.top = {row: self.header_height + ROW * at for at, row in enumerate(strip.rows)}
        self.height = self.body_end = self.header_height + ROW * max(len(strip.rows), 1)
        self.footer_texts: list[TextLine] = []
        self.footer: dict[tuple[int, int], QRectF] = {}  # by row and leaf
        if strip.unused:
            self._lay_out_footer()

    def cell_rect(self, row: int, leaf: int) -> QRectF:
        if row not in self.top:
            return self.footer[row, leaf]
        return QRectF(self.left[leaf], self.top[row], self.right[leaf] - self.left[leaf], ROW)

    def cell(self, row: int, leaf: int) -> TablePart:
        column, group = self.table.leaves[leaf], self.table.groups[self.table.group_at(leaf)]
        rect, subject = self.cell_rect(row, leaf), column_subject(column)
        return TablePart("cell", self.strip.id, rect, group, column, leaf, row, subject)

    def cells(self) -> list[TablePart]:
        """All its cells, and then the entries of its footer."""
        return [self.cell(row, leaf) for row, leaf in self.strip.cells]

    def nearest_cell(self, point: QPointF) -> TablePart | None:
        rows, leaves = self.strip.rows, self.strip.leaves
        row = min(max(int((point.y() - self.header_height) // ROW), 0), len(rows) - 1)
        leaf = min(max(bisect_right(self.edges, point.x()) - 1, 0), len(leaves) - 1)
        return self.cell(rows[row], leaves[leaf]) if rows else None

    def part_at(self, point: QPointF) -> TablePart | None:
        if point.y() > self.body_end:
            return next(
                (self.cell(*at) for at, r in self.footer.items() if r.contains(point)), None
            )
        if point.y() >= self.header_height:
            return self.nearest_cell(point)
        return next((part for part in self.header_parts() if part.rect.contains(point)), None)

    def header_parts(self) -> list[TablePart]:
        """The parts of the header, with those on top first."""
        return [*self.controls, *(title for line in self.titles for title in line), *self.readings]

    @cached_property
    def appearance(self) -> tuple[object, ...]:
        """All that its picture depends on. Which instance has which caption does not matter."""
        cells = (
            self.table.rows[row][leaf] for row in self.strip.rows for leaf in self.strip.leaves
        )
        looks = [(c.kind, measure.cell_texts(c), c.shared, c.several, not c.owner) for c in cells]
        bands, buttons = [len(band) for band in self.strip.bands], [c.kind for c in self.controls]
        return self.edges, self.strip.groups, self.aids, self.strip.footer, looks, bands, buttons

    @cached_property
    def headers_of(self) -> dict[str, list[QRectF]]:
        """The parts of the header that stand for each object type and each fact type."""
        found: dict[str, list[QRectF]] = {}
        for part in (*self.readings, *(title for line in self.titles for title in line)):
            subject = part.column.type if part.column else part.group.fact
            if subject and not part.group.columns[0].subtypes:
                rect = QRectF(part.rect)
                rect.setBottom(self.header_height)
                if part.group.columns == (part.column,):
                    rect.setTop(0)
                if rect not in found.setdefault(subject, []):  # a unary is reading and title
                    found[subject].append(rect)
        return found

    def _lay_out_header(self) -> None:
        groups, spans = self.strip.groups, [self.table.group_spans[at] for at in self.strip.places]
        widths = [self.right[span[-1]] - self.left[span.start] for span in spans]
        readings = [
            measure.reading_lines(group, width - measure.beside_reading(group, self.externals))
            for group, width in zip(groups, widths, strict=True)
        ]
        top = max(map(measure.reading_height, groups, readings))
        self.header_height = top + sum(self._levels)
        self.titles = [[] for _ in self._levels]
        for group, span, width, lines in zip(groups, spans, widths, readings, strict=True):
            self._add_reading(
                group, span.start, QRectF(self.left[span.start], 0, width, top), lines
            )
            self._add_titles(group, group.columns, span.start, top, 0)

    def _add_reading(self, group: Group, leaf: int, rect: QRectF, lines: tuple[str, ...]) -> None:
        name, subject = self.strip.id, (group.fact or leaf, group.near)
        self.readings.append(TablePart("reading", name, rect, group, leaf=leaf, subject=subject))
        if group.boxes:
            origin = QPointF(rect.left() + PAD, rect.bottom() - BOX_HEIGHT - 3)
            self.marks.append(Marks(name, group, leaf, origin))
            self.controls += self.marks[-1].parts()
        top = rect.bottom() - 1 - len(lines) * LINE_HEIGHT["reading"]
        self._add_lines(lines, "reading", "muted", rect.left() + PAD + marks_width(group), top)
        for at, (kind, key) in enumerate(measure.reading_buttons(group, self.externals)):
            place = _button_rect(rect.right(), rect.bottom() - BUTTON + 1, at)
            self.controls.append(
                TablePart(kind, name, place, group, leaf=leaf, subject=subject, constraint=key)
            )

    def _add_titles(
        self, group: Group, columns: tuple[Column, ...], leaf: int, top: int, depth: int
    ) -> None:
        for column in columns:
            left, right = self.left[leaf], self.right[leaf + len(column.leaves) - 1]
            bottom = top + self._levels[depth] if column.parts else self.header_height
            rect, subject = QRectF(left, top, right - left, bottom - top), column_subject(column)
            title = TablePart("title", self.strip.id, rect, group, column, leaf, subject=subject)
            self.titles[depth].append(title)
            self._fill_title(title, column)
            if column is not columns[0]:
                self.rules.append(QLineF(left + 0.5, top + 4, left + 0.5, self.header_height))
            if column.parts:
                self.rules.append(QLineF(left, bottom - 0.5, right, bottom - 0.5))
                self._add_titles(group, column.parts, leaf, bottom, depth + 1)
            leaf += len(column.leaves)

    def _fill_title(self, title: TablePart, column: Column) -> None:
        left, top, right = title.rect.left() + PAD, title.rect.top() + 2, title.rect.right()
        below = self._add_lines(measure.title_lines(column), "title", "text", left, top)
        for at, kind in enumerate(measure.title_buttons(column)):
            self._add_control(kind, title, _button_rect(right, top - 1, at))
        if column.can_remove and column is not self.table.columns[0]:
            self._add_control("remove", title, _button_rect(right, below - 1, 0))
        remarks = measure.remarks(column, self.aids)
        if self.strip.number and column is self.table.columns[0]:
            remarks = (Remark("reference", ("continued",)),)
        for remark, lines in remarks:
            top, ink = below, _INKS.get(remark, "muted")
            below = self._add_lines(lines, "small", ink, left, top + 1) - 1
            if remark == "count" or remark == "sharing":
                rect = QRectF(left - 3, top + 1, block_width(lines, "small") + 5, below - top)
                self._add_control(remark, title, rect)

    def _add_control(self, kind: Button | Cardinality, title: TablePart, rect: QRectF) -> None:
        self.controls.append(
            TablePart(
                kind, title.strip, rect, title.group, title.column, title.leaf, -1, title.subject
            )
        )

    def _add_lines(
        self, lines: tuple[str, ...], face: Face, ink: Ink, left: float, top: float
    ) -> float:
        """Adds lines of text to the header, and returns the y below them."""
        for line in lines:
            top += LINE_HEIGHT[face]
            self.texts.append(TextLine(line, face, ink, QPointF(left, top - 3.5)))
        return top

    def _lay_out_footer(self) -> None:
        x, top, room = PAD, self.body_end + 3, self.width - 2 * PAD
        for entry in (None, *self.strip.unused):
            text = elided(entry.text if entry else self.table.footer_label, "small", room - 8, True)
            width = text_width(text, "small")
            if x + width > PAD + room:
                x, top = PAD, top + _FOOTER_LINE
            if entry:
                self.footer[entry.row, entry.leaf] = QRectF(x - 3, top, width + 6, _FOOTER_LINE)
                text += " ·" * (entry is not self.strip.unused[-1])
            self.footer_texts.append(TextLine(text, "small", "muted", QPointF(x, top + 13)))
            x += text_width(f"{text} ", "small")
        self.height = top + _FOOTER_LINE + 3


def _button_rect(right: float, top: float, place: int) -> QRectF:
    return QRectF(right - 3 - BUTTON * (place + 1), top, BUTTON, BUTTON)
