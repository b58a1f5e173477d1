"""A model's many-to-many and wider fact types against the link tables that people write."""

import pytest

from ormcore.compare.engine import compare
from support.versions import read

PLAIN = "Student(.nr) takes Course(.code)\n"
NESTED = f"""{PLAIN}Each Enrolment stands for one fact "Student takes Course"
Each Enrolment has exactly one Grade."""
WIDER = """Student(.nr) in Course(.code) got Grade
For each Student and Course, that Student in that Course got at most one Grade."""
PAIR = "(student_nr, course_code)"
NUMBERED = "id int PRIMARY KEY"


def tables(*keys):
    script = f"""CREATE TABLE students (nr int PRIMARY KEY);
    CREATE TABLE courses (code text PRIMARY KEY);
    CREATE TABLE results (student_nr int NOT NULL REFERENCES students,
      course_code text NOT NULL REFERENCES courses, grade int NOT NULL, {", ".join(keys)});"""
    return read(script, "schema.sql")


@pytest.mark.parametrize("model", [NESTED, WIDER])
@pytest.mark.parametrize("keys", [[f"PRIMARY KEY {PAIR}"], [NUMBERED, f"UNIQUE {PAIR}"]])
def test_a_link_table_is_guessed_from_what_it_links(model, keys):
    sides = read(model), tables(*keys)
    for outcome in (compare(*sides), compare(*sides[::-1])):
        assert outcome.verdict == "none found" and not outcome.undecided
        assert any("Result" in (each.old_name, each.new_name) for each in outcome.guesses)


@pytest.mark.parametrize("model", [PLAIN, NESTED, WIDER])
def test_a_link_table_that_has_only_its_id_for_a_key_allows_a_pair_twice(model):
    found, *more = compare(read(model), tables(NUMBERED)).differences
    assert found.question.text == "Can two results have the same course and student?"
    extra = ["Only the new schema has “Result has Grade”."] * (model == PLAIN)
    assert [each.sentence for each in more if each.group == "structure"] == extra


@pytest.mark.parametrize("model", [PLAIN, NESTED, WIDER])
def test_a_guessed_link_can_be_denied(model):
    sides = read(model), tables(NUMBERED, f"UNIQUE {PAIR}")
    [guess] = (each for each in compare(*sides).guesses if each.new_name == "Result")
    found = compare(*sides, {guess.old: None}).differences
    assert any(each.sentence.startswith("Only the new schema has Result(") for each in found)
