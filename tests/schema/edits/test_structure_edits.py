import pytest

from ormcore.errors import EditError
from ormcore.language.losses import losses
from ormcore.schema.constraints import Mandatory, Uniqueness, ValueRange
from ormcore.schema.edits.constraints import add_constraint, replace_constraint
from ormcore.schema.edits.deletion import delete_fact_type, delete_type
from ormcore.schema.edits.domains import set_allowed_values, set_data_type
from ormcore.schema.edits.fact_types import remove_reading, rename_fact_type, set_player
from ormcore.schema.edits.identifiers import set_identifier, set_reference_mode
from ormcore.schema.edits.object_types import objectify, rename_type, set_objectified
from ormcore.schema.edits.subtypes import add_subtyping, remove_subtyping
from ormcore.schema.elements import DataType, Sample, SampleFact, SampleInstance
from ormcore.schema.identification import idf_objs
from ormcore.values.domains.data_types import canonical
from support.build import Build, orders
from support.typed import fact, said, type_id, typed


def names(schema):
    return [each.name for each in schema.object_types]


def sampled():
    schema = Build().entity("Person").subtype("Pupil", "Person").value("Code")
    schema = schema.fact("has", "Person", "Code").fact("reads", "Pupil").done()
    instances = [SampleInstance(key="p", types=("Pupil", "Person"))]
    instances += [SampleInstance(key=v, types=("Code",), value=v) for v in ("07", "7", "x")]
    facts = [SampleFact(fact="has", row=("p", value)) for value in ("07", "7", "x")]
    facts.append(SampleFact(fact="reads", row=("p",)))
    return schema.but(sample=Sample(instances=instances, facts=facts))


def test_renaming_a_type_renames_what_was_named_after_it():
    schema = typed("Customer(.name) places Order(.nr)", "Customer smokes")
    schema = rename_fact_type(schema, fact(schema, "Customer smokes").id, "Habit")
    renamed = rename_type(schema, type_id(schema, "Customer"), " Client ")
    assert names(renamed) == ["Client", "Client name", "Order", "Order nr"]
    assert [each.name for each in renamed.fact_types][2:] == ["ClientPlacesOrder", "Habit"]
    with pytest.raises(EditError, match="already a type called Order"):
        rename_type(schema, type_id(schema, "Customer"), "ORDER")


def test_a_reference_mode_can_be_changed_shared_and_removed():
    schema = typed("Shop(.name)", "Code()")
    shop = type_id(schema, "Shop")
    numbered = set_reference_mode(schema, shop, ".nr")
    assert names(numbered) == ["Shop", "Shop nr", "Code"]
    assert numbered.object_types[1].data_type.kind == "integer"
    coded = set_reference_mode(numbered, shop, "Code")
    assert (names(coded), idf_objs(coded, shop)) == (["Shop", "Code"], (type_id(coded, "Code"),))
    bare = set_reference_mode(schema, shop, "")
    assert (names(bare), bare.fact_types, bare.constraints) == (["Shop", "Code"], (), ())


def test_a_composite_identifier_brings_the_constraints_that_it_needs():
    schema = typed("Room is in Building", "Room has Number()")
    far = [each.roles[1].id for each in schema.fact_types]
    schema = set_identifier(schema, type_id(schema, "Room"), far)
    assert said(schema) == [
        "Each Room is in at most one Building.",
        "Each Room is in some Building.",
        "Each Room has at most one Number.",
        "Each Room has some Number.",
        "For each Building and Number, at most one Room is in that Building and has that Number.",
    ]
    with pytest.raises(EditError, match="form a cycle"):
        set_identifier(schema, type_id(schema, "Building"), [schema.fact_types[0].roles[0].id])


@pytest.mark.parametrize("path", ["a key that is there", "a part that is added"])
def test_the_parts_of_a_composite_identifier_are_mandatory_however_it_is_made(path):
    schema = typed("Room is in Building", "Room has Number()", "Room is in Wing")
    room, far = type_id(schema, "Room"), tuple(each.roles[1].id for each in schema.fact_types)
    if path == "a key that is there":
        schema = set_identifier(add_constraint(schema, Uniqueness(id="", roles=far)), room, far)
    else:
        schema = set_identifier(schema, room, far[:2])
        key = schema.constraint[schema.types[room].identifier]
        schema = replace_constraint(schema, key.but(roles=far))
    assert schema.constraint[schema.types[room].identifier].roles == far
    for fact_type in schema.fact_types:
        near = fact_type.role_ids[0]
        assert schema.is_mandatory(near) and schema.keys(fact_type.id) == [{near}]


