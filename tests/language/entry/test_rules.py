import pytest

from language.test_constraint_sentences import SCHEMA, SENTENCES
from ormcore.errors import EditError
from ormcore.language.constraints import verbalize_constraint
from ormcore.language.entry.entering import enter
from ormcore.language.entry.rules import read_rule
from ormcore.language.entry.vocabulary import Vocabulary
from ormcore.language.object_types import verbalize_identifier
from support.typed import said, type_id, typed

VOCABULARY = Vocabulary(SCHEMA)
NO_RULES = ("has no wording", "source file", "smokes and Person₁ is Person₂")
CLINIC = typed(
    "Patient(.nr) sees / is seen by Doctor(.name)",
    "Patient smokes",
    "Patient has Age",
    "Doctor works in Ward(.code)",
    "Doctor heads Ward",
    "Patient lies in Ward",
    "Doctor trains Doctor",
)


@pytest.mark.parametrize("text", [t for _, t in SENTENCES if not any(w in t for w in NO_RULES)])
def test_what_the_verbaliser_writes_is_read(text):
    [rule] = read_rule(VOCABULARY, text).rules
    assert verbalize_constraint(SCHEMA, rule) == text


def added(*lines):
    return said(enter(CLINIC, "\n".join(lines)).schema)[len(CLINIC.constraints) :]


@pytest.mark.parametrize(
    ("line", "sentence"),
    [
        ("no doctor trains themselves", "No Doctor trains itself."),
        (
            "If a Doctor heads a Ward, then that Doctor works in that Ward",
            "If some Doctor heads some Ward then that Doctor works in that Ward.",
        ),
        (
            "If some Patient smokes then that Patient sees some Doctor",
            "Each Patient that smokes also sees some Doctor.",
        ),
        (
            "If Doctor1 trains Doctor2 then Doctor2 trains Doctor1",
            "If some Doctor₁ trains some Doctor₂ then Doctor₂ trains Doctor₁.",
        ),
        (
            "For each Doctor, at most one Patient sees that Doctor",
            "Each Doctor is seen by at most one Patient.",
        ),
        ("Sex {'M','F'}", "The possible values of Sex are 'M' and 'F'."),
        ("The possible values of Age are 0..120", "The possible values of Age are 0 to 120."),
        (
            "Patient has Age {1, 2}",
            "The possible values of Age in “Patient has Age” are 1 and 2.",
        ),
        (
            "It is obligatory that each Ward has some Phone",
            "It is obligatory that each Ward has some Phone.",
        ),
    ],
)
def test_everyday_variants_give_the_same_rule(line, sentence):
    assert added(line) == [sentence]


def test_a_rule_may_come_before_its_fact_types():
    rule = "No Ward is both open and closed."
    assert added(rule, "Ward is open", "Ward is closed") == [rule]


def test_an_identifier_brings_the_fact_types_of_its_parts():
    text = "Each Bed is identified by its Ward and its Number."
    schema = enter(CLINIC, text).schema
    assert verbalize_identifier(schema, type_id(schema, "Bed")) == text


def test_a_gap_in_a_subset_is_refused_with_the_ways_to_join():
    with pytest.raises(EditError) as refusal:
        enter(CLINIC, "If some Patient sees some Doctor then that Patient ... that Doctor")
    ways = str(refusal.value).split("\n• ")[1:]
    assert len(ways) == 2 and "heads" in "".join(ways) and "works in" in "".join(ways)
    assert [added(way) for way in ways] == [[way] for way in ways]


@pytest.mark.parametrize(
    ("line", "causes"),
    [
        (
            "Each Patient smokes and has Age 5 or sees some Doctor",
            ["has Age 5, or sees", "smokes and (has Age 5 or sees some Doctor)"],
        ),
        ("Each Patient smokes or ses some Doctor", ["no rule"]),
        ("The possible values of Age are 'old'", ["does not fit"]),
    ],
)
def test_an_unclear_rule_is_never_guessed(line, causes):
    with pytest.raises(EditError) as refusal:
        enter(CLINIC, line)
    assert all(cause in str(refusal.value) for cause in causes), refusal.value
