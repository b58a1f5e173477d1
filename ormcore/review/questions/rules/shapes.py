"""The small shapes in a ring fact type, and the ring properties that forbid them."""

from collections.abc import Iterable
from dataclasses import dataclass

from ormcore.schema.constraints import RingKind
from ormcore.schema.constraints.rings import implied_properties, strongest_properties
from ormcore.schema.situation_kinds import ShapeName

Pair = tuple[int, int]


@dataclass(frozen=True, slots=True)
class Shape:
    """Pairs among distinct, numbered instances."""

    pairs: tuple[Pair, ...]
    forbidden_by: RingKind  # the weakest property that does so
    lacking: Pair | None = None


SHAPES: dict[ShapeName, Shape] = {
    "loop": Shape(((0, 0),), "irreflexive"),
    "mutual": Shape(((0, 1), (1, 0)), "antisymmetric"),
    "cycle": Shape(((0, 1), (1, 2), (2, 0)), "acyclic"),
    "shortcut": Shape(((0, 1), (1, 2), (0, 2)), "intransitive"),
    "long shortcut": Shape(((0, 1), (1, 2), (2, 3), (0, 3)), "strongly_intransitive"),
    "one way": Shape(((0, 1),), "symmetric", lacking=(1, 0)),
    "no shortcut": Shape(((0, 1), (1, 2)), "transitive", lacking=(0, 2)),
    "no loop": Shape(((0, 1),), "reflexive", lacking=(0, 0)),
    "other": Shape(((0, 1),), "purely_reflexive"),
}


def forbids(properties: Iterable[RingKind], shape: ShapeName) -> bool:
    """Whether ring properties rule a shape out."""
    every = implied_properties(properties)
    return SHAPES[shape].forbidden_by in every or ("purely_reflexive" in every and shape != "loop")


def admitting(properties: Iterable[RingKind], shape: ShapeName) -> tuple[RingKind, ...]:
    """As much of the properties as holds with a shape allowed.

    >>> admitting(["acyclic"], "cycle")
    ('asymmetric',)
    """
    kept: list[RingKind] = []
    for kind in implied_properties(p for p in properties if p != "purely_reflexive"):
        kept += [] if forbids([*kept, kind], shape) else [kind]
    return strongest_properties(kept)


def worth_asking(properties: Iterable[RingKind]) -> list[ShapeName]:
    """The shapes that the properties allow, and that a further property could forbid."""
    every = implied_properties(properties)
    telling: dict[ShapeName, bool] = {
        "loop": True,
        "mutual": True,
        "one way": "antisymmetric" not in every,
        "cycle": "symmetric" not in every,
        "shortcut": "transitive" not in every,
        "no shortcut": "intransitive" not in every,
        "no loop": "irreflexive" not in every,
        "long shortcut": {"intransitive", "acyclic"} <= set(every),
    }
    return [shape for shape in telling if telling[shape] and not forbids(every, shape)]
