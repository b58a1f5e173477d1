"""The allowed and forbidden examples of the selected fact type or object type."""

from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QApplication, QWidget

from ormcore.grid_edits import new_grid
from ormcore.language.examples import fact_rules
from ormcore.language.object_types import verbalize_type
from ormcore.language.outline import around
from ormcore.language.readings import player_names, title_of
from ormcore.review.answers import earlier_answers
from ormcore.review.questions.examples.exhibits import Exhibit
from ormcore.schema.model import Schema
from ormcore.schema.situation_kinds import Situation
from ormcore.tables.grid import Grid
from ormgrid.review.card import Card, earlier_answer
from ormgrid.review.following import FollowingPage
from ormgrid.review.overview import command_links, fact_links, facts_in_grid, subject_to_show
from ormgrid.review.trial_box import TrialBox
from ormgrid.review.widgets import Text, add_all, clear, column_in, heading, in_column, link, title
from ormgrid.worker import tasks
from ormgrid.worker.job import Call
from ormgrid.workspace import Workspace

_DERIVED = "Its facts follow from a rule that is not evaluated, so it has no examples to judge."


class SubjectPage(FollowingPage):
    """The cards of the selected subject, its earlier answers, and the box to try a row."""

    subject_lost = Signal()

    def __init__(self, workspace: Workspace, commands: list[QAction]) -> None:
        super().__init__(workspace)
        self._commands = commands
        self.cards: list[Card] = []
        self.trial_box: TrialBox | None = None
        self._subject = ""
        self._schema: Schema | None = None
        self._grid: Grid | None = None
        self._focused: Situation | None = None
        self._wants_trial = False
        self._linked: list[object] = []
        self._parts = [QWidget() for _ in range(5)]
        self._head, self._cards, self._earlier, self._foot, self._onward = (
            column_in(part, spacing=8) for part in self._parts
        )
        add_all(self.column, *self._parts)
        workspace.selection_changed.connect(self.refresh_soon)
        changes = workspace.selection_changed, workspace.document_changed, workspace.current_changed
        for signal in changes:
            signal.connect(self._hold_if_outdated)

    def focus_trial(self) -> None:
        self._wants_trial = True
        self.refresh_soon()

    def refresh(self) -> None:
        subject, schema, grid = (
            subject_to_show(self.workspace),
            self.workspace.schema,
            self.grid,
        )
        if subject is None:
            self.subject_lost.emit()
            return
        if subject != self._subject:
            self._show_cards([])
            clear(self._earlier)
            self._cards.addWidget(Text("Looking for examples…", "muted"))
            self.verticalScrollBar().setValue(0)
        same_rows = (grid and grid.examples) is (self._grid and self._grid.examples)
        if subject != self._subject or schema is not self._schema or not same_rows:
            self._subject, self._schema, self._grid = subject, schema, grid
            self._show_head(schema, subject)
            self.job.cancel()
            self._parts[1].setEnabled(False)
            self._schema = None if self.workspace.filling.running else schema
            if self._schema is not None:
                self.job.start(Call(tasks.exhibits_about, schema, grid, subject), self._take)
        elif not self.job.running:
            self._show_answers()
        self._show_foot(subject)
        self._show_onward(subject)

    def _hold_if_outdated(self) -> None:
        """A card must not propose an edit to a schema that it was not made for."""
        if (
            self.workspace.schema is not self._schema
            or subject_to_show(self.workspace) != self._subject
        ):
            self._schema = None
            self.job.cancel()
            if focused := self._focused_card():
                self._focused = focused.situation
                self.setFocus()
            self._parts[1].setEnabled(False)

    def _focused_card(self) -> Card | None:
        focused = QApplication.focusWidget()
        return next((card for card in self.cards if focused and card.isAncestorOf(focused)), None)

    def _show_head(self, schema: Schema, subject: str) -> None:
        clear(self._head)
        rules = (fact_rules if subject in schema.facts else verbalize_type)(schema, subject)
        add_all(self._head, title(title_of(schema, subject)), Text("\n".join(rules), "muted"))
        if subject in schema.facts and schema.facts[subject].derivation:
            self._head.addWidget(Text(_DERIVED, "muted"))

    def _take(self, exhibits: list[Exhibit]) -> None:
        self._show_cards(exhibits)
        self._parts[1].setEnabled(True)
        self._show_answers()
        for card in self.cards:
            if self.hasFocus() and card.situation == self._focused:
                card.buttons[card.buttons[True].isChecked()].setFocus()
        if self.trial_box and self.trial_box.isAncestorOf(self.window().focusWidget()):
            self.trial_box.scroll_into_sight()  # the cards have pushed it down

    def _show_cards(self, exhibits: list[Exhibit]) -> None:
        clear(self._cards)
        self.cards = [Card(self.workspace, shown) for shown in exhibits]
        allowed = [card for card in self.cards if card.exhibit.allowed]
        if allowed:
            self._cards.addWidget(in_column(heading("Allowed", "good"), *allowed))
        if forbidden := [card for card in self.cards if card not in allowed]:
            self._cards.addWidget(in_column(heading("Forbidden", "bad"), *forbidden))

    def _show_answers(self) -> None:
        for card in self.cards:
            card.withdraw_offer()
        clear(self._earlier)
        asked = [card.situation for card in self.cards]
        if earlier := earlier_answers(self.workspace.document, self._subject, asked):
            boxes = (earlier_answer(self.workspace, answer) for answer in earlier)
            add_all(self._earlier, heading("Earlier answers"), *boxes)

    def _show_foot(self, subject: str) -> None:
        schema, grid = self.workspace.schema, self.grid
        fact, box = schema.facts.get(subject), self.trial_box
        in_view = grid is not None and subject in grid.examples.view.facts
        same = box and fact and box.fact == fact and box.names == player_names(schema, fact, True)
        coming = self.workspace.stale and subject in facts_in_grid(self.workspace)
        if not (same and (in_view or coming or self.workspace.filling.running)):
            clear(self._foot)
            self.trial_box = TrialBox(self.workspace, subject) if in_view or coming else None
            add_all(self._foot, *self._foot_widgets(subject))
        if self.trial_box and in_view:
            self.trial_box.take_grid()
            if self._wants_trial:
                self.trial_box.setFocus()
                self.trial_box.scroll_into_sight()
        self._wants_trial = False

    def _foot_widgets(self, subject: str) -> list[QWidget]:
        schema = self.workspace.schema
        if subject in schema.types:
            return fact_links(self.workspace, "Fact types", around(schema, subject)[1:])
        if self.trial_box:
            return [heading("Try a row"), self.trial_box]
        if not schema.facts[subject].complete:
            return [Text("Give each role a player to see examples.", "muted")]
        opens = partial(self._open_grid, schema.facts[subject].roles[0].player)
        return [heading("Try a row"), link("Open a grid with this fact type", opens)]

    def _show_onward(self, subject: str) -> None:
        """Most edits change none of these links, and a large grid has dozens."""
        schema = self.workspace.schema
        facts = facts_in_grid(self.workspace) if subject in schema.facts else []
        others = {fact: title_of(schema, fact) for fact in facts if fact != subject}
        linked = [*others.items(), *(command.isEnabled() for command in self._commands)]
        if linked != self._linked:
            self._linked = linked
            clear(self._onward)
            add_all(self._onward, *fact_links(self.workspace, "Also in this grid", others))
            self._onward.addWidget(in_column(*command_links(self._commands)))

    def _open_grid(self, root: str) -> None:
        self.workspace.add_grid("New grid", new_grid(self.workspace.schema, root))
