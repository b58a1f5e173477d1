import pytest
from hypothesis import given

from ormcore.schema.constraints import JoinPath, Mandatory, PathStep, Uniqueness
from ormcore.schema.elements import Reading, Role, Sample, SampleFact, SampleInstance, Subtyping
from ormcore.schema.integrity import first_fault
from support.build import Build, orders
from support.strategies import schemas


def changed(field, key, **changes):
    elements = getattr(orders(), field)
    return orders().but(**{field: tuple(e.but(**changes) if e.id == key else e for e in elements)})


def with_path(step, outputs=(0, 1)):
    return changed("constraints", "Line Info.id", path=JoinPath(steps=(step,), outputs=outputs))


def with_reading(text, *roles):
    return changed("fact_types", "of", readings=(Reading(text=text, roles=roles),))


def with_arrow(subtype, supertype):
    return orders().but(subtypings=(Subtyping(id="s", subtype=subtype, supertype=supertype),))


def with_row(*row):
    instances = (SampleInstance(key="a", types=("Order",)),)
    return orders().but(sample=Sample(instances=instances, facts=(SampleFact(fact="of", row=row),)))


FAULTS = [
    (changed("constraints", "of.u0", id="Order"), "Order", "two elements"),
    (changed("object_types", "Date", id=""), "", "no id"),
    (changed("object_types", "Order", identifier="of.m0"), "Order", "uniqueness constraint of.m0"),
    (changed("object_types", "Order", objectifies="x"), "Order", "fact type x"),
    (changed("object_types", "Date", objectifies="of"), "Date", "value type"),
    (changed("object_types", "Order", objectifies="dated"), "Order", "cycle"),
    (changed("object_types", "Date", examples=("a",) * 10_001), "Date", "10,000 example"),
    (changed("fact_types", "of", roles=(Role(id="r", player="x"),)), "r", "object type x"),
    (with_reading("{0} is of {2}", "of.0", "of.1"), "of", "one place for each role"),
    (with_reading("{0} is of {1}", "of.0", "of.0"), "of", "one place for each role"),
    (with_arrow("Order", "x"), "s", "object type x"),
    (with_arrow("Order", "Date"), "s", "entity type and a value type"),
    (with_arrow("Order", "Order"), "Order", "Order is a subtype of Order"),
    (changed("constraints", "of.m0", roles=("Order",)), "of.m0", "role Order"),
    (with_path(PathStep(predicate="x", variables=(0, 1))), "Line Info.id", "join path"),
    (with_path(PathStep(predicate="of", variables=(0, 1, 2))), "Line Info.id", "join path"),
    (with_path(PathStep(predicate="of", variables=(0, 1), object=2)), "Line Info.id", "join path"),
    (with_path(PathStep(predicate="of", variables=(0, 1)), (0, 7)), "Line Info.id", "join path"),
    (with_row("a"), "of", "sample row"),
    (with_row("a", "b"), "b", "instance b"),
]


@pytest.mark.parametrize(("schema", "element", "words"), FAULTS)
def test_a_fault_names_its_element_and_its_cause(schema, element, words):
    fault = first_fault(schema)
    assert (fault.element, words in fault.message) == (element, True), fault


def test_unfinished_is_not_unsound():
    build = (
        Build()
        .entity("A")
        .fact("f", "A", "")
        .add(Uniqueness, roles=())
        .add(Mandatory, roles=("f.1",))
    )
    assert first_fault(build.done()) is None


@given(schemas())
def test_ordinary_schemas_are_sound(schema):
    assert first_fault(schema) is None
