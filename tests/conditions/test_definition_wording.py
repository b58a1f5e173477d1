import pytest

from ormcore.document import Document
from ormcore.formats.document.reader import read_document
from ormcore.formats.document.writer import document_bytes
from ormcore.formats.subtype_rules import with_definitions
from ormcore.language.constraints import verbalize_constraint
from ormcore.language.entry.subtype_rules import read_definition
from ormcore.schema.edits.consequences import with_type
from ormcore.schema.edits.deletion import delete_fact_type
from ormcore.schema.edits.subtypes import remove_subtyping
from ormcore.schema.elements import Derivation
from support.conditions import defined, patients

SCHEMA = patients().done()
OPENING = "Each HighRisk is by definition a Patient that "


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ("Each HighRisk is a Patient who smokes.", "smokes"),
        ("each high risk is defined as a patient that SMOKES", "smokes"),
        ("Each HighRisk is a Patient who is of Gender ‘M’.", "is of Gender 'M'"),
        ("A HighRisk is a Patient who is of Gender M", "is of Gender 'M'"),
        ("Each HighRisk is a Patient who is of a Gender that has code 'M'", "is of Gender 'M'"),
        ("Each HighRisk is a Patient who is of Gender in {'M','X'}", "is of Gender 'M' or 'X'"),
        (
            "*Each HighRisk is by definition some Patient\n that is of some Gender\n"
            " where the possible values of that Gender are 'M', 'X'.",
            "is of Gender 'M' or 'X'",
        ),
        ("Each HighRisk is a Patient who has Age >= 65", "has Age at least 65"),
        ("Each HighRisk is a Patient who has an Age of 65 or more", "has Age at least 65"),
        ("Each HighRisk is a Patient who has Age > 5 and < 9", "has Age above 5 and below 9"),
        ("Each HighRisk is a Patient who has Age between 13 and 19", "has Age from 13 to 19"),
        ("Each HighRisk is a Patient who has Age 3 or above 80", "has Age 3 or above 80"),
        ("Each HighRisk is a Patient who has some Age", "has some Age"),
        (
            "Each HighRisk is a Patient who was seen on Date before 2020-01-01",
            "was seen on Date before 2020-01-01",
        ),
        ("Each HighRisk is a Patient who smokes or is a Veteran", "smokes or is a Veteran"),
        (
            "Each HighRisk is a Patient who smokes and (has Age < 2 or is of Gender 'X')",
            "smokes and (has Age below 2 or is of Gender 'X')",
        ),
        (OPENING + "is such that some Ward holds that Patient", None),
    ],
)
def test_the_usual_wordings_are_read_and_said_back(written, meant):
    rule = read_definition(SCHEMA, "HighRisk", written)
    sentence = verbalize_constraint(SCHEMA, rule)
    assert sentence == (f"{OPENING}{meant}." if meant else f"{written}.")
    assert read_definition(SCHEMA, "HighRisk", sentence) == rule


@pytest.mark.parametrize(
    "written",
    [
        "Each HighRisk is a Patient who does not smoke.",
        "Each HighRisk is a Patient who smokes heavily.",
        "Each HighRisk is a Patient who smokes and is a Veteran or has Age 3.",
        "Each HighRisk is a Patient who smokes or is a Veteran and has Age 3.",
        "Each HighRisk is a Patient who has Age 'old'.",
        "Each HighRisk is a Patient who has Age 1,000.",
        "Each HighRisk is a Patient who has Age <> 3.",
        "Each HighRisk is a Patient who is a HighRisk.",
        "Each Veteran is a Patient who smokes.",
        "+Each Patient who smokes is a HighRisk.",
        "",
    ],
)
def test_what_is_not_surely_understood_stays_text(written):
    assert read_definition(SCHEMA, "HighRisk", written) is None


def test_a_rule_that_leaves_out_a_second_supertype_stays_text():
    schema = patients().subtype("Both", "HighRisk", "Veteran").done()
    assert read_definition(schema, "Both", "Each Both is a HighRisk who smokes") is None
    assert read_definition(schema, "Both", "Each Both is a HighRisk who is a Veteran")


def ruled(text):
    return with_type(SCHEMA, SCHEMA.types["HighRisk"].but(derivation=Derivation(id="d", text=text)))


def test_an_import_notes_what_it_has_read_and_keeps_the_rest():
    schema, [note] = with_definitions(ruled("Each HighRisk is a Patient who smokes"))
    assert schema.constraint["d"].defines == "HighRisk" and not schema.types["HighRisk"].derivation
    assert "“Each HighRisk is a Patient who smokes”" in note.message
    assert with_definitions(ruled("As the doctor sees fit")) == (
        ruled("As the doctor sees fit"),
        (),
    )


def test_a_rule_in_a_version_1_document_becomes_a_definition_and_no_edit(tmp_path):
    schema, path = ruled("Each HighRisk is a Patient who smokes"), tmp_path / "a.ormgrid"
    text = document_bytes(Document(schema, imported=schema), path).decode()
    document = read_document(text.replace('"ormgrid": 3', '"ormgrid": 1'), path)
    assert document.schema.constraint["d"].defines == "HighRisk"
    assert document.imported == document.schema and len(document.notes) == 1
    assert read_document(document_bytes(document, path).decode(), path) == document


def test_a_definition_goes_with_what_it_rests_on():
    schema = defined(HighRisk="smokes or has Age 3")
    assert "HighRisk.is" not in delete_fact_type(schema, "smokes").constraint
    assert "HighRisk.is" not in remove_subtyping(schema, "HighRisk<Patient").constraint
    assert "HighRisk.is" in delete_fact_type(schema, "came").constraint


@pytest.mark.parametrize("value", ["'f'", "'Female'", "'F' or 'Q'"])
def test_words_that_name_no_allowed_value_stay_text(value):
    schema = ruled(f"Each HighRisk is a Patient who is of Gender {value}")
    assert with_definitions(schema) == (schema, ())
