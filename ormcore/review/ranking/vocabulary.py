"""The words that suggest a rule, be they in the name of a column or in a reading."""

import re
from typing import NamedTuple


class Measure(NamedTuple):
    """What a number holds, and the bounds that such numbers have."""

    feature: str
    noun: str
    low: int
    high: int | None


# The end of a number's name, and what it measures.
_MEASURES = [
    (re.compile(pattern), Measure(feature, noun, low, high))
    for pattern, feature, noun, low, high in (
        (r"(?!.*(per|of|by) month)(.* )?month( number| of year)?", "calendar", "a month", 1, 12),
        (r"(.* )?day of month", "calendar", "a day of the month", 1, 31),
        (r"(.* )?(percent|percentage|pct)|(percent|pct) .*", "percentage", "a percentage", 0, 100),
        (r"(.* )?(latitude|lat)", "coordinate", "a latitude", -90, 90),
        (r"(.* )?(longitude|lng|lon)", "coordinate", "a longitude", -180, 180),
        (r"(.* )?(price|cost|fee|salary|wage|freight)( cents)?", "price", "a price", 0, None),
        (r"(.* )?(amount|total|subtotal|discount|budget)( cents)?", "amount", "an amount", 0, None),
        (r"(.* )?(quantity|qty|capacity|stock|seats)", "quantity", "a quantity", 0, None),
        (r"(.* )?(count|size|attempts)|(num|number of) .*", "count", "a count", 0, None),
        (r"(.* )?(duration|age|weight|height|width|length|distance|(milli)?seconds|minutes|hours)",
         "measure", "a measure", 0, None),
    )
]  # fmt: skip
_SIGNED = frozenset({"change", "delta", "diff", "difference", "adjustment", "offset", "balance"})
# A word of an earlier or smaller value's name, and those that stand for it in the other's.
LATER = {
    "start": "end finish stop", "starts": "ends", "started": "ended finished completed stopped",
    "begin": "end", "begins": "ends", "from": "to until till thru through", "first": "last",
    "opens": "closes", "opened": "closed", "open": "close", "min": "max", "minimum": "maximum",
    "lower": "upper", "issued": "expires due", "issue": "expiry due", "birth": "death hire",
    "born": "died", "order": "ship shipped required delivery due", "ordered": "shipped delivered",
    "sent": "received delivered", "departure": "arrival", "hire": "termination", "in": "out",
    "invoice": "due", "rental": "return", "loan": "due return", "admitted": "discharged",
}  # fmt: skip
SIZES = frozenset({"min", "minimum", "lower"})
TIME_WORDS = frozenset({"at", "on", "date", "time", "datetime", "timestamp", "utc", "is"})
CURRENT_STATES = ("active", "current", "open", "running", "in progress")


def measure_named(words: tuple[str, ...]) -> Measure | None:
    """What a number of this name measures, if that has bounds."""
    found = (measure for pattern, measure in _MEASURES if pattern.fullmatch(" ".join(words)))
    return next(found, None) if _SIGNED.isdisjoint(words) else None


def event_of(words: tuple[str, ...]) -> tuple[str, ...]:
    """What a time or a status is of. "returned", `return_date` and `is_returned` agree."""
    stems = (re.sub(r"(.)\1$", r"\1", re.sub("(?<=..)(ed|e)$", "", word)) for word in words)
    return tuple(stem for stem, word in zip(stems, words, strict=True) if word not in TIME_WORDS)
