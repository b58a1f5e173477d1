"""The small shapes in a ring fact type, and the ring properties that forbid them."""

from collections.abc import Iterable
from dataclasses import dataclass

from ormcore.schema.constraints import RingKind
from ormcore.schema.model import reachable

Pair = tuple[int, int]


@dataclass(frozen=True, slots=True)
class Shape:
    """Pairs among distinct, numbered instances."""

    pairs: tuple[Pair, ...]
    forbidden_by: RingKind  # the weakest property that does so
    lacking: Pair | None = None


SHAPES = {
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
_IMPLIES: dict[RingKind, tuple[RingKind, ...]] = {
    "strongly_intransitive": ("intransitive", "acyclic"),
    "acyclic": ("asymmetric",),
    "asymmetric": ("irreflexive", "antisymmetric"),
    "intransitive": ("irreflexive",),
}


def implied(properties: Iterable[RingKind]) -> list[RingKind]:
    """The properties, with all that follow from them."""
    found = reachable(properties, lambda each: _IMPLIES.get(each, ()))
    both = "irreflexive" in found and "antisymmetric" in found
    return [*found, "asymmetric"] if both and "asymmetric" not in found else found


def strongest(properties: Iterable[RingKind]) -> tuple[RingKind, ...]:
    """The fewest properties that say the same.

    >>> strongest(["irreflexive", "antisymmetric"])
    ('asymmetric',)
    """
    every = implied(properties)
    weaker = {each for one in every for each in _IMPLIES.get(one, ())}
    return tuple(each for each in every if each not in weaker)


def forbids(properties: Iterable[RingKind], shape: str) -> bool:
    every = implied(properties)
    return SHAPES[shape].forbidden_by in every or ("purely_reflexive" in every and shape != "loop")


def admitting(properties: Iterable[RingKind], shape: str) -> tuple[RingKind, ...]:
    """As much of the properties as holds with a shape allowed.

    >>> admitting(["acyclic"], "cycle")
    ('asymmetric',)
    """
    return strongest(each for each in implied(properties) if not forbids([each], shape))


def worth_asking(properties: Iterable[RingKind]) -> list[str]:
    """The allowed shapes that a modeller most often forgets to forbid.

    A shape waits until "Can't happen" would forbid no smaller shape along with it.
    """
    every = implied(properties)
    shapes = ["loop", "mutual"]
    shapes += [] if "antisymmetric" in every else ["one way"]
    shapes += ["cycle"] if "asymmetric" in every else []
    shapes += ["shortcut"] if "irreflexive" in every and "transitive" not in every else []
    return [shape for shape in shapes if not forbids(every, shape)]
