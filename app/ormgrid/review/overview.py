"""What the side panel shows while nothing is selected."""

from collections.abc import Iterable
from functools import partial

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QWidget

from ormcore.language.readings import fact_phrase
from ormcore.schema.identification import is_reference_fact
from ormgrid.review.following import FollowingPage
from ormgrid.review.widgets import Text, add_all, clear, heading, link, title
from ormgrid.workspace import Workspace

_PICK = "Pick a fact type, here or by its header in the grid, to see what it allows and forbids."
_EMPTY = "Once the schema has a fact type, its allowed and forbidden examples appear here."


class Overview(FollowingPage):
    def __init__(self, workspace: Workspace, commands: list[QAction]) -> None:
        super().__init__(workspace)
        self._commands = commands

    def refresh(self) -> None:
        clear(self.column)
        workspace = self.workspace
        hint = Text(_PICK if workspace.schema.fact_types else _EMPTY, "muted")
        add_all(self.column, title("Allowed and forbidden"), hint)
        in_view = self.examples.view.facts if self.examples else ()
        add_all(self.column, *fact_links(workspace, "In this grid", in_view))
        if offered := [each for each in self._commands if each.isEnabled()]:
            self.column.addWidget(heading("Review"))
            add_all(self.column, *(link(each.statusTip(), each.trigger) for each in offered))


def fact_links(workspace: Workspace, caption: str, facts: Iterable[str]) -> list[QWidget]:
    """A heading, and a link that selects each fact type other than a reference mode."""
    schema = workspace.schema
    listed = (each for each in dict.fromkeys(facts) if not is_reference_fact(schema, each))
    links = [link(fact_phrase(schema, each), partial(workspace.select, each)) for each in listed]
    return [heading(caption), *links] if links else []
