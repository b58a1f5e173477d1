"""Readings and rules in other words than the verbaliser's."""

import pytest

from ormcore.errors import EditError
from ormcore.language.entry.entering import enter
from ormcore.schema.model import Schema
from support.typed import said, type_id, typed

CLINIC = """Patient(.nr) is insured
Patient is private
Patient pays Fee
Patient has Email
Doctor(.name) works in Ward(.code)
Doctor heads Ward
Doctor trains Doctor
Nurse is a Person(.id)
Surgeon is a Person
Each Stay(.nr) has exactly one Status {'open', 'over'}
Each Stay ended on at most one Date"""
CHOICE = "Each Patient is insured or pays some Fee"
APART = "No Patient both is insured and pays some Fee"
SUBSET = "If some Doctor heads some Ward then that Doctor works in that Ward"
PAIRS = "It is impossible that some Doctor heads some Ward while that Doctor works in that Ward"
CONDITION = "If a Stay has Status 'over' then it ended on some Date"


def whole(*lines):
    return enter(Schema(), "\n".join(lines)).schema


@pytest.mark.parametrize("read", [whole, typed])
@pytest.mark.parametrize(
    "lines",
    [
        ("Teacher teaches Course", "Each Course is taught by exactly one Teacher"),
        ("Each Ward is headed by exactly one Doctor", "Doctor heads Ward"),
        ("Each Shop supplies at most one Inn", "Each Inn is supplied by some Shop"),
        ("Author wrote Book", "Each Book was written by exactly one Author"),
        ("Person has Email", "Each Email is of at most one Person"),
        ("Each Team has some Player", "Each Player belongs to exactly one Team"),
        ("Person manages Person", "Each Person is managed by at most one Person"),
    ],
)
def test_an_inverse_reading_on_its_own_line_is_the_same_fact_type(read, lines):
    (fact,) = (schema := read(*lines)).fact_types
    assert fact.readings[0].roles == fact.readings[1].roles[::-1]
    counted = next(line for line in lines if "one" in line.split())
    assert enter(schema, counted).schema is schema


@pytest.mark.parametrize(
    "lines",
    [
        ("Author writes Book", "Each Book is reviewed by at most one Author"),
        ("Person has Car", "Each Person belongs to at most one Car"),
        ("Person has Car", "Car is of Person"),
    ],
)
def test_other_readings_stay_apart(lines):
    assert len(whole(*lines).fact_types) == 2


@pytest.mark.parametrize(
    ("line", "usual"),
    [
        (f"{CHOICE} but not both", [CHOICE, APART]),
        ("Each Patient is either insured or pays a Fee, but not both.", [CHOICE, APART]),
        (
            "For each Patient, exactly one of the following holds: that Patient is insured; "
            "that Patient pays some Fee.",
            [CHOICE, APART],
        ),
        ("No Patient is insured and pays a Fee", [APART]),
        ("No Patient is insured and is private", ["No Patient is both insured and private"]),
        ("Each Patient is insured or private", ["Each Patient is insured or is private"]),
        ("No Nurse is a Surgeon", ["No Person is both a Nurse and a Surgeon"]),
        ("No Doctor heads and works in the same Ward.", [PAIRS]),
        ("No Doctor who heads a Ward works in that Ward", [PAIRS]),
        ("A Doctor cannot train herself", ["No Doctor trains itself"]),
        ("No two Patients have the same Email", ["At most one Patient has each Email"]),
        ("Each Doctor who heads a Ward works in that Ward", [SUBSET]),
        ("If a Doctor heads a Ward, then the Doctor works in the Ward", [SUBSET]),
        (CONDITION.replace("'", '"'), [CONDITION]),
        (CONDITION.replace("'over'", "‘over’"), [CONDITION]),
        ("Each Ward has one Wing {‘N’, “S”}", ["Each Ward has one Wing {'N', 'S'}"]),
        (
            "Each Bed is identified by Ward and Bed Nr",
            ["Each Bed is identified by its Ward and its Bed Nr"],
        ),
    ],
)
def test_a_rule_in_other_words_is_the_same_rule(line, usual):
    assert said(whole(CLINIC, line)) == said(whole(CLINIC, *usual)) != said(whole(CLINIC))


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("Each Patient has a Name, an Address and a Phone", "a line of its own"),
        ("A Patient must have a Card or a Letter", "no rule"),
        ("A Patient who is insured has exactly one Policy", "no rule"),
        ("Patient who is insured has at most one Policy", "no rule"),
        ("Each Patient over 18 has exactly one Licence", "only some"),
        ("Each rich Patient owns exactly one Car", "only some"),
        ("Each Email is unique", "unique for"),
    ],
)
def test_what_is_never_meant_as_one_fact_type_is_refused(line, message):
    with pytest.raises(EditError, match=message):
        whole(CLINIC, line)


def test_a_denial_is_not_offered_its_opposite():
    with pytest.raises(EditError) as refusal:
        whole(CLINIC, "No Patient who is insured pays a Fee")
    assert str(refusal.value).split("\n• ")[1:] == [f"{APART}."]


def test_a_number_is_a_value():
    schema = typed("Room has RoomNr")
    assert schema.types[type_id(schema, "RoomNr")].kind == "value"


@pytest.mark.parametrize(
    ("typing", "name", "kind"),
    [
        ("Date of Birth", "Date of Birth", "date"),
        ("Number of Seats", "Number of Seats", "integer"),
        ("Load {(0..1], 5..}", "Load", "integer"),
        ("Floor Nr {1..20}", "Floor Nr", "integer"),
        ("Load {(0..0.5]}", "Load", "decimal"),
    ],
)
def test_a_new_value_type_has_its_whole_name_and_a_fitting_data_type(typing, name, kind):
    schema = typed(f"Each Thing has exactly one {typing}")
    assert [(t.name, t.data_type.kind) for t in schema.object_types[1:]] == [(name, kind)]


def test_a_known_type_after_of_keeps_its_role():
    assert len(typed("Event(.nr)", "Person noted Date of Event").fact_types[-1].roles) == 3


def test_a_definition_introduces_its_subtype():
    age = "Each Person has exactly one Age"
    rule = "Each Senior is by definition a Person who has Age at least 65."
    for schema in (typed(age, rule), whole(rule, age)):
        assert schema.supertypes(type_id(schema, "Senior")) == [type_id(schema, "Person")]
        assert rule in said(schema)
