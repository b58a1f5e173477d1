import pytest

from ormcore.enforcement import why_unenforceable
from ormcore.formats.ring_types import ring_type
from ormcore.schema.constraints import CountRange, ValueRange
from support.norma_xml import Orm, tag, values


def family():
    orm = Orm().entity("Person", mode="name").entity("Child").entity("Adult")
    orm.subtype("Child", "Person").subtype("Adult", "Person").old_unary("smokes", "Person")
    return orm.fact("raises", "Person", "Person", unique="01")


def read(kind, *sequences, **attributes):
    return family().constraint(kind, "c", *sequences, **attributes).schema().constraint.get("c")


def test_constraints_on_either_meta_role_are_on_the_arrow():
    assert read("Mandatory", "Child.super Adult.super").roles == ("Child.super", "Adult.super")
    sequences = read("Exclusion", "Child.sub", "Adult.super", "smokes.0").sequences
    assert [each.roles for each in sequences] == [("Child.super",), ("Adult.super",), ("smokes.0",)]


def test_a_mandatory_constraint_on_the_subtype_end_does_not_make_the_subtype_exhaustive():
    orm = family().constraint("Mandatory", "c", "Child.sub raises.0")
    assert "c" not in orm.schema().constraint
    assert "always holds" in orm.notes()[0]


def test_the_boolean_role_of_a_unary_stands_for_its_only_role():
    assert read("Uniqueness", "Person_ref.1 smokes.1").roles == ("Person_ref.1", "smokes.0")


def test_implied_is_marked_and_inherent_is_not():
    assert read("Mandatory", "raises.0 raises.1", IsImplied="true").implied
    assert not read(
        "Mandatory", "raises.0", more=[tag("InherentForObjectType", ref="Person")]
    ).implied


def test_modality():
    assert read("Uniqueness", "raises.0", Modality="Deontic").deontic
    assert not read("Uniqueness", "raises.0", Modality="Alethic").deontic


@pytest.mark.parametrize(("least", "most", "expected"), [(2, 0, (2, None)), (5, 3, (5, 3))])
def test_frequency(least, most, expected):
    frequency = read("Frequency", "raises.0", MinFrequency=least, MaxFrequency=most)
    assert (frequency.low, frequency.high) == expected


@pytest.mark.parametrize(
    ("name", "properties"),
    [
        ("PurelyReflexive", ("purely_reflexive",)),
        ("Antisymmetric", ("antisymmetric",)),
        ("AcyclicStronglyIntransitive", ("acyclic", "strongly_intransitive")),
        ("ReflexiveTransitiveAntisymmetric", ("reflexive", "transitive", "antisymmetric")),
        ("SymmetricIrreflexive", ("symmetric", "irreflexive")),
    ],
)
def test_ring_types_both_ways(name, properties):
    assert read("Ring", "raises.0 raises.1", Type=name).properties == properties
    assert ring_type(properties) == name


def test_ring_properties_are_written_under_the_name_that_says_the_same():
    assert ring_type(["irreflexive", "antisymmetric"]) == "Asymmetric"
    assert ring_type(["irreflexive", "asymmetric", "acyclic"]) == "Acyclic"
    assert ring_type(["antisymmetric", "symmetric"]) is None


def test_value_comparison():
    assert read("ValueComparison", "raises.0 raises.1", Operator="LessThanOrEqual").operator == "<="


@pytest.mark.parametrize(
    ("kind", "attributes", "words"),
    [
        ("Ring", {"Type": "Undefined"}, "ring type is Undefined"),
        ("ValueComparison", {}, "operator is Undefined"),
        ("Harmony", {}, "<HarmonyConstraint> is an unknown kind"),
    ],
)
def test_what_has_no_form_here_is_listed_as_unenforced(kind, attributes, words):
    schema = family().constraint(kind, "c", "raises.0 raises.1", **attributes).schema()
    assert words in why_unenforceable(schema, schema.constraint["c"])


