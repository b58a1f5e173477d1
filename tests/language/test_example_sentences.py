import pytest

from ormcore.language.examples import (
    fact_rules,
    possibilities,
    verbalize_absence,
    verbalize_case,
    verbalize_fact,
)
from ormcore.schema.cases import Case, significant_cases
from ormcore.schema.population import Population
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
POPULATION = Population(
    instances={"Shop": ("Shop#1",)},
    facts={"Customer_ref": (("ann", "Ann"), ("bob", "Bob")), "Order_ref": (("o", "1002"),)},
    values={"Ann": "Ann", "Bob": "Bob", "1002": "1002", "n": "Annie"},
)


@pytest.mark.parametrize(
    ("fact", "row", "role", "expected"),
    [
        ("places", "ann o", None, "Ann places Order 1002."),
        ("places", "ann o", "places.1", "Order 1002 is placed by Ann."),
        ("ships", "Shop#1 o", "ships.1", "Shop 1 ships Order 1002."),
        ("named", "ann n", None, "Ann has nick Name 'Annie'."),
        ("refers", "ann bob", None, "Ann refers new Customer Bob."),
        ("smokes", "bob", None, "Bob smokes."),
    ],
)
def test_a_row_reads_as(fact, row, role, expected):
    assert verbalize_fact(SCHEMA, POPULATION, fact, tuple(row.split()), role) == expected


@pytest.mark.parametrize(
    ("role", "key", "expected"),
    [
        ("places.0", "ann", "Ann places no Order."),
        ("places.1", "o", "Order 1002 is placed by no Customer."),
        ("ships.1", "o", "No Shop ships Order 1002."),
        ("named.0", "ann", "Ann has no nick Name."),
        ("banned.0", "ann", "Ann is not banned."),
        ("smokes.0", "ann", "It is not true that Ann smokes."),
        ("unsold.0", "Shop#1", "It is not true that Shop 1 does not stock some Order."),
        ("took.1", "o", "It is not true that any Customer took Order 1002 from any Shop."),
        ("Member<Customer", "ann", "Ann is not a Member."),
    ],
)
def test_a_nil_row_reads_as(role, key, expected):
    assert verbalize_absence(SCHEMA, POPULATION, role, key) == expected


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
        ("absent", "smokes.0", 0, "For some Customer, it is not true that this Customer smokes."),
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
