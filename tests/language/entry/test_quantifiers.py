import pytest

from ormcore.errors import EditError, ParseError
from ormcore.language.constraints import verbalize_constraint
from ormcore.language.entry.entering import enter
from ormcore.language.entry.passes import MAX_LINES
from ormcore.language.entry.reading_text import parse_reading
from ormcore.language.examples import fact_rules
from support.typed import typed

KNOWN = typed("Patient(.nr)", "Doctor(.name)", "[One Way Street](.name)")
POSSIBLE = "It is possible that Patient sees Doctor"


def understood(*lines):
    """The first reading of the last line's fact type, and its rules such as "key 0"."""
    entered = enter(typed(*lines[:-1], schema=KNOWN), lines[-1])
    schema = entered.schema
    fact = schema.facts[entered.subjects[0]]
    assert len(schema.fact_types) - len(KNOWN.fact_types) == 1
    words = {"uniqueness": "key", "mandatory": "dot"}
    rules = [
        f"{words.get(rule.kind) or f'{rule.low}..{rule.high}'} "
        + "".join(str(schema.position[role]) for role in rule.roles)
        for rule in schema.constraints_on(*fact.role_ids)
    ]
    reading = fact.readings[0]
    names = (f"<{schema.name_of(schema.player[role])}>" for role in reading.roles)
    return reading.text.format(*names), ", ".join(sorted(rules))


@pytest.mark.parametrize(
    ("line", "rules"),
    [
        ("Patient sees exactly one Doctor", "dot 0, key 0"),
        ("Each Patient sees one Doctor.", "dot 0, key 0"),
        ("A Patient sees Exactly One Doctor", "dot 0, key 0"),
        ("One Patient sees one and only one Doctor", "dot 0, key 0"),
        ("Every Patient sees at most one Doctor", "key 0"),
        ("Patient sees zero or one Doctor", "key 0"),
        ("Patient sees no more than 1 Doctor", "key 0"),
        ("Each Patient sees at least one Doctor", "dot 0"),
        ("Each Patient sees some Doctor", "dot 0"),
        ("Each Patient sees a Doctor", "dot 0"),
        ("Patient sees 1..* Doctors", "dot 0"),
        ("Patient sees one or more Doctors", "dot 0"),
        ("Each Patient sees at most 3 Doctors", "1..3 0"),
        ("each patient sees up to three doctors", "1..3 0"),
        ("Patient sees at most 1,000 instances of Doctor", "1..1000 0"),
        ("Patient sees at least 2 and at most 5 Doctors", "2..5 0, dot 0"),
        ("Patient sees between 2 and 5 Doctors", "2..5 0, dot 0"),
        ("Patient sees 2 Doctors", "2..2 0, dot 0"),
        ("Patient sees more than 2 Doctors", "3..None 0, dot 0"),
        ("Patient sees any number of Doctors", ""),
        ("Each Patient sees Doctor", ""),
        ("At most one Patient sees each Doctor", "key 1"),
        ("One Patient sees many Doctors", "dot 1, key 1"),
        ("For each Doctor, exactly one Patient sees that Doctor", "dot 1, key 1"),
        ("Patient sees some / is seen by at most one Doctor", "dot 0, key 1"),
        ("Each Patient sees some Doctor / Each Doctor has only one Patient", "dot 0, key 1"),
    ],
)
def test_quantifiers_become_constraints_and_leave_the_reading(line, rules):
    assert understood(line) == ("<Patient> sees <Doctor>", rules)


