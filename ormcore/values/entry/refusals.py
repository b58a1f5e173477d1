"""Reading one value as the user typed it, and saying why a value cannot stand."""

import unicodedata
from collections.abc import Iterable

from ormcore.errors import EditError
from ormcore.schema.constraints import ValueConstraint, ValueRange
from ormcore.schema.elements import DataType
from ormcore.schema.model import Schema
from ormcore.values.domains.data_types import data_type_of, max_length, span_of, truth_values
from ormcore.values.domains.domain import allows, in_domain
from ormcore.values.domains.spans import Span
from ormcore.values.literals import ListReader, point_unless_comma

_LISTED = 12
_FORMS = {
    "date": "a date, such as 2026-03-02",
    "time": "a time of day, such as 14:30",
    "datetime": "a date and a time, such as 2026-03-02 14:30",
    "uuid": "a UUID of 32 hexadecimal digits",
}
_INVISIBLE = dict.fromkeys(map(ord, "\0\ufeff\u200b\u2060\u00ad"))


def refuse_unfit(
    schema: Schema, value_type: str, constraints: Iterable[ValueConstraint], value: str
) -> None:
    """Raises EditError for a value that breaks the data type or one of the constraints."""
    data_type = data_type_of(schema, value_type)
    shown = value if len(value) <= 40 else f"{value[:40]}…"
    if not value:
        raise EditError("A value cannot be empty.")
    if any(ord(letter) < 32 for letter in value):
        raise EditError("A value cannot hold control characters.")
    if not in_domain(schema, value_type, value):
        raise EditError(
            f"“{shown}” does not fit {schema.name_of(value_type)}, which takes {_form(data_type)}."
        )
    for rule in constraints:
        if not allows(data_type, rule.ranges, value):
            ranges = [_range_text(one) for one in rule.ranges[:_LISTED]]
            listed = ", ".join(ranges + ["…"] * (len(rule.ranges) > _LISTED)) or "nothing"
            raise EditError(
                f"“{shown}” is not allowed: {_subject(schema, rule)} takes only {listed}."
            )


def _subject(schema: Schema, constraint: ValueConstraint) -> str:
    name = schema.name_of(schema.player.get(constraint.subject, constraint.subject))
    return f"in this role {name}" if constraint.subject in schema.player else name


def _form(data_type: DataType) -> str:
    if span := span_of(data_type):
        return _FORMS.get(data_type.kind) or _number_form(data_type, span)
    if data_type.kind == "boolean":
        return " or ".join(truth_values(data_type))
    length = max_length(data_type)
    text = "one character" if length == 1 else f"at most {length} characters"
    return _FORMS.get(data_type.kind, text)


def _number_form(data_type: DataType, span: Span) -> str:
    words = "a whole number" if span.step == 1 else "a number"
    low, high = (None if end is None else span.spell(end) for end in (span.low, span.high))
    if low or high:
        bounds = ValueRange(low=low, high=high, low_open=span.low_open, high_open=span.high_open)
        words += f" {_range_text(bounds)}"
    return f"{words} with at most {data_type.scale} decimals" if data_type.scale else words


def _range_text(bounds: ValueRange) -> str:
    if bounds.low is not None and bounds.low == bounds.high:
        return bounds.low
    low = f"{'above' if bounds.low_open else 'from'} {bounds.low}" if bounds.low else ""
    high = f"{'below' if bounds.high_open else 'up to'} {bounds.high}" if bounds.high else ""
    return f"{low}{' and ' if bounds.high_open else ' '}{high}" if low and high else low or high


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
