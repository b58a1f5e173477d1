import pytest

from ormcore.errors import InputError
from ormcore.formats.load import load
from support.norma_xml import Orm, library, load_text, tag

TEXT = library().text()


def refusal(text):
    with pytest.raises(InputError) as caught:
        load_text(text)
    return caught.value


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
        (".", "a folder"),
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
    ("reference", "words"),
    [
        ('<RolePlayer ref="Days"', "lasts refers to the object type Lost"),
        ('<Role ref="Adult.super"', "refers to the role Lost"),
        ('<PreferredIdentifier ref="Book_ref.u1"', "Book refers to the constraint Lost"),
        ('<NestedPredicate ref="borrows"', "Loan refers to the fact type Lost"),
        ('<ConceptualDataType ref="SignedIntegerNumeric"', "Days refers to the data type Lost"),
        ('<UniquenessConstraint ref="visits.u0"', "visits refers to the constraint Lost"),
        ('<PathedRole ref="at-stands.1"', "shelved refers to the path step Lost"),
    ],
)
def test_a_dangling_reference(reference, words):
    before, _, after = TEXT.rpartition(reference)
    text = f'{before}{reference.split()[0]} ref="Lost"{after}'
    error = refusal(text)
    assert (error.place, words in error.cause) == (line_of(text, "Lost"), True)


def test_a_duplicate_id_names_both_lines():
    text = library().entity("Book").text()
    error = refusal(text)
    assert error.place == line_of(text, 'id="Book"')
    assert f"already used on {line_of(TEXT, 'Name=' + chr(34) + 'Book' + chr(34))}" in error.cause


def test_a_subtype_cycle():
    text = library().subtype("Member", "Child").text()
    error = refusal(text)
    assert "cycle: Member is a subtype of Child, which is a subtype of Member." in error.cause
    assert error.place == line_of(text, 'id="Member"')


def test_an_identification_cycle():
    orm = Orm().fact("f", "Hen", "Egg", unique="0 1", mandatory="0 1")
    for name, key in (("Hen", "f.u1"), ("Egg", "f.u0")):
        orm.entity(name, tag("PreferredIdentifier", ref=key))
    error = refusal(orm.text())
    assert "identifiers form a cycle: Hen rests on Egg, which rests on Hen." in error.cause
    assert error.place == line_of(orm.text(), 'id="Hen"')


def test_a_number_that_is_none():
    text = TEXT.replace('MaxFrequency="3"', 'MaxFrequency="three"')
    assert str(refusal(text)) == (
        f"model.orm: {line_of(text, 'three')}: MaxFrequency is “three”, not a whole number."
    )
