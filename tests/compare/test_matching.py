"""Which elements of two schemas are taken to be the same."""

from random import Random

import pytest

from ormcore.compare.engine import compare
from ormcore.errors import OrmgridError
from support.versions import between, disguised, read

ANN = """
Each Student(.nr) has exactly one Name.
Student is enrolled in Course(.code)
Each Course is taught by exactly one Lecturer(.id).
Each Course has exactly one Title.
Each Lecturer is supervised by at most one Lecturer.
Lecturer works for Department(.name)
Student scored Grade {1..5} in Course
"""
BOB = """
Each Student(.id) has exactly one StudentName.
Subject(.code) is taken by Student
Teacher(.nr) teaches Subject
Each Subject has exactly one Title.
Teacher supervises Teacher
Teacher belongs to Dept(.name)
Student in Subject obtained Mark {1..5}
"""


def guesses(outcome):
    return {match.old_name: match.new_name for match in outcome.guesses}


def test_two_students_models_differ_only_in_their_rules():
    outcome = compare(read(ANN), read(BOB))
    renames = {"Course": "Subject", "Lecturer": "Teacher", "Department": "Dept", "Grade": "Mark"}
    assert renames.items() <= guesses(outcome).items()
    assert sorted(each.question.text for each in outcome.differences) == [
        "Can there be a subject such that no teacher teaches it?",
        "Can two teachers supervise the same teacher?",
        "Can two teachers teach the same subject?",
    ]


def test_another_spelling_of_a_name_is_no_guess():
    outcome = compare(read("OrderLine(.nr) is urgent"), read("Order Line(.nr) is urgent"))
    assert outcome.verdict == "same" and not outcome.guesses


def test_two_fact_types_between_the_same_players_are_told_apart_by_their_words():
    old = read("Each Person(.nr) owns at most one Car(.nr).\nPerson drives Car")
    new = read("Each Car(.nr) is driven by at most one Person(.nr).\nCar is owned by Person")
    assert guesses(compare(old, new)) == {
        "Person owns Car": "Car is owned by Person",
        "Person drives Car": "Car is driven by Person",
    }


def test_ids_by_position_do_not_pair_unrelated_things():
    schema = read(ANN).schema
    for seed in range(10):
        old, new = (disguised(schema, Random(2 * seed + n))[0] for n in (0, 1))
        outcome = between(old, new)
        assert outcome.verdict == "same"
        assert all(match.old_name == match.new_name for match in outcome.matches)


def test_a_guess_can_be_refused_and_another_match_given():
    old = read("Each Person(.nr) was born in exactly one Country(.code).")
    new = read("Each Person(.nr) lives in exactly one Country(.code).")
    [guess] = compare(old, new).guesses
    refused = compare(old, new, {guess.old: None})
    assert not refused.guesses and [d.group for d in refused.differences].count("structure") == 2
    confirmed = compare(old, new, {guess.old: guess.new})
    assert confirmed.verdict == "same" and not confirmed.guesses


def test_a_correction_can_turn_a_ring_round():
    old = read("Each Person(.nr) reports to at most one Person.")
    new = read("Each Person(.nr) leads at most one Person.")
    one, other = (next(f for f in d.schema.fact_types if "Has" not in f.name) for d in (old, new))
    assert not compare(old, new).differences
    turned = compare(old, new, {one.role_ids[0]: other.role_ids[1]})
    assert [each.group for each in turned.differences] == ["allowed", "forbidden"]


def test_a_correction_that_cannot_hold_is_refused_and_a_stale_one_passed_over():
    old, new = read("Person(.nr) smokes"), read("Person(.nr) smokes Brand(.name)")
    one, other = (next(f.id for f in d.schema.fact_types if "Smokes" in f.name) for d in (old, new))
    with pytest.raises(OrmgridError, match="differ in their roles"):
        compare(old, new, {one: other})
    assert compare(old, old, {"gone": "too"}).verdict == "same"


def test_a_renamed_table_and_column_are_guessed_and_unrelated_ones_are_not():
    script = """
    CREATE TABLE teams (id int PRIMARY KEY, name text NOT NULL, city text, founded date);
    CREATE TABLE members (id int PRIMARY KEY, team_id int REFERENCES teams, card text, born date);
    """
    old = read(script, "a.sql")
    renamed = compare(old, read(script.replace("teams", "clubs").replace("card", "pass"), "b.sql"))
    assert [each.sentence for each in renamed.differences] == [
        "“Member has Card” was renamed to “Member has Pass”, or replaced by it."
    ]
    assert {"Team": "Club", "Card": "Pass"}.items() <= guesses(renamed).items()
    replaced = compare(old, read(script.replace("card text", "height int"), "b.sql"))
    assert [each.group for each in replaced.differences] == ["structure"] * 2


@pytest.mark.parametrize(
    ("was", "now", "verdict"),
    [
        ("email", "email_address", "same"),
        ("colour", "color", "same"),
        ("nickname", "passport_no", "differs"),
        ("min_seats", "max_seats", "differs"),
        ("line1", "line2", "differs"),
        ("paid_sum", "unpaid_sum", "differs"),
    ],
)
def test_a_column_is_only_renamed_if_its_name_says_so(was, now, verdict):
    old, new = (read(f"CREATE TABLE t (id int PRIMARY KEY, {c} text)", "a.sql") for c in (was, now))
    assert compare(old, new).verdict == verdict


@pytest.mark.parametrize(
    ("now", "verdict"),
    [("has passed", "same"), ("failed", "none found"), ("has not passed", "none found")],
)
def test_a_guess_that_no_word_supports_proves_nothing(now, verdict):
    old, new = (read(f"Student(.nr) {verb} Course(.code)") for verb in ("passed", now))
    assert compare(old, new).verdict == verdict


def test_a_new_subtyping_has_an_example():
    staff = "Person(.nr) smokes\nEach Surgeon is a Person\nEach Doctor is a Person\n"
    [found] = compare(read(staff), read(staff + "Each Surgeon is a Doctor")).differences
    assert (found.group, found.rule) == ("forbidden", "Each Surgeon is a Doctor.")
    assert "surgeon" in found.question.text and "doctor" in found.question.text


@pytest.mark.parametrize(
    ("was", "now", "verdict"),
    [
        ("assigned_to int REFERENCES users", "assigned_by int REFERENCES users", "differs"),
        ("inviter_id int REFERENCES users", "invitee_id int REFERENCES users", "differs"),
        ("valid_from date", "valid_to date", "differs"),
        ("latitude real", "altitude real", "differs"),
        ("price_with_tax real", "price_without_tax real", "differs"),
        ("colour text", "color text", "same"),
        ("firstname text", "first_name text", "same"),
        ("created_at date", "created_on date", "same"),
    ],
)
def test_a_column_that_looks_alike_and_says_otherwise_is_no_respelling(was, now, verdict):
    script = "CREATE TABLE users (id int PRIMARY KEY); CREATE TABLE tasks (id int PRIMARY KEY, {});"
    assert compare(*(read(script.format(c), "s.sql") for c in (was, now))).verdict == verdict


@pytest.mark.parametrize(
    ("was", "now", "verdict"),
    [
        ("Employer", "Employee", "none found"),
        ("PaidInvoice", "UnpaidInvoice", "none found"),
        ("Organisation", "Organization", "same"),
    ],
)
def test_a_type_that_looks_alike_and_says_otherwise_is_no_respelling(was, now, verdict):
    old, new = (read(f"Each {name}(.nr) has at most one Note.") for name in (was, now))
    assert compare(old, new).verdict == verdict
