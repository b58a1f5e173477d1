import pytest

from ormcore.errors import EditError
from ormcore.formats.load import load
from ormcore.schema.constraints import Frequency, Mandatory, Ring, Uniqueness
from ormcore.schema.edits.constraints import (
    add_constraint,
    remove_constraint,
    toggle_mandatory,
    toggle_uniqueness,
)
from ormcore.schema.edits.deletion import delete_fact_type
from ormcore.schema.edits.identifiers import set_identifier
from ormcore.schema.edits.implied import implied_roles, is_implied
from ormcore.schema.edits.object_types import set_independent
from support.build import Build, orders
from support.shared import needs_shared, shared_models
from support.typed import fact, said, type_id, typed


def imported():
    """Car plays one role, which is mandatory by implication. Person's is stated."""
    return (
        Build()
        .entity("Person", "name")
        .entity("Car", "nr")
        .fact("owns", "Person", "Car", unique="0", mandatory="0", inverse="{0} is owned by {1}")
        .add(Mandatory, id="implied", roles=("owns.1",), implied=True)
        .done()
    )


def implied(schema):
    return [line for line in said(schema) if "not independent" in line]


def test_a_toggle_switches_a_constraint_on_and_off_with_the_same_id_each_time():
    schema = orders()
    for toggle, subject in ((toggle_uniqueness, ["places.0"]), (toggle_mandatory, "places.0")):
        changed = toggle(schema, subject)
        assert len(changed.constraints) == len(schema.constraints) + 1
        assert changed == toggle(schema, subject)
        assert toggle(changed, subject) == schema


def test_a_new_key_replaces_those_that_it_contains_or_lies_within():
    wide = toggle_uniqueness(orders(), ["places.0", "places.1"])
    assert [each.roles for each in wide.uniqueness_of("places")] == [("places.0", "places.1")]
    narrow = toggle_uniqueness(wide, ["places.0"])
    assert [each.roles for each in narrow.uniqueness_of("places")] == [("places.0",)]


@pytest.mark.parametrize("relied_on", ["Line Info.id", "of.u0"])
def test_a_type_loses_an_identifier_that_no_longer_identifies(relied_on):
    assert remove_constraint(orders(), relied_on).types["Line Info"].identifier is None


def test_an_objectified_type_follows_the_key_of_its_fact_type():
    build = Build().entity("A", "nr").fact("f", "A", "A", unique="01")
    schema = build.entity("F", objectifies="f", identifier="f.u01").done()
    changed = toggle_uniqueness(schema, ["f.0"])
    assert changed.constraint[changed.types["F"].identifier].roles == ("f.0",)


@pytest.mark.parametrize(
    ("constraint", "reason"),
    [
        (Uniqueness(id="", roles=("places.1",)), "already has"),
        (Uniqueness(id="", roles=("places.0", "places.1")), "already follows"),
        (Uniqueness(id="", roles=("places.0", "for.1")), "no single way to join"),
        (Uniqueness(id="", roles=("nowhere",)), "not in the schema"),
        (Mandatory(id="", roles=("places.0", "for.1")), "no common supertype"),
        (
            Ring(id="", roles=("places.0", "places.1"), properties=("acyclic",)),
            "share no instances",
        ),
        (Frequency(id="", roles=("places.0",), low=3, high=2), "maximum not below"),
    ],
)
def test_a_senseless_constraint_is_refused_with_the_reason(constraint, reason):
    with pytest.raises(EditError, match=reason):
        add_constraint(orders(), constraint)


def test_the_dot_goes_from_implied_to_none_to_stated_and_back():
    optional = toggle_mandatory(imported(), "owns.1")
    assert optional.types["Car"].independent and not optional.is_mandatory("owns.1")
    stated = toggle_mandatory(optional, "owns.1")
    assert not stated.types["Car"].independent
    assert [each.implied for each in stated.mandatory_on("owns.1")] == [False]


def test_an_implied_constraint_takes_the_place_of_the_last_stated_one():
    schema = toggle_mandatory(imported(), "owns.0")
    assert "Each Person owns some Car, since Person is not independent." in implied(schema)
    free = toggle_mandatory(schema, "owns.0")
    assert free.types["Person"].independent and not free.is_mandatory("owns.0")


def test_a_schema_made_here_gets_no_implied_constraint():
    assert implied(toggle_mandatory(orders(), "places.1")) == []


def test_an_implied_constraint_follows_the_roles_that_come_and_go():
    wider = typed("Car is stolen", schema=imported())
    assert implied(wider) == [
        "Each Car is stolen or is owned by some Person, since Car is not independent."
    ]
    stolen = fact(wider, "Car is stolen")
    assert delete_fact_type(wider, stolen.id).constraint["implied"].roles == ("owns.1",)
    assert implied(toggle_mandatory(wider, stolen.roles[0].id)) == []


def test_a_role_that_comes_to_identify_leaves_the_implied_constraint():
    schema = typed("Plate is on Car", "Plate is dirty", schema=imported())
    plate = type_id(schema, "Plate")
    schema = set_identifier(schema, plate, [fact(schema, "Plate is on Car").roles[1].id])
    assert "Each Plate is dirty, since Plate is not independent." in implied(schema)


def test_independence_and_a_stated_mandatory_role_exclude_each_other():
    assert implied(set_independent(imported(), "Car", True)) == []
    with pytest.raises(EditError, match="Person has a mandatory role"):
        set_independent(imported(), "Person", True)


@needs_shared
@pytest.mark.parametrize("path", shared_models("activefacts/*.orm"))
def test_the_rule_for_implied_constraints_agrees_with_norma(path):
    schema = load(path).schema
    in_file = {schema.player[c.roles[0]]: set(c.roles) for c in schema.constraints if is_implied(c)}
    due = {each: set(implied_roles(schema, each)) for each in schema.types}
    assert {each: roles for each, roles in due.items() if roles} == in_file
