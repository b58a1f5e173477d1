"""Try a row: a field for each role, and the verdict."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QCompleter, QSizePolicy, QWidget

from ormcore.errors import EditError
from ormcore.language.readings import player_names, reading_from, spoken_roles
from ormcore.review.trials.row import Trial, choices, try_row
from ormcore.tables.model import Preview
from ormgrid.review.objection_list import bullets, objection_list
from ormgrid.review.preview_frame import PreviewFrame
from ormgrid.review.widgets import Text, Tone, add_all, button, clear, column_in, in_row
from ormgrid.workspace import Workspace

_VERDICTS: dict[str, tuple[str, Tone]] = {
    "present": ("✓ Allowed: the grid has this row.", "good"),
    "allowed": ("✓ Allowed.", "good"),
    "wanting": ("Allowed only with further facts.", "warning"),
    "doubtful": ("? It needs further facts, and none were found that fit the grid.", "warning"),
    "forbidden": ("✗ Not allowed.", "bad"),
}


class TrialBox(PreviewFrame):
    """Judges a typed row of one fact type against the grid."""

    def __init__(self, workspace: Workspace, fact_id: str) -> None:
        super().__init__(workspace)
        self.fact = workspace.schema.facts[fact_id]
        self.trial: Trial | None = None
        self.fields: dict[str, QComboBox] = {}
        self.names = names = player_names(workspace.schema, self.fact, numbered=True)
        for role in dict.fromkeys([*spoken_roles(reading_from(self.fact)), *names]):
            self.fields[role] = self._field(names[role])
            add_all(self.column, Text(names[role], "muted", 0.92), self.fields[role])
        self.verdict = QWidget()
        self._verdict = column_in(self.verdict)
        tries = button("Try", self.attempt)
        add_all(self.column, in_row(tries), self.verdict)
        self.setFocusProxy(next(iter(self.fields.values())))
        self.follow_focus(*self.fields.values(), tries)

    def preview(self) -> Preview | None:
        return self.trial.preview if self.trial else None

    def take_grid(self) -> None:
        """Offers the values of the grid as it is now, and judges the row again."""
        assert self.workspace.grid is not None
        for role, field in self.fields.items():
            typed = field.currentText()
            field.clear()
            field.addItems(choices(self.workspace.grid, role))
            field.setEditText(typed)
        if self._verdict.count():
            self._judge()

    def attempt(self) -> None:
        self._judge()
        self.show_in_grid()
        self.scroll_into_sight()

    def _field(self, name: str) -> QComboBox:
        field = QComboBox(editable=True, insertPolicy=QComboBox.InsertPolicy.NoInsert)
        field.setAccessibleName(name)
        field.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        field.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        field.setCompleter(QCompleter(field.model(), field))  # a list, so that "100" stays "100"
        if line := field.lineEdit():
            line.returnPressed.connect(self.attempt)
        return field

    def _judge(self) -> None:
        grid, self.trial = self.workspace.grid, None
        clear(self._verdict)
        if grid is None or self.workspace.stale or self.fact.id not in grid.examples.view.facts:
            self._verdict.addWidget(Text("The row is judged once the grid is filled.", "muted"))
            return
        texts = [self.fields[role].currentText() for role in self.fact.role_ids]
        try:
            self.trial = trial = try_row(grid, self.fact.id, texts)
        except EditError as refusal:
            self._verdict.addWidget(Text(str(refusal), "bad"))
            return
        add_all(self._verdict, Text(trial.sentence), Text(*_VERDICTS[trial.verdict], bold=True))
        add_all(self._verdict, *objection_list("It breaks:", "muted", trial.against))
        if not trial.against:
            add_all(self._verdict, *objection_list("Still to be met:", "muted", trial.needs))
            if trial.further:
                lead = Text("For instance, add:", "muted", bold=True)
                add_all(self._verdict, lead, bullets(trial.further))
            add_all(
                self._verdict, *objection_list("It ought not to be:", "muted", trial.frowned_on)
            )
