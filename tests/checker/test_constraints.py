"""Each kind of constraint, with a population that breaks it and a near one that does not."""

from dataclasses import replace

import pytest

from ormcore.checker import Violation, violations
from ormcore.schema.constraints import (
    Cardinality,
    CountRange,
    Frequency,
    JoinPath,
    Mandatory,
    PathStep,
    Ring,
    RoleSequence,
    SetComparison,
    Uniqueness,
    ValueComparison,
)
from support.build import Build
from support.populate import populate


def base():
    build = Build().entity("A").entity("B").value("N", "integer").subtype("S", "A")
    build.subtype("T", "A").fact("f", "A", "B").fact("g", "A", "B").fact("r", "A", "A")
    return build.fact("t", "A", "B", "N").fact("m", "A", "N").fact("n", "A", "N").fact("u", "A")


def broken(schema, population):
    return sorted({each.constraint for each in violations(schema, population)})


def rule(constraint_class, **fields):
    return base().add(constraint_class, **fields)


def chained_subset():
    """If an A is related to one that has a B through f, then it has that B through g."""
    steps = (PathStep(predicate="r", variables=(0, 1)), PathStep(predicate="f", variables=(1, 2)))
    joined = RoleSequence(roles=("r.0", "f.1"), path=JoinPath(steps=steps, outputs=(0, 2)))
    return rule(
        SetComparison, kind="subset", sequences=(joined, RoleSequence(roles=("g.0", "g.1")))
    )


def counted(subject, *ranges):
    limits = tuple(CountRange(low=low, high=high) for low, high in ranges)
    return rule(Cardinality, subject=subject, ranges=limits)


KINDS = {
    "uniqueness": (rule(Uniqueness, roles=("f.0",)), {"f": "a x, a y"}, {"f": "a x, b x"}),
    "pair uniqueness": (
        rule(Uniqueness, roles=("t.2", "t.0")), {"t": "a x 1, a y 1"}, {"t": "a x 1, a x 2"},
    ),
    "external uniqueness": (
        rule(Uniqueness, roles=("f.1", "m.1")),
        {"f": "a x, b x", "m": "a 1, b 1"}, {"f": "a x, b x", "m": "a 1, b 2"},
    ),
    "uniqueness among those with a property": (
        rule(Uniqueness, roles=("f.1", "u.0")),
        {"f": "a x, b x", "u": "a, b"}, {"f": "a x, b x, c y", "u": "a, c"},
    ),
    "frequency among those with a property": (
        rule(Frequency, roles=("f.1", "u.0"), high=2),
        {"f": "a x, b x, c x", "u": "a, b, c"}, {"f": "a x, b x, c x", "u": "a, c"},
    ),
    "mandatory": (rule(Mandatory, roles=("f.1",)), {"g": "a x"}, {"f": "a x", "A": "b"}),
    "disjunctive mandatory": (
        rule(Mandatory, roles=("f.0", "u.0")),
        {"f": "a x", "u": "b", "A": "c"}, {"f": "a x", "u": "b"},
    ),
    "exhaustive subtypes": (
        rule(Mandatory, roles=("S<A", "T<A")), {"S": "a", "A": "b"}, {"S": "a", "T": "b"},
    ),
    "exclusive subtypes": (
        base().compare("exclusion", "S<A", "T<A"), {"S": "a", "T": "a"}, {"S": "a", "T": "b"},
    ),
    "least frequency": (
        rule(Frequency, roles=("f.0",), low=2), {"f": "a x, b x"}, {"f": "a x, a y", "A": "b"},
    ),
    "greatest frequency": (
        rule(Frequency, roles=("f.1",), high=2), {"f": "a x, b x, c x"}, {"f": "a x, b x, c y"},
    ),
    "subset": (base().compare("subset", "f.0", "g.0"), {"f": "a x"}, {"g": "a x"}),
    "pair subset": (
        base().compare("subset", "f.0 f.1", "g.0 g.1"),
        {"f": "a x", "g": "a y, b x"}, {"f": "a x", "g": "a y, a x"},
    ),
    "join subset": (
        chained_subset(),
        {"r": "a b", "f": "b x", "g": "b x"}, {"r": "a b", "f": "b x", "g": "a x"},
    ),
    "equality": (
        base().compare("equality", "f.0", "g.0", "u.0"),
        {"g": "a x", "u": "a"}, {"f": "a y", "g": "a x", "u": "a"},
    ),
    "exclusion": (
        base().compare("exclusion", "f.0", "g.0", "u.0"),
        {"f": "a x", "u": "a"}, {"f": "a x", "u": "b", "g": "c x"},
    ),
    "type values": (base().among("N", ("1", "9")), {"N": "10"}, {"N": "1 9"}),
    "role values": (base().among("m.1", "1"), {"m": "a 2"}, {"m": "a 1", "n": "a 2"}),
    "value comparison": (
        rule(ValueComparison, roles=("m.1", "n.1"), operator="<"),
        {"m": "a 9", "n": "a 9"}, {"m": "a 9", "n": "a 10, b 1"},
    ),
    "type cardinality": (counted("B", (0, 1), (3, 3)), {"B": "x y"}, {"B": "x y z"}),
    "cardinality of none": (counted("B", (1, None)), {}, {"B": "x"}),
    "role cardinality": (counted("f.0", (0, 1)), {"f": "a x, b x"}, {"f": "a x, a y", "A": "b"}),
}  # fmt: skip


