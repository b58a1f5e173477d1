"""The ring properties, and which of them follow from others."""

from collections.abc import Iterable
from typing import Literal

RingKind = Literal[
    "irreflexive", "reflexive", "purely_reflexive", "symmetric", "asymmetric", "antisymmetric",
    "transitive", "intransitive", "strongly_intransitive", "acyclic",
]  # fmt: skip

IMPLICATIONS: tuple[tuple[tuple[RingKind, ...], tuple[RingKind, ...]], ...] = (
    (("strongly_intransitive",), ("intransitive", "acyclic")),  # a cycle is a longer way round
    (("acyclic",), ("asymmetric",)),
    (("asymmetric",), ("irreflexive", "antisymmetric")),
    (("intransitive",), ("irreflexive",)),
    (("purely_reflexive",), ("reflexive", "symmetric", "antisymmetric", "transitive")),
    (("irreflexive", "antisymmetric"), ("asymmetric",)),
    (("irreflexive", "transitive"), ("acyclic",)),
)
"""A relation that has all the properties on the left has those on the right."""


def implied_properties(properties: Iterable[RingKind]) -> list[RingKind]:
    """The properties, and then all that follow from them.

    >>> implied_properties(["acyclic"])
    ['acyclic', 'asymmetric', 'irreflexive', 'antisymmetric']
    """
    found = list(dict.fromkeys(properties))
    for newest in found:
        for given, then in IMPLICATIONS:
            if newest in given and set(given) <= set(found):
                found += [kind for kind in then if kind not in found]
    return found


def strongest_properties(properties: Iterable[RingKind]) -> tuple[RingKind, ...]:
    """The properties that say the same, without any that follows from a single other.

    >>> strongest_properties(["irreflexive", "antisymmetric"])
    ('asymmetric',)
    """
    found = implied_properties(properties)
    weaker = {kind for stronger in found for kind in implied_properties([stronger])[1:]}
    return tuple(kind for kind in found if kind not in weaker)
