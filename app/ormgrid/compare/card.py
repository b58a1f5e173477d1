"""The card below the list: a difference with its example and its two rules, or a match."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QVBoxLayout, QWidget

from ormcore.compare.report.content import UNDECIDED, Entry, Report
from ormcore.compare.results import OTHER, Match, Side
from ormcore.errors import OrmgridError
from ormgrid.compare.listing import Line
from ormgrid.compare.session import Session
from ormgrid.review.controls import Button, Flow
from ormgrid.review.little_table import LittleTable
from ormgrid.review.widgets import Text, add_all, clear, column_in, small


class Card(QWidget):
    """All about one line of the list."""

    def __init__(self, session: Session, report: Report, line: Line) -> None:
        super().__init__()
        self._session, self._report = session, report
        self._entry = line.about if isinstance(line.about, Entry) else None
        self.buttons: dict[Side, Button] = {}
        self.partner: QComboBox | None = None
        self.verdicts: tuple[Button, ...] = ()  # on a guess: it is right, it is wrong
        self.status = Text()
        self._column, self._example = column_in(self), QVBoxLayout()
        self._column.addWidget(Text(line.text, scale=1.05, bold=True))
        if self._entry:
            self._add_difference(self._entry)
        elif isinstance(match := line.about, Match):
            why = (
                "You matched these." if not match.is_guess else f"A guess from their {match.basis}."
            )
            self._add_partner(match, f"{why} In {report.new}, {match.old_name} is:")
            if match.is_guess:
                self._add_verdicts(match)
        elif line.part == UNDECIDED:
            self._column.addWidget(small("No example was found, and no proof that there is none."))
        self._column.addWidget(self.status)
        self.follow()

    def follow(self) -> None:
        """Shows whose rule the document has now."""
        session = self._session
        taken = self._entry is not None and session.has_taken(self._entry)
        for side, button in self.buttons.items():
            button.setChecked(taken == (side != session.side))
        agreed = f"✓ On this, the model now agrees with {session.other_name}."
        self.status.say(agreed * taken, "good")

    def show_example(self, entry: Entry) -> None:
        """Shows an entry's table or sentence. The grid may have other names than the report."""
        clear(self._example)
        if (question := entry.difference.question) and question.rows:
            self._example.addWidget(LittleTable(question.headers, question.rows))
        add_all(self._example, Text(entry.example), small(question.note if question else ""))

    def _add_difference(self, entry: Entry) -> None:
        difference, column = entry.difference, self._column
        self._example.setSpacing(column.spacing())
        column.addLayout(self._example)
        self.show_example(entry)
        column.addWidget(Text(entry.change, "good" if difference.group == "allowed" else "bad"))
        add_all(column, *map(small, entry.remarks), *(Text(a, "warning") for a in entry.alerts))
        if difference.allowed_by is None:
            self._offer_match(entry)
        elif self._session.side in difference.edits:
            for side in (difference.allowed_by, OTHER[difference.allowed_by]):
                verb = "Allow" if side == difference.allowed_by else "Forbid"
                whose = f", as {self._session.other_name} does" * (side != self._session.side)
                button = Button(f"{verb} it{whose}", partial(self._choose, entry, side))
                button.setCheckable(True)
                button.setFocusPolicy(Qt.FocusPolicy.TabFocus)  # the arrow keys stay with the list
                self.buttons[side] = button
            column.addWidget(Flow(*self.buttons.values()))
        else:
            column.addWidget(small("No single edit of this model settles this."))

    def _choose(self, entry: Entry, side: Side) -> None:
        try:
            self._session.choose(entry, side)
        except OrmgridError as refusal:
            self.status.say(f"That cannot be done. {refusal}", "bad")

    def _offer_match(self, entry: Entry) -> None:
        """What only one side has may have been renamed."""
        report = self._report
        match = report.lone_element(entry.difference)
        if match and match.new:
            lost = sorted((m.old_name, m.old) for m in self._like(match) if m.new is None)
            ask = f"Was it renamed? In {report.old}, it is:"
            choose = partial(self._correct_to, match.new)
            self._add_choice(ask, [("(nothing)", None), *lost], choose)
        elif match:
            self._add_partner(match, f"Was it renamed? In {report.new}, it is:")
        elif guess := report.guess_behind(entry.difference):
            self._add_verdicts(guess)

    def _add_verdicts(self, guess: Match) -> None:
        assert guess.old
        correct = partial(self._session.correct, guess.old)
        self.verdicts = (
            Button("They are the same", partial(correct, guess.new)),
            Button("They are not", partial(correct, None)),
        )
        self._column.addWidget(Flow(*self.verdicts))

    def _correct_to(self, new: str, old: str | None) -> None:
        if old:
            self._session.correct(old, new)

    def _like(self, match: Match) -> list[Match]:
        return [m for m in self._report.outcome.matches if m.kind == match.kind and m is not match]

    def _add_partner(self, match: Match, ask: str) -> None:
        """Offers the new elements that nothing is surely matched with."""
        assert match.old
        free = [m for m in self._like(match) if m.new and (m.old is None or m.is_guess)]
        choices = [(match.new_name, match.new)] * bool(match.new) + [("(nothing)", None)]
        choices += sorted((m.new_name, m.new) for m in free)
        self._add_choice(ask, choices, partial(self._session.correct, match.old))

    def _add_choice(
        self,
        ask: str,
        choices: Sequence[tuple[str, str | None]],
        choose: Callable[[str | None], None],
    ) -> None:
        """The first choice is how things stand."""
        if len(choices) > 1:
            self.partner = box = QComboBox()
            box.setAccessibleName(ask)
            box.setSizeAdjustPolicy(
                QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
            )
            box.addItems([text for text, _ in choices])
            box.activated.connect(lambda at: choose(choices[at][1]) if at else None)
            add_all(self._column, small(ask), box)
