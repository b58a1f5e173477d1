"""Numbers the combinations of some choices, so that rows can take them in turn (Compose)."""

from collections.abc import Sequence
from math import prod


def gamma(m: int, total: int) -> int:
    """The order that takes from both ends of range(total) in turn. The report calls it gamma."""
    return m // 2 if m % 2 == 0 else total - (m + 1) // 2


def compose(sizes: Sequence[int], m: int) -> tuple[int, ...]:
    """A choice below each size. Over range(prod(sizes)), every combination comes once.

    >>> [compose((3, 2), m) for m in range(6)]
    [(0, 0), (2, 1), (0, 1), (2, 0), (1, 0), (1, 1)]
    """
    rest = gamma(m, prod(sizes))
    digits: list[int] = []
    for size in reversed(sizes):
        rest, digit = divmod(rest, size)
        digits.append(digit)
    return tuple(reversed(digits))
