"""Whether a rule follows from a schema, judged by the checker and by brute force."""

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from ormcore.checker import breaches, violations
from ormcore.enforcement import enforceable
from ormcore.entailment import Counterexample, NoneFound, Proved, entailment
from ormcore.schema.constraints import (
    Cardinality,
    Compares,
    Conditional,
    CountRange,
    Frequency,
    Has,
    Mandatory,
    OpaqueConstraint,
    Ring,
    RoleSequence,
    SetComparison,
    Uniqueness,
    ValueComparison,
    ValueConstraint,
    ValueRange,
)
from support.brute_force import sampled_populations
from support.build import Build
from support.strategies import conditional_schemas, joined_schemas, schemas


def people(*rules):
    build = Build().entity("P").value("N", "integer").fact("r", "P", "P").fact("s", "P", "P")
    for name in "fgh":
        build.fact(name, "P", "N")
    for name in "uvw":
        build.fact(name, "P")
    build.constraints += [rule.but(id=f"c{at}") for at, rule in enumerate(rules)]
    return build.done()


def sets(kind, *sides):
    sequences = [RoleSequence(roles=side.split()) for side in sides]
    return SetComparison(id="", kind=kind, sequences=sequences)


def key(*roles):
    return Uniqueness(id="", roles=roles)


def total(*roles):
    return Mandatory(id="", roles=roles)


def ring(fact, *properties):
    return Ring(id="", roles=(f"{fact}.0", f"{fact}.1"), properties=properties)


def less(one, other):
    return ValueComparison(id="", roles=(f"{one}.1", f"{other}.1"), operator="<")


def values(subject, low, high):
    return ValueConstraint(id="", subject=subject, ranges=[ValueRange(low=low, high=high)])


def at_most(subject, count):
    return Cardinality(id="", subject=subject, ranges=[CountRange(high=count)])


def has(fact, low=None):
    far = None if fact in "uvw" else f"{fact}.1"
    return Has(subject=f"{fact}.0", value_role=far, ranges=[ValueRange(low=low)] if low else [])


def where(given, **fields):
    return Conditional(id="", about="P", where=given, **fields)


def size(population):
    return sum(map(len, [*population.instances.values(), *population.facts.values()]))


R_IN_S = sets("subset", "r.0 r.1", "s.0 s.1")
U_IN_V = sets("subset", "u.0", "v.0")
F_BELOW_G = Compares(left=has("f"), operator="<", right=has("g"))

# The premises, each of which is needed; the rule; the size of a counterexample without the first.
FOLLOWING = {
    "uniqueness": ([R_IN_S, key("s.0")], key("r.0"), 4),
    "frequency": ([R_IN_S, key("s.0")], Frequency(id="", roles=("r.0",), high=2), 6),
    "mandatory": ([U_IN_V, total("u.0")], total("v.0"), 2),
    "subset": ([U_IN_V, sets("subset", "v.0", "w.0")], sets("subset", "u.0", "w.0"), 2),
    "equality": ([U_IN_V, sets("subset", "v.0", "u.0")], sets("equality", "u.0", "v.0"), 2),
    "exclusion": ([U_IN_V, sets("exclusion", "v.0", "w.0")], sets("exclusion", "u.0", "w.0"), 3),
    "ring": ([R_IN_S, ring("s", "acyclic")], ring("r", "asymmetric"), 2),
    "comparison": ([total("g.0"), less("f", "g"), less("g", "h")], less("f", "h"), 4),
    "value": ([values("N", "1", "5")], values("f.1", "0", "9"), 3),
    "cardinality": ([U_IN_V, at_most("v.0", 1)], at_most("u.0", 1), 4),
    "conditional": (
        [U_IN_V, where(has("v"), then=has("f", "5"))],
        where(has("u"), then=has("f", "3")),
        2,
    ),
    "compares": ([less("f", "g"), total("f.0"), total("g.0")], where(has("u"), then=F_BELOW_G), 5),
    "filtered key": ([key("f.1")], where(has("u"), unique=[has("f")]), 7),
}


@pytest.mark.parametrize("kind", FOLLOWING)
def test_a_rule_is_proved_from_its_premises(kind):
    premises, rule, _ = FOLLOWING[kind]
    schema = people(*premises, ring("r", "symmetric").but(deontic=True))
    assert entailment(schema, rule) == Proved(tuple(f"c{at}" for at in range(len(premises))))


@pytest.mark.parametrize("kind", FOLLOWING)
def test_without_a_premise_there_is_a_smallest_counterexample(kind):
    premises, rule, smallest = FOLLOWING[kind]
    schema = people(premises[0].but(deontic=True), *premises[1:])
    found = entailment(schema, rule)
    assert violations(enforceable(schema)[0], found.population) == []
    assert breaches(schema, found.population, rule)
    assert size(found.population) == smallest


def test_a_counterexample_meets_the_rules_that_lie_far_from_it():
    build = Build().entity("A").entity("B").entity("C").fact("u", "A")
    schema = build.fact("f", "A", "B", mandatory="0").fact("g", "B", "C", mandatory="0").done()
    found = entailment(schema, total("u.0"))
    assert [len(found.population.facts[fact]) for fact in "ufg"] == [0, 1, 1]
    assert found.breach.instances == found.population.instances["A"]


def test_an_exact_key_allows_texts_that_differ_only_in_case():
    schema = Build().entity("P").value("Name").fact("f", "P", "Name", unique="0 1").done()
    caseless = Conditional(id="", about="P", unique=[has("f")], ignore_case=True)
    one, other = entailment(schema, caseless).population.values.values()
    assert one != other and one.lower() == other.lower()
    assert isinstance(entailment(schema, caseless.but(ignore_case=False)), Proved)


def test_a_rule_that_only_a_large_population_breaks_is_not_called_proved():
    assert entailment(people(), at_most("P", 500)) == NoneFound(30)


def test_a_true_rule_beyond_first_order_logic_is_none_found():
    verdict = entailment(people(R_IN_S, ring("s", "acyclic")), ring("r", "acyclic"))
    assert isinstance(verdict, NoneFound)


def test_a_rule_that_cannot_be_evaluated_follows_only_from_itself():
    rule = OpaqueConstraint(id="", subjects=("P",), text="is nice")
    assert entailment(people(rule), rule) == Proved(("c0",))
    assert entailment(people(), rule) == NoneFound(0, "ormgrid cannot evaluate it: is nice")


@settings(max_examples=80)
@given(schemas(max_facts=2) | conditional_schemas() | joined_schemas(), st.data())
def test_no_verdict_contradicts_the_checker(whole, data):
    naming = {subject.identifier for subject in whole.object_types}
    whole = enforceable(whole)[0]
    rules = [rule for rule in whole.constraints if rule.id not in naming]
    assume(rules)
    rule = data.draw(st.sampled_from(rules[::-1]))
    schema = whole.with_constraints(other for other in whole.constraints if other is not rule)
    verdict = entailment(schema, rule)
    if isinstance(verdict, Counterexample):
        assert violations(schema, verdict.population) == []
        assert breaches(schema, verdict.population, rule)
    for population in sampled_populations(schema, 6, most=2):
        if breaches(schema, population, rule):
            assert isinstance(verdict, Counterexample), verdict
            assert size(verdict.population) <= size(population)
