"""NORMA's names for the ring constraints and their combinations, which FBM files use too."""

import re
from collections.abc import Iterable
from typing import get_args

from ormcore.schema.constraints import RingKind
from ormcore.schema.constraints.rings import implied_properties

_KINDS: dict[str, RingKind] = {kind.title().replace("_", ""): kind for kind in get_args(RingKind)}
_WORD = re.compile("PurelyReflexive|StronglyIntransitive|[A-Z][a-z]*")
_COMBINED = (
    "AcyclicTransitive", "AcyclicIntransitive", "AcyclicStronglyIntransitive",
    "AsymmetricIntransitive", "AsymmetricStronglyIntransitive", "ReflexiveSymmetric",
    "ReflexiveAntisymmetric", "ReflexiveTransitive", "ReflexiveTransitiveAntisymmetric",
    "SymmetricTransitive", "SymmetricIrreflexive", "SymmetricIntransitive",
    "SymmetricStronglyIntransitive", "TransitiveIrreflexive", "TransitiveAntisymmetric",
    "TransitiveAsymmetric",
)  # fmt: skip


def ring_properties(name: str) -> tuple[RingKind, ...]:
    """The properties of a ring type; none if it is undefined or unknown."""
    words = _WORD.findall(name)
    return tuple(_KINDS[word] for word in words) if all(w in _KINDS for w in words) else ()


def ring_type(properties: Iterable[RingKind]) -> str | None:
    """The ring type with just these properties, or else one that says the same, if there is one."""
    stated = set(properties)
    wanted = set(implied_properties(stated))
    names = (*_KINDS, *_COMBINED)
    same = [name for name in names if set(implied_properties(ring_properties(name))) == wanted]
    return min(same, key=lambda name: set(ring_properties(name)) != stated, default=None)
