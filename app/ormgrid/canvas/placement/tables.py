"""Places tables so that none overlaps another, with room between them for arrows."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from ormcore.diagram.geometry import Rect

GAP_X, GAP_Y = 56, 44
_STRIP_GAP = 30
_LONGEST_PAGE = 10_000  # a longer page is laid out for zooming out, not for scrolling down
_SIDEWAYS = (0.25, 0.0)  # what a step away from its column costs a table, against a step down
_WORTHWHILE = 1.04  # a layout with longer arrows has to be this much tighter

Point = tuple[float, float]
Size = tuple[int, int]


class Block(NamedTuple):
    """A strip of a table, by its size and by what it hangs from."""

    id: str
    width: int
    height: int
    parent: str | None = None
    anchor: int = 0  # the x, within the parent, of the column that it hangs from
    continues: bool = False  # whether its parent is the strip before it in the same table


def arrange(blocks: Sequence[Block], pinned: Mapping[str, Point], room: Size) -> dict[str, Point]:
    """A place for each block, in a room of that size. Pins stay put.

    They wrap to the room's width, so that they scroll one way, unless that makes a very long page.
    """
    width = max([room[0], *(block.width for block in blocks)])
    near, tight = (_packed(blocks, pinned, width, sideways) for sideways in _SIDEWAYS)
    boxes = tight if _bottom(tight) * _WORTHWHILE < _bottom(near) else near
    if _bottom(boxes) > _LONGEST_PAGE:
        boxes = _tightest(blocks, pinned, room)
    return {name: (box.left, box.top) for name, box in boxes.items()}


def _bottom(boxes: Mapping[str, Rect]) -> float:
    return max((box.bottom for box in boxes.values()), default=0)


def _tightest(blocks: Sequence[Block], pinned: Mapping[str, Point], room: Size) -> dict[str, Rect]:
    """The layout that fills the room at the largest scale."""
    width = max([room[0], *(block.width for block in blocks)])
    best: dict[str, Rect] = {}
    least = float("inf")
    while width / room[0] < least:
        for sideways in _SIDEWAYS:
            boxes = _packed(blocks, pinned, width, sideways)
            across = max((box.right for box in boxes.values()), default=0) / room[0]
            down = _bottom(boxes) / room[1]
            if max(across, down, 1) * _WORTHWHILE < least:
                best, least = boxes, max(across, down, 1)
        width = int(width * 1.25)
    return best


def _packed(
    blocks: Sequence[Block], pinned: Mapping[str, Point], width: int, sideways: float
) -> dict[str, Rect]:
    """Each block as high as it can go below those before it, and near its parent's column."""
    boxes = {block.id: _box(block, *pinned[block.id]) for block in blocks if block.id in pinned}
    skyline = list(boxes.values())
    start = min((box.left for box in skyline), default=0)
    ceiling = min((box.top for box in skyline), default=0)
    for block in blocks:
        if block.id in boxes:
            continue
        parent = boxes.get(block.parent or "")
        wanted = parent.left + block.anchor if parent else start
        lefts = {start, *(b.left for b in skyline), *(b.right + GAP_X for b in skyline)}
        options = [
            (_floor(skyline, x, x + block.width, ceiling), x)
            for x in sorted(lefts)
            if x + block.width <= start + width
        ]
        y, x = min(options, key=lambda at: at[0] + sideways * abs(at[1] - wanted))
        if parent and block.continues:
            x = parent.left
            y = _floor(skyline, x, x + block.width, ceiling) - GAP_Y + _STRIP_GAP
        new = boxes[block.id] = _box(block, x, y)
        skyline = [new, *(b for b in skyline if b.left < new.left or b.right > new.right)]
    return boxes


def _floor(skyline: Iterable[Rect], left: float, right: float, ceiling: float) -> float:
    above = (b.bottom + GAP_Y for b in skyline if b.left - GAP_X < right and left < b.right + GAP_X)
    return max(above, default=ceiling)


def separate(
    blocks: Sequence[Block],
    wanted: Mapping[str, Point],
    first: str = "",
    earlier: Sequence[Block] = (),
) -> dict[str, Point]:
    """The places wanted, with blocks pushed right or down where they would touch.

    `earlier` has the sizes with which they stood there: a block stays beside or below another.
    """
    ends = {block.id: wanted[block.id][0] + block.width for block in earlier}
    boxes: dict[str, Rect] = {}
    for block in sorted(blocks, key=lambda block: (block.id != first, wanted[block.id][::-1])):
        box = _box(block, *wanted[block.id])
        while name := next((name for name, placed in boxes.items() if _touch(box, placed)), None):
            other = boxes[name]
            right, down = other.right + GAP_X - box.left, other.bottom + GAP_Y - box.top
            beside = wanted[block.id][0] >= ends[name] if earlier else right < down
            shift = (right, 0) if beside else (0, down)
            box = _box(block, box.left + shift[0], box.top + shift[1])
        boxes[block.id] = box
    return {block.id: (boxes[block.id].left, boxes[block.id].top) for block in blocks}


def _touch(one: Rect, other: Rect) -> bool:
    """A table may use up some of the gap before it moves its neighbour."""
    x, y = GAP_X * 2 // 3, GAP_Y * 2 // 3
    beside = one.right + x <= other.left or other.right + x <= one.left
    return not (beside or one.bottom + y <= other.top or other.bottom + y <= one.top)


def _box(block: Block, x: float, y: float) -> Rect:
    return Rect(x, y, x + block.width, y + block.height)