def test_a_subtype_switches_between_its_own_identifier_and_its_supertype():
    schema = typed("Pupil is a Person(.name)", "Pupil(.nr)")
    pupil = type_id(schema, "Pupil")
    assert idf_objs(schema, pupil) == (type_id(schema, "Pupil nr"),)
    assert idf_objs(set_identifier(schema, pupil, []), pupil) == (type_id(schema, "Person"),)


@pytest.mark.parametrize(
    ("lower", "upper", "reason"),
    [
        ("Person", "Pupil", "cannot be its supertype"),
        ("Pupil", "Person", "already a subtype"),
        ("Code", "Person", "both be entity types"),
    ],
)
def test_a_bad_subtyping_is_refused(lower, upper, reason):
    with pytest.raises(EditError, match=reason):
        add_subtyping(sampled(), lower, upper)


def test_a_deletion_says_what_goes_with_it():
    schema = orders()
    assert losses(schema, delete_type(schema, "Product"), "Product") == [
        "The type Product_name",
        "The fact type “Product has Product_name”, with 3 constraints",
        "The fact type “Line Info is of Product”, with 2 constraints",
        "The constraint “For each Order and Product, at most one Line Info is on that Order and "
        "is of that Product”",
        "The identifier of Line Info",
    ]
    assert losses(schema, delete_fact_type(schema, "dated"), "dated") == [
        "The constraint “Each Order was placed on at most one Date”",
        "The constraint “Each Order was placed on some Date”",
    ]


def test_a_deletion_never_makes_a_constraint_stricter():
    build = Build().entity("A").fact("f", "A").fact("g", "A").fact("h", "A")
    build.add(Mandatory, roles=("f.0", "g.0")).compare("exclusion", "f.0", "g.0", "h.0")
    (left,) = delete_fact_type(build.done(), "f").constraints
    assert (left.kind, [each.roles for each in left.sequences]) == (
        "exclusion",
        [("g.0",), ("h.0",)],
    )


def test_subtypes_move_up_when_their_supertype_is_deleted():
    schema = typed("Employee is a Person(.name)", "Boss is an Employee")
    left = delete_type(schema, type_id(schema, "Employee"))
    assert idf_objs(left, type_id(left, "Boss")) == (type_id(left, "Person"),)


def test_a_constraint_goes_when_its_roles_can_no_longer_share_instances():
    schema = sampled()
    either = schema.but(constraints=(Mandatory(id="c", roles=("has.0", "reads.0")),))
    assert remove_subtyping(either, "Pupil<Person").constraints == ()
    assert set_player(either, "reads.0", "Code").constraints == ()


def test_the_sample_follows_a_subtyping_that_goes():
    sample = remove_subtyping(sampled(), "Pupil<Person").sample
    types = {each.key: each.types for each in sample.instances}
    assert {each.fact: types[each.row[0]] for each in sample.facts} == {
        "has": ("Person",),
        "reads": ("Pupil",),
    }


def test_the_sample_follows_an_objectification():
    schema = objectify(sampled(), "has", "Holding")
    holding = type_id(schema, "Holding")
    objects = [each.key for each in schema.sample.instances if holding in each.types]
    assert [each.object for each in schema.sample.facts] == [*objects, None] and len(objects) == 3
    assert {each.object for each in set_objectified(schema, holding, None).sample.facts} == {None}


def test_a_new_data_type_respells_the_sample_and_drops_what_does_not_fit():
    schema, whole = sampled(), DataType(kind="integer")
    changed = set_data_type(schema, "Code", whole, canonical)
    assert [each.value for each in changed.sample.instances] == [None, "7"]
    assert losses(schema, changed) == ["2 facts and 2 instances of the sample population"]
    limited = set_allowed_values(schema, "has.1", [ValueRange(low="x", high="x")])
    with pytest.raises(EditError, match="'x' does not fit"):
        set_data_type(limited, "Code", whole, canonical)


def test_the_last_reading_stays():
    schema = remove_reading(orders(), "places", 0)
    assert [each.text for each in schema.facts["places"].readings] == ["{0} is placed by {1}"]
    with pytest.raises(EditError, match="needs a reading"):
        remove_reading(schema, "places", 0)
