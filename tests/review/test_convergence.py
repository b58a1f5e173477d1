"""From any wrong uniqueness and mandatory constraints, true answers lead to the intended ones."""

from itertools import combinations, product

import pytest

from ormcore.document import Document
from ormcore.prover.proofs import Prover
from ormcore.review.answers import contradictions
from ormcore.review.situations import profile_of
from ormcore.schema.cases import Case
from support.build import Build
from support.reviewing import EXHAUSTIVE, reviewed


def subsets(items):
    return [each for size in range(len(items) + 1) for each in combinations(items, size)]


def key_sets(arity):
    """Every set of keys of which none contains another."""
    keys = [set(each) for each in subsets("012"[:arity]) if each]
    sets = (s for s in subsets(keys) if s and not any(a < b for a in s for b in s))
    return [" ".join("".join(sorted(key)) for key in each) for each in sets]


def patterns(arity):
    return list(product(key_sets(arity), ("".join(each) for each in subsets("012"[:arity]))))


def schema_of(players, pattern):
    build = Build()
    for each in dict.fromkeys(players):
        build.entity(each)
    return build.fact("f", *players, unique=pattern[0], mandatory=pattern[1]).done()


def pattern_of(schema):
    """The roles that two facts can agree on, and those that every instance plays.

    Where one type plays several roles, counting can make a role unique or mandatory. Nobody is
    asked about it then, so two schemas are compared by what they allow.
    """
    roles, prover = schema.facts["f"].role_ids, Prover(schema)
    free = [s for s in subsets(roles) if s and not any(key <= set(s) for key in schema.keys("f"))]
    repeats = {frozenset(s) for s in free if not prover.is_ruled_out(Case("f", "repeat", s))}
    always = {role for role in roles if prover.is_ruled_out(Case("f", "absent", (role,)))}
    return repeats, always | {role for role in roles if schema.is_mandatory(role)}


def assert_converges(players, wrong, intended):
    target = schema_of(players, intended)
    repeats, mandatory = pattern_of(target)

    def can_happen(situation):
        if situation.kind == "repeat":
            return not situation.subjects or frozenset(situation.subjects) in repeats
        profile = profile_of(situation)
        return profile is None or mandatory.isdisjoint(profile.absent)

    document = reviewed(Document(schema_of(players, wrong)), can_happen)
    assert pattern_of(document.schema) == (repeats, mandatory), (wrong, intended)
    if len(set(players)) == len(players):
        assert set(document.schema.keys("f")) == set(target.keys("f")), (wrong, intended)
    assert {each.kind for each in document.schema.constraints} <= {"uniqueness", "mandatory"}
    return document


def test_the_patterns_are_all_there():
    assert (len(patterns(2)), len(patterns(3))) == (16, 144)


@pytest.mark.parametrize("intended", patterns(2), ids=str)
def test_binary_from_every_start(intended):
    for wrong in [*patterns(2), ("", "")]:
        assert not contradictions(assert_converges("AB", wrong, intended))


@pytest.mark.parametrize("intended", patterns(2), ids=str)
def test_ring(intended):
    for wrong in patterns(2) if EXHAUSTIVE else [("01", ""), ("0 1", "01")]:
        assert_converges("AA", wrong, intended)


@pytest.mark.parametrize("keys", key_sets(3))
def test_ternary(keys):
    """A third of the pairs of key sets, mandatory roles in rotation; the long profile, all."""
    totals = ["".join(each) for each in subsets("012")]
    for at, wrong_keys in list(enumerate(key_sets(3)))[:: 1 if EXHAUSTIVE else 3]:
        rotation = [(totals[(at // 8 + 3 * at + len(keys)) % 8], totals[at % 8])]
        for wrong, intended in product(totals, totals) if EXHAUSTIVE else rotation:
            assert_converges("ABC", (wrong_keys, wrong), (keys, intended))


@pytest.mark.parametrize("players", ["AAB", "AAA"])
def test_ternary_with_a_player_in_several_roles(players):
    for at, intended in list(enumerate(patterns(3)))[:: 1 if EXHAUSTIVE else 59]:
        assert_converges(players, patterns(3)[-1 - at], intended)
