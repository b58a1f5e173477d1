"""Constraints under other ids, and their canonical form."""

from hypothesis import given, settings

from ormcore.checker import breaches
from ormcore.schema.constraints import Frequency, Not, Uniqueness, ValueComparison, subjects_of
from ormcore.schema.constraints.canonical import canonical, with_ids
from support.brute_force import sampled_populations
from support.conditions import RULED
from support.strategies import conditional_schemas, schemas


@given(schemas() | conditional_schemas())
def test_other_ids_reach_every_subject_and_can_be_taken_back(schema):
    onward = {old: f"new {old}" for old in (*schema.player, *schema.types, *schema.facts)}
    for rule in schema.constraints:
        moved = with_ids(rule, onward)
        assert subjects_of(moved) == tuple(onward[subject] for subject in subjects_of(rule))
        assert with_ids(moved, {new: old for old, new in onward.items()}) == rule


@settings(max_examples=15)
@given(schemas(max_facts=2) | conditional_schemas())
def test_the_canonical_form_means_the_same(schema):
    plain = schema.with_constraints(c for c in schema.constraints if not c.id.startswith("c"))
    for population in sampled_populations(plain, 5, most=2):
        for rule in (c for c in schema.constraints if c.id.startswith("c")):
            verdicts = [bool(breaches(schema, population, c)) for c in (rule, canonical(rule))]
            assert verdicts[0] == verdicts[1], rule


def test_rewordings_have_one_form():
    less = ValueComparison(id="x", roles=("a", "b"), operator="<")
    assert canonical(less) == canonical(less.but(id="y", roles=("b", "a"), operator=">"))
    assert canonical(less) != canonical(less.but(operator=">"))
    once = Frequency(id="x", roles=("b", "a"), high=1)
    assert canonical(once) == canonical(Uniqueness(id="y", roles=("a", "b")))
    rule = RULED["part"].constraint["rule"]
    assert canonical(rule) == canonical(rule.but(where=Not(part=rule.then), then=rule.where.part))
