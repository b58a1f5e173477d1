"""What follows an answer that the schema does not share: ticks, follow-ups, and the edit."""

from collections.abc import Callable, Collection
from functools import partial

from PySide6.QtCore import QRectF, Qt, Signal
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QCheckBox, QLineEdit, QSpinBox, QWidget

from ormcore.document import Document, GridSpec
from ormcore.errors import OrmgridError
from ormcore.grid_edits import carried_over
from ormcore.review.agenda.entries import Outcome, Unsettled
from ormcore.review.answering import Proposal, answered, answered_as_shown, takes_a_limit
from ormcore.review.answers import answers_by_situation, commented
from ormcore.review.fixes.changes import edit_sentence
from ormcore.review.fixes.proposals import Response, concluded, respond, with_limit
from ormcore.review.questions.examples.exhibits import Exhibit
from ormcore.review.wording.asking import limit_text
from ormcore.review.wording.plain import plain_question
from ormcore.schema.model import Schema
from ormcore.schema.situation_kinds import Situation
from ormgrid.review.controls import ANSWERS, Button, Flow, Tick, answer_button, put_in_tab_order
from ormgrid.review.example import question_widgets
from ormgrid.review.objection_list import bullets
from ormgrid.review.widgets import Text, add_all, clear, column_in, small
from ormgrid.shell.theme import colours, faded
from ormgrid.worker.job import Call, Job
from ormgrid.workspace import Workspace

_HIGHEST_LIMIT = 9999
_NO_RULE = "Your answer is kept for this example alone. No rule changes."
_LATER = "Saves your answer without the rule. It stays under Problems until you settle it."


class Step(QWidget):
    """A tinted box with one step on the way from an answer to a rule."""

    def __init__(self, *widgets: QWidget) -> None:
        super().__init__()
        self.column = column_in(self, margin=9)
        add_all(self.column, *widgets)

    def paintEvent(self, event: QPaintEvent) -> None:
        theme = colours()
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(faded(theme.accent, 1 if self.hasFocus() else 0.4))
            painter.setBrush(faded(theme.accent, 0.06))
            painter.drawRoundedRect(QRectF(self.rect()).adjusted(0.5, 0.5, -0.5, -0.5), 7, 7)


class Offer(QWidget):
    """Some steps above a comment. Nothing is saved until it is `decided`."""

    decided = Signal(str, object)  # the name of the undo step, and the document
    cancelled = Signal()
    changed = Signal()
    unsettled = Signal(object)  # the answers that need a follow-up, if nothing else came of it

    def __init__(self, workspace: Workspace, comment: str = "") -> None:
        super().__init__()
        self._workspace = workspace
        self._before: QWidget | None = None
        self._first: QWidget | None = None  # what is to be done next
        steps = QWidget()
        self.column, self._steps = column_in(self), column_in(steps)
        self.comment = QLineEdit(comment)
        self.comment.setPlaceholderText("Your comment on this question")
        self.comment.setAccessibleName("Your comment on this question")
        self.comment.returnPressed.connect(self._keep)
        self._keeping = Button("Save", self._keep)
        closing = Flow(self._keeping, Button("Cancel", self.cancelled.emit))
        add_all(self.column, steps, self.comment, closing)

    @property
    def busy(self) -> bool:
        """Whether its edits are still being worked out."""
        return False

    @property
    def left(self) -> tuple[Unsettled, ...]:
        """The answers that are still to be followed up, each on a card of its own."""
        return ()

    def take_focus(self) -> None:
        """Gives the keyboard to what is to be done next."""
        (self._first or self.comment).setFocus(Qt.FocusReason.TabFocusReason)

    def follow_in_tab_order(self, before: QWidget | None) -> None:
        """Puts its controls, from top to bottom, after a widget."""
        self._before = before
        if before:
            put_in_tab_order(before, self)

    def follow_document(self) -> None:
        """Proposes afresh for a document that has changed. The ticks and the comment stay."""
        raise NotImplementedError

    def propose_again(self) -> None:
        """Withdraws the edits, and works them out afresh."""
        raise NotImplementedError

    def answer_follow_up(self, can_happen: bool) -> bool:
        """Answers the further example that is open. Returns whether there is one."""
        return False

    def _keep(self) -> None:
        raise NotImplementedError

    def _show_keeping(self, agrees: bool) -> None:
        self._keeping.setText("Save" if agrees else "Decide later")
        self._keeping.setToolTip("" if agrees else _LATER)


