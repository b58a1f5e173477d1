"""Lists within the inspector. Rows are reused, so that a refresh does not move the focus."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QLabel, QSizePolicy, QToolButton, QVBoxLayout, QWidget

from ormgrid.editor.widgets.fields import TextField, small_button
from ormgrid.shell.plain import plain_label

Actions = Mapping[str, Callable[[str], object]]
"""By the text of a button, what it does with the key of its row."""

EDIT, REMOVE = "Edit", "✕"


class Rows(QWidget):
    """Texts with buttons beside them. With `commit`, the texts can be edited in place."""

    def __init__(
        self, noun: str, actions: Actions, commit: Callable[[str, str], object] | None = None
    ) -> None:
        super().__init__()
        self._noun, self._actions, self._commit = noun, actions, commit
        self._keys: list[str] = []
        self._rows: list[tuple[QWidget, TextField | QLabel]] = []
        self._layout = QVBoxLayout(self)
        self._layout.setContentsMargins(0, 0, 0, 0)
        self._layout.setSpacing(4)

    def show_rows(self, rows: Sequence[tuple[str, str]]) -> None:
        """Each row is a key and its text."""
        self._keys = [key for key, _ in rows]
        while len(self._rows) < len(rows):
            self._add_row(len(self._rows))
        for at, (row, body) in enumerate(self._rows):
            row.setVisible(at < len(rows))
            text = rows[at][1] if at < len(rows) else ""
            if isinstance(body, TextField):
                body.show_value(text)
            else:
                body.setText(text)
            for tool_button in row.findChildren(QToolButton):
                tool_button.setAccessibleDescription(text)

    def _add_row(self, at: int) -> None:
        row = QWidget()
        layout = QHBoxLayout(row)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(2)
        body = self._body(at)
        layout.addWidget(body, 1)
        for text, run in self._actions.items():
            name = f"{'Remove' if text == REMOVE else text} {self._noun}"
            control = small_button(text, name, partial(self._run, run, at))
            layout.addWidget(control, alignment=Qt.AlignmentFlag.AlignTop)
        self._layout.addWidget(row)
        self._rows.append((row, body))

    def _body(self, at: int) -> TextField | QLabel:
        if commit := self._commit:
            name = f"{self._noun.capitalize()} {at + 1}"
            return TextField(name, lambda text: commit(self._keys[at], text))
        return wrapping_label()

    def _run(self, action: Callable[[str], object], at: int) -> None:
        action(self._keys[at])


def wrapping_label() -> QLabel:
    """A label that never widens the inspector, however long a word in it is."""
    label = plain_label()
    policy = label.sizePolicy()
    policy.setHorizontalPolicy(QSizePolicy.Policy.Ignored)
    label.setSizePolicy(policy)
    return label