@pytest.mark.parametrize(
    ("line", "reading", "rules"),
    [
        ("Patient has at most 2 Home Addresses", "<Patient> has <Home Address>", "1..2 0"),
        ("Patient has at most 2 [Glasses]", "<Patient> has <Glasses>", "1..2 0"),
        ("Patient has at most one given- Name", "<Patient> has given- <Name>", "key 0"),
        ("Patient has at most one usual Doctor", "<Patient> has usual- <Doctor>", "key 0"),
        ("Patient may see one Doctor", "<Patient> may see <Doctor>", "key 0"),
        ("Patient can see one or more Doctors", "<Patient> can see <Doctor>", ""),
        ("Patient can see 2 Doctors", "<Patient> can see <Doctor>", "1..2 0"),
        ("Patient may see 2 to 5 Doctors", "<Patient> may see <Doctor>", "2..5 0"),
        ("Patient does not see Doctor", "<Patient> does not see <Doctor>", ""),
        ('Patient "usually" sees only one Doctor', "<Patient> usually sees <Doctor>", "key 0"),
        ("Each Patient is insured", "<Patient> is insured", "dot 0"),
        ("Each Doctor is a deputy of some Doctor", "<Doctor> is a deputy of <Doctor>", "dot 0"),
        (
            "Patient saw at most one Doctor on each Date",
            "<Patient> saw <Doctor> on <Date>",
            "key 02",
        ),
        (
            "Each Patient saw some Doctor on some Date",
            "<Patient> saw <Doctor> on <Date>",
            "dot 0",
        ),
        ('Patient is "at least 18" years old', "<Patient> is at least 18 years old", ""),
        ("Patient is one of Group", "<Patient> is one of <Group>", ""),
        ("Patient has a Doctor", "<Patient> has a <Doctor>", ""),
        ("Patient owes 2 days to Doctor", "<Patient> owes 2 days to <Doctor>", ""),
        ("One Way Street has Doctor", "<One Way Street> has <Doctor>", ""),
        ("Two Factor Code goes to Doctor", "<Two Factor Code> goes to <Doctor>", ""),
        ("A likes B", "<A> likes <B>", ""),
    ],
)
def test_other_words_stay_in_the_reading(line, reading, rules):
    assert understood(line) == (reading, rules)


@pytest.mark.parametrize(
    ("first", "then", "rules"),
    [
        ("", "exactly one", "dot 0, key 0"),
        ("some", "at most one", "dot 0, key 0"),
        ("exactly one", "at most 3", "1..3 0, dot 0, key 01"),
        ("at most 3", "at most one", "key 0"),
        ("at most 3", "at least 2", "2..3 0, dot 0"),
        ("at most one", "at least 2", "2..None 0, dot 0, key 01"),
        ("exactly one", "zero or one", "key 0"),
        ("exactly one", "any number of", "key 01"),
    ],
)
def test_on_a_known_fact_type_they_set_the_bounds_that_they_state(first, then, rules):
    lines = (f"Each Patient sees {count} Doctor" for count in (first, then))
    assert understood(*lines) == ("<Patient> sees <Doctor>", rules)


@pytest.mark.parametrize("count", ["exactly one", "at most one", "some", "at most 3"])
@pytest.mark.parametrize("line", ["Each Patient sees {} Doctor", "{} Patient sees each Doctor"])
def test_the_sentences_of_a_fact_type_can_be_typed_back(line, count):
    entered = enter(KNOWN, line.format(count))
    schema, fact = entered.schema, entered.subjects[0]
    placed = schema.constraints_on(*schema.facts[fact].role_ids)
    sentences = fact_rules(schema, fact) or [verbalize_constraint(schema, placed[0])]
    assert sentences[0] in entered.summary
    if "such" not in sentences[0]:
        assert typed(*sentences, schema=KNOWN) == schema


