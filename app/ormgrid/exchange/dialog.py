"""The dialog that lists where imported answers disagree, with a button for each edit."""

from functools import partial
from itertools import groupby

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFrame,
    QHBoxLayout,
    QLabel,
    QPushButton,
    QScrollArea,
    QVBoxLayout,
    QWidget,
)

from ormcore.errors import OrmgridError
from ormcore.language.english import listing
from ormcore.review.exchange.claims import Claim, opinion_line
from ormcore.review.exchange.comparison import OpenPoint, Option, PointKind, points_of
from ormgrid.review.little_table import LittleTable
from ormgrid.shell.plain import plain_label
from ormgrid.worker.job import Job
from ormgrid.workspace import Workspace

HEADINGS: dict[PointKind, str] = {
    "people": "People disagree",
    "schema": "The schema says otherwise",
    "comment": "Comments",
    "open": "Not sure, or accepted against their own marks: still open",
    "outdated": "No longer in the schema, and not imported",
}


class AnswersDialog(QDialog):
    """Each edit is one undo step, after which the remaining points are worked out afresh."""

    def __init__(
        self, parent: QWidget, workspace: Workspace, claims: list[Claim], authors: list[str]
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Imported Answers")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._workspace, self._claims, self.job = workspace, claims, Job(self)
        self._opening = f"Answers to {len(claims):,} question{'s' * (len(claims) != 1)}"
        self._opening += f" from {listing(dict.fromkeys(authors))}."
        self.summary = _text("")
        self._list = QScrollArea(widgetResizable=True)
        self._list.setFrameShape(QFrame.Shape.NoFrame)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        buttons.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        for widget in (self.summary, self._list, buttons):
            layout.addWidget(widget)
        self.resize(720, 600)
        self._compare()

    def _compare(self) -> None:
        self._list.setEnabled(False)
        self.summary.setText(f"{self._opening} Comparing them with the schema…")
        work = partial(points_of, self._workspace.document, self._claims)
        self.job.start(work, self._show, self._show_error)

    def _show_error(self, error: OrmgridError) -> None:
        self.summary.setText(f"{self._opening} They are saved, but not compared: {error}")

    def _show(self, points: list[OpenPoint]) -> None:
        self._claims = [claim for point in points for claim in point.claims]
        undecided = sum(point.kind in ("people", "schema") for point in points)
        closing = f"To decide: {undecided}. An answer against the schema stays under Problems."
        self.summary.setText(f"{self._opening} {closing if undecided else 'Nothing to decide.'}")
        page = QWidget()
        column = QVBoxLayout(page)
        ordered = sorted(points, key=lambda point: list(HEADINGS).index(point.kind))
        for kind, group in groupby(ordered, key=lambda point: point.kind):
            column.addWidget(QLabel(f"<h3>{HEADINGS[kind]}</h3>"))
            for point in group:
                column.addWidget(self._card(point))
        column.addStretch()
        position = self._list.verticalScrollBar().value()
        self._list.setWidget(page)
        self._list.verticalScrollBar().setValue(position)
        self._list.setEnabled(True)

    def _card(self, point: OpenPoint) -> QFrame:
        card = QFrame(frameShape=QFrame.Shape.StyledPanel)
        column, sentence = QVBoxLayout(card), _text(point.claim.question)
        font = sentence.font()
        font.setBold(True)
        sentence.setFont(font)
        column.addWidget(sentence)
        example = [point.claim.sentence] * (point.claim.sentence != point.claim.question)
        said = dict.fromkeys(opinion_line(o) for claim in point.claims for o in claim.opinions)
        column.addWidget(_text("\n".join([*example, *said, *point.remarks])))
        offered = [*point.options, *filter(None, [point.other_reason])]
        for text, alike in groupby(offered, key=lambda option: option.text):
            row, options = QHBoxLayout(), list(alike)
            if asked := options[0].asked:
                column.addWidget(_text(f"One more question for you: {text}"))
                if asked.rows:
                    column.addWidget(LittleTable(asked.headers, asked.rows))
            row.addWidget(_text(asked.note if asked else text), 1)
            for option in options:
                button = QPushButton(option.button, autoDefault=False)
                button.setAccessibleDescription(text)
                button.clicked.connect(partial(self._take, point, option))
                row.addWidget(button, alignment=Qt.AlignmentFlag.AlignTop)
            column.addLayout(row)
        return card

    def _take(self, point: OpenPoint, option: Option) -> None:
        self._workspace.apply("Follow an imported answer", option.document)
        if option.decides:
            self._claims = [claim for claim in self._claims if claim not in point.claims]
        self._compare()


def _text(text: str) -> QLabel:
    label = plain_label(text)
    label.setWordWrap(True)
    label.setMinimumWidth(1)  # a long word must not widen the dialog
    return label
