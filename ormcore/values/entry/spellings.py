"""Values as people type them."""

import unicodedata

from ormcore.schema.elements import DataType
from ormcore.values.literals import ListReader, point_unless_comma

_INVISIBLE = dict.fromkeys(map(ord, "\0\ufeff\u200b\u2060\u00ad"))


def visible(text: str) -> str:
    """A text without the invisible marks and the outer spaces that copying adds."""
    return unicodedata.normalize("NFC", text).translate(_INVISIBLE).strip()


def tidy(text: str) -> str:
    """A visible text on one line, with single spaces."""
    return " ".join(visible(text).split())


def read_typed(data_type: DataType, text: str) -> str:
    """The value that a typed text means, where a point is always a decimal point.

    Raises AmbiguousValue for one that can be read in two ways.
    """
    text = tidy(text)
    return ListReader(data_type, [text], point_unless_comma([text])).read(text)
