"""What a data type holds, and the one way in which each of its values is written."""

import re
from fractions import Fraction
from functools import lru_cache

from ormcore.schema.elements import DataType
from ormcore.schema.identification import value_type_of
from ormcore.schema.model import Schema, cached_per_structure
from ormcore.values.domains.points import point
from ormcore.values.domains.spans import Span
from ormcore.values.notation.dates import DAY
from ormcore.values.notation.numbers import MAX_DIGITS

TRUTH_VALUES = ("true", "false")
_TRUTH_SPELLINGS = (("true", "t", "yes", "y", "1"), ("false", "f", "no", "n", "0"))
_UUID = r"\{?([0-9a-f]{8})" + "-?([0-9a-f]{4})" * 3 + r"-?([0-9a-f]{12})\}?"


@cached_per_structure
def data_type_of(schema: Schema, value_type: str) -> DataType:
    """The data type of a value type, inherited if need be and no wider than its supertypes'."""
    stated = [schema.types[type_id].data_type for type_id in schema.lineage(value_type)]
    own, *inherited = [
        data_type for data_type in stated if data_type.kind != "unspecified"
    ] or stated
    for other in inherited:
        if other.kind == own.kind and other != own:
            own = own.but(
                length=_least(own.length, other.length),
                scale=_least(own.scale, other.scale),
                bits=_least(own.bits, other.bits),
                unsigned=own.unsigned or other.unsigned,
            )
    return own


def data_type_at(schema: Schema, subject: str) -> DataType:
    """The data type of the values that name the instances of a type, or the players of a role."""
    value_type = value_type_of(schema, schema.player.get(subject, subject))
    return data_type_of(schema, value_type) if value_type else DataType()


def is_text(schema: Schema, subject: str) -> bool:
    """Whether a type, or the player of a role, is a value type of texts, which have a case."""
    player = schema.types[schema.player.get(subject, subject)]
    return player.kind == "value" and judged_data_type(schema, subject).kind == "text"


def _least(*bounds: int | None) -> int | None:
    return min((bound for bound in bounds if bound is not None), default=None)


@lru_cache(maxsize=256)
def span_of(data_type: DataType) -> Span | None:
    """All the values of a data type, if they lie on a line."""
    floor = 0 if data_type.unsigned else None
    match data_type.kind:
        case "integer" | "counter" if data_type.bits and 0 < data_type.bits < MAX_DIGITS:
            low = 0 if data_type.unsigned else -(1 << data_type.bits - 1)
            return Span("number", low, low + (1 << data_type.bits) - 1)
        case "integer" | "counter":
            return Span("number", floor)
        case "decimal" | "money":
            return _decimal_span(data_type)
        case "float":
            return Span("number", floor, step=None)
        case "date":
            return Span("moment", step=DAY)
        case "datetime":
            return Span("moment")
        case "time":
            return Span("time", 0, DAY - 1)
    return None


def _decimal_span(data_type: DataType) -> Span:
    scale, length = data_type.scale, data_type.length
    scale = scale if scale is not None and 0 <= scale < MAX_DIGITS else None
    step = None if scale is None else Fraction(1, 10**scale)
    places = 2 * (data_type.kind == "money") if scale is None else min(scale, 2)
    limit = 10 ** max(length - (scale or 0), 0) if length and length < MAX_DIGITS else None
    low = 0 if data_type.unsigned else limit and -limit
    return Span("number", low, limit, step, not data_type.unsigned, True, places)


@lru_cache(maxsize=8192)  # each click spells the same few values again
def canonical(data_type: DataType, text: str) -> str | None:
    """How the value that a text stands for is written, or None if the type has no such value.

    >>> canonical(DataType(kind="money"), "+07.5")
    '7.50'
    """
    if span := span_of(data_type):
        at = point(span.line, text.strip())
        return span.spell(at) if at is not None and span.covers(at) else None
    if data_type.kind == "boolean":
        spellings = zip(truth_values(data_type), _TRUTH_SPELLINGS, strict=True)
        return next((value for value, known in spellings if text.lower() in known), None)
    if data_type.kind == "uuid":
        return "-".join(found.groups()) if (found := re.fullmatch(_UUID, text.lower())) else None
    limit = max_length(data_type)
    return text if text and (limit is None or len(text) <= limit) else None


def truth_values(data_type: DataType) -> tuple[str, str]:
    """How a boolean data type writes its two values."""
    return ("Y", "N") if data_type.yes_no else TRUTH_VALUES


def max_length(data_type: DataType) -> int | None:
    """The most characters that a value may have."""
    return data_type.length or None if data_type.kind in ("text", "unspecified", "binary") else None


def judged_data_type(schema: Schema, subject: str) -> DataType:
    """The data type of the value that names an instance of a type, or a player of a role."""
    judged = schema.player.get(subject, subject)
    return data_type_of(schema, value_type_of(schema, judged) or judged)
