"""The prover against brute force, on the uniqueness and mandatory patterns of one fact type."""

from typing import get_args

import pytest

from ormcore.prover.proofs import Prover
from ormcore.schema.cases import significant_cases
from ormcore.schema.constraints import Frequency, Ring, RingKind
from support.brute_force import examples_of, populations
from support.patterns import EXHAUSTIVE, patterns

EVERY = 1 if EXHAUSTIVE else 23


def assert_decided_rightly(schema, solve, rows_for_a_witness):
    prover, cases = Prover(schema), significant_cases(schema)
    proved = [case for case in cases if prover.rule_out(case, solve=False)]
    left = [case for case in cases if case not in proved]
    shown = examples_of(schema, left, populations(schema, 4, rows_for_a_witness))
    unsettled = [case for case in left if case not in shown]
    proved += [case for case in unsettled if solve and prover.rule_out(case, solve=True)]
    assert len(proved) + len(shown) == len(cases), (
        schema.constraints,
        schema.object_types,
        unsettled,
    )
    binary = len(schema.roles) == 2
    assert not examples_of(schema, proved, populations(schema, *((4, 4) if binary else (2, 3))))


@pytest.mark.parametrize("players", ["AB", "AA"])
def test_every_binary_case_is_shown_or_ruled_out_without_the_solver(players):
    for build in list(patterns(players))[:: 1 if EVERY == 1 or players == "AA" else 5]:
        assert_decided_rightly(build.done(), solve=False, rows_for_a_witness=4)


@pytest.mark.parametrize("players", ["ABC", "AAB", "AAA"])
def test_every_ternary_case_is_shown_or_ruled_out_without_the_solver(players):
    for build in list(patterns(players))[:: EVERY if players != "ABC" or EVERY == 1 else 149]:
        assert_decided_rightly(build.done(), solve=False, rows_for_a_witness=4)


@pytest.mark.parametrize("kind", get_args(RingKind))
def test_every_case_of_a_ring_constraint_is_shown_or_ruled_out(kind):
    for build in list(patterns("AA"))[:: 1 if EVERY == 1 else 7]:
        schema = build.add(Ring, roles=("f.0", "f.1"), properties=(kind,)).done()
        assert_decided_rightly(schema, solve=True, rows_for_a_witness=6)


@pytest.mark.parametrize("players", ["AB", "AA"])
@pytest.mark.parametrize(("low", "high"), [(1, 2), (1, 3), (2, 2), (2, 3)])
def test_no_case_of_a_frequency_is_wrongly_ruled_out(players, low, high):
    for build in list(patterns(players))[:: 1 if EVERY == 1 else 9]:
        schema = build.add(Frequency, roles=("f.0",), low=low, high=high).done()
        prover = Prover(schema)
        proved = [case for case in significant_cases(schema) if prover.rule_out(case, solve=False)]
        assert not examples_of(schema, proved, populations(schema, most=3, max_rows=6))
