import pytest

from ormcore.document import Answer, DataLink, DataMatch, DiagramPage, Document, Position
from ormcore.errors import EditError
from ormcore.forest.umbrellas import types_in_tree
from ormcore.formats.document.type_merge import merged
from ormcore.formats.document.writer import save_document
from ormcore.formats.load import load
from ormcore.grid_edits import new_grid
from ormcore.schema.situation_kinds import Size
from support.typed import fact, said, type_id, typed


@pytest.mark.parametrize("wrong", ["Docter", "Docter(.name)"])
def test_a_mistyped_type_leaves_its_facts_grids_and_answers_to_the_right_one(wrong):
    schema = typed("Doctor(.name)", f"Each {wrong} heads at most one Ward(.nr)")
    docter, doctor = type_id(schema, "Docter"), type_id(schema, "Doctor")
    answer = Answer(situation=Size(subject=docter, count=2), can_happen=True, sentence="Two")
    after, _ = merged(Document(schema, (new_grid(schema, docter),), (answer,)), docter, doctor)
    assert not any("Docter" in each.name for each in after.schema.object_types)
    assert "Each Doctor heads at most one Ward." in said(after.schema)
    [grid] = after.grids
    assert grid.name == "Doctor"
    assert fact(after.schema, "Doctor heads Ward").id in types_in_tree(after.schema, grid.tree)
    assert after.answers[0].situation.subject == doctor


def test_a_subtype_is_not_merged_into_its_supertype():
    schema = typed("Surgeon is a Doctor")
    with pytest.raises(EditError, match="subtype"):
        merged(Document(schema), type_id(schema, "Surgeon"), type_id(schema, "Doctor"))


def test_a_document_with_pages_and_matches_opens_after_a_merge(tmp_path):
    schema = typed("Doctor(.name)", "Each Docter(.name) heads at most one Ward(.nr)")
    both = type_id(schema, "Docter"), type_id(schema, "Doctor")
    page = DiagramPage(name="Staff", positions=[Position(element=e, x=0, y=0) for e in both])
    matches = [DataMatch(element=each, table="staff") for each in both]
    data = DataLink(path=str(tmp_path / "rows.db"), matches=matches)
    after, _ = merged(Document(schema, data=data, pages=(page,)), *both)
    save_document(after, path := tmp_path / "clinic.ormgrid")
    again = load(path)
    assert (again.schema, again.pages, again.data) == (after.schema, after.pages, after.data)
    assert [each.element for each in after.pages[0].positions] == [both[1]] * 2
    assert [each.element for each in after.data.matches] == [both[1]]


@pytest.mark.parametrize(
    ("chosen", "kept"),
    [
        ({"Docter": "staff"}, ["staff"]),
        ({"Docter": "staff", "Doctor": "medics"}, ["medics"]),
        ({"Docter": None}, []),  # that the misspelt name matched nothing says nothing of the right
    ],
)
def test_the_right_type_keeps_its_own_table_or_takes_that_of_the_other(chosen, kept):
    schema = typed("Doctor(.name)", "Each Docter(.name) heads at most one Ward(.nr)")
    matches = [DataMatch(element=type_id(schema, name), table=t) for name, t in chosen.items()]
    document = Document(schema, data=DataLink(path="rows.db", matches=matches))
    doctor = type_id(schema, "Doctor")
    after, _ = merged(document, type_id(schema, "Docter"), doctor)
    assert [(m.element, m.table) for m in after.data.matches] == [(doctor, t) for t in kept]


def merging(wrong, right, *lines):
    schema = typed(*lines)
    after, lost = merged(Document(schema), type_id(schema, wrong), type_id(schema, right))
    return after.schema, lost


def test_the_right_type_keeps_its_own_values_and_the_loss_of_the_others_is_told():
    lines = ("Car has Colour() {'red', 'blue'}", "Bike has Colur() {'green'}")
    schema, lost = merging("Colur", "Colour", *lines)
    assert said(schema) == ["The possible values of Colour are 'red' and 'blue'."]
    assert lost == ["The constraint “The only possible value of Colur is 'green'”"]


def test_a_range_of_numbers_does_not_become_one_of_texts():
    schema, lost = merging("Ag", "Age", "Cat has Age(:text)", "Dog has Ag(:integer) {1..20}")
    assert (said(schema), lost[0]) == ([], "The data type of Ag")
    schema, lost = merging("Wdth", "Girth", "Cat has Girth()", "Dog has Wdth(:integer) {1..20}")
    assert (said(schema), lost) == (["The possible values of Girth are 1 to 20."], [])


def test_the_rules_on_both_subtype_arrows_stay_and_one_definition():
    schema, lost = merging(
        "Docter",
        "Doctor",
        *(f"{name} is a kind of Person" for name in ("Docter", "Doctor", "Nurse", "Cook")),
        *("Person is rich", "Person is wise"),
        "Each Docter is by definition a Person that is rich",
        "Each Doctor is by definition a Person that is wise",
        "No Person is both a Doctor and a Nurse",
        "No Person is both a Docter and a Cook",
    )
    assert sorted(said(schema)) == [
        "Each Doctor is by definition a Person who is wise.",
        "No Person is both a Doctor and a Cook.",
        "No Person is both a Doctor and a Nurse.",
    ]
    assert lost == ["The constraint “Each Docter is by definition a Person who is rich”"]


def test_a_rule_typed_with_the_wrong_name_ends_on_the_fact_type_that_was_meant():
    lines = ("Patient sees Doctor", "Each Patient sees exactly one Docter")
    schema, lost = merging("Docter", "Doctor", *lines)
    assert [each.id for each in schema.fact_types] == [*typed(lines[0]).facts]
    assert said(schema) == said(typed("Each Patient sees exactly one Doctor"))
    assert lost == ["“Patient sees Docter”, whose rules go to “Patient sees Doctor”"]


def test_a_type_is_not_merged_into_the_value_type_that_identifies_it():
    schema = typed("Doctor(.name)")
    with pytest.raises(EditError, match="Doctor name identifies Doctor"):
        merged(Document(schema), type_id(schema, "Doctor"), type_id(schema, "Doctor name"))


def test_a_derivation_rule_that_goes_is_listed():
    schema = typed(
        "Doctor(.name)", "Docter is busy", 'Docter is derived by the rule "all who treat"'
    )
    _, lost = merged(Document(schema), type_id(schema, "Docter"), type_id(schema, "Doctor"))
    assert lost == ["The derivation rule of Docter"]
