"""Puts rectangles side by side in rows, so that together they have about a given shape."""

from collections.abc import Sequence
from itertools import accumulate

from ormcore.diagram.geometry import Point, Rect, union


def packed(rects: Sequence[Rect], gap: float, aspect: float) -> list[Point]:
    """How far to move each rectangle. They keep their order, as words on a page do."""
    widest = max(rect.width for rect in rects)
    widths = {max(widest, width) for width in accumulate(rect.width + gap for rect in rects[:40])}

    def size(moves: list[Point]) -> float:
        whole = union(rect.moved(*move) for rect, move in zip(rects, moves, strict=True))
        return max(whole.width, whole.height * aspect)

    return min((_in_rows(rects, gap, width) for width in sorted(widths)), key=size)


def _in_rows(rects: Sequence[Rect], gap: float, width: float) -> list[Point]:
    """A rectangle goes under the last one where the row has the height for that."""
    moves: list[Point] = []
    x = y = right = top = bottom = 0.0
    for rect in rects:
        if y + rect.height > bottom or x + rect.width > width:
            x, y = right, top
            if x and x + rect.width > width:
                x, y, right, top = 0, bottom + gap, 0, bottom + gap
        moves.append(Point(x - rect.left, y - rect.top))
        right, bottom = max(right, x + rect.width + gap), max(bottom, y + rect.height)
        y += rect.height + gap
    return moves
