"""Where a constraint's dashed line may meet role boxes or a subtype arrow."""

from collections.abc import Mapping, Sequence
from itertools import groupby, pairwise
from math import dist, sqrt
from typing import NamedTuple

from ormcore.diagram.geometry import ORIGIN, Point, around, union
from ormcore.diagram.layout.figures import CORNER, Figure

_LEFT, _RIGHT, _UP, _DOWN = Point(-1, 0), Point(1, 0), Point(0, -1), Point(0, 1)
_HEADROOM = 8  # a caption nearer than this leaves a line no way out


class Anchor(NamedTuple):
    """A point at which a dashed line may end."""

    point: Point
    outward: Point  # the unit vector in which the line should leave
    owner: str
    brace: tuple[Point, ...] = ()  # a stroke along three or more boxes, which have no one joint


AnchorGroup = list[Anchor]
"""The anchors of one arrow or of one run of neighbouring boxes. Any one of them will do."""


def anchor_groups(
    ends: Sequence[str], figure_of: Mapping[str, Figure], paths: Mapping[str, list[Point]]
) -> list[AnchorGroup]:
    """The groups of some subtypings, roles and objectified fact types."""
    groups = [_on_arrow(end, paths[end]) for end in ends if end not in figure_of]
    figures = {figure_of[end].shape.id: figure_of[end] for end in ends if end in figure_of}
    for fact, figure in figures.items():
        runs = groupby(figure.boxes, key=lambda role: role in ends)
        groups += [_on_boxes(figure, list(run)) for chosen, run in runs if chosen]
        if fact in ends:
            groups.append(_on_frame(figure))
    return groups


def _on_boxes(figure: Figure, run: list[str]) -> AnchorGroup:
    """One box is met in the middle of a free side, and two at their joint."""
    span, roles = union(figure.boxes[role] for role in run), list(figure.boxes)
    sideways, upright = [_LEFT, _RIGHT], [_UP, _DOWN]
    across, along = (sideways, upright) if figure.bar_side else (upright, sideways)
    if len(run) > 2:  # a brace beside the uniqueness bars would look like one of them
        across = [Point(-figure.bar_side, 0) if figure.bar_side else _DOWN]
    outer = (end for end, role in zip(along, (roles[0], roles[-1]), strict=True) if [role] == run)
    taken = {figure.ports.get((role, True)) for role in run}
    group: AnchorGroup = []
    for outward in (*across, *outer):
        point = span.centre.moved(outward.x * span.width / 2, outward.y * span.height / 2)
        half = (abs(outward.y) * span.width / 2, abs(outward.x) * span.height / 2)
        brace = (point.moved(-half[0], -half[1]), point.moved(*half)) if len(run) > 2 else ()
        aside = point.moved(-5.5 * abs(outward.y), -5.5 * abs(outward.x))
        group.append(Anchor(aside if point in taken else point, outward, figure.shape.id, brace))
    return [anchor for anchor in group if _has_headroom(figure, anchor)] or group


def _has_headroom(figure: Figure, anchor: Anchor) -> bool:
    ahead = anchor.point.moved(anchor.outward.x * _HEADROOM, anchor.outward.y * _HEADROOM)
    return not any(rect.holds(ahead) for rect, _ in figure.captions)


def _on_frame(figure: Figure) -> AnchorGroup:
    """The middles of the frame's round corners."""
    corners = figure.body.grown(-CORNER * (1 - sqrt(0.5))).corners
    diagonals = around(ORIGIN, sqrt(2), sqrt(2)).corners
    return [Anchor(*corner, figure.shape.id) for corner in zip(corners, diagonals, strict=True)]


def _on_arrow(arrow: str, path: list[Point]) -> AnchorGroup:
    start, end = max(pairwise(path), key=lambda segment: dist(*segment))
    span = dist(start, end)
    across = Point((start.y - end.y) / span, (end.x - start.x) / span)
    return [
        Anchor(start.towards(end, span * share), Point(across.x * sign, across.y * sign), arrow)
        for share in (0.2, 0.35, 0.5)
        for sign in (1, -1)
    ]
