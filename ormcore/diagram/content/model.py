"""What a diagram says, before any of it has a place."""

from dataclasses import dataclass
from typing import Literal

from ormcore.diagram.geometry import Point
from ormcore.diagram.layout.text import TextBlock

PANEL, SLIDE = 3.4, 16 / 9
"""The width over the height of the room that a diagram is laid out for."""


@dataclass(frozen=True, slots=True)
class Box:
    """A role box."""

    role: str
    player: str | None  # the id of the player's shape
    mandatory: Literal["no", "stated", "implied", "deontic"]
    name: TextBlock = ()


@dataclass(frozen=True, slots=True)
class Key:
    """An internal uniqueness constraint."""

    roles: tuple[str, ...]
    preferred: bool = False
    deontic: bool = False


@dataclass(frozen=True, slots=True)
class TypeShape:
    """An entity type or a value type."""

    id: str  # that of the type, except in a copy
    type: str
    name: TextBlock
    is_value: bool = False
    limits: TextBlock = ()  # its value and cardinality constraints


@dataclass(frozen=True, slots=True)
class FactShape:
    """A fact type. If it is objectified, the shape stands for the object type too."""

    id: str
    boxes: tuple[Box, ...]  # in the order of its first reading
    keys: tuple[Key, ...]
    reading: TextBlock
    reading_leftwards: TextBlock  # for when the boxes are drawn in reverse
    reading_upwards: TextBlock
    nesting: TypeShape | None = None


Shape = TypeShape | FactShape


@dataclass(frozen=True, slots=True)
class Arrow:
    """A subtype arrow."""

    id: str
    subtype: str  # the ids of two shapes
    supertype: str
    identifies: bool


@dataclass(frozen=True, slots=True)
class ConstraintShape:
    """A constraint that stands apart from the boxes, tied to them by dashed lines."""

    constraints: tuple[str, ...]  # two for an exclusive-or
    symbols: tuple[str, ...]  # names of glyphs, side by side
    caption: TextBlock  # inside the glyph, or alone
    sequences: tuple[tuple[str, ...], ...]  # of roles, subtypings or objectified fact types
    points_to_last: bool = False
    deontic: bool = False


@dataclass(frozen=True, slots=True)
class Content:
    """The shapes, arrows and constraints of one diagram."""

    shapes: tuple[Shape, ...]  # the centre first
    arrows: tuple[Arrow, ...]
    constraints: tuple[ConstraintShape, ...]
    repeated: frozenset[str] = frozenset()  # the object types that are drawn more than once
    aspect: float = PANEL
    places: tuple[tuple[str, Point], ...] = ()  # of shapes and constraints, on an author's page

    @property
    def facts(self) -> list[FactShape]:
        return [shape for shape in self.shapes if isinstance(shape, FactShape)]
