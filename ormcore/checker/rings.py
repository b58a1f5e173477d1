"""The ring properties, each as a search for the pairs that break it."""

from collections.abc import Iterator, Sequence
from typing import assert_never

from ormcore.schema.constraints import RingKind
from ormcore.schema.population import Row


def ring_breaches(kind: RingKind, pairs: Sequence[Row]) -> Iterator[tuple[Row, ...]]:
    """Each group of pairs that breaks a property.

    >>> list(ring_breaches("asymmetric", [("a", "b"), ("b", "a"), ("b", "c")]))
    [(('a', 'b'), ('b', 'a'))]
    """
    after: dict[str, list[str]] = {}
    for a, b in pairs:
        after.setdefault(a, []).append(b)
    seen: set[frozenset[Row]] = set()
    for a, b in pairs:
        for group in _breaches_from(kind, a, b, after):
            if frozenset(group) not in seen:
                seen.add(frozenset(group))
                yield tuple(dict.fromkeys(group))


def _breaches_from(kind: RingKind, a: str, b: str, after: dict[str, list[str]]) -> list[list[Row]]:
    from_a, from_b = after[a], after.get(b, [])
    match kind:
        case "irreflexive":
            return [[(a, b)]] if a == b else []
        case "purely_reflexive":
            return [[(a, b)]] if a != b else []
        case "reflexive":
            return [[(a, b)]] if a not in from_a else []
        case "symmetric":
            return [[(a, b)]] if a not in from_b else []
        case "asymmetric":
            return [[(a, b), (b, a)]] if a in from_b else []
        case "antisymmetric":
            return [[(a, b), (b, a)]] if a in from_b and a != b else []
        case "transitive":
            return [[(a, b), (b, c)] for c in from_b if c not in from_a]
        case "intransitive":
            return [[(a, b), (b, c), (a, c)] for c in from_b if c in from_a]
        case "strongly_intransitive":
            paths = _paths_from(b, after)
            return [[(a, b), *paths[c], (a, c)] for c in from_a if c in paths]
        case "acyclic":
            back = [] if a == b else _paths_from(b, after).get(a)
            return [] if back is None else [[(a, b), *back]]
        case _:
            assert_never(kind)


def _paths_from(start: str, after: dict[str, list[str]]) -> dict[str, list[Row]]:
    """A shortest path of one pair or more to each instance that has one."""
    paths: dict[str, list[Row]] = {}
    queue: list[tuple[str, list[Row]]] = [(start, [])]
    for here, path in queue:
        for there in after.get(here, []):
            if there not in paths:
                paths[there] = [*path, (here, there)]
                queue.append((there, paths[there]))
    return paths
