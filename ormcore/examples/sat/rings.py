"""Ring properties as terms."""

from collections.abc import Iterator
from itertools import product

from ormcore.examples.sat.formula import FALSE, Formula, Term
from ormcore.schema.constraints import RingKind
from ormcore.schema.population import Row

Pairs = dict[Row, Term]


def ring_term(formula: Formula, kind: RingKind, pairs: Pairs) -> Term:
    """The term that is true exactly when some pairs have a ring property."""
    return formula.all(formula.implies(*demand) for demand in _demands(formula, kind, pairs))


def _demands(formula: Formula, kind: RingKind, pairs: Pairs) -> Iterator[tuple[Term, Term]]:
    """Pairs of a condition and what must then hold."""
    if kind in ("transitive", "intransitive", "strongly_intransitive"):
        onward = _closure(formula, pairs) if kind == "strongly_intransitive" else pairs
        for ends, longer in _composed(formula, pairs, onward).items():
            direct = pairs.get(ends, FALSE)
            yield longer, direct if kind == "transitive" else -direct
    elif kind == "acyclic":
        yield from ((term, FALSE) for (a, b), term in _closure(formula, pairs).items() if a == b)
    else:
        for (a, b), term in pairs.items():
            back = pairs.get((b, a), FALSE)
            if kind == "reflexive":
                yield term, pairs.get((a, a), FALSE)
            elif kind == "symmetric":
                yield term, back
            elif kind == "asymmetric" or (kind == "antisymmetric" and a != b):
                yield term, -back
            elif kind == ("irreflexive" if a == b else "purely_reflexive"):
                yield term, FALSE


def _composed(formula: Formula, first: Pairs, second: Pairs) -> Pairs:
    ways: dict[Row, list[Term]] = {}
    for ((a, b), one), ((c, d), other) in product(first.items(), second.items()):
        if b == c:
            ways.setdefault((a, d), []).append(formula.both(one, other))
    return {ends: formula.any(terms) for ends, terms in ways.items()}


def _closure(formula: Formula, pairs: Pairs) -> Pairs:
    """Warshall's transitive closure, which is exact whether it is asserted or denied."""
    keys = list(dict.fromkeys(key for pair in pairs for key in pair))
    paths = {ends: pairs.get(ends, FALSE) for ends in product(keys, repeat=2)}
    for via in keys:
        paths = {
            (a, b): formula.any([term, formula.both(paths[a, via], paths[via, b])])
            for (a, b), term in paths.items()
        }
    return paths
