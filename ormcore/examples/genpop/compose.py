"""The report's Compose: the m-th combination of some choices."""

from collections.abc import Sequence
from math import prod


def gamma(m: int, total: int) -> int:
    """The report's spread: takes from both ends of range(total) in turn."""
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
