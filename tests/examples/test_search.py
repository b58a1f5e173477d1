from itertools import combinations

from ormcore.examples.sat.formula import Formula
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
