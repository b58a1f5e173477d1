"""The ranges of values that a file states, as bounds or as comparisons, in canonical form."""

from collections.abc import Sequence

from ormcore.schema.constraints import Operator, ValueRange
from ormcore.schema.model import Schema
from ormcore.values.domains.data_types import data_type_at
from ormcore.values.literals import UnreadableValue, read_ranges

_OTHER_TRUTH_VALUE = {"true": "false", "false": "true"}


def ranges_where(operator: Operator, text: str) -> tuple[ValueRange, ...]:
    """The values x for which "x operator text" holds."""
    if operator == "=":
        return (ValueRange(low=text, high=text),)
    if operator == "<>" and text in _OTHER_TRUTH_VALUE:
        return ranges_where("=", _OTHER_TRUTH_VALUE[text])
    if operator == "<>":
        return ranges_where("<", text) + ranges_where(">", text)
    if operator in ("<", "<="):
        return (ValueRange(high=text, high_open=operator == "<"),)
    return (ValueRange(low=text, low_open=operator == ">"),)


def closed(first: Sequence[ValueRange], second: Sequence[ValueRange]) -> tuple[ValueRange, ...]:
    """A lower and an upper bound as one range; nothing if they are not such a pair."""
    if len(first) == len(second) == 1:
        for lower, upper in ((first[0], second[0]), (second[0], first[0])):
            if lower.high is None and upper.low is None:
                return (lower.but(high=upper.high, high_open=upper.high_open),)
    return ()


def ranges_as_read(
    schema: Schema, subject: str, written: Sequence[ValueRange], invariant: bool = False
) -> tuple[ValueRange, ...]:
    """The ranges of one constraint, with all their ends read in one notation.

    Ranges that are ambiguous or unreadable stay as written, and are then listed as unenforced.
    """
    try:
        return read_ranges(data_type_at(schema, subject), written, invariant)
    except UnreadableValue:
        return tuple(written)
