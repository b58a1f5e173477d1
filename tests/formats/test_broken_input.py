import re

import pytest

from ormcore.errors import InputError
from ormcore.formats.load import load
from support import fbm
from support.norma_xml import Orm, library, load_text, tag

TEXT = library().text()


def refusal(text):
    with pytest.raises(InputError) as caught:
        load_text(text)
    return caught.value


def faults(document):
    return [note.message for note in document.notes if note.fault]


def elements(schema):
    return {*schema.object_types, *schema.fact_types, *schema.subtypings, *schema.constraints}


def line_of(text, part):
    return f"line {text[: text.rindex(part)].count(chr(10)) + 1}"


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "is empty"),
        (" \n", "is empty"),
        ("Dear Ann,\nthe model follows.", "is not a NORMA model"),
        ("<html><body/></html>", "with the root <html>, is not a NORMA model"),
        ('{"name": "a package"}', "is not a NORMA model"),
        ("[1, 2]", "is not a NORMA model"),
        ("version https://git-lfs.github.com/spec/v1\noid sha256:0\n", "Git LFS"),
    ],
)
def test_a_file_that_is_no_model(text, words):
    assert words in refusal(text).cause


def test_a_file_that_cannot_be_read_or_is_not_text(tmp_path):
    (tmp_path / "picture.orm").write_bytes(b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR")
    for name, words in (
        ("gone.orm", "no such file"),
        (".", "this folder has no spreadsheets"),
        ("picture.orm", "not text"),
    ):
        with pytest.raises(InputError, match=words):
            load(tmp_path / name)


@pytest.mark.parametrize("share", [0.1, 0.5, 0.999])
def test_a_truncated_file(share):
    text = TEXT[: int(len(TEXT) * share)]
    error = refusal(text)
    assert "cut short" in error.cause
    assert error.place == line_of(text, "")


def test_malformed_xml():
    text = TEXT.replace('Name="Shelf"', 'Name="Shelf & Co"')
    error = refusal(text)
    assert (error.place, "not well formed" in error.cause) == (line_of(text, "Shelf &"), True)


@pytest.mark.parametrize("start", [TEXT[:39], '{"ormgrid": 1,\n', "ontology:\n", ""])
def test_a_merge_conflict_in_any_format(start):
    text = f"{start}<<<<<<< HEAD\na\n=======\nb\n>>>>>>> theirs\n"
    error = refusal(text)
    assert (error.place, "merge conflict" in error.cause) == (line_of(text, "<<<<<<<"), True)


@pytest.mark.parametrize(
    ("reference", "words", "changed"),
    [
        ('<RolePlayer ref="Days"', "lasts refers to the object type Lost", {"lasts"}),
        ('<Role ref="Adult.super"', "ages refers to the role Lost", {"ages"}),
        ('<PreferredIdentifier ref="Book_ref.u1"', "Book refers to the constraint Lost", {"Book"}),
        ('<NestedPredicate ref="borrows"', "Loan refers to the fact type", {"Loan", "shelved"}),
        ('<ConceptualDataType ref="SignedIntegerNumeric"', "Days refers to the data", {"Days"}),
        ('<UniquenessConstraint ref="visits.u0"', "visits refers to the constraint Lost", set()),
        ('<PathedRole ref="at-stands.1"', "shelved refers to the path step Lost", {"shelved"}),
    ],
)
def test_a_dangling_reference_costs_only_its_element(reference, words, changed):
    before, _, after = TEXT.rpartition(reference)
    text = f'{before}{reference.split()[0]} ref="Lost"{after}'
    document = load_text(text)
    (fault,) = faults(document)
    assert fault.startswith(f"On {line_of(text, 'Lost')}, {words}")
    assert {e.id for e in elements(library().schema()) ^ elements(document.schema)} == changed


@pytest.mark.parametrize("source", [TEXT, fbm.model(*fbm.people())], ids=["norma", "fbm"])
def test_whichever_reference_dangles_the_model_opens(source):
    references = list(re.finditer(r'(?: ref|RoleId|Role_Id|TypeId|ConstraintId)="', source))
    assert len(references) > 20
    for found in references:
        assert load_text(f"{source[: found.end()]}Lost{source[found.end() :]}").schema.fact_types


def test_a_duplicate_id_names_both_lines():
    text = library().entity("Book").text()
    error = refusal(text)
    assert error.place == line_of(text, 'id="Book"')
    assert f"already used on {line_of(TEXT, 'Name=' + chr(34) + 'Book' + chr(34))}" in error.cause


def test_a_subtype_cycle_costs_its_last_arrow():
    document = library().subtype("Member", "Child").load()
    assert document.schema == library().schema()
    (fault,) = faults(document)
    assert "cycle: Member is a subtype of Child, which is a subtype of Member." in fault
    assert "the arrow from Member to Child is left out" in fault


def test_an_arrow_between_an_entity_and_a_value_goes_with_its_constraints():
    orm = library().subtype("Shelf", "Days").constraint("Mandatory", "c", "Shelf.super lasts.1")
    assert orm.schema() == library().schema()
    assert len(faults(orm.load())) == 1


def test_an_identification_cycle_costs_one_identifier_and_no_constraint():
    orm = Orm().fact("f", "Hen", "Egg", unique="0 1", mandatory="0 1")
    for name, key in (("Hen", "f.u1"), ("Egg", "f.u0")):
        orm.entity(name, tag("PreferredIdentifier", ref=key))
    document = orm.load()
    assert [subject.identifier for subject in document.schema.object_types] == ["f.u1", None]
    assert len(document.schema.constraints) == 4
    (fault,) = faults(document)
    assert "identifiers form a cycle: Hen rests on Egg, which rests on Hen." in fault


def test_a_type_that_plays_a_role_in_the_fact_type_it_objectifies_is_a_plain_type():
    orm = Orm().entity("A").fact("f", "A", "F", unique="01").objectify("F", "f", "f.u01", 2)
    assert orm.schema().objectifier == {}
    assert "F objectifies nothing" in faults(orm.load())[0]


def test_a_number_that_is_none():
    text = TEXT.replace('MaxFrequency="3"', 'MaxFrequency="three"')
    assert str(refusal(text)) == (
        f"model.orm: {line_of(text, 'three')}: MaxFrequency is “three”, not a whole number."
    )
