import re
from itertools import starmap

import pytest

from ormcore.checker import violations
from ormcore.errors import InputError
from ormcore.formats.load import load
from ormcore.grid_edits import new_grid
from ormcore.schema.constraints import CountRange, Mandatory, OpaqueConstraint, PathStep, ValueRange
from ormcore.tables.grid import fill_grid
from ormcore.values.supply import gen_inst
from support.fbm import argument, constraint, entity, fact, model, people, read, strings, tag, value
from support.norma_xml import load_text
from support.shared import shared_models
from support.twins import outline


def read_constraint(kind, roles, *inner, **attributes):
    return read(*people(), constraint("c", kind, roles, *inner, **attributes)).schema.constraint[
        "c"
    ]


def test_types_arrows_and_reference_modes():
    document = read(*people())
    schema = document.schema
    assert list(schema.facts) == ["named", "aged", "likes"]
    assert (schema.types["Person"].identifier, schema.types["Person"].reference_mode) == (
        "id",
        "name",
    )
    assert [(a.id, a.subtype, a.supertype) for a in schema.subtypings] == [
        ("is.1", "Boss", "Person")
    ]
    assert schema.is_mandatory("named.0") and "u2" not in schema.constraint
    assert schema.constraint["Age#values"].ranges == (
        ValueRange(low="0", high="0"),
        ValueRange(low="18", high="65", high_open=True),
    )
    assert document.notes == ()


def test_bostons_own_elements_stay_hidden():
    internal = {"IsMDAModelElement": "true"}
    core = (
        entity("CoreElement", **internal),
        fact("core", "CoreElement CoreElement", **internal),
        constraint("core key", "InternalUniqueness", "core.0"),
    )
    document = read(*people(), *core)
    assert document.schema == read(*people()).schema and document.notes == ()


@pytest.mark.parametrize(
    ("attributes", "bounds"),
    [
        ({"CardinalityRangeType": "LessThanOrEqual", "Cardinality": 3}, (1, 3)),
        ({"CardinalityRangeType": "GreaterThanOREqual", "Cardinality": 2}, (2, None)),
        ({"CardinalityRangeType": "Equal", "Cardinality": 2}, (2, 2)),
        (
            {
                "CardinalityRangeType": "Between",
                "MinimumFrequencyCount": 2,
                "MaximumFrequencyCount": 4,
            },
            (2, 4),
        ),
    ],
)
def test_frequencies(attributes, bounds):
    found = read_constraint("Frequency", "likes.0", **attributes)
    assert (found.low, found.high) == bounds


def test_a_deontic_ring_in_bostons_spelling():
    found = read_constraint(
        "Ring", "likes.0 likes.1", RingConstraintType="DeonticAssymmetricIntransitive"
    )
    assert found.deontic and found.properties == ("asymmetric", "intransitive")


def test_an_exclusive_or_is_an_exclusion_and_a_mandatory_constraint():
    arguments = tag("Argument", argument(1, "is.1"), argument(2, "aged.0"))
    schema = read(*people(), constraint("c", "ExclusiveOR", "is.1 aged.0", arguments)).schema
    assert schema.constraint["c"].kind == "exclusion"
    assert schema.constraint["c#or"].roles == ("is.1", "aged.0")


def test_a_path_may_pass_one_fact_type_twice():
    twice = argument(1, "likes.0 likes.1", "likes.0 likes.1 likes.0 likes.1")
    arguments = tag("Argument", argument(2, "likes.0 likes.1"), twice)
    subset, superset = read_constraint("Subset", "likes.0 likes.1", arguments).sequences
    assert [step.variables for step in subset.path.steps] == [(0, 1), (1, 2)]
    assert subset.path.outputs == (0, 2) and superset.path is None


