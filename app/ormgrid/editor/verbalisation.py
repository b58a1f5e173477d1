"""The panel that says in sentences what is selected, what is in the grid, or the whole schema."""

from html import escape

from PySide6.QtCore import QUrl
from PySide6.QtWidgets import (
    QApplication,
    QCheckBox,
    QFrame,
    QHBoxLayout,
    QLineEdit,
    QPushButton,
    QTextBrowser,
    QVBoxLayout,
)

from ormcore.forest.umbrellas import types_in_tree
from ormcore.language.outline import Section, around, as_text, matching, outline
from ormcore.schema.model import Schema
from ormgrid.editor.follower import Page
from ormgrid.workspace import Workspace


class Verbalisation(Page):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self._sections: list[Section] = []
        self._whole: tuple[Schema, list[Section]] | None = None
        self.search = QLineEdit(placeholderText="Search all sentences", clearButtonEnabled=True)
        self.search.setObjectName("search")
        self.search.setAccessibleName("Search all sentences")
        self.everything = QCheckBox("Whole schema")
        self.copy = QPushButton("Copy")
        self.text = QTextBrowser(openLinks=False)
        self.text.setAccessibleName("Sentences")
        self.text.setFrameShape(QFrame.Shape.NoFrame)
        self._lay_out()
        self.search.textChanged.connect(self.refresh)
        self.everything.toggled.connect(self.refresh)
        self.copy.clicked.connect(self._copy)
        self.text.anchorClicked.connect(self._select)

    def _lay_out(self) -> None:
        controls = QVBoxLayout()
        self.search.setFixedWidth(170)
        for each in (self.search, self.everything, self.copy):
            controls.addWidget(each)
        controls.addStretch()
        layout = QHBoxLayout(self)
        layout.setContentsMargins(8, 6, 8, 0)
        layout.addWidget(self.text, 1)
        layout.addLayout(controls)

    def refresh(self) -> None:
        sections = self._wanted()
        same_topic = [s.subject for s in sections[:1]] == [s.subject for s in self._sections[:1]]
        self.text.setPlaceholderText(self._when_empty())
        self.copy.setEnabled(bool(sections))
        if sections != self._sections:
            scrolled = self.text.verticalScrollBar().value()
            self._sections = sections
            self.text.setHtml("".join(_html(at, each) for at, each in enumerate(sections)))
            self.text.verticalScrollBar().setValue(scrolled if same_topic else 0)

    def _wanted(self) -> list[Section]:
        workspace, query = self._workspace, self.search.text().strip()
        schema = workspace.schema
        if not (query or self.everything.isChecked()):
            if workspace.selection:
                return outline(schema, around(schema, workspace.selection))
            if workspace.spec:
                shown = types_in_tree(schema, workspace.spec.tree)
                return outline(schema, sorted(shown, key=lambda each: each in schema.types))
        if self._whole is None or self._whole[0] is not schema:
            self._whole = (schema, outline(schema))
        return matching(self._whole[1], query)

    def _when_empty(self) -> str:
        if self._workspace.schema.object_types:
            return "No sentence has those words."
        return "Type a fact type in the field at the top, and it is put into words here."

    def _copy(self) -> None:
        """Copies the marked text, or else all that the panel shows."""
        marked = self.text.textCursor().selection().toPlainText()
        QApplication.clipboard().setText(marked or as_text(self._sections))
        self._workspace.message.emit("Copied the sentences.")

    def _select(self, link: QUrl) -> None:
        self._workspace.select(self._sections[int(link.path())].subject or None)


def _html(number: int, section: Section) -> str:
    link = f'<a href="section:{number}" style="text-decoration:none">{escape(section.title)}</a>'
    lines = (f'<p style="margin:1px 0 0 14px">{escape(each)}</p>' for each in section.sentences)
    return f'<p style="margin:{7 if number else 0}px 0 0"><b>{link}</b></p>{"".join(lines)}'
