"""Believable numbers: amounts, numbers that mean something, and serial numbers."""

from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache

from ormcore.schema.elements import DataType
from ormcore.values.domains.points import decimals
from ormcore.values.domains.spans import Span
from ormcore.values.invented.clues import Clues
from ormcore.values.invented.dates import years
from ormcore.values.invented.enumeration import sweep
from ormcore.values.invented.themes import Theme
from ormcore.values.meaning import amounts_theme, number_style
from ormcore.values.notation.numbers import Point

_ROOM = 9  # a run of serial numbers starts only where this many more fit after it
_FACTORS = [Fraction(10) ** power for power in (-1, 1, -2, 2, -3, 3, -4, 4)]


def numbers(clues: Clues, span: Span, data_type: DataType) -> Iterator[str]:
    """All the numbers of a span, the believable ones first."""
    style, theme = number_style(clues, span, data_type), clues.theme
    listed: list[Point] = []
    if style == "amount":
        listed = clues.turned(_amounts(amounts_theme(clues, data_type), span, clues.extreme))
    elif theme and style == "number":
        occasion = clues.occasion if theme.name == "year" else None
        usual = years(occasion) if occasion else [*map(int, theme.values("numbers"))]
        if theme.name == "year" and not any(map(span.covers, usual)):
            usual = [year % 100 for year in usual]
        listed = [number for number in usual if span.covers(number)]
    yield from map(span.spell, listed)
    starts = serial_starts(clues) if style == "serial" else []
    roomy = (start for start in starts if span.covers(start) and span.covers(start + _ROOM))
    anchor = min(listed) if listed else next(roomy, 1)
    yield from sweep(span, anchor, spread=style == "amount" and not listed)


def serial_starts(clues: Clues) -> list[int]:
    """Where the serial numbers of a thing may start, so that those of two things differ."""
    if clues.sort:
        return []
    seed, usual = clues.seed, clues.theme.lists.get("numbers", "") if clues.theme else ""
    own = [(seed % 445 + 55) * 20 + 1, (seed % 9 + 1) * 100 + 1, (seed % 8 + 1) * 10 + 1]
    first = int(usual.removesuffix("...")) if usual.endswith("...") else 0
    if first == 1 and clues.form != "id":
        return []
    qualified = first > 1000 and len(clues.nouns) > 1  # sales orders and purchase orders
    return [first] * (first > 1 and not qualified) + own * (not clues.within)


@lru_cache(maxsize=512)
def _amounts(theme: Theme, span: Span, extreme: int) -> list[Point]:
    """A theme's amounts that fit a span, and more between them; the lower or the upper half."""
    usual = [Fraction(amount) for amount in theme.values("amounts")]
    fitting = _fitting(usual, span)
    if 3 * len(fitting) < len(usual):  # a rate of 5 is 0.05 where only fractions fit
        factors = [Fraction(1, 100)] if theme.name == "percentage" else _FACTORS
        scaled = max((_fitting([a * factor for a in usual], span) for factor in factors), key=len)
        fitting = scaled if 4 * len(scaled) >= 3 * len(usual) else fitting
    if len(fitting) < 2:
        return fitting
    step, top = Fraction(1, 10 ** max(map(decimals, fitting))), max(fitting)
    while step * 200 <= top - min(fitting):
        step *= 10
    between = (amount + times * step for times in (5, 2, 7, 1, 4) for amount in fitting)
    amounts = list(dict.fromkeys([*fitting, *(a for a in between if a < top and span.covers(a))]))
    middle = sorted(fitting)[len(fitting) // 2]
    return sorted(amounts, key=lambda amount: extreme != 0 and (amount < middle) != (extreme < 0))


def _fitting(amounts: list[Fraction], span: Span) -> list[Point]:
    step = span.step
    rounded = (amount if step is None else round(amount / step) * step for amount in amounts)
    return [amount for amount in dict.fromkeys(rounded) if span.covers(amount)]
