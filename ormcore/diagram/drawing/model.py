"""A finished diagram: the marks to paint, and the things that can be pointed at."""

from dataclasses import dataclass

from ormcore.diagram.drawing.marks import Mark
from ormcore.diagram.drawing.targets import Target
from ormcore.diagram.geometry import Point, Rect


@dataclass(frozen=True, slots=True)
class Drawing:
    """A laid-out diagram, independent of the toolkit that paints it."""

    marks: tuple[Mark, ...]  # from the bottom layer up
    targets: tuple[Target, ...]  # the centre first; one that lies within another comes after it
    paths: dict[str, list[Point]]  # the line of each role and subtyping
    bounds: Rect
