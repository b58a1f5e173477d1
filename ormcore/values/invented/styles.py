"""Which style of value suits a data type and the clues in its name."""

from typing import Literal

from ormcore.schema.elements import DataType
from ormcore.values.domains.data_types import span_of
from ormcore.values.invented.by_data_type import _spelt_span
from ormcore.values.invented.clues import Clues
from ormcore.values.invented.numbers import _plan
from ormcore.values.invented.texts import listed_form

Style = Literal["moment", "amount", "number", "serial", "code", "words", "neutral"]


def style_of(clues: Clues, data_type: DataType) -> Style:
    """The style of the values to invent."""
    if data_type.kind == "uuid" or clues.nouns[-1:] in (("guid",), ("uuid",)):
        return "serial"
    if data_type.kind in ("boolean", "binary"):
        return "words"
    if span := span_of(data_type) or _spelt_span(clues, data_type):
        if span.line != "number":
            return "moment"
        listed, _, measured = _plan(clues, span, data_type.kind)
        return "amount" if measured else "number" if listed else "serial"
    if listed_form(clues):
        return "code" if clues.form in ("code", "id", "number") else "words"
    return "serial" if clues.form in ("code", "id", "number") else "neutral"
