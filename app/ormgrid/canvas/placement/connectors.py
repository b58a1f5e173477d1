"""The quiet lines that join each column to its table, and each strip to the next."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from itertools import pairwise

from ormcore.diagram.geometry import Rect
from ormgrid.canvas.placement.lanes import LANE_Y, Lanes, straightened
from ormgrid.canvas.placement.tables import Block, Point

_LANDING = 40  # from a table's left edge
_CLEAR = 5
_SHIFTS = (0, 4, -4, 8)  # keep connectors that share a lane apart


class Connectors:
    """The courses of the connectors between strips that stand in these frames."""

    def __init__(self, blocks: Sequence[Block], frames: Mapping[str, Rect]) -> None:
        self._frames = frames
        self._turn = {block.id: at for at, block in enumerate(blocks)}

    @cached_property
    def _lanes(self) -> Lanes:
        return Lanes(list(self._frames.values()))

    def course(self, block: Block, avoiding: bool = True) -> list[Point]:
        """The corners of the line from a block's parent to it: round other tables, or direct."""
        home, away = self._frames[block.parent or ""], self._frames[block.id]
        shift = _SHIFTS[self._turn[block.id] % len(_SHIFTS)]
        x, end = home.left + (block.anchor or _LANDING), (away.left + _LANDING, away.top)
        downward = away.top - LANE_Y > home.bottom
        start = (x, home.bottom if downward else home.top)
        lane = home.bottom + LANE_Y if downward else home.top - LANE_Y
        above = away.top - LANE_Y
        for y in (
            (above - 4 - shift, lane + shift)
            if downward
            else (min(lane, above) - shift, min(lane, above) + 4)
        ):
            direct = straightened([start, (x, y), (end[0], y), end])
            if not avoiding or not _crosses(direct, self._frames.values()):
                return direct
        way = self._lanes.way((x, lane), (end[0], above))
        if not way:
            return direct
        way = [(wx + shift, wy - shift) for wx, wy in way]
        return straightened([start, (x, way[0][1]), *way, (end[0], way[-1][1]), end])


def _crosses(course: Sequence[Point], frames: Iterable[Rect]) -> bool:
    """Whether a line enters a table, or runs close along an edge."""
    legs = [
        Rect(min(x1, x2), y1 - _CLEAR, max(x1, x2), y1 + _CLEAR)
        if y1 == y2
        else Rect(x1 - _CLEAR, min(y1, y2), x1 + _CLEAR, max(y1, y2))
        for (x1, y1), (x2, y2) in pairwise(course)
    ]
    return any(leg.overlaps(frame) for frame in frames for leg in legs)
