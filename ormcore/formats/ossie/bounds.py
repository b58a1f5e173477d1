"""Comparisons with fixed values as the ranges of a value constraint or a cardinality."""

from math import ceil, floor

from ormcore.formats.ossie.expressions import (
    Comparison,
    Condition,
    Connective,
    Count,
    Length,
    Path,
    Unsupported,
    Value,
)
from ormcore.formats.ranges import closed, ranges_where
from ormcore.schema.constraints import CountRange, ValueRange
from ormcore.schema.constraints.operators import mirrored, negated
from ormcore.values.domains.points import point

Bounded = tuple[Path | Count | Length, tuple[ValueRange, ...]]


def bounded(condition: Condition) -> Bounded | None:
    """The one term that a condition compares with fixed values, and the ranges that it leaves."""
    match condition:
        case Comparison(left, "<" | "<=" | ">" | ">=", right) if _is_digit_text(left, right):
            return None  # '9' sorts after '10', but a range of digits is read as numbers
        case Comparison(Path() | Count() | Length() as term, operator, Value(text)):
            return term, ranges_where(operator, text)
        case Comparison(Value(text), operator, Path() | Count() | Length() as term):
            return term, ranges_where(mirrored(operator), text)
        case Connective("not", (Comparison(left, operator, right),)):
            return bounded(Comparison(left, negated(operator), right))
        case Connective("or" | "and" as kind, parts):
            found = [bound for part in parts if (bound := bounded(part))]
            if len(found) == len(parts) and len({term for term, _ in found}) == 1:
                if kind == "or":
                    return found[0][0], tuple(values for _, ranges in found for values in ranges)
                if len(found) == 2 and (both := closed(found[0][1], found[1][1])):
                    return found[0][0], both
    return None


def _is_digit_text(*terms: object) -> bool:
    texts = (term.text for term in terms if isinstance(term, Value) and term.quoted)
    return any(point("number", text) is not None for text in texts)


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
