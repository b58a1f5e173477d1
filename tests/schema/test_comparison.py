"""The comparison of two schemas, and the canonical form of constraints beneath it."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ormcore.checker import breaches
from ormcore.schema.comparison import Comparison, only_in
from ormcore.schema.constraints import (
    Cardinality,
    Conditional,
    CountRange,
    Frequency,
    Has,
    JoinPath,
    Mandatory,
    Not,
    PathStep,
    Ring,
    RoleSequence,
    Uniqueness,
    ValueComparison,
    ValueConstraint,
    ValueRange,
    subjects_of,
)
from ormcore.schema.constraints.canonical import canonical, with_ids
from ormcore.schema.constraints.conditions import Junction
from ormcore.schema.constraints.operators import mirrored
from ormcore.schema.constraints.rings import implied_properties
from ormcore.schema.elements import DataType
from ormcore.schema.joins import join_of
from ormcore.values.domains.domain import allows
from ormcore.values.domains.ranges import canonical_ranges
from support.brute_force import sampled_populations
from support.build import Build
from support.strategies import conditional_schemas, joined_schemas, schemas

ANY_SCHEMA = schemas(max_facts=2) | conditional_schemas() | joined_schemas()


def compared(old, new):
    return Comparison(old, new, canonical_ranges)


def states_the_same(old, new):
    comparison = compared(old, new)
    return not comparison.removed_rules and not comparison.added_rules


def shuffled(items, random):
    return random.sample(list(items), len(items))


def moved(schema, sequence, order, random):
    """A sequence with its roles in another order, and its join spelt out under other numbers."""
    join, roles = join_of(schema, sequence), [sequence.roles[at] for at in order]
    if join.unsupported or (sequence.path is None and random.random() < 0.5):
        return RoleSequence(roles=roles)
    other = {None: None} | dict(enumerate(shuffled(range(20), random)))
    steps = [
        step.but(variables=[other[v] for v in step.variables], object=other[step.object])
        for step in shuffled(join.steps, random)
    ]
    outputs = [other[join.outputs[at]] for at in order]
    return RoleSequence(roles=roles, path=JoinPath(steps=steps, outputs=outputs))


def respelt(condition, random):
    match condition.kind:
        case "has":
            return condition.but(ranges=condition.ranges[::-1] * 2)
        case "compares":
            left, right = condition.right, condition.left
            return condition.but(left=left, operator=mirrored(condition.operator), right=right)
        case "not":
            return Not(part=respelt(condition.part, random))
    parts = [Not(part=respelt(part, random)) for part in shuffled(condition.parts, random)]
    return Not(part=Junction(kind="any" if condition.kind == "all" else "all", parts=parts))


def reworded(schema, rule, random):
    rule = rule.but(id=f"new {rule.id}", name="another name")
    match rule.kind:
        case "mandatory":
            return rule.but(roles=rule.roles[::-1])
        case "subset" | "equality" | "exclusion":
            order = shuffled(range(len(rule.sequences[0].roles)), random)
            sides = [moved(schema, side, order, random) for side in rule.sequences]
            return rule.but(sequences=sides if rule.kind == "subset" else shuffled(sides, random))
        case "value":
            padded = [r.but(low=r.low and f"0{r.low}") for r in rule.ranges]
            return rule.but(ranges=[*padded, ValueRange(low=padded[0].low, high=padded[0].low)])
        case "cardinality":
            low = rule.ranges[0].low
            return rule.but(ranges=[*rule.ranges, CountRange(low=low, high=low)])
        case "conditional" if rule.unique is not None:
            return rule.but(where=respelt(rule.where, random), unique=rule.unique[::-1])
        case "conditional":
            where, then = (Not(part=respelt(c, random)) for c in (rule.then, rule.where))
            return rule.but(where=where, then=then)
    order = range(len(rule.roles))[::-1]
    if rule.kind == "ring":
        rule = rule.but(properties=shuffled(implied_properties(rule.properties), random))
        order = (0, 1) if "reflexive" in rule.properties else order
    if rule.kind == "value_comparison":
        rule = rule.but(operator=mirrored(rule.operator))
    return rule.but(**dict(moved(schema, rule.sequences[0], order, random)))


@settings(max_examples=150)
@given(ANY_SCHEMA, st.randoms(use_true_random=False))
def test_a_schema_that_is_shuffled_and_reworded_has_no_difference(schema, random):
    kept = {subject.identifier for subject in schema.object_types}
    rules = [c if c.id in kept else reworded(schema, c, random) for c in schema.constraints]
    other = schema.but(
        object_types=shuffled(schema.object_types, random),
        fact_types=shuffled(schema.fact_types, random),
        constraints=shuffled(rules, random),
    )
    comparison = compared(schema, other)
    assert comparison.object_types == comparison.fact_types == comparison.subtypings == []
    assert comparison.removed_rules == comparison.added_rules == []


def near_misses(rule):
    """Rules that are written much like one, and that may or may not mean the same."""
    if hasattr(rule, "roles") and not getattr(rule, "path", None):
        yield rule.but(roles=rule.roles[::-1])
    if rule.kind in ("subset", "equality", "exclusion"):
        yield rule.but(sequences=rule.sequences[::-1])
    if rule.kind == "frequency":
        yield rule.but(low=1, high=1)
    if rule.kind in ("value", "cardinality"):
        yield rule.but(ranges=[bounds.but(high=None) for bounds in rule.ranges])
    if rule.kind == "conditional" and rule.unique is None:
        yield rule.but(where=rule.then, then=rule.where)
        yield rule.but(both_ways=not rule.both_ways)


@settings(max_examples=40)
@given(ANY_SCHEMA)
def test_what_is_no_difference_changes_no_verdict_of_the_checker(schema):
    extras = [rule for rule in schema.constraints if rule.id.startswith("c")]
    plain = schema.with_constraints(rule for rule in schema.constraints if rule not in extras)
    populations = list(sampled_populations(plain, 8, most=2))

    def verdicts(rule):
        return [bool(breaches(plain, population, rule)) for population in populations]

    def under(rule):
        return plain.with_constraints([*plain.constraints, rule])

    for rule in extras:
        assert verdicts(canonical(schema, rule, canonical_ranges)) == verdicts(rule)
        for other in near_misses(rule):
            if states_the_same(under(rule), under(other)):
                assert verdicts(other) == verdicts(rule), (rule, other)


ENDS = st.sampled_from([None, "-1", "0", "1", "1.5", "2", "02", "3", "4.0", "7"])
RANGES = st.builds(ValueRange, low=ENDS, high=ENDS, low_open=st.booleans(), high_open=st.booleans())
DATA_TYPES = [
    DataType(kind="integer"),
    DataType(kind="integer", bits=3, unsigned=True),
    DataType(kind="decimal", length=2, scale=1),
    DataType(kind="float"),
    DataType(kind="text"),
]


@settings(max_examples=300)
@given(st.sampled_from(DATA_TYPES), st.lists(RANGES, min_size=1, max_size=3))
def test_canonical_ranges_allow_the_same_values(data_type, ranges):
    schema = Build().value("N", data_type=data_type).done()
    merged = canonical_ranges(schema, "N", tuple(ranges))
    for value in (f"{quarters / 4:g}" for quarters in range(-8, 36)):
        assert allows(data_type, merged, value) == allows(data_type, ranges, value), value


def listing(kind, *values):
    return Build().value("N", kind, among=values).done()


@pytest.mark.parametrize(
    ("kind", "one", "other", "same"),
    [
        ("integer", ["3", "1", "02"], [("1", "3")], True),
        ("float", ["3", "1", "2"], [("1", "3")], False),
        ("float", [("1", "2"), ("2.0", "3")], [("1", "3")], True),
        ("money", ["7.5"], ["+07.50"], True),
        ("date", ["2026-03-02", "2026-03-01"], [("2026-03-01", "2026-03-02")], True),
        ("boolean", ["Yes"], ["true"], True),
        ("text", ["M", "F", "M"], ["F", "M"], True),
        ("text", ["01"], ["1"], False),
        ("text", ["m"], ["M"], False),
    ],
)
def test_values_are_compared_as_their_data_type_reads_them(kind, one, other, same):
    assert states_the_same(listing(kind, *one), listing(kind, *other)) == same


def test_a_new_data_type_is_one_difference_and_makes_no_two_rules_the_same():
    whole = listing("integer", "1", "2", "3")
    comparison = compared(whole, listing("float", "1", "2", "3"))
    assert [each.fields for each in comparison.object_types] == [["data_type"]]
    assert comparison.removed_rules == []
    assert not states_the_same(whole, listing("float", ("1", "3")))


def people(*rules):
    build = Build().entity("P").value("N", "integer").fact("r", "P", "P").fact("u", "P")
    build.fact("f", "P", "N").fact("g", "P", "N").constraints += rules
    return build.done()


LESS = ValueComparison(id="x", roles=("f.1", "g.1"), operator="<")
STAR = (PathStep(predicate="g", variables=(7, 3)), PathStep(predicate="f", variables=(7, 5)))
RING = Ring(id="x", roles=("r.0", "r.1"), properties=("asymmetric",))
ONCE = Frequency(id="x", roles=("g.1", "f.1"), high=1)
FEW = Cardinality(id="x", subject="P", ranges=[CountRange(high=4)])
ONE = Has(subject="f.0", value_role="f.1", ranges=[ValueRange(low="1")])
WHERE = Conditional(id="x", about="P", where=Has(subject="u.0"), then=ONE)
SMALL = ValueConstraint(id="x", subject="f.1", ranges=[ValueRange(high="3")])


@pytest.mark.parametrize(
    ("one", "other", "same"),
    [
        (LESS, LESS.but(roles=("g.1", "f.1"), operator=">"), True),
        (LESS, LESS.but(operator=">"), False),
        (LESS, LESS.but(path=JoinPath(steps=STAR, outputs=(5, 3))), True),
        (LESS, LESS.but(deontic=True), False),
        (ONCE, Uniqueness(id="x", roles=("f.1", "g.1")), True),
        (RING, RING.but(roles=("r.1", "r.0"), properties=("irreflexive", "antisymmetric")), True),
        (RING, RING.but(properties=("acyclic",)), False),
        (
            RING.but(properties=("reflexive",)),
            RING.but(properties=("reflexive",), roles=("r.1", "r.0")),
            False,
        ),
        (FEW, FEW.but(ranges=[CountRange(low=2, high=4), CountRange(high=1)]), True),
        (FEW, FEW.but(ranges=[CountRange(low=3, high=4), CountRange(high=1)]), False),
        (SMALL, SMALL.but(ranges=[ValueRange(high="4", high_open=True)]), True),
        (WHERE, WHERE.but(then=ONE.but(ranges=[ValueRange(low="0", low_open=True)])), True),
        (WHERE, WHERE.but(where=WHERE.then, then=WHERE.where), False),
    ],
)
def test_a_rewording_is_told_from_a_change(one, other, same):
    comparison = compared(people(one), people(other))
    (difference,) = comparison.constraints
    assert comparison.is_reworded(difference) == same
    assert (comparison.removed_rules, comparison.added_rules) == (
        ([], []) if same else ([one], [other])
    )


def test_stating_an_implied_constraint_is_an_edit_but_no_new_rule():
    stated = Mandatory(id="x", roles=("f.0",))
    comparison = compared(people(stated.but(implied=True)), people(stated))
    assert not comparison.is_reworded(comparison.constraints[0])
    assert comparison.added_rules == []


def test_elements_come_go_and_change_by_id():
    old = Build().entity("A").entity("B").fact("f", "A", "B").done()
    new = Build().entity("A", note="x").subtype("C", "A").done()
    comparison = compared(old, new)
    assert [each.fields for each in comparison.object_types] == [["note"], [], []]
    assert only_in(comparison.object_types, new=False) == [old.types["B"]]
    assert only_in(comparison.object_types, new=True) == [new.types["C"]]
    assert only_in(comparison.fact_types, new=False) == [old.facts["f"]]
    assert only_in(comparison.subtypings, new=True) == list(new.subtypings)


@given(schemas() | conditional_schemas())
def test_other_ids_reach_every_subject_and_can_be_taken_back(schema):
    onward = {old: f"new {old}" for old in (*schema.player, *schema.types, *schema.facts)}
    for rule in schema.constraints:
        renamed = with_ids(rule, onward)
        assert subjects_of(renamed) == tuple(onward[subject] for subject in subjects_of(rule))
        assert with_ids(renamed, {new: old for old, new in onward.items()}) == rule
