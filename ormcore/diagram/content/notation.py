"""The texts of ORM 2: readings without their players, value ranges and counts."""

import re

from ormcore.schema.constraints import Cardinality, CountRange, ValueConstraint, ValueRange
from ormcore.schema.elements import FactType, Reading

_PLACE = re.compile(r"\{\d+\}")
_NUMBER = re.compile(r"-?\d+(\.\d+)?")
_LISTED_RANGES = 8


def reading_text(fact: FactType, order: tuple[str, ...], backwards: str) -> str:
    """What stands by boxes drawn in an order, with a mark if it reads against them."""

    def along(roles: tuple[str, ...]) -> str:
        return next(
            (_predicate(reading) for reading in fact.readings if reading.roles == roles), ""
        )

    forward = along(order)
    inverse = along(order[::-1]) if len(order) == 2 else ""
    text = " / ".join(filter(None, (forward, inverse)))
    if inverse and not forward:
        text = f"{backwards} {text}"
    return f"{text} *" if fact.derivation else text


def _predicate(reading: Reading) -> str:
    """The objects of a unary or binary go without saying where they stand at its ends."""
    pieces = [piece.strip() for piece in _PLACE.split(reading.text)]
    plain = len(reading.roles) <= 2 and not pieces[0] and not any(pieces[2:])
    return "".join(pieces) if plain else _PLACE.sub("…", reading.text)


def limit_text(constraint: ValueConstraint | Cardinality) -> str:
    """Such as "{'S', 'M'}", "{1..12}" or "#≤3"."""
    if isinstance(constraint, Cardinality):
        return "#" + ", ".join(count_text(counts) for counts in constraint.ranges)
    listed = [_range_text(values) for values in constraint.ranges[:_LISTED_RANGES]]
    return "{" + ", ".join(listed + ["…"] * (len(constraint.ranges) > _LISTED_RANGES)) + "}"


def count_text(count: CountRange, least: int = 0) -> str:
    """Such as "≤3". A lower bound of `least` says nothing."""
    if count.low == count.high:
        return str(count.low)
    if count.high is None:
        return f"≥{count.low}"
    return f"≤{count.high}" if count.low <= least else f"{count.low}..{count.high}"


def _range_text(values: ValueRange) -> str:
    low, high = _literal(values.low), _literal(values.high)
    low_open, high_open = values.low_open and bool(low), values.high_open and bool(high)
    if not (low_open or high_open):
        return low if low and low == high else f"{low}..{high}"
    opening = "(" if low_open else "[" if low else ""
    closing = ")" if high_open else "]" if high else ""
    return f"{opening}{low}..{high}{closing}"


def _literal(value: str | None) -> str:
    return "" if value is None else value if _NUMBER.fullmatch(value) else f"'{value}'"
