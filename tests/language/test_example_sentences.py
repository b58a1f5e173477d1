import pytest

from ormcore.language.examples import (
    fact_rules,
    possibilities,
    verbalize_case,
)
from ormcore.language.grammar import denial
from ormcore.schema.cases import Case, significant_cases
from support.build import Build, orders

SCHEMA = (
    Build()
    .entity("Customer", "name")
    .entity("Order", "nr", "integer")
    .entity("Shop")
    .value("Name")
    .subtype("Member", "Customer")
    .fact("places", "Customer", "Order", unique="1", mandatory="1", inverse="{0} is placed by {1}")
    .fact("ships", "Shop", "Order")
    .fact("named", "Customer", "Name", reading="{0} has nick- {1}")
    .fact("refers", "Customer", "Customer", reading="{0} refers new- {1}")
    .fact("banned", "Customer", reading="{0} is banned")
    .fact("smokes", "Customer")
    .fact("unsold", "Shop", "Order", reading="{0} does not stock {1}")
    .fact("took", "Customer", "Order", "Shop", reading="{0} took {1} from {2}")
    .done()
)


@pytest.mark.parametrize(
    ("role", "expected"),
    [
        ("places.0", "Ann places no Order"),
        ("places.1", "Ann is placed by no Customer"),
        ("ships.1", "no Shop ships Ann"),
        ("named.0", "Ann has no nick Name"),
        ("banned.0", "Ann is not banned"),
        ("smokes.0", "Ann does not smoke"),
        ("unsold.0", "it is not true that Ann does not stock some Order"),
        ("took.1", "no Customer took Ann from any Shop"),
    ],
)
def test_a_role_that_is_not_played_reads_as(role, expected):
    assert denial(SCHEMA, SCHEMA.fact_of[role], {role: "Ann"}) == expected


@pytest.mark.parametrize(
    ("kind", "roles", "count", "expected"),
    [
        ("repeat", "places.0", 0, "Some Customer places more than one Order."),
        ("repeat", "ships.1", 0, "More than one Shop ships the same Order."),
        (
            "repeat",
            "took.0 took.2",
            0,
            "The same Customer took more than one Order from the same Shop.",
        ),
        (
            "repeat",
            "took.0",
            0,
            "Some Customer took some Order from some Shop, while that Customer took another Order "
            "from another Shop.",
        ),
        ("absent", "places.0", 0, "Some Customer places no Order."),
        ("absent", "ships.1", 0, "For some Order, no Shop ships that Order."),
        ("absent", "smokes.0", 0, "Some Customer does not smoke."),
        ("least", "places.0", 2, "Some Customer places exactly 2 Orders."),
        ("greatest", "ships.1", 3, "In “Shop ships Order”, some Order occurs exactly 3 times."),
    ],
)
def test_a_case_reads_as(kind, roles, count, expected):
    case = Case(roles.split(".")[0], kind, tuple(roles.split()), count)
    assert verbalize_case(SCHEMA, case) == expected


def test_a_case_of_a_derived_fact_type_says_what_is_shared():
    assert verbalize_case(orders(), Case("Line Info.id", "repeat", ("has.0",))) == (
        "More than one Line Info is on the same Order, while each is of a different Product."
    )


def test_the_rules_of_a_fact_type_say_exactly_one():
    assert fact_rules(SCHEMA, "places") == ["Each Order is placed by exactly one Customer."]


def test_only_the_given_repeats_of_the_fact_type_are_called_possible():
    cases = significant_cases(orders())
    assert possibilities(orders(), "places", cases) == [
        "It is possible that some Customer places more than one Order."
    ]
    assert possibilities(orders(), "places", [c for c in cases if c.fact != "places"]) == []


def test_a_deontic_rule_is_not_merged_with_an_alethic_one():
    changed = [c.but(deontic=c.id == "places.m1") for c in SCHEMA.constraints]
    assert fact_rules(SCHEMA.but(constraints=changed), "places")[:2] == [
        "Each Order is placed by at most one Customer.",
        "It is obligatory that each Order is placed by some Customer.",
    ]


def test_no_does_not_go_into_a_phrase_that_comes_before_the_verb():
    build = Build().entity("Waiter").entity("Meal").value("Tip")
    schema = build.fact("f", "Waiter", "Meal", "Tip", reading="{0} for serving {1} got {2}").done()
    assert denial(schema, schema.facts["f"], {"f.0": "Ann"}) == (
        "it is not true that Ann for serving any Meal got any Tip"
    )
