"""Values and ranges as a rule in words gives them: 'F', at least 65, from 13 to 19, {1, 2}."""

import re

from ormcore.schema.constraints import ValueRange
from ormcore.schema.elements import DataType
from ormcore.values.domains.data_types import canonical

_VALUE = (
    r"""(?:'[^']*'|"[^"]*"|[-+]?\d+(?:[.:-]\d+)*(?: \d\d(?::\d\d)+)?(?!\w)|true\b|false\b"""
    r"|(?-i:(?!AND\b|OR\b)[A-Z]{1,3}\b))"
)
_ABOVE = "(?:>|above|after|over|(?:greater|more) than)"
_BELOW = "(?:<|below|before|under|(?:less|fewer) than)"
_FROM = "(?:>=|≥|at least|on or after|greater than or equal to)"
_UP_TO = "(?:<=|≤|at most|up to|on or before|less than or equal to)"
_RANGE = (
    rf"(?:(?:{_FROM}|({_ABOVE})) ?({_VALUE})(?: and (?:{_UP_TO}|({_BELOW})) ?({_VALUE}))?"
    rf"|(?:{_UP_TO}|({_BELOW})) ?({_VALUE})"
    rf"|(?:from |between )?({_VALUE})(?: to | ?\.\. ?)({_VALUE})|between ({_VALUE}) and ({_VALUE})"
    rf"|({_VALUE})(?: or (?:(more|over|above)|(less|under|below))\b(?! than| \d))?)"
)
_ITEM = re.sub(r"\((?!\?)", "(?:", _RANGE)
VALUES = rf"(?:[{{(] ?{_ITEM}(?:, ?{_ITEM})* ?[}})]|{_ITEM}(?:(?:,? or|,) {_ITEM})*)"
"""A pattern without groups, for a list that `read_values` can read."""


def read_values(text: str, data_type: DataType) -> tuple[ValueRange, ...] | None:
    """The ranges in a text that matches `VALUES`; None if the data type lacks one of the bounds.

    >>> [(r.low, r.high) for r in read_values("3, 5 to 7 or at least 9", DataType(kind="integer"))]
    [('3', '3'), ('5', '7'), ('9', None)]
    """
    ranges: list[ValueRange] = []
    for item in re.finditer(_RANGE, text, re.IGNORECASE):
        above, low, below, high, only_below, only_high, *pairs, single, more, less = item.groups()
        low = low or pairs[0] or pairs[2] or (None if less else single)
        high = high or only_high or pairs[1] or pairs[3] or (None if more else single)
        ends = [end and canonical(data_type, _unquoted(end)) for end in (low, high)]
        if (low and not ends[0]) or (high and not ends[1]):
            return None
        low_open, high_open = bool(above), bool(below or only_below)
        ranges.append(ValueRange(low=ends[0], high=ends[1], low_open=low_open, high_open=high_open))
    return tuple(ranges)


def _unquoted(value: str) -> str:
    return value[1:-1] if value[0] in "'\"" else value
