import json

import pytest
import yaml

from ormcore.errors import InputError
from ormcore.schema.constraints import CountRange, ValueRange
from ormcore.schema.identification import idf_objs
from support.ossie import SHOP, read


def test_concepts_and_relationships():
    document = read(SHOP)
    schema = document.schema
    assert list(schema.types) == ["Code", "Amount", "Price", "Store", "Outlet", "Item", "Date"]
    assert schema.types["Price"].data_type.kind == "decimal"
    assert [(a.subtype, a.supertype) for a in schema.subtypings] == [
        ("Price", "Amount"),
        ("Outlet", "Store"),
    ]
    inverse = schema.facts["Store.supplies"].readings[1]
    assert (inverse.text, inverse.roles[0]) == ("{0} is supplied by {1}", "Store.supplies#1")
    assert schema.keys("Item.sells") == [{"Item.sells#0", "Item.sells#1"}]
    assert schema.constraint["Price#requires1"].ranges == (
        ValueRange(low="0", high="500", low_open=True),
    )
    assert schema.constraint["#requires1"].ranges == (CountRange(high=40),)
    assert schema.constraint["Store.supplies#requires1"].properties == ("irreflexive",)
    assert document.notes == ()


def test_identifying_relationships_are_mandatory_and_functional():
    schema = read(SHOP).schema
    assert schema.constraint[schema.types["Item"].identifier].roles == (
        "Item.code#1",
        "Item.store#1",
    )
    assert schema.is_mandatory("Item.store#0") and schema.keys("Item.store") == [{"Item.store#0"}]
    assert len(schema.keys("Store.no")) == 2


def test_no_and_007_stay_the_text_that_was_typed():
    schema = read(SHOP.replace("name: Shop", "name: 007").replace("Outlet", "on")).schema
    assert (schema.name, schema.types["Store"].reference_mode) == ("007", "no")
    assert schema.subtypes("Store") == ["on"]


def test_json_with_tabs_and_escapes_gives_the_same_schema():
    text = SHOP.replace("Shop", "Shop 🛒")
    as_json = json.dumps(yaml.load(text, yaml.BaseLoader), indent="\t")
    assert read(as_json).schema == read(text).schema


def test_aliases_and_merges():
    merged = SHOP.replace("- concept: Amount\n  type: ValueType", "- concept: Amount\n  <<: *value")
    assert (
        read(merged.replace("- concept: Code", "- &value\n  concept: Code")).schema
        == read(SHOP).schema
    )


def test_what_is_not_carried_over_is_listed():
    text = (
        SHOP.replace("{Item} is on sale", "{Thing} is on sale")
        + "ontology_mappings: []\ncolour: red\n"
    )
    document = read(text)
    assert [each.subject for each in document.notes] == ["Shop", "Shop", "Item.active"]
    assert document.schema.facts["Item.active"].readings == ()


def laughs(levels):
    lines = [f"a{n}: &a{n} [{', '.join([f'*a{n - 1}'] * 9)}]" for n in range(1, levels)]
    return "\n".join(["ontology: &a0 [ha]", *lines])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            SHOP.replace("concept: Outlet", "concept: Code"),
            "line 34: .* already declared on line 5",
        ),
        (SHOP.replace("ManyToOne", "Many"), "line 28: “Many” is not ManyToOne or OneToOne"),
        (SHOP.replace('["{Item} is on sale"]', "{Item}"), "line 48: “verbalizes” takes text"),
        (SHOP.replace("  type: ValueType\n", "", 1), "line 5: Code has no “type”"),
        ("semantic_model: [{name: shop}]", "this is an Ossie semantic model with no ontology"),
        (SHOP + "name: Again\n", "line 56: the key “name” is there twice"),
        (SHOP[:-12], "line 55: the YAML is not well formed: .* cut short"),
        (SHOP + "---\nname: More\n", "line 57: a second YAML document"),
        (SHOP.replace("Shop", '"Shop\\0"'), r"line 2: a text holds the control character U\+0000"),
        ("ontology: &a [*a]", r"line 1: the alias \*a has no complete anchor"),
        ("ontology: " + "[" * 5000, "line 1: it is nested more than 100 deep"),
        (laughs(12), "line 7: with its aliases expanded it passes the limit"),
    ],
    ids=range(12),
)
def test_a_broken_file_names_the_line_and_the_cause(text, message):
    with pytest.raises(InputError, match=f"shop.yaml: {message}"):
        read(text)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("[Amount]", "[Sum]", "line 13, Price refers to the concept Sum, which is not declared"),
        ("[Amount]", "[Store]", "line 11, a subtype arrow joins an entity type and a value type"),
        ("[Store]\n", "[String]\n", "line 36, Outlet extends String, but only one"),
        ("[no]", "[nr]", "line 17, Store is identified by nr, which is not one"),
        ("[Decimal]", "[Price]", "line 11, the subtypes form a cycle"),
        ("concept: Price]", "concept: Cost]", "Item.sells refers to the concept Cost"),
        ("[no]", "[supplies]", "line 15, the identifiers form a cycle"),
    ],
    ids=range(7),
)
def test_a_fault_is_named_and_the_ontology_opens(old, new, message):
    document = read(SHOP.replace(old, new))
    (fault,) = (note.message for note in document.notes if note.fault)
    assert message in fault
    assert document.schema.types["Item"].identifier == "Item#identifier"


FROM_BOSTON = """\
name: Theatre
ai_context:
ontology:
- concept: {name: DateTime, type: ValueType, extends: [DateTime]}
- concept: {name: Start, type: ValueType, extends: [DateTime]}
- concept: {name: Letter, type: ValueType, extends: [String]}
  relationships:
  - {name: RowHasLetter, roles: [concept: Row], verbalizes: ['{Row} has row-{Letter}']}
- concept: {name: Row, type: EntityType, identify_by: [RowHasLetter]}
  relationships:
  - {name: RowHoldsSeat, roles: [concept: Seat], verbalizes: ['{Row} holds {Seat}']}
- concept: {name: Seat, type: EntityType, identify_by: [SeatHasNr, RowHoldsSeat]}
  relationships:
  - {name: SeatHasNr, roles: [concept: Integer], verbalizes: ['{Seat} has {Integer}']}
"""


def test_an_identifying_relationship_may_be_declared_under_its_other_player():
    schema = read(FROM_BOSTON).schema
    assert (idf_objs(schema, "Seat"), idf_objs(schema, "Row")) == (("Integer", "Row"), ("Letter",))
    assert schema.keys("Row.RowHoldsSeat") == [{"Row.RowHoldsSeat#1"}]
    assert [schema.is_mandatory(f"Row.RowHoldsSeat#{at}") for at in (0, 1)] == [False, True]
    assert len(schema.keys("Letter.RowHasLetter")) == 2


def test_the_other_habits_of_boston():
    document = read(FROM_BOSTON)
    schema = document.schema
    assert (schema.subtypings, document.notes) == ((), ())
    assert {schema.types[name].data_type.kind for name in ("DateTime", "Start")} == {"datetime"}
    assert schema.facts["Letter.RowHasLetter"].readings[0].text == "{0} has row- {1}"
