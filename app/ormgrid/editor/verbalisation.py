"""The panel that says in sentences what is selected, what is in the grid, or the whole schema."""

from dataclasses import dataclass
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
from ormcore.language.outline import Section, around, as_text, matching
from ormcore.schema.cases import Case
from ormcore.schema.model import Schema
from ormgrid.editor.widgets.panes import Page
from ormgrid.worker import tasks
from ormgrid.worker.job import Call, Job
from ormgrid.workspace import Workspace


@dataclass(frozen=True)
class _Topic:
    schema: Schema
    subjects: list[str] | None  # None for the whole schema
    impossible: frozenset[Case]  # what the grid has proved


class Verbalisation(Page):
    """The page of sentences, with a search field and a Copy button."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self._sections: list[Section] = []
        self._topic: _Topic | None = None
        self._worded: list[Section] = []  # all about that topic, before the search
        self._wording = Job(self)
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
        workspace.grid_changed.connect(self._take_proofs)

    def _lay_out(self) -> None:
        controls = QVBoxLayout()
        self.search.setFixedWidth(170)
        for control in (self.search, self.everything, self.copy):
            controls.addWidget(control)
        controls.addStretch()
        layout = QHBoxLayout(self)
        layout.setContentsMargins(8, 6, 8, 0)
        layout.addWidget(self.text, 1)
        layout.addLayout(controls)

    def refresh(self) -> None:
        workspace, query = self._workspace, self.search.text()
        subjects = [] if query.strip() or self.everything.isChecked() else self._in_focus()
        left_out = workspace.grid.examples.not_shown if workspace.grid else ()
        proved = (omission.case for omission in left_out if omission.verdict == "impossible")
        impossible = frozenset(() if workspace.stale else proved)
        topic = _Topic(workspace.schema, subjects or None, impossible)
        self._wording.cancel()
        if topic == self._topic:
            self._show(matching(self._worded, query))
        else:
            work = Call(tasks.checked_outline, topic.schema, topic.subjects, topic.impossible)
            self._wording.start(work, lambda sections: self._keep(topic, sections))

    def _take_proofs(self) -> None:
        """The solver may rule out what the sentences have called possible meanwhile."""
        grid = self._workspace.grid
        if grid and grid.examples.not_shown and self.isVisible():
            self.refresh()

    def _in_focus(self) -> list[str]:
        """What is selected, or else the fact types of the grid and then its types."""
        workspace, schema = self._workspace, self._workspace.schema
        if workspace.selection:
            return around(schema, workspace.selection)
        shown = types_in_tree(schema, workspace.spec.tree) if workspace.spec else []
        return sorted(shown, key=lambda type_id: type_id in schema.types)

    def _keep(self, topic: _Topic, sections: list[Section]) -> None:
        self._topic, self._worded = topic, sections
        self.refresh()

    def _show(self, sections: list[Section]) -> None:
        same_topic = [s.subject for s in sections[:1]] == [s.subject for s in self._sections[:1]]
        self.text.setPlaceholderText(self._when_empty())
        self.copy.setEnabled(bool(sections))
        if sections != self._sections:
            scrolled = self.text.verticalScrollBar().value()
            self._sections = sections
            self.text.setHtml("".join(_html(at, section) for at, section in enumerate(sections)))
            self.text.verticalScrollBar().setValue(scrolled if same_topic else 0)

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
        subject, schema = self._sections[int(link.path())].subject, self._workspace.schema
        if subject in schema.types or subject in schema.facts:
            self._workspace.select(subject)


def _html(number: int, section: Section) -> str:
    link = f'<a href="section:{number}" style="text-decoration:none">{escape(section.title)}</a>'
    lines = (
        f'<p style="margin:1px 0 0 14px">{escape(sentence)}</p>' for sentence in section.sentences
    )
    return f'<p style="margin:{7 if number else 0}px 0 0"><b>{link}</b></p>{"".join(lines)}'
