"""The symbols of ORM 2 for external constraints and ring constraints."""

from dataclasses import dataclass
from math import cos, radians, sin

from ormcore.diagram.drawing.marks import Mark, Outline, Stroke, circle
from ormcore.diagram.geometry import Point, around
from ormcore.diagram.layout.text import ColourRole

SIZE = 22
_RADIUS = SIZE / 2
Pairs = tuple[tuple[float, float], ...]


@dataclass(frozen=True, slots=True)
class _Glyph:
    """Coordinates are from the centre."""

    ring: tuple[float, float] | None = (SIZE, SIZE)  # the width and height of its round outline
    strokes: tuple[Pairs, ...] = ()
    dots: Pairs = ()
    hollow_dots: Pairs = ()
    dot_radius: float = 2.1


def _on_circle(radius: float, *degrees: float) -> Pairs:
    return tuple((radius * cos(radians(angle)), -radius * sin(radians(angle))) for angle in degrees)


_CROSS = (_on_circle(_RADIUS, 45, 225), _on_circle(_RADIUS, 135, 315))
_EQUALS = (((-5, -2.2), (5, -2.2)), ((-5, 2.2), (5, 2.2)))
_BOWL = tuple((x - 1.5, y - 1.8) for x, y in _on_circle(3.6, *range(90, 271, 30)))
_LOOP, _FLAT = (17, 17), (18, 12)
_CORNERS = ((0, -8), (-8.5, 6.5), (8.5, 6.5))
_TRIANGLE = (*_CORNERS, _CORNERS[0])
_ENDS = ((-9, 0), (9, 0))


def _barred(y: float) -> Pairs:
    """The stroke that says "not"."""
    return ((0, y - 3.5), (0, y + 3.5))


_GLYPHS = {
    "uniqueness": _Glyph(strokes=(_on_circle(_RADIUS, 0, 180),)),
    "identifier": _Glyph(strokes=(_on_circle(_RADIUS, 11, 169), _on_circle(_RADIUS, -11, 191))),
    "inclusive_or": _Glyph(dots=((0, 0),), dot_radius=4.5),
    "exclusion": _Glyph(strokes=_CROSS),
    "exclusive_or": _Glyph(strokes=_CROSS, dots=((0, 0),), dot_radius=4.5),
    "equality": _Glyph(strokes=_EQUALS),
    "subset": _Glyph(strokes=(((5, -5.4), *_BOWL, (5, 1.8)), ((-5, 5), (5, 5)))),
    "comparison": _Glyph(dots=_on_circle(_RADIUS, 0, 180)),
    "reflexive": _Glyph(_LOOP, dots=((-8.5, 0),)),
    "irreflexive": _Glyph(_LOOP, (((5, 0), (11, 0)),), ((-8.5, 0),)),
    "purely_reflexive": _Glyph(_LOOP, (((-3, -2), (4, -2)), ((-3, 2), (4, 2))), ((-8.5, 0),)),
    "symmetric": _Glyph(_FLAT, dots=_ENDS),
    "asymmetric": _Glyph(_FLAT, (_barred(6),), _ENDS),
    "antisymmetric": _Glyph(_FLAT, (_barred(6),), _ENDS[:1], _ENDS[1:]),
    "transitive": _Glyph(None, (_TRIANGLE,), _CORNERS),
    "intransitive": _Glyph(None, (_TRIANGLE, _barred(6.5)), _CORNERS),
    "strongly_intransitive": _Glyph(None, (_TRIANGLE, _barred(6.5)), (*_CORNERS, (4.25, -0.75))),
    "acyclic": _Glyph(_LOOP, (_barred(8),), _on_circle(8.5, 90, 210, 330)),
}


def glyph(symbol: str, centre: Point, colour: ColourRole) -> list[Mark]:
    """The marks of a constraint's symbol, centred on a point."""
    parts = _GLYPHS[symbol]
    marks: list[Mark] = []
    if parts.ring:
        marks.append(Outline(around(centre, *parts.ring), _RADIUS, colour))
    marks += [
        Stroke(tuple(centre.moved(*at) for at in stroke), colour, width=1.4)
        for stroke in parts.strokes
    ]
    marks += [circle(centre.moved(*at), parts.dot_radius, colour, filled=True) for at in parts.dots]
    return marks + [circle(centre.moved(*at), parts.dot_radius, colour) for at in parts.hollow_dots]