def test_cardinality_of_a_type_and_of_a_unary_role():
    def limit(name, key):
        ranges = tag(
            "Ranges", tag("CardinalityRange", From=0, To=0), tag("CardinalityRange", From=2)
        )
        return tag("CardinalityRestriction", tag(name, ranges, id=key))

    orm = Orm().entity("Desk", limit("CardinalityConstraint", "desks"))
    orm.fact(
        "free", "Desk", text="{0} is free", inside={0: limit("UnaryRoleCardinalityConstraint", "c")}
    )
    expected = (CountRange(low=0, high=0), CountRange(low=2))
    found = [(each.subject, each.ranges) for each in orm.schema().constraints]
    assert found == [("Desk", expected), ("free.0", expected)]


def bounds(low, high, *invariant, **more):
    names = ("MinValue", "MaxValue", "InvariantMinValue", "InvariantMaxValue")
    return dict(zip(names, (low, high, *invariant), strict=False)) | more


@pytest.mark.parametrize(
    ("data", "written", "expected"),
    [
        ("DecimalNumeric", bounds("1.000,5", "", "1000.5"), ValueRange(low="1000.5")),
        ("DecimalNumeric", bounds("0,25", "2,5"), ValueRange(low="0.25", high="2.5")),
        (
            "SignedIntegerNumeric",
            bounds("", "9", MaxInclusion="Open"),
            ValueRange(high="9", high_open=True),
        ),
        ("DateTemporal", bounds("13/02/2020 00:00:00", ""), ValueRange(low="2020-02-13")),
        ("TrueOrFalseLogical", "True", ValueRange(low="true", high="true")),
        ("VariableLengthText", "007", ValueRange(low="007", high="007")),
    ],
)
def test_value_ranges_are_canonical(data, written, expected):
    schema = Orm().value("V", values(written), data=data).schema()
    assert schema.constraint["values"].ranges == (expected,)


def test_a_comma_that_may_mark_thousands_is_not_guessed():
    schema = Orm().value("V", values(bounds("0", "1,500")), data="DecimalNumeric").schema()
    assert "1,500 could be" in why_unenforceable(schema, schema.constraint["values"])


def test_a_value_constraint_on_a_role():
    names = values("Ann", name="RoleValueConstraint", Modality="Deontic")
    orm = family().fact("leads", "Person", text="{0} leads", inside={0: names})
    constraint = orm.schema().constraint["values"]
    assert (constraint.subject, constraint.deontic) == ("leads.0", True)


def test_a_cardinality_on_the_boolean_of_a_unary_is_noted():
    ranges = tag("Ranges", tag("CardinalityRange", From="1", To="1"))
    limit = tag("CardinalityRestriction", tag("CardinalityConstraint", ranges, id="c", Name="One"))
    orm = Orm().entity("Person").value("Flag", limit, IsImplicitBooleanValue="true")
    (note,) = orm.fact("smokes", "Person", "Flag", text="{0} smokes").load().notes
    assert note.subject == "One"


def test_a_frequency_without_bounds_has_those_that_norma_starts_with():
    frequency = read("Frequency", "raises.0")
    assert (frequency.low, frequency.high) == (1, 2)


@pytest.mark.parametrize(
    ("data", "written", "expected"),
    [
        ("DateTemporal", ("1 Jul 2020", "31 Dec 2020"), ("2020-07-01", "2020-12-31")),
        ("DateTemporal", ("12/03/2021", "30/06/2021"), ("2021-03-12", "2021-06-30")),
        ("TimeTemporal", ("8 AM", "5 PM"), ("08:00", "17:00")),
        ("DateTemporal", ("01/02/2021", "03/04/2021"), None),
        ("DateTemporal", ("Easter", "Whitsun"), None),
    ],
)
def test_both_ends_of_a_range_are_read_together_or_it_is_unenforced(data, written, expected):
    limit = values(dict(zip(("MinValue", "MaxValue"), written, strict=True)))
    schema = Orm().value("When", limit, data=data).schema()
    (bounds,) = schema.constraint["values"].ranges
    assert (bounds.low, bounds.high) == (expected or written)
    assert bool(why_unenforceable(schema, schema.constraint["values"])) == (expected is None)
