"""An example as widgets: a plain question over its little table, or else a statement."""

import re

from PySide6.QtWidgets import QWidget

from ormcore.review.questions.examples.exhibits import Exhibit
from ormcore.review.wording.plain import PlainQuestion
from ormgrid.review.little_table import LittleTable
from ormgrid.review.widgets import Text, small

_BEFORE_A_HANDLE = re.compile(r"(?<=[a-z]) (?=[A-Z]\b(?! [A-Z])|[A-Z][A-Za-z]{0,2}\d+\b)")


def question_widgets(plain: PlainQuestion, shown: Exhibit, table: bool = True) -> list[QWidget]:
    """The question in bold, its table, and the note below that."""
    asked = Text(plain.text, scale=1.05, bold=True)
    if not table:
        return [asked]
    example = LittleTable(plain.headers, plain.rows) if plain.rows else Text(shown.full_text)
    return [asked, example, small(plain.note)]


def statement_widgets(shown: Exhibit) -> list[QWidget]:
    """The sentence of an example and its further facts, for beside the grid that shows its rows."""
    sentence = _BEFORE_A_HANDLE.sub("\N{NO-BREAK SPACE}", shown.full_text)  # as in "Policy D"
    return [Text(sentence), small(f"Also: {' '.join(shown.further)}" * bool(shown.further))]
