from itertools import combinations

import pytest

from ormcore.examples.sat.formula import TRUE, Formula, TooHard
from ormcore.examples.sat.relations import Slot, join
from ormcore.examples.sat.search import THOROUGH, SatSearch
from ormcore.progress import silent


def test_a_hard_question_ends_with_its_budget():
    formula, holes = Formula(), 11
    pigeons = [[formula.variable() for _ in range(holes)] for _ in range(holes + 1)]
    for places in pigeons:
        formula.require(*places)
    for hole in zip(*pigeons, strict=True):
        for one, other in combinations(hole, 2):
            formula.require(-one, -other)
    search = SatSearch(formula, silent)
    assert search.ask([]) is None
    tries = 2  # from the likely values, then from none
    assert search._solver.accum_stats()["conflicts"] <= 1.05 * tries * THOROUGH.conflicts


def test_a_join_too_large_to_encode_is_refused_before_it_is_begun():
    slots = [Slot(TRUE, ({str(at): TRUE},)) for at in range(2000)]
    with pytest.raises(TooHard):
        join(Formula(), slots, slots, [(0, 0)])
