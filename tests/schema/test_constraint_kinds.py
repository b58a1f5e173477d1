import operator
from itertools import combinations, product
from typing import get_args

import pytest

from ormcore.schema.constraints import Operator, RingKind
from ormcore.schema.constraints.operators import OUTCOMES, mirrored, negated
from ormcore.schema.constraints.rings import implied_properties, strongest_properties

PYTHON = {
    "=": operator.eq, "<>": operator.ne, "<": operator.lt,
    "<=": operator.le, ">": operator.gt, ">=": operator.ge,
}  # fmt: skip


@pytest.mark.parametrize("sign", get_args(Operator))
def test_operators_agree_with_python(sign):
    for a, b in product(range(2), repeat=2):
        holds = PYTHON[sign](a, b)
        assert (a - b in OUTCOMES[sign]) == holds
        assert PYTHON[negated(sign)](a, b) != holds
        assert PYTHON[mirrored(sign)](b, a) == holds


def properties_of(pairs):
    two = {(a, d) for a, b in pairs for c, d in pairs if b == c}
    longer = set(two)
    for _ in range(3):
        longer |= {(a, d) for a, b in longer for c, d in pairs if b == c}
    loops, mutual = {p for p in pairs if p[0] == p[1]}, {p for p in pairs if p[::-1] in pairs}
    holding = {
        "irreflexive": not loops,
        "reflexive": all((a, a) in pairs for a, _ in pairs),
        "purely_reflexive": loops == pairs,
        "symmetric": mutual == pairs,
        "asymmetric": not mutual,
        "antisymmetric": mutual == loops,
        "transitive": two <= pairs,
        "intransitive": not two & pairs,
        "strongly_intransitive": not longer & pairs,
        "acyclic": all(a != b for a, b in pairs | longer),
    }
    return {kind for kind, holds in holding.items() if holds}


def test_implied_ring_properties_hold_of_every_relation_on_three_things():
    every_pair = list(product(range(3), repeat=2))
    for size in range(len(every_pair) + 1):
        for pairs in combinations(every_pair, size):
            properties = properties_of(set(pairs))
            assert set(implied_properties(properties)) == properties, pairs


def test_the_strongest_ring_properties_say_the_same():
    for stated in combinations(get_args(RingKind), 2):
        strongest = strongest_properties(stated)
        assert set(implied_properties(strongest)) == set(implied_properties(stated))
