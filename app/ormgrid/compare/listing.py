"""The list of a comparison's differences and guesses, with a choice of part and a search."""

from collections.abc import Callable
from typing import NamedTuple

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, QRect, QSize, Qt, Signal
from PySide6.QtWidgets import (
    QComboBox,
    QHBoxLayout,
    QLineEdit,
    QListView,
    QListWidget,
    QListWidgetItem,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QWidget,
)

from ormcore.compare.report.content import GUESSED, Entry, Report, match_text
from ormcore.compare.results import Match
from ormgrid.review.widgets import breakable, column_in
from ormgrid.shell.theme import colours

_LONGEST = 140  # characters in the list; the card has the whole text
_PADDING = QSize(26, 10)


class Line(NamedTuple):
    """Something in the list: a difference, a match, or a mere sentence."""

    part: str
    text: str
    about: Entry | Match | None = None

    @property
    def words(self) -> str:
        """What a search looks through."""
        rule = self.about.rule if isinstance(self.about, Entry) else ""
        return f"{self.text} {rule}".casefold()


def lines_of(report: Report) -> list[Line]:
    """A corrected match stays in the list, so that it can be corrected again."""
    lines = [Line(s.title, entry.title, entry) for s in report.sections for entry in s.entries]
    for match in report.outcome.matches:
        if match.is_guess or (match.basis == "correction" and match.old and match.new):
            lines.append(Line(GUESSED, match_text(match), match))
    others = ((title, texts) for title, texts in report.lists if title != GUESSED)
    return lines + [Line(title, text) for title, texts in others for text in texts]


class _Wrapping(QStyledItemDelegate):
    """Gives a line the height of its wrapped text. Qt's own measure forgets the padding."""

    def __init__(self, view: QListWidget) -> None:
        super().__init__(view)
        self._view = view

    def sizeHint(
        self, option: QStyleOptionViewItem, index: QModelIndex | QPersistentModelIndex
    ) -> QSize:
        view = self._view
        width = view.width() - view.verticalScrollBar().sizeHint().width() - _PADDING.width()
        room, wrapped = QRect(0, 0, max(width, 40), 10_000), Qt.TextFlag.TextWordWrap.value
        height = view.fontMetrics().boundingRect(room, wrapped, index.data()).height()
        return QSize(width, height + _PADDING.height())


class Listing(QWidget):
    """One line for each, under the headings of the report."""

    chosen = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._lines: list[Line] = []
        self._rows: list[Line | None] = []  # None for a heading
        self.parts = QComboBox()
        self.parts.setAccessibleName("Which differences")
        self.parts.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.parts.setMinimumWidth(90)
        self.search = QLineEdit(placeholderText="Search", clearButtonEnabled=True)
        self.search.setObjectName("search")
        self.search.setAccessibleName("Search the differences")
        self.list = QListWidget()
        self.list.setObjectName("choices")
        self.list.setAccessibleName("Differences")
        self.list.setWordWrap(True)
        self.list.setItemDelegate(_Wrapping(self.list))
        self.list.setResizeMode(QListView.ResizeMode.Adjust)
        self.list.setVerticalScrollMode(QListView.ScrollMode.ScrollPerPixel)
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        top, column = QHBoxLayout(), column_in(self)
        top.addWidget(self.parts)
        top.addWidget(self.search, 1)
        column.addLayout(top)
        column.addWidget(self.list, 1)
        self.setFocusProxy(self.list)
        self.parts.activated.connect(self._fill)
        self.search.textChanged.connect(self._fill)
        self.list.currentRowChanged.connect(self.chosen)
        self._is_taken: Callable[[Entry], bool] = lambda entry: False
        self._last: tuple[Line | None, int] = None, 0  # the choice, which outlasts a new report

    @property
    def current(self) -> Line | None:
        row = self.list.currentRow()
        return self._rows[row] if 0 <= row < len(self._rows) else None

    def forget(self) -> None:
        """Starts the next report from its top."""
        self.show_lines([])
        self.search.clear()
        self.parts.clear()
        self._last = None, 0

    def show_lines(self, lines: list[Line]) -> None:
        self._lines, part = lines, self.parts.currentData()
        if lines:
            self.parts.clear()
            self.parts.addItem("All")
            titles = [line.part for line in lines]
            for title in dict.fromkeys(titles):
                self.parts.addItem(f"{title} ({titles.count(title):,})", title)
            self.parts.setCurrentIndex(max(self.parts.findData(part), 0))
        self._fill()

    def mark(self, is_taken: Callable[[Entry], bool]) -> None:
        """Ticks the differences in which the other side's rule has been taken."""
        self._is_taken = is_taken
        for row, line in enumerate(self._rows):
            if line and (item := self.list.item(row)).text() != (text := self._text(line)):
                item.setText(text)

    def _text(self, line: Line) -> str:
        text = line.text if len(line.text) <= _LONGEST else f"{line.text[:_LONGEST]}…"
        if isinstance(entry := line.about, Entry):
            if entry.counts and (against := entry.counts.against):
                text += f"  ({against:,} real row{'s' * (against != 1)})"
            text = "✓ " * self._is_taken(entry) + text
        return breakable(text)

    def _fill(self) -> None:
        if self.current:
            self._last = self.current, self.list.currentRow()
        part, words = self.parts.currentData(), self.search.text().casefold().split()
        parts: dict[str, list[Line]] = {}
        for line in self._lines:
            if part in (None, line.part) and all(word in line.words for word in words):
                parts.setdefault(line.part, []).append(line)
        self.list.blockSignals(True)
        self.list.clear()
        self._rows = []
        for title, lines in parts.items():
            self.list.addItem(self._heading(f"{title.upper()} ({len(lines):,})"))
            self.list.addItems([self._text(line) for line in lines])
            self._rows += [None, *lines]
        self._choose_again()
        self.list.blockSignals(False)
        self.chosen.emit()

    def _choose_again(self) -> None:
        """The line that reads as the one chosen before, the nearest if several do, or the first."""
        last, row = self._last
        rows = [at for at, line in enumerate(self._rows) if line]
        same = [at for at, line in enumerate(self._rows) if line and last and line[:2] == last[:2]]
        if rows:
            self.list.setCurrentRow(min(same, key=lambda at: abs(at - row), default=rows[0]))

    def _heading(self, text: str) -> QListWidgetItem:
        item, font = QListWidgetItem(text), self.font()
        font.setBold(True)
        font.setPointSizeF(font.pointSizeF() * 0.88)
        item.setFont(font)
        item.setForeground(colours().muted)
        item.setFlags(Qt.ItemFlag.NoItemFlags)
        return item
