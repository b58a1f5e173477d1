"""Rules with the rows that go against them, as widgets."""

from collections.abc import Sequence

from PySide6.QtWidgets import QWidget

from ormcore.review.trials.objections import Objection
from ormgrid.review.widgets import Text, Tone

_ROWS_LISTED = 6


def objection_list(lead: str, tone: Tone, objections: Sequence[Objection]) -> list[QWidget]:
    """A lead, then each rule with its rows; nothing if there is no objection."""
    widgets: list[QWidget] = [Text(lead, tone, bold=True)] if objections else []
    for objection in objections:
        widgets += [Text(objection.rule), bullets(objection.rows)]
    return widgets


def bullets(rows: Sequence[str]) -> Text:
    lines = [f"• {row}" for row in rows[:_ROWS_LISTED]]
    if (more := len(rows) - _ROWS_LISTED) > 0:
        lines.append(f"… and {more} more")
    return Text("\n".join(lines), "muted")
