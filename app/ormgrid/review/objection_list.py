"""Rules with the rows that go against them, as widgets."""

from collections.abc import Sequence

from PySide6.QtWidgets import QWidget

from ormcore.review.objections import Objection
from ormgrid.review.widgets import Text, Tone

_ROWS_LISTED = 6


def objection_list(lead: str, tone: Tone, objections: Sequence[Objection]) -> list[QWidget]:
    widgets: list[QWidget] = [Text(lead, tone, bold=True)] if objections else []
    for each in objections:
        rows = [f"• {row}" for row in each.rows[:_ROWS_LISTED]]
        if (more := len(each.rows) - _ROWS_LISTED) > 0:
            rows.append(f"… and {more} more")
        widgets += [Text(each.rule), Text("\n".join(rows), "muted")]
    return widgets