def test_links_fold_into_the_objectified_fact_type():
    schema = read(
        *people(),
        entity("knows", IsObjectifyingEntityType="true"),
        fact("knows", "Person Boss", IsObjectified="true", ObjectifyingEntityTypeId="knows"),
        fact("link", "knows! Boss!", IsLinkFactType="true", LinkFactTypeRoleId="knows.1"),
        fact("since", "knows Age"),
        constraint("k", "InternalUniqueness", "link.0"),
        constraint(
            "c", "Subset", "", tag("Argument", argument(1, "link.0"), argument(2, "since.0"))
        ),
    ).schema
    assert schema.types["knows"].objectifies == "knows#fact" and "link" not in schema.facts
    assert schema.is_mandatory("knows.1") and "k" not in schema.constraint
    path = schema.constraint["c"].sequences[0].path
    assert path.steps == (PathStep(predicate="knows#fact", variables=(0, 1), object=2),)
    assert path.outputs == (2,)


def test_sample_facts_name_entities_by_their_values():
    cells = (
        tag("FactData", tag("Data", v), RoleId=f"rated.{at}") for at, v in enumerate(("Uma", "040"))
    )
    rated = fact("rated", "Boss Age", tag("Facts", tag("Fact", tag("Data", *cells), Id="1")))
    schema = read(*people(), rated).schema
    assert [each.fact for each in schema.sample.facts] == ["named", "rated"]
    assert next(gen_inst(schema, "Name", [], "named.1")) == "Uma"
    assert next(gen_inst(schema, "Age", [], "rated.1")) == "40"


def test_what_is_not_carried_over_is_listed():
    document = read(
        *people(),
        value("Shape", "Geometry", strings("Instance", "dot")),
        constraint("odd", "Temporal", "aged.0"),
        constraint("ring", "Ring", "likes.0 likes.1", RingConstraintType="None"),
        constraint("empty", "Subset", ""),
        tag("Synonym", ModelElementId="Person", Synonym="Human"),
        tag("ModelNote", tag("Note", "Loose"), Id="n1"),
        tag("ModelNote", tag("Note", "Joined"), Id="n2", JoinedObjectId="Boss"),
    )
    subjects = {each.subject for each in document.notes}
    assert subjects == {"Shape", "odd", "ring", "empty", "Person", "A note in the model"}
    assert document.schema.constraint["odd"].kind == "opaque"
    assert document.schema.types["Boss"].note == "Joined"
    assert document.schema.types["Shape"].examples == ("dot",)


@pytest.mark.parametrize(
    ("broken", "cause"),
    [
        (fact("f", "Person Ghost"), "f refers to the object type Ghost, which is not in the file"),
        (constraint("c", "Ring", "likes.0 gone"), "c refers to the role gone"),
        (entity("Person"), r"the Id Person is already used on line \d+"),
        (fact("aged", "Person Name"), r"the Id aged is already used on line \d+"),
        (entity("E", ReferenceSchemeRoleConstraintId="lost"), "E refers to the constraint lost"),
        (fact("up", "Person Boss", IsSubtypeRelationshipFactType="true"), "the subtypes form a"),
    ],
    ids=range(6),
)
def test_a_fault_is_named_with_its_line_and_spares_the_rest(broken, cause):
    document, sound = read(*people(), broken), read(*people()).schema
    (fault,) = (note.message for note in document.notes if note.fault)
    assert re.match(rf"On line \d+, {cause}", fault)
    for name in ("object_types", "fact_types", "subtypings"):
        assert set(getattr(sound, name)) <= set(getattr(document.schema, name))


def test_a_number_that_is_none_is_refused():
    with pytest.raises(InputError, match=r"line \d+: DataTypeLength is “ten”, not a whole number"):
        read(value("V", DataTypeLength="ten"))


@pytest.mark.parametrize("attribute", ["JoinedObjectTypeId", "JoinedObjectId"])
def test_a_model_note_goes_to_what_it_is_joined_to(attribute):
    note = tag("ModelNote", tag("Note", "Staff only."), Id="n", **{attribute: "Person"})
    document = read(*people(), note)
    assert (document.schema.types["Person"].note, document.notes) == ("Staff only.", ())


