"""Believable numbers: serial numbers, and amounts."""

from collections.abc import Iterator
from fractions import Fraction

from ormcore.schema.elements import DataKind
from ormcore.values.domains.points import Point
from ormcore.values.domains.spans import Span
from ormcore.values.invented.clues import Clues
from ormcore.values.invented.dates import years
from ormcore.values.invented.enumeration import sweep
from ormcore.values.invented.themes import Theme, themes

_ROOM = 9  # a run of serial numbers starts only where this many more fit after it


def numbers(clues: Clues, span: Span, kind: DataKind) -> Iterator[str]:
    """All the numbers of a span, the believable ones first."""
    listed, starts, measured = _plan(clues, span, kind)
    fitting = [at for each in listed if span.covers(at := _rounded(Fraction(each), span))]
    yield from map(span.spell, fitting)
    roomy = (each for each in starts if span.covers(each) and span.covers(each + _ROOM))
    anchor = min(fitting) if fitting else next(roomy, 1)
    yield from sweep(span, anchor, spread=measured and not fitting)


def is_numbered(theme: Theme | None) -> bool:
    return theme is not None and ("numbers" in theme or "amounts" in theme)


def serial_starts(clues: Clues) -> list[int]:
    """Where the serial numbers of a thing may start, so that those of two things differ."""
    if clues.sort or clues.within:
        return []
    seed = clues.seed
    return [(seed % 445 + 55) * 20 + 1, (seed % 9 + 1) * 100 + 1, (seed % 8 + 1) * 10 + 1]


def _plan(clues: Clues, span: Span, kind: DataKind) -> tuple[list[str], list[int], bool]:
    """The numbers to try, where to count on from if none fits, and whether they are amounts."""
    theme = clues.theme or themes()["unknown"]
    labelling = kind == "counter" or clues.sort or clues.form in ("id", "number", "code")
    if theme.name == "year" and clues.occasion:
        return years(clues.occasion), [], False
    # Rating(.nr) is a rating, but Payment(.nr) is no payment.
    measuring = not labelling or (clues.form == "number" and "numbered" not in theme)
    if kind == "money" and theme.name == "percentage":  # an hourly rate, a share
        theme = themes()["price"]
    if clues.theme and "amounts" in theme and measuring and not clues.sort:
        return list(theme.values("amounts")), [], True
    if kind == "money" and not labelling:
        return list(themes()["price"].values("amounts")), [], True
    surrogate = kind == "counter" or (clues.form == "id" and "numbered" in theme)
    if "numbers" in theme and not clues.sort and not (surrogate and _is_small(theme)):
        listed = list(theme.values("numbers"))
        if not listed[0].endswith("..."):
            return listed, [], False
        first = int(listed[0].removesuffix("..."))
        qualified = first > 1000 and len(clues.nouns) > 1  # sales orders and purchase orders
        return [], [first] * (not qualified) + serial_starts(clues) * (first > 1), False
    if labelling or (clues.identifies and span.step == 1) or (clues.theme and span.step == 1):
        return [], serial_starts(clues), False
    whole = span.step == 1 or kind in ("text", "unspecified")
    return list(themes()["unknown" if whole else "fraction"].values("amounts")), [], True


def _is_small(theme: Theme) -> bool:
    """Whether its numbers are natural ones, such as a seat's, which no counter hands out."""
    first = next(theme.values("numbers"))
    return first == "1..." or not first.endswith("...")


def _rounded(number: Fraction, span: Span) -> Point:
    return number if span.step is None else round(number / span.step) * span.step
