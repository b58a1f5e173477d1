"""The model's own sample population, held against its constraints."""

from functools import partial

from PySide6.QtCore import Signal

from ormcore.review.sample import SampleCheck, check_sample
from ormgrid.review.following import FollowingPage
from ormgrid.review.objection_list import objection_list
from ormgrid.review.widgets import Text, add_all, button, clear, in_row, title

_PARTIAL = "A sample is partial, so these rules are not broken; they ask for facts that it lacks:"


class SamplePage(FollowingPage):
    """The objections to the sample population."""

    ended = Signal()

    def refresh(self) -> None:
        self.job.start(partial(check_sample, self.workspace.schema), self._show)

    def _show(self, check: SampleCheck) -> None:
        clear(self.column)
        close = button("Close", self.ended.emit)
        add_all(self.column, title("Sample population"), in_row(close))
        add_all(self.column, Text(f"Facts in the sample: {check.facts}", "muted"))
        if not check.against:
            self.column.addWidget(Text("✓ It breaks no rule.", "good", bold=True))
        add_all(self.column, *objection_list("✗ It breaks:", "bad", check.against))
        add_all(self.column, *objection_list(_PARTIAL, "muted", check.needs))
