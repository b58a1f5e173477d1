"""Shows which table each type meets and which columns each fact, and lets the user correct it."""

from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QHBoxLayout,
    QPushButton,
    QTreeWidget,
    QTreeWidgetItem,
    QVBoxLayout,
)

from ormcore.data.in_use import is_from_sheets, short_name
from ormcore.data.outline import Outline, Part, Place, corrected, without
from ormcore.document import DataLink, DataMatch
from ormcore.errors import OrmgridError
from ormcore.language.english import listing
from ormgrid.data import work
from ormgrid.shell.plain import plain_label, tip_text
from ormgrid.shell.theme import colours
from ormgrid.shell.window import MainWindow
from ormgrid.worker.job import Call, Job

_NOTHING = "(nothing)"
_NAMED = 8
_Row = tuple[Place, Part | None]


class MatchDialog(QDialog):
    """A modeless dialog that follows the document. Each correction is an undo step."""

    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.resize(820, min(620, window.height()))
        self._workspace = workspace = window.workspace
        self.job = Job(self)
        self.outline: Outline | None = None
        self.choosers: list[QComboBox] = []
        self._rows: dict[QTreeWidgetItem, _Row] = {}
        self._followed: object = None
        self.summary = plain_label("Looking at the tables…")
        self.only_unmet = QCheckBox("Show only what meets &nothing")
        self.drop_stale = QPushButton("&Drop These Corrections", autoDefault=False)
        self.by_name = QPushButton("Match by N&ame", autoDefault=False)
        self.tree = QTreeWidget()
        self.tree.setAccessibleName("Matches")
        self.tree.setHeaderLabels(["In the model", "In the data", ""])
        self.tree.setUniformRowHeights(True)
        self.tree.setStyleSheet("QTreeView::item { padding: 3px 0; }")
        self.tree.setColumnWidth(0, 380)
        self.tree.setColumnWidth(1, 220)
        self._prompt = plain_label()
        self._prompt.setWordWrap(False)
        self._lay_out()
        QShortcut(QKeySequence.StandardKey.Undo, self).activated.connect(workspace.undo_stack.undo)
        QShortcut(QKeySequence.StandardKey.Redo, self).activated.connect(workspace.undo_stack.redo)
        self.tree.currentItemChanged.connect(self._offer)
        self.tree.itemActivated.connect(self._open_chooser)
        self.only_unmet.toggled.connect(self._filter)
        self.by_name.clicked.connect(lambda: self._correct(None))
        self.drop_stale.clicked.connect(self._drop_stale)
        workspace.document_changed.connect(self._follow)
        workspace.document_loaded.connect(self.close)
        self._follow()
        self._offer()

    def _lay_out(self) -> None:
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        buttons.button(QDialogButtonBox.StandardButton.Close).setAutoDefault(False)
        buttons.rejected.connect(self.reject)
        layout, self._editor, bottom = QVBoxLayout(self), QHBoxLayout(), QHBoxLayout()
        layout.addWidget(self.summary)
        layout.addWidget(self.drop_stale, 0, Qt.AlignmentFlag.AlignLeft)
        layout.addWidget(self.tree, 1)
        layout.addLayout(self._editor)
        layout.addLayout(bottom)
        self._editor.addWidget(self._prompt)
        self._editor.addStretch()
        self._editor.addWidget(self.by_name)
        bottom.addWidget(self.only_unmet)
        bottom.addWidget(buttons)
        self.drop_stale.hide()

    def _follow(self) -> None:
        document, data = self._workspace.document, self._workspace.data
        if data is None or document.data is None:
            self.close()
        elif (state := (document.schema, document.data.matches, data)) != self._followed:
            self._followed = state
            self.setWindowTitle(f"How the Model Meets {short_name(data.location)}")
            self.job.start(Call(work.outline, document, data), self._show, self._give_up)

    def _give_up(self, error: OrmgridError) -> None:
        self.summary.setText(str(error))

    def _show(self, outline: Outline) -> None:
        current, scrolled = self._element(), self.tree.verticalScrollBar().value()
        self.outline, self._rows = outline, {}
        self.summary.setText(_summary(outline))
        self.drop_stale.setVisible(bool(outline.stale))
        self.tree.blockSignals(True)
        self.tree.clear()
        for place in outline.places:
            top = self._item(self.tree, place, None)
            for each in place.parts:
                self._item(top, place, each)
        self.tree.expandAll()
        for item, (place, part) in self._rows.items():
            if (part or place).element == current:
                self.tree.setCurrentItem(item)
        self.tree.blockSignals(False)
        self._filter()
        self.tree.doItemsLayout()
        self.tree.verticalScrollBar().setValue(scrolled)
        self._offer()

    def _item(
        self, parent: QTreeWidget | QTreeWidgetItem, place: Place, part: Part | None
    ) -> QTreeWidgetItem:
        met = ", ".join(part.columns) if part else place.table
        is_by_name = not is_from_sheets(self._workspace.document)  # or else all are stated
        note = "corrected" * (is_by_name and self._is_corrected((part or place).element))
        if part and met and not part.is_used:
            note = "waits for another match"
        item = QTreeWidgetItem(parent, [(part or place).title, met or _NOTHING, note])
        item.setForeground(1, colours().text if met else colours().warning)
        item.setForeground(2, colours().muted)
        item.setToolTip(0, tip_text(item.text(0)))
        if part is None:
            font = item.font(0)
            font.setBold(True)
            item.setFont(0, font)
        self._rows[item] = (place, part)
        return item

    def _filter(self) -> None:
        for item, (place, part) in self._rows.items():
            is_met = part.is_used if part else place.table and all(p.is_used for p in place.parts)
            item.setHidden(self.only_unmet.isChecked() and bool(is_met))

    def _row(self) -> _Row | None:
        item = self.tree.currentItem()
        return self._rows.get(item) if item else None

    def _element(self) -> str:
        row = self._row()
        return (row[1] or row[0]).element if row else ""

    def _is_corrected(self, element: str) -> bool:
        link = self._workspace.document.data
        return link is not None and any(each.element == element for each in link.matches)

    def _offer(self) -> None:
        """Shows a list to choose from for the current row: of tables, or one for each column."""
        focused = [chooser.hasFocus() for chooser in self.choosers]
        while self.choosers:
            self.choosers[-1].hide()
            self.choosers.pop().deleteLater()
        self.by_name.setEnabled(self._is_corrected(self._element()))
        if not (self.outline and (row := self._row())):
            self._prompt.setText("Select a line to correct it.")
            return
        place, part = row
        names = self.outline.tables.get(place.table or "", ()) if part else self.outline.tables
        chosen = [*part.columns, *[None] * part.width][: part.width] if part else [place.table]
        self._prompt.setText("Table:" if not part else "Columns:" if part.width > 1 else "Column:")
        for at, name in enumerate(chosen):
            chooser = QComboBox(maxVisibleItems=20, minimumContentsLength=18 // len(chosen))
            chooser.setAccessibleName(f"{self._prompt.text()} {(part or place).title}")
            chooser.addItems([_NOTHING, *names])
            chooser.setCurrentIndex([None, *names].index(name) if name in names else 0)
            chooser.activated.connect(self._take_choice)
            self._editor.insertWidget(1 + at, chooser)
            self.setTabOrder(self.choosers[-1] if self.choosers else self.tree, chooser)
            self.choosers.append(chooser)
            if any(focused[at : at + 1]):
                chooser.setFocus()

    def _open_chooser(self) -> None:
        if self.choosers:
            self.choosers[0].setFocus()
            self.choosers[0].showPopup()

    def _take_choice(self, index: int) -> None:
        if (row := self._row()) is None:
            return
        place, part = row
        names = tuple(each.currentText() for each in self.choosers if each.currentIndex())
        if names == (part.columns if part else (place.table,)):
            return
        if index == 0:
            self._correct(DataMatch(element=self._element()))
        elif part is None:
            self._correct(DataMatch(element=place.element, table=names[0]))
        elif len(names) == part.width:  # or else the user has yet to choose the others
            self._correct(DataMatch(element=part.element, table=place.table, columns=names))

    def _correct(self, to: DataMatch | None) -> None:
        if self.outline and (link := self._workspace.document.data) and (row := self._row()):
            step = f"Match {(row[1] or row[0]).title}"
            self._apply(step, corrected(link, self.outline, self._element(), to))

    def _drop_stale(self) -> None:
        if self.outline and (link := self._workspace.document.data):
            self._apply("Drop Corrections", without(link, self.outline.stale))

    def _apply(self, step: str, link: DataLink) -> None:
        self._workspace.apply(step, replace(self._workspace.document, data=link))


def _summary(outline: Outline) -> str:
    total, unmet = len(outline.tables), outline.unmet_tables
    lines = [f"The model meets {total - len(unmet):,} of {total:,} table{'s' * (total != 1)}."]
    if not outline.meets_anything:
        lines = ["Nothing in the data is named like anything in the model. Choose the tables here."]
    elif unmet:
        lines[0] += f" It has nothing for {listing(unmet, most=_NAMED)}."
    lines += outline.notes[:3] + (f"… and {len(outline.notes) - 3} more.",) * (
        len(outline.notes) > 3
    )
    if gone := [".".join([each.table or "", *each.columns[:1]]) for each in outline.stale]:
        names = listing(gone, most=_NAMED)
        lines.append(f"No row is counted while corrections name what is gone: {names}.")
    return "\n".join(lines)
