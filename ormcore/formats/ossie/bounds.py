"""Comparisons with fixed values as the ranges of a value constraint or a cardinality."""

from collections.abc import Sequence
from math import ceil, floor

from ormcore.formats.ossie.expressions import (
    Comparison,
    Condition,
    Connective,
    Count,
    Path,
    Unsupported,
    Value,
)
from ormcore.schema.constraints import CountRange, Operator, ValueRange
from ormcore.values.domains.data_types import TRUTH_VALUES
from ormcore.values.domains.points import point

_MIRRORED: dict[Operator, Operator] = {"<": ">", "<=": ">=", ">": "<", ">=": "<="}
_OPPOSITE: dict[Operator, Operator] = {
    "=": "<>", "<>": "=", "<": ">=", "<=": ">", ">": "<=", ">=": "<",
}  # fmt: skip

Bounded = tuple[Path | Count, tuple[ValueRange, ...]]


def bounded(condition: Condition) -> Bounded | None:
    """The one term that a condition compares with fixed values, and the ranges that it leaves."""
    match condition:
        case Comparison(Path() | Count() as term, operator, Value(text)):
            return term, _ranges(operator, text)
        case Comparison(Value(text), operator, Path() | Count() as term):
            return term, _ranges(_MIRRORED.get(operator, operator), text)
        case Connective("not", (Comparison(left, operator, right),)):
            return bounded(Comparison(left, _OPPOSITE[operator], right))
        case Connective("or" | "and" as kind, parts):
            found = [bound for part in parts if (bound := bounded(part))]
            if len(found) == len(parts) and len({term for term, _ in found}) == 1:
                if kind == "or":
                    return found[0][0], tuple(values for _, ranges in found for values in ranges)
                if len(found) == 2 and (both := closed(found[0][1], found[1][1])):
                    return found[0][0], both
    return None


def closed(first: Sequence[ValueRange], second: Sequence[ValueRange]) -> tuple[ValueRange, ...]:
    """A lower and an upper bound as one range; nothing if they are not such a pair."""
    if len(first) == len(second) == 1:
        for lower, upper in ((first[0], second[0]), (second[0], first[0])):
            if lower.high is None and upper.low is None:
                return (lower.but(high=upper.high, high_open=upper.high_open),)
    return ()


def _ranges(operator: Operator, text: str) -> tuple[ValueRange, ...]:
    if operator == "=":
        return (ValueRange(low=text, high=text),)
    if operator == "<>" and text in TRUTH_VALUES:
        return _ranges("=", TRUTH_VALUES[text == "true"])
    if operator == "<>":
        return _ranges("<", text) + _ranges(">", text)
    if operator in ("<", "<="):
        return (ValueRange(high=text, high_open=operator == "<"),)
    return (ValueRange(low=text, low_open=operator == ">"),)


def as_counts(bounds: ValueRange) -> CountRange:
    """The whole numbers in a range. Raises `Unsupported` where it holds no count."""
    low, high = (point("number", end or "0") for end in (bounds.low, bounds.high))
    if low is None or high is None or max(low, high) > 10**18:
        raise Unsupported
    least = floor(low) + 1 if bounds.low_open else ceil(low)
    most = ceil(high) - 1 if bounds.high_open else floor(high)
    if bounds.high is not None and most < 0:
        raise Unsupported
    return CountRange(low=max(least, 0), high=None if bounds.high is None else most)
