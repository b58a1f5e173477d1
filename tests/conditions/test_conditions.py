"""The normal forms of a condition, held against its truth table."""

from itertools import product

from hypothesis import given
from hypothesis import strategies as st

from ormcore.schema.constraints import Compares, Has, Not
from ormcore.schema.constraints import conditions as logic
from support.strategies import conditions

TESTS = [Has(subject=name) for name in "abc"]
WORLDS = [dict(zip(TESTS, truths, strict=True)) for truths in product((False, True), repeat=3)]
trees = conditions(conditions(st.sampled_from(TESTS)))


def is_true(condition, world):
    if condition.kind == "has":
        return world[condition]
    if condition.kind == "not":
        return not is_true(condition.part, world)
    return (all if condition.kind == "all" else any)(is_true(p, world) for p in condition.parts)


@given(trees)
def test_every_form_of_a_condition_means_the_same(condition):
    for world in WORLDS:
        truth, ways = is_true(condition, world), logic.alternatives(condition)
        assert logic.holds(condition, world.get) == truth
        assert is_true(logic.normal_form(condition), world) == truth
        assert is_true(logic.canonical_condition(condition), world) == truth
        assert is_true(logic.negation(condition), world) != truth
        assert any(all(world[test] == wanted for test, wanted in way) for way in ways) == truth


@given(trees, trees)
def test_what_is_said_to_follow_does(one, other):
    follows = all(is_true(other, world) for world in WORLDS if is_true(one, world))
    assert follows or not logic.entails(one, other)
    assert logic.entails(logic.all_of([one, TESTS[0]]), logic.any_of([other, TESTS[0]]))


def test_order_and_direction_make_no_canonical_difference():
    a, b, c = TESTS
    less, more = Compares(left=a, operator="<", right=b), Compares(left=b, operator=">", right=a)
    one, other = logic.all_of([less, Not(part=c)]), Not(part=logic.any_of([c, Not(part=more)]))
    assert logic.canonical_condition(one) == logic.canonical_condition(other)
