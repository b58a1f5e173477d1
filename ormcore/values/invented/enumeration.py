"""Every value of an interval, round ones first: what is left when believable values run out."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import chain, count, product
from string import ascii_lowercase, ascii_uppercase, digits

from ormcore.values.domains.points import FIRST_MOMENT, LAST_MOMENT
from ormcore.values.domains.spans import Span, TextSpan
from ormcore.values.notation.dates import DAY
from ormcore.values.notation.numbers import Point

_ALPHABETS = (digits, ascii_uppercase, ascii_lowercase)


def letters() -> Iterator[str]:
    """A to Z, then AA, AB and so on."""
    for length in count(1):
        yield from map("".join, product(ascii_uppercase, repeat=length))


def sweep(span: Span, anchor: Point, spread: bool = False) -> Iterator[str]:
    """The values of a span, from the anchor up and then down. A value may come twice."""
    if span.line == "moment":
        span = span.intersection(replace(span, low=FIRST_MOMENT, high=LAST_MOMENT))
    if span.step is None and span.size == 1:
        yield span.spell(span.low or 0)
        return
    for step in _steps(span, spread):
        first, last = span.multiples(step)
        start = -(-anchor // step)
        if first is not None and (start < first or (last is not None and start > last)):
            # Below zero only where nothing is above it.
            start = max(first, 1) if last is None or last > 0 else first
        elif last is not None:
            start = min(start, last)
        up = count(start) if last is None else range(start, last + 1)
        down = count(start - 1, -1) if first is None else range(start - 1, first - 1, -1)
        yield from (span.spell(n * step) for n in chain(up, down))


def _steps(span: Span, spread: bool) -> Iterator[Point]:
    if span.line != "number":
        coarse = {"moment": (DAY, 3600, 60, 1), "time": (3600, 900, 60, 1)}.get(span.line, (1,))
        yield from (step for step in coarse if step >= (span.step or 1))
        return
    step: Point = 1
    if spread and span.low is not None and span.high is not None:
        while step * 100 <= min(span.high - span.low, max(10 * span.low, -10 * span.low, 100)):
            step *= 10
    while step >= (span.step or 0):
        yield step
        step = Fraction(step, 10)


def like_the_ends(span: TextSpan) -> Iterator[str]:
    """Texts of the shape of both ends of a span, such as A1 to C9; none if their lengths differ."""
    if span.low and span.high and len(span.low) == len(span.high):
        yield from map("".join, product(*map(_between, span.low, span.high)))


def sweep_text(span: TextSpan, length: int | None) -> Iterator[str]:
    """Texts in a span: those shaped like its ends, then any that are short."""
    low, high = span.low or "", span.high or ""
    yield from like_the_ends(span)
    yield from filter(None, (low, high))
    stem = low if low or not high else high[:-1]
    room = None if length is None else length - len(stem)
    for extra in count(1) if room is None else range(1, room + 1):
        for ending in product(ascii_uppercase + digits, repeat=extra):
            yield stem + "".join(ending)
    yield from (stem + chr(code) for code in range(ord("!"), 0xD800) if chr(code).isprintable())


def _between(low: str, high: str) -> str:
    alphabet = next((signs for signs in _ALPHABETS if low in signs and high in signs), low + high)
    return "".join(sign for sign in alphabet if low <= sign <= high) or alphabet
