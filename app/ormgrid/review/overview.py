"""The ways into the side panel, for when it has no subject."""

from collections.abc import Iterable
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QWidget

from ormcore.language.readings import fact_phrase
from ormcore.schema.identification import is_reference_fact
from ormgrid.review.following import FollowingPage
from ormgrid.review.widgets import Text, add_all, clear, heading, in_column, link, title
from ormgrid.workspace import Workspace

_PICK = "Extend the grid by a fact type to see what that allows and forbids."
_EMPTY = "Once the schema has a fact type, its allowed and forbidden examples appear here."


class Overview(FollowingPage):
    """A hint and the review commands."""

    subject_found = Signal()

    def __init__(self, workspace: Workspace, commands: list[QAction]) -> None:
        super().__init__(workspace)
        self._commands = commands

    def refresh(self) -> None:
        clear(self.column)
        workspace = self.workspace
        if subject_to_show(workspace):
            self.subject_found.emit()  # only now, so that cards do not hold up the first paint
            return
        hint = Text(_PICK if workspace.schema.fact_types else _EMPTY, "muted")
        add_all(self.column, title("Allowed and forbidden"), hint)
        add_all(self.column, *command_links(self._commands))


def subject_to_show(workspace: Workspace) -> str | None:
    """What is selected, or else the grid's first fact type."""
    return workspace.selection or next(iter(facts_in_grid(workspace)), None)


def fact_to_try(workspace: Workspace) -> str | None:
    """The fact type that is shown, or else one of the grid's, the selected type's first."""
    schema, subject = workspace.schema, subject_to_show(workspace)
    if subject is None or subject in schema.facts:
        return subject
    played = {schema.fact_of[role.id].id for role in schema.roles_of(subject)}
    return min(facts_in_grid(workspace), key=lambda fact: fact not in played, default=None)


def facts_in_grid(workspace: Workspace) -> list[str]:
    """The fact types of the current grid, in the order of their columns."""
    if workspace.spec is None:
        return []
    schema, tree = workspace.schema, workspace.spec.tree
    roles = (tree.e_in[node].link.role for node in tree.order if node in tree.e_in)
    shown = dict.fromkeys(schema.fact_of[role].id for role in roles)
    return [fact for fact in shown if not is_reference_fact(schema, fact)]


def types_in_grid(workspace: Workspace) -> tuple[str, ...]:
    """The object types of the current grid."""
    nodes = workspace.spec.tree.nodes if workspace.spec else ()
    return tuple(dict.fromkeys(node.type for node in nodes))


def command_links(commands: list[QAction]) -> list[QWidget]:
    links = [link(action.statusTip(), action.trigger) for action in commands if action.isEnabled()]
    return [heading("Review"), *links] if links else []


def fact_links(workspace: Workspace, caption: str, facts: Iterable[str]) -> list[QWidget]:
    """A heading, and a link that selects each fact type other than a reference mode."""
    schema = workspace.schema
    listed = (fact for fact in dict.fromkeys(facts) if not is_reference_fact(schema, fact))
    links = [link(fact_phrase(schema, fact), partial(workspace.select, fact)) for fact in listed]
    return [in_column(heading(caption), *links)] if links else []
