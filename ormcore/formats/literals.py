"""The values in a NORMA or FBM file: as the modeller typed them, and perhaps culture-free."""

import re

from ormcore.schema.elements import DataType
from ormcore.values.domains.data_types import canonical, span_of

_DECIMAL_COMMA = re.compile(r"[+-]?\d+,\d+")
_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")


def read_literal(data_type: DataType, typed: str, invariant: str | None) -> str:
    """A value in canonical form; as it is written where its data type has no such value."""
    text = invariant or typed
    if data_type.kind in ("text", "unspecified", "binary"):
        return text
    if _is_number(data_type) and _DECIMAL_COMMA.fullmatch(text) and not _THOUSANDS.fullmatch(text):
        text = text.replace(",", ".")
    return canonical(data_type, text) or text


def is_ambiguous(data_type: DataType, typed: str, invariant: str | None) -> bool:
    """Whether a number such as 1,500 depends on a culture that the file does not name."""
    return not invariant and _is_number(data_type) and bool(_THOUSANDS.fullmatch(typed))


def _is_number(data_type: DataType) -> bool:
    span = span_of(data_type)
    return span is not None and span.line == "number"
