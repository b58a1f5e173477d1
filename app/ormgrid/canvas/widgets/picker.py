"""A list that filters as you type and takes several picks."""

from collections.abc import Callable, Sequence
from typing import Generic

from PySide6.QtCore import QPoint, Qt, Signal
from PySide6.QtWidgets import (
    QApplication,
    QFrame,
    QHBoxLayout,
    QListWidgetItem,
    QPushButton,
    QVBoxLayout,
)

from ormcore.errors import OrmgridError
from ormgrid.canvas.commands.choices import Choice, Value
from ormgrid.canvas.display import GridDisplay
from ormgrid.canvas.widgets.filtered_list import FilteredList
from ormgrid.shell.plain import plain_label

_TICKED, _CLEAR = Qt.CheckState.Checked, Qt.CheckState.Unchecked


class Picker(QFrame, Generic[Value]):
    """A pop-up list. A click takes an entry at once, unless some are ticked or go `together`."""

    considered = Signal(object)  # the values that the next click would probably take

    def __init__(
        self,
        view: GridDisplay,
        title: str,
        choices: Sequence[Choice[Value]],
        take: Callable[[list[Value]], None],
        together: bool = False,
    ) -> None:
        super().__init__(view, Qt.WindowType.Popup)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setObjectName("picker")
        self.setAccessibleName(title)
        self._workspace, self._take, self._together = view.workspace, take, together
        self._ticking = False  # whether the click under way was on a tick box
        self.list = FilteredList("Type to filter", title)
        self.entries = [(self._add(choice), choice.value) for choice in choices]
        self.add_button = QPushButton("Add")
        self.all_button = QPushButton("Tick All")
        self._lay_out(title)
        self.list.refilter()
        self.list.items.itemChanged.connect(self._count)
        self.list.items.itemPressed.connect(self._begin_click)
        self.list.items.itemClicked.connect(self._click)
        self.list.pointed_at.connect(self._consider)
        self.list.entered.connect(self._accept)
        self.add_button.clicked.connect(self._accept)
        self.all_button.clicked.connect(self._tick_all)
        self._workspace.document_changed.connect(self.close)
        view.pointer.hover(None)

    def open_at(self, corner: QPoint) -> None:
        items, screen = self.list.items, self.screen().availableGeometry()
        rows = sum(items.sizeHintForRow(row) for row in range(min(items.count(), 12)))
        items.setFixedHeight(rows + 6)
        self.setFixedWidth(min(max(items.sizeHintForColumn(0) + 44, 320), 620))
        self.adjustSize()
        x = max(min(corner.x(), screen.right() - self.width()), screen.left())
        self.move(x, max(min(corner.y(), screen.bottom() - self.height()), screen.top()))
        self.show()
        self.list.search.setFocus()

    def _add(self, choice: Choice[Value]) -> QListWidgetItem:
        item = self.list.add(choice.text, choice.heading)
        item.setCheckState(_CLEAR)
        return item

    def _lay_out(self, title: str) -> None:
        footer = QHBoxLayout()
        footer.addWidget(self.all_button)
        footer.addStretch()
        footer.addWidget(self.add_button)
        layout = QVBoxLayout(self)
        layout.addWidget(plain_label(title))
        layout.addWidget(self.list)
        layout.addLayout(footer)

    def _ticked(self) -> list[Value]:
        return [value for item, value in self.entries if item.checkState() == _TICKED]

    def _begin_click(self) -> None:
        self._ticking = False

    def _count(self) -> None:
        self._ticking = True
        self.add_button.setText(f"Add {len(self._ticked()) or ''}".strip())
        self._consider(None)

    def _consider(self, pointed: QListWidgetItem | None) -> None:
        if picks := self._ticked() or [value for item, value in self.entries if item is pointed]:
            self.considered.emit(picks)

    def _click(self, item: QListWidgetItem) -> None:
        if self._ticking:
            return
        if self._together or self._ticked() or QApplication.keyboardModifiers():
            item.setCheckState(_CLEAR if item.checkState() == _TICKED else _TICKED)
        else:
            self._accept()

    def _tick_all(self) -> None:
        for item, _ in self.entries:
            if not item.isHidden():
                item.setCheckState(_TICKED)

    def _accept(self) -> None:
        current = self.list.current()
        if picks := self._ticked() or [value for item, value in self.entries if item is current]:
            self.close()
            try:
                self._take(picks)
            except OrmgridError as refusal:
                self._workspace.refused.emit(str(refusal))
