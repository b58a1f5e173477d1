"""The list of cases not shown and constraints not enforced, with the reasons."""

from html import escape

from PySide6.QtCore import QUrl
from PySide6.QtWidgets import QWidget

from ormcore.examples.outcome import Examples, NotShown
from ormcore.export.notes import real_sections, summary
from ormcore.language.constraints import verbalize_constraint
from ormcore.language.examples import verbalize_case
from ormcore.schema.constraints import subjects_of
from ormcore.schema.model import Schema
from ormcore.schema.view import Unenforced
from ormcore.tables.grid import Grid
from ormgrid.canvas.shown_grid import ShownGrid
from ormgrid.shell.widgets import Reader

_VERDICTS = {
    "impossible": "Impossible",
    "conflict": "Not with these rows",
    "size": "Needs more examples",
    "gave_up": "Gave up",
}


class Omissions(Reader):
    """A window that lists what the current grid leaves out. A link selects the type."""

    def __init__(self, parent: QWidget, shown: ShownGrid) -> None:
        super().__init__(parent, "What the Grid Leaves Out")
        self._shown, self._workspace = shown, shown.workspace
        self._subjects: list[str] = []
        self.text.anchorClicked.connect(self._select)
        shown.grid_changed.connect(self._refresh)
        shown.workspace.document_changed.connect(self._refresh)
        self._refresh()

    def _select(self, link: QUrl) -> None:
        self._workspace.select(self._subjects[int(link.path())])

    def _refresh(self) -> None:
        grid, self._subjects = self._shown.grid, []
        if grid is None or self._shown.stale:
            self.text.setHtml("There is no grid yet.")
        else:
            self.text.setHtml(_real_page(grid) if grid.real else self._page(grid.examples))

    def _page(self, examples: Examples) -> str:
        cases = "".join(self._case(examples.view, missing) for missing in examples.not_shown)
        rules = "".join(self._rule(examples.view, rule) for rule in examples.unenforced)
        return (
            f"<h3>Cases not shown</h3>{cases or '<p>Every significant case is shown.</p>'}"
            f"<h3>Constraints not enforced</h3>{rules or '<p>Every constraint in view holds.</p>'}"
        )

    def _case(self, view: Schema, missing: NotShown) -> str:
        heading = self._link(view, verbalize_case(view, missing.case), missing.case.fact)
        rules = [
            verbalize_constraint(view, view.constraint[cause])
            for cause in missing.constraints
            if cause in view.constraint
        ]
        causes = "".join(f"<li>{escape(rule)}</li>" for rule in rules if rule not in missing.reason)
        verdict = _VERDICTS[missing.verdict]
        rest = missing.reason.removeprefix(verdict)  # some reasons begin with it
        reason = f"<b>{verdict}</b>{'. ' * (rest == missing.reason)}{escape(rest)}"
        return f"<p>{heading}<br>{reason}</p>" + (f"<ul>{causes}</ul>" if causes else "")

    def _rule(self, view: Schema, left_out: Unenforced) -> str:
        if left_out.constraint not in view.constraint:
            return f"<p>{escape(left_out.reason)}</p>"
        sentence = verbalize_constraint(view, view.constraint[left_out.constraint])
        heading = self._link(view, sentence, left_out.constraint)
        return f"<p>{heading}<br>{escape(left_out.reason)}</p>"

    def _link(self, view: Schema, text: str, about: str) -> str:
        if about in view.constraint:
            about = next(iter(subjects_of(view.constraint[about])), "")
        subject = view.fact_of[about].id if about in view.fact_of else view.player.get(about, about)
        if subject not in view.types and subject not in view.facts:
            return escape(text)
        self._subjects.append(subject)
        return f'<a href="{len(self._subjects) - 1}">{escape(text)}</a>'


def _real_page(grid: Grid) -> str:
    parts = [f"<p>{escape(summary(grid))}</p>"]
    for heading, notes in real_sections(grid).items():
        items = ("<br>".join(map(escape, (note.subject, *note.details))) for note in notes)
        parts.append(f"<h3>{heading}</h3><ul>{''.join(f'<li>{item}</li>' for item in items)}</ul>")
    return "".join(parts)
