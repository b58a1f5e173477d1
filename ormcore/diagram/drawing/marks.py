"""Marks: the few drawing primitives, free of any toolkit, of which a diagram is made."""

from dataclasses import dataclass
from typing import Literal

from ormcore.diagram.geometry import Point, Rect, around
from ormcore.diagram.layout.text import ColourRole, Line, TextBlock

Dash = Literal["solid", "dashed", "dotted"]


@dataclass(frozen=True, slots=True)
class Outline:
    """A rectangle with round corners. Half its height as the radius makes it a circle."""

    rect: Rect
    radius: float
    colour: ColourRole
    filled: bool = False  # with its colour, or else with the colour of the page
    dash: Dash = "solid"
    subject: str = ""  # the type or fact type whose selection lights it


@dataclass(frozen=True, slots=True)
class Stroke:
    """A line through some points, or a filled polygon."""

    points: tuple[Point, ...]
    colour: ColourRole
    dash: Dash = "solid"
    width: float = 1.2
    filled: bool = False
    smooth: bool = False  # whether its bends are rounded


@dataclass(frozen=True, slots=True)
class Text:
    """One line of text in its rectangle."""

    rect: Rect
    line: Line


Mark = Outline | Stroke | Text


def circle(centre: Point, radius: float, colour: ColourRole, filled: bool = False) -> Outline:
    return Outline(around(centre, 2 * radius, 2 * radius), radius, colour, filled)


def written(centre: Point, caption: TextBlock) -> list[Mark]:
    """The lines of a caption, centred on a point."""
    y = centre.y - sum(line.height for line in caption) / 2
    marks: list[Mark] = []
    for line in caption:
        marks.append(
            Text(around(Point(centre.x, y + line.height / 2), line.width, line.height), line)
        )
        y += line.height
    return marks


def with_arrowhead(path: list[Point], colour: ColourRole, dash: Dash, width: float) -> list[Mark]:
    """The marks of a path that ends in an arrowhead."""
    tip = path[-1]
    size = 6 + 2 * width
    base = tip.towards(path[-2], size)
    dx, dy = (base.y - tip.y) * 0.42, (tip.x - base.x) * 0.42
    head = Stroke((tip, base.moved(dx, dy), base.moved(-dx, -dy)), colour, filled=True)
    return [Stroke((*path[:-1], base), colour, dash, width, smooth=True), head]