class RuleOffer(Offer):
    """The way from the answer on one example to a rule. With `whole`, no parts are ticked."""

    def __init__(
        self, workspace: Workspace, exhibit: Exhibit, can_happen: bool | None, whole: bool = False
    ) -> None:
        answers, question = answers_by_situation(workspace.document), exhibit.question
        earlier = answers.get(exhibit.situation) or answers.get(
            (question.stand_in or question).situation
        )
        super().__init__(workspace, earlier.comment if earlier else "")
        self._exhibit, self._can_happen, self._whole = exhibit, can_happen, whole
        self._schema = workspace.schema
        self._deciding: list[tuple[Exhibit, bool]] = []  # the follow-ups, with their answers
        self.ticks: dict[str, QCheckBox] = {}
        self.response = Response(exhibit)
        self.limit: QSpinBox | None = None
        self._own_reason, self._ticking = False, None
        if can_happen is False and exhibit.prompt and not whole:
            self._ticking = Step(Text(exhibit.prompt, bold=True))
            self.column.insertWidget(0, self._ticking)
            for part in exhibit.tickable:
                self._ticking.column.addWidget(row := Tick(part.text))
                self.ticks[part.id] = row.box
                row.box.toggled.connect(self._tick)
        self._show_keeping(self._agrees)
        self.propose_again()
        self._first = next(iter(self.ticks.values()), self._first)

    @property
    def _agrees(self) -> bool:
        return self._can_happen in (None, self._exhibit.allowed)

    def follow_document(self) -> None:
        if self._schema is not self._workspace.schema:
            self._schema, focused = (
                self._workspace.schema,
                self.isAncestorOf(self.window().focusWidget()),
            )
            self.propose_again()
            if focused:
                self.take_focus()

    def answer_follow_up(self, can_happen: bool) -> bool:
        shown = None if self._own_reason else self.response.deciding
        if shown:
            self._decide(len(self._deciding), shown, can_happen)
        return shown is not None

    def _document(self) -> Document:
        document = self._workspace.document
        for shown, can_happen in self._deciding:
            document = answered(document, shown, can_happen)
        return document

    def _tick(self) -> None:
        self._deciding.clear()
        self.propose_again()

    def _decide(self, at: int, shown: Exhibit, can_happen: bool) -> None:
        """Answers a follow-up. The later ones rested on any answer that it had before."""
        self._deciding[at:] = [(shown, can_happen)]
        self.comment.setFocus()  # or the focus would wander off with the buttons that go
        self.propose_again()
        self.changed.emit()  # a tick does not, or the next box would slide away from the pointer
        self.take_focus()

    def _ask_for_the_reason(self) -> None:
        self._own_reason, self._first, self.limit = True, None, None
        self.comment.setFocus()
        clear(self._steps)
        if self._ticking:
            self._ticking.hide()
        self._steps.addWidget(Step(Text("What is your reason?", bold=True), small(_NO_RULE)))
        self.comment.setPlaceholderText("Your reason")
        self._show_keeping(agrees=True)
        self.changed.emit()

    def propose_again(self) -> None:
        if self._own_reason:
            return
        ticked = [part for part, box in self.ticks.items() if box.isChecked()]
        if self._can_happen is not None:
            parts = self._exhibit.question.parts if self._whole else ticked
            self.response = respond(self._document(), self._exhibit, self._can_happen, parts)
        most, self._first = self.limit.value() if self.limit else 1, None
        clear(self._steps)
        for at, (shown, can_happen) in enumerate(self._deciding):
            self._steps.addWidget(self._follow_up(at, shown, can_happen))
        if self.response.deciding:
            self._first = self._follow_up(len(self._deciding), self.response.deciding, None)
            self._steps.addWidget(self._first)
        else:
            add_all(self._steps, *self._proposals())
        if self._can_happen and takes_a_limit(self._workspace.schema, self._exhibit):
            self._steps.addWidget(self._limit_step(most))
        if self.response.proposals:
            self._workspace.prepare(partial(self._grid_after, self.response.proposals[0]))
        self.follow_in_tab_order(self._before)

    def _follow_up(self, at: int, shown: Exhibit, given: bool | None) -> Step:
        """The box takes the focus, since Enter, the habit for Apply, must not answer it."""
        buttons = [answer_button(v, partial(self._decide, at, shown, v)) for v in (True, False)]
        if given is None:
            buttons.append(self._other_reason())
        else:
            buttons[not given].setChecked(True)
        asked = question_widgets(plain_question(self._workspace.schema, shown), shown)
        step = Step(*asked, Flow(*buttons))
        step.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        step.setAccessibleName(shown.sentence)
        return step

    def _proposals(self) -> list[QWidget]:
        response, steps = self.response, list[QWidget]()
        remark = response.remark if response.remark != self._exhibit.prompt else ""
        for proposal in response.proposals:
            buttons = [_apply(proposal.sentence, partial(self._record, proposal))]
            self._first = self._first or buttons[0]
            if proposal is response.proposals[-1]:
                buttons.append(self._other_reason())
            lead = small("Or:" if steps else remark)
            rule = Text(proposal.sentence, bold=True)
            steps.append(Step(lead, rule, Text(proposal.reach), Flow(*buttons)))
        if not steps and not self._agrees:
            steps += [small(remark), Flow(self._other_reason())]
        return steps

    def _other_reason(self) -> Button:
        made = Button("That is not my reason", self._ask_for_the_reason)
        made.setToolTip("Keeps the answer for this example alone, without a rule")
        return made

    def _limit_step(self, most: int) -> Step:
        self.limit = field = QSpinBox(minimum=1, maximum=_HIGHEST_LIMIT)
        asked = limit_text(self._workspace.schema, self._exhibit.situation.subjects)
        field.setSpecialValueText("No limit")
        field.setAccessibleName(asked)
        rule, apply = Text(), _apply("the upper limit", self._record_limit)
        step = Step(Text(asked, bold=True), Flow(field, apply), rule)

        def show_rule(value: int) -> None:
            schema = self._workspace.schema
            limited = (
                with_limit(Document(schema), self._exhibit, value).schema if value > 1 else schema
            )
            rule.say(edit_sentence(schema, limited))
            apply.setEnabled(value > 1)

        field.valueChanged.connect(show_rule)
        if line := field.findChild(QLineEdit):
            line.returnPressed.connect(self._record_limit)
        field.setValue(most)
        apply.setEnabled(most > 1)
        self._first = self._first or field
        return step

    def _grid_after(self, proposal: Proposal) -> tuple[Schema, GridSpec] | None:
        spec = self._workspace.spec and carried_over(proposal.schema, self._workspace.spec)
        return (proposal.schema, spec) if spec else None

    def _keep(self) -> None:
        if self._own_reason:
            self._record_as_shown()
        elif self._agrees and self.limit and self.limit.value() > 1:
            self._record_limit()
        else:
            self._record(None)

    def _record(self, proposal: Proposal | None) -> None:
        shown, comment = self.response.exhibit, self.comment.text().strip()
        answer = self._exhibit, self._can_happen, self.response
        document = concluded(self._document(), *answer, proposal, comment)
        self.decided.emit(f"{ANSWERS[self._can_happen][0]}: {shown.sentence}", document)

    def _record_as_shown(self) -> None:
        document = self._workspace.document
        for shown, can_happen in self._deciding:
            document = answered_as_shown(document, shown, can_happen)
        comment = self.comment.text().strip()
        document = answered_as_shown(document, self._exhibit, self._can_happen, comment)
        self.decided.emit(f"{ANSWERS[self._can_happen][0]}: {self._exhibit.sentence}", document)

    def _record_limit(self) -> None:
        if self.limit is None or self.limit.value() < 2:
            return
        document = answered(
            self._document(), self._exhibit, True, None, self.comment.text().strip()
        )
        most = self.limit.value()
        self.decided.emit(f"At most {most}", with_limit(document, self._exhibit, most))


