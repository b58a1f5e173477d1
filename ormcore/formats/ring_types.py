"""NORMA's names for the ring constraints and their combinations, which FBM files use too."""

import re
from collections.abc import Iterable
from typing import get_args

from ormcore.schema.constraints import RingKind
from ormcore.schema.model import reachable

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
_IMPLIES: dict[RingKind, tuple[RingKind, ...]] = {
    "acyclic": ("asymmetric",),
    "asymmetric": ("irreflexive", "antisymmetric"),
    "strongly_intransitive": ("intransitive",),
    "intransitive": ("irreflexive",),
    "purely_reflexive": ("reflexive", "symmetric", "antisymmetric", "transitive"),
}


def ring_properties(name: str) -> tuple[RingKind, ...]:
    """The properties of a ring type; none if it is undefined or unknown."""
    words = _WORD.findall(name)
    return tuple(_KINDS[word] for word in words) if all(w in _KINDS for w in words) else ()


def ring_type(properties: Iterable[RingKind]) -> str | None:
    """The ring type that says the same as these properties, if NORMA has one."""
    wanted = _entailed(properties)
    names = (*_KINDS, *_COMBINED)
    return next((name for name in names if _entailed(ring_properties(name)) == wanted), None)


def _entailed(properties: Iterable[RingKind]) -> set[RingKind]:
    found = set(reachable(properties, lambda kind: _IMPLIES.get(kind, ())))
    return found | {"asymmetric"} if found >= {"irreflexive", "antisymmetric"} else found