@pytest.mark.parametrize("kind", KINDS)
def test_constraint_is_told_from_its_near_twin(kind):
    build, breaking, keeping = KINDS[kind]
    schema = build.done()
    assert broken(schema, populate(schema, **breaking)) == [schema.constraints[-1].id]
    assert broken(schema, populate(schema, **keeping)) == []


@pytest.mark.parametrize(
    ("kind", "breaking", "keeping"),
    [
        ("irreflexive", "a a", "a b, b a"),
        ("reflexive", "a b, b b", "a b, a a"),
        ("purely_reflexive", "a a, a b", "a a, b b"),
        ("symmetric", "a b", "a b, b a, c c"),
        ("asymmetric", "a b, b a", "a b, b c, c a"),
        ("asymmetric", "a a", "a b"),
        ("antisymmetric", "a b, b a", "a a, a b"),
        ("transitive", "a b, b c", "a b, b c, a c"),
        ("transitive", "a b, b a", "a b, b a, a a, b b"),
        ("intransitive", "a b, b c, a c", "a b, b c, c d, a d"),
        ("intransitive", "a a", "a b, b a"),
        ("strongly_intransitive", "a b, b c, c d, a d", "a b, b d, a c, c d"),
        ("acyclic", "a b, b c, c a", "a b, b c, a c"),
        ("acyclic", "a a", "a b"),
    ],
)
def test_ring_property(kind, breaking, keeping):
    schema = rule(Ring, roles=("r.0", "r.1"), properties=(kind,)).done()
    assert {each.detail for each in violations(schema, populate(schema, r=breaking))} == {kind}
    assert broken(schema, populate(schema, r=keeping)) == []


def test_violation_names_only_the_rows_at_fault():
    schema = rule(Ring, roles=("r.0", "r.1"), properties=("acyclic",)).done()
    cycle = (("r", ("a", "b")), ("r", ("b", "a")))
    found = violations(schema, populate(schema, r="c a, a b, b a, b d"))
    assert found == [Violation("c0", cycle, ("a", "b"), "acyclic")]


def test_entity_is_judged_by_the_value_that_identifies_it():
    schema = Build().entity("A", "nr", "integer").among("A", ("1", "5")).done()
    assert broken(schema, populate(schema, A_ref="a 6")) == ["A.values"]
    assert broken(schema, populate(schema, A_ref="a 5", A_nr="6")) == []


def test_identifier_tells_instances_apart_where_a_part_is_missing():
    schema = base().identify("A", "f.1", "m.1").done()
    assert broken(schema, populate(schema, f="a x, b x")) == ["A.id"]
    assert broken(schema, populate(schema, f="a x, b x", m="a 1")) == []
    plain = rule(Uniqueness, roles=("f.1", "m.1")).done()
    assert broken(plain, populate(plain, f="a x, b x")) == []


def test_unary_part_of_an_identifier_is_a_yes_or_a_no():
    schema = base().identify("A", "f.1", "u.0").done()
    assert broken(schema, populate(schema, f="a x, b x", u="a, b")) == ["A.id"]
    assert broken(schema, populate(schema, f="a x, b x")) == ["A.id"]
    assert broken(schema, populate(schema, f="a x, b x", u="a")) == []


def test_structure():
    schema = base().value("D", size=2).entity("G", objectifies="g").done()
    sound = populate(schema, {"g": "o"}, f="a x", g="a x", S="a", D="p q", N="1")
    assert broken(schema, sound) == []

    def with_instances(**changes):
        return broken(schema, replace(sound, instances=sound.instances | changes))

    assert with_instances(B=()) == ["rows:f", "rows:g"]
    assert with_instances(S=("z",)) == ["S<A"]
    assert with_instances(G=("o", "p")) == ["rows:g"]
    assert with_instances(N=("1", "unvalued")) == ["domain:N"]
    assert broken(schema, populate(schema, f="a x, a x")) == ["rows:f"]
    assert broken(schema, populate(schema, g="a x")) == ["rows:g"]
    assert broken(schema, populate(schema, {"g": "o o"}, g="a x, a y")) == ["rows:g"]
    assert broken(schema, populate(schema, D="p q r")) == ["domain:D"]
    assert broken(schema, populate(schema, N="one")) == ["domain:N"]
    assert broken(schema, replace(sound, values=sound.values | {"q": "p"})) == ["domain:D"]