@pytest.mark.parametrize(
    ("players", "readings", "expected"),
    [
        ("Person", ["Person,smokes,"], [("0", "{0} smokes")]),
        ("Person Age", ["Age,is of,Person"], [("10", "{0} is of {1}")]),
        (
            "Person Person",
            ["Person,pays,Person", "Person,is paid by,Person"],
            [("01", "{0} pays {1}"), ("10", "{0} is paid by {1}")],
        ),
        ("Person Name Age", ["Person,at,Age;Age,took,Name"], [("021", "{0} at {1} took {2}")]),
    ],
)
def test_readings_before_version_1_2_name_players_and_not_roles(players, readings, expected):
    def part(number, written):
        first, text, second = written.split(",")
        ends = {"ObjectType1Id": first, "ObjectType2Id": second}
        return tag("PredicatePart", tag("PredicatePartText", text), SequenceNr=number, **ends)

    old = (tag("PredicateParts", *starmap(part, enumerate(r.split(";"), 1))) for r in readings)
    holder = tag("FactTypeReadings", *(tag("FactTypeReading", parts) for parts in old))
    written = re.sub("(?s)<FactTypeReadings>.*</FactTypeReadings>", holder, fact("f", players))
    found = read(*people(), written).schema.facts["f"].readings
    assert [("".join(role[-1] for role in r.roles), r.text) for r in found] == expected


def test_version_0_81_has_another_name_for_the_identifier():
    text = model(*people()).replace("ReferenceSchemeRole", "ReferenceModeRole")
    text = text.replace('IsPreferredUniqueness="true"', "")
    assert load_text(text).schema.types["Person"].identifier == "id"


# In these .fbm files the value type is a text; in their .orm twins it is not.
RETYPED = {"Test01": "NewValueType", "Test16": "Quantity", "Test26": "Quantity", "Test30": "RowNr"}


@pytest.mark.parametrize("path", shared_models("fbm/Test*.fbm"))
def test_twins_give_the_same_schema(path):
    if not path.with_suffix(".orm").exists():
        pytest.skip("it has no twin")
    differences = outline(load(path).schema) ^ outline(load(path.with_suffix(".orm")).schema)
    retyped = RETYPED.get(path.name[:6])
    assert {each[:2] for each in differences} == ({("type", retyped)} if retyped else set())


@pytest.mark.parametrize("path", shared_models("fbm/*.fbm") + shared_models("ossie/*.yaml"))
def test_the_checker_passes_every_grid(path):
    schema = load(path).schema
    for each in schema.types:
        examples = fill_grid(schema, new_grid(schema, each)).examples
        assert examples.population.instances[each]
        assert violations(examples.enforced, examples.population) == []


def test_a_cardinality_counts_the_players_of_one_role():
    counted = read_constraint("Cardinality", "aged.0", CardinalityRangeType="Equal", Cardinality=2)
    assert (counted.subject, counted.ranges) == ("aged.0", (CountRange(low=2, high=2),))
    assert isinstance(read_constraint("Cardinality", "aged.0"), OpaqueConstraint)


def test_an_inclusive_or_is_one_mandatory_over_its_roles():
    either = read_constraint("InclusiveOR", "aged.0 likes.0")
    assert either == Mandatory(id="c", name="c", roles=("aged.0", "likes.0"))


@pytest.mark.parametrize(
    ("stated", "operator"), [("LessThan", "<"), ("GreaterThanOREqual", ">="), ("NotEqual", "<>")]
)
def test_a_value_comparison_keeps_its_operator_and_the_order_of_its_roles(stated, operator):
    compared = read_constraint("ValueComparison", "likes.1 likes.0", ValueRangeType=stated)
    assert (compared.operator, compared.roles) == (operator, ("likes.1", "likes.0"))


def test_a_value_comparison_without_an_operator_is_only_listed():
    assert isinstance(read_constraint("ValueComparison", "likes.0 likes.1"), OpaqueConstraint)