@pytest.mark.parametrize(
    ("line", "culprit", "cause"),
    [
        ("Patient stays at most 3 days in Ward", "at most 3", "in quotes"),
        ("Patient sees at most 0 Doctors", "at most 0", "no fact at all"),
        ("Patient sees between 5 and 2 Doctors", "between 5 and 2", "no fact at all"),
        ("Patient sees 2 or 4 Doctors", "2 or 4", "one range"),
        ("Patient saw some Doctor on Date", "some", "Put “each”"),
        ("Patient saw one Doctor on at most 2 Dates", "one", "one count"),
        ("each ward has exactly one Doctor", "exactly one", "a second type"),
        ("Each Patient sees no Doctor", "Each", "fact type alone first"),
        ("Room is identified by Wing and Number", "is identified by", "Name the parts"),
        ("Room(Wing, Number)", "Room(Wing, Number)", "Name the parts"),
        ("Patient cannot see more than 3 Doctors", "cannot", "no plain rule"),
        ("Patient doesn't see more than one Doctor", "doesn't", "no plain rule"),
        ("Patient usually sees one Doctor", "usually", "no plain rule"),
        ("Patient should see exactly one Doctor", "should", "no plain rule"),
        ("Each Patient sees one Doctor or none", "or none", "no plain rule"),
        ("Each Patient sees one Doctor at most", "at most", "in quotes"),
        ("Each Patient sees one Doctor at a time", "at a time", "no plain rule"),
        ("Each Patient sees one Doctor if admitted", "if", "no plain rule"),
        ("Each Patient has a unique Email", "unique", "no plain rule"),
        ("Each Patient has an optional Email", "optional", "no plain rule"),
        ("Each Patient possibly sees one Doctor", "possibly", "no plain rule"),
        ("Each Patient sees at most one Doctor # by law", "#", "line of its own"),
        ("A Patient pays a Doctor only if that Patient sees that Doctor", "if", "Write a rule"),
        ("Patient pays Doctor unless Patient is insured", "unless", "Write a rule"),
        ("Not every Patient sees a Doctor", "Not", "cannot start with"),
        ("Some Patient sees Doctor", "Some", "states no rule"),
        ("At most one Patient", "At most one Patient", "There is at most one Patient"),
        ("At most 2 Patients", "At most 2", "belongs before"),
        (POSSIBLE, POSSIBLE, "do not say"),
    ],
)
def test_a_count_without_one_meaning_is_refused(line, culprit, cause):
    with pytest.raises(ParseError, match=cause) as refusal:
        enter(KNOWN, line)
    assert line[refusal.value.start : refusal.value.end] == culprit


LINES = [
    "Ward(.nr) has some Bed(.nr).",
    "Each Patient is in at most one Bed.",
    "Each Nurse is a Doctor",
]


@pytest.mark.parametrize("gap", ["\n", "\r\n", "\r", "\n \n", "\u2029", "\n- ", "\n2. ", " "])
def test_several_lines_are_entered_one_by_one(gap):
    entered = enter(KNOWN, gap.join(LINES) + "\n")
    assert (entered.schema, entered.title) == (typed(*LINES, schema=KNOWN), "3 lines")


def test_a_mistake_is_named_by_its_line():
    text = "Ward(.nr) has Bed\r\n\r\n* Bed holds Patient(.code)\r\nBed is free"
    with pytest.raises(ParseError, match=r"^Line 3, column 13: Patient is already") as refusal:
        enter(KNOWN, text)
    assert text[refusal.value.start : refusal.value.end] == "Patient(.code)"


def test_a_count_cannot_be_edited_into_a_reading():
    schema = typed("Patient sees Doctor", schema=KNOWN)
    with pytest.raises(ParseError, match="Column 14: A count is a constraint"):
        parse_reading(schema, schema.fact_types[-1].id, "Patient sees at most one Doctor")


def test_too_many_lines_are_refused():
    with pytest.raises(EditError, match=f"at most {MAX_LINES:,} lines"):
        enter(KNOWN, "Bed is free\n" * (MAX_LINES + 1))


OWNING = "Person(.nr) owns / is owned by Car(.nr)\nPerson smokes"
ONE, SOME = "Each Person owns at most one Car.", "Each Person owns some Car."


@pytest.mark.parametrize(
    ("line", "rules"),
    [
        ("Each Person must own exactly one Car", [ONE, SOME]),
        ("Every Person has to own some Car", [SOME]),
        ("A Person must own a Car", [SOME]),
        ("Each Person may own at most one Car", [ONE]),
        ("Each Person may own exactly one Car", [ONE]),
        ("Each Person may own a Car", []),
        ("A Person may own a Car", []),
        ("A Person owns a Car", []),
        ("A Car can be owned by at most two Persons", ["Each Car is owned by at most 2 Persons."]),
        ("A Person must smoke", ["Each Person smokes."]),
        ("Each Person may smoke", []),
    ],
)
def test_must_may_and_articles_make_no_second_fact_type(line, rules):
    known = typed(OWNING)
    for schema in (typed(OWNING, line), typed(f"{line}\n{OWNING}")):
        assert set(schema.fact_types) == set(known.fact_types)
        added = (rule for rule in schema.constraints if rule.id not in known.constraint)
        assert [verbalize_constraint(schema, rule) for rule in added] == rules


def test_a_permission_outside_a_rule_is_a_fact_type_of_its_own():
    assert typed(OWNING, "Person may own Car").fact_types[-1].readings[0].text == "{0} may own {1}"