class OutcomeOffer(Offer):
    """The edits that several answers lead to together, worked out in the worker.

    `work` is given the document. If `brief`, answers that call for no edit are saved unasked.
    `about` gives the situations that the comment is on, even if their answers stay the same.
    """

    def __init__(
        self,
        workspace: Workspace,
        step: str,
        work: Callable[[Document], Call[Outcome]],
        brief: bool = True,
        about: Callable[[], Collection[Situation]] = tuple,
    ) -> None:
        super().__init__(workspace)
        self.job = Job(self)
        self.outcome: Outcome | None = None
        self._step, self._work, self._brief, self._about = step, work, brief, about
        self._document: Document | None = None
        self._waiting = Step(small("Working out the rules…"))
        self._waiting.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.column.insertWidget(0, self._waiting)
        self.follow_document()

    @property
    def busy(self) -> bool:
        return self.job.running

    @property
    def left(self) -> tuple[Unsettled, ...]:
        return self.outcome.unsettled if self.outcome else ()

    def follow_document(self) -> None:
        if self._document is not self._workspace.document:
            self._document = self._workspace.document
            self.propose_again()

    def propose_again(self) -> None:
        self._waiting.show()
        if self._first and self._first.hasFocus():
            self._waiting.setFocus()
        self.outcome, self._first = None, self._waiting if self._brief else None
        clear(self._steps)
        self._keeping.setEnabled(False)
        self.job.start(self._work(self._workspace.document), self._show, self._fail)

    def _fail(self, error: OrmgridError) -> None:
        self._workspace.refused.emit(str(error))
        self.cancelled.emit()

    def _show(self, outcome: Outcome) -> None:
        self.outcome, agrees = outcome, not outcome.edits and not outcome.unsettled
        if agrees and self._brief:
            self._keep()
            return
        if outcome.edits:
            count = len(outcome.edits)
            lead = f"{count} edits follow:" if count > 1 else outcome.edits[0]
            rules = Text(lead, bold=True), bullets(outcome.edits if count > 1 else ())
            self._first = _apply(lead.removesuffix(":"), partial(self._record, outcome.applied))
            self._first.setText(f"Apply all {count}" if count > 1 else "Apply")
            self._steps.addWidget(Step(*rules, Flow(self._first)))
        if left := [each.shown.sentence for each in outcome.unsettled]:
            self._steps.addWidget(Step(small("These need a further answer:"), bullets(left)))
        self._keeping.setEnabled(True)
        self._show_keeping(agrees)
        self.follow_in_tab_order(self._before)
        if self._waiting.hasFocus():
            self._first = self._first if outcome.edits else None
            self.take_focus()
        self._waiting.hide()
        self.changed.emit()
        if outcome.unsettled and not outcome.edits:
            self.unsettled.emit(outcome.unsettled)

    def _keep(self) -> None:
        if self.outcome:
            self._record(self.outcome.kept)

    def _record(self, document: Document) -> None:
        before, comment = self._workspace.document, self.comment.text().strip()
        self.decided.emit(self._step, commented(before, document, comment, self._about()))


def _apply(what: str, press: Callable[[], None]) -> Button:
    made = Button("Apply", press, primary=True)
    made.setAccessibleName(f"Apply: {what}")
    return made
