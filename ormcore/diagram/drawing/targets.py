"""A finished drawing, and its targets: the things in it that can be pointed at."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from ormcore.diagram.drawing.marks import Mark
from ormcore.diagram.geometry import Point, Rect
from ormcore.language.constraints import verbalize_constraint
from ormcore.language.examples import fact_rules
from ormcore.language.readings import fact_phrase
from ormcore.schema.constraints import subjects_of
from ormcore.schema.model import Schema


@dataclass(frozen=True, slots=True)
class Target:
    """A part of the diagram that the mouse or the keyboard can point at."""

    kind: Literal["type", "fact", "role", "constraint"]
    ids: tuple[str, ...]  # one, but for the two constraints of an exclusive-or
    rect: Rect


def target_at(targets: Sequence[Target], point: Point) -> Target | None:
    """The innermost target at a point."""
    return next(
        (target for target in reversed(targets) if target.rect.grown(0.01).holds(point)), None
    )


def target_towards(targets: Sequence[Target], start: Target, direction: Point) -> Target:
    """The nearest target in a direction, preferring one straight ahead; the start if none is."""

    def offsets(target: Target) -> tuple[float, float]:
        (x, y), (x0, y0) = target.rect.centre, start.rect.centre
        dx, dy = x - x0, y - y0
        return dx * direction.x + dy * direction.y, abs(dx * direction.y - dy * direction.x)

    ahead = (other for other in targets if offsets(other)[0] > 1)
    return min(ahead, key=lambda other: offsets(other)[0] + 2 * offsets(other)[1], default=start)


def subject_of(schema: Schema, target: Target) -> str:
    """The object type or fact type that a click on a target selects."""
    subject = target.ids[0]
    if target.kind == "constraint":
        subject = subjects_of(schema.constraint[subject])[0]
    if subject in schema.subtyping:
        return schema.subtyping[subject].supertype
    return schema.fact_of[subject].id if subject in schema.fact_of else subject


def described(schema: Schema, target: Target) -> list[str]:
    """A heading for a target, and its constraints as sentences."""
    subject = subject_of(schema, target)
    if target.kind == "constraint":
        return [verbalize_constraint(schema, schema.constraint[key]) for key in target.ids]
    if target.kind == "type":
        kind = f"{schema.name_of(subject)} ({schema.types[subject].kind} type)"
        return [kind, *(verbalize_constraint(schema, c) for c in schema.constraints_on(subject))]
    heading = fact_phrase(schema, subject)
    if target.kind == "role":
        role = schema.roles[target.ids[0]]
        player = schema.name_of(role.player) if role.player else "No player"
        heading = f"{player}{f' [{role.name}]' * bool(role.name)} in “{heading}”"
    return [heading, *fact_rules(schema, subject)]


@dataclass(frozen=True, slots=True)
class Drawing:
    """A laid-out diagram, independent of the toolkit that paints it."""

    marks: tuple[Mark, ...]  # from the bottom layer up
    targets: tuple[Target, ...]  # the centre first; one that lies within another comes after it
    paths: dict[str, list[Point]]  # the line of each role and subtyping
    bounds: Rect
