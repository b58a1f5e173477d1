"""What differs between two SQL schemas, or a model and one, beyond the models that they give."""

import pytest

from ormcore.compare.engine import compare
from support.versions import read

TABLE = "CREATE TABLE members (id integer PRIMARY KEY, age integer, {});"


def changed(was, now):
    return compare(*(read(TABLE.format(each), "a.sql") for each in (was, now)))


@pytest.mark.parametrize("column", ["notes jsonb", "notes tinytext, `age2` int unsigned"])
def test_one_column_does_not_change_the_dialect_of_the_others(column):
    for outcome in (changed("x date", f"x date, {column}"), changed(f"x date, {column}", "x date")):
        assert {each.group for each in outcome.differences} == {"structure"}


@pytest.mark.parametrize(
    ("was", "now", "said"),
    [
        ("n integer", "n bigint", "members.n was declared integer, and is now bigint."),
        ("t bytea", "t text", "members.t was declared bytea, and is now text."),
        ("t char(5)", "t varchar(5)", "was declared char(5), and is now varchar(5)."),
        ("t varbinary(3)", "t varbinary(9)", "was declared varbinary(3), and is now varbinary(9)."),
        (
            "u int NOT NULL UNIQUE, boss int REFERENCES members (id)",
            "u int NOT NULL UNIQUE, boss int REFERENCES members (u)",
            "members (boss) referred to members (id), and now refers to members (u).",
        ),
        ("t text", "t jsonb", "members.t was declared text, and is now jsonb."),
        ("t timestamp", "t timestamptz", "was declared timestamp, and is now timestamptz."),
        ("t text UNIQUE", "t text COLLATE NOCASE UNIQUE", "was the default, and is now nocase."),
        ("t varchar(9)", "t varchar(9) CHECK (t LIKE '%@%')", "Only the new schema has this rule"),
    ],
)
def test_a_changed_declaration_is_one_difference(was, now, said):
    [found] = changed(was, now).differences
    assert said in found.sentence


@pytest.mark.parametrize(
    ("was", "now"),
    [
        ("n int4, t timestamptz", "n integer, t timestamp with time zone"),
        ("t varchar(9) BINARY, UNIQUE KEY (t)", "t varchar(9) COLLATE utf8_bin, UNIQUE KEY (t)"),
        ("t varchar(9), UNIQUE KEY (t)", "t varchar(9) COLLATE utf8_general_ci, UNIQUE KEY (t)"),
        ("t varchar, j jsonb", "t text, j jsonb"),
        ("t text DEFAULT 'a'::text, n int DEFAULT NULL", "t text DEFAULT 'a', n int"),
    ],
)
def test_another_spelling_of_a_declaration_is_nothing(was, now):
    outcome = changed(was, now)
    assert outcome.verdict == "same" and not outcome.notes


def test_defaults_and_actions_are_told_and_forbid_nothing():
    column = "boss int REFERENCES members"
    outcome = changed(f"{column} DEFAULT 1", f"{column} ON DELETE CASCADE DEFAULT 2")
    assert outcome.verdict == "same"
    assert outcome.notes == (
        "The default of members.boss was 1, and is now 2.",
        "The foreign key of members (boss) had no action, and now has ON DELETE CASCADE.",
    )


def test_a_key_that_comes_to_ignore_case_has_an_example():
    old, new = (
        read(TABLE.format("email text") + f"CREATE UNIQUE INDEX e ON members ({key});", "a.sql")
        for key in ("email", "lower(email)")
    )
    for outcome, group in ((compare(old, new), "forbidden"), (compare(new, old), "allowed")):
        [found] = outcome.differences
        one, other = (row[-1].text for row in found.question.rows)
        assert found.group == group and one != other and one.lower() == other.lower()


def test_a_new_trigger_is_not_decided():
    table = TABLE.format("j jsonb")
    trigger = "CREATE TRIGGER vet BEFORE INSERT ON members FOR EACH ROW EXECUTE FUNCTION vet();"
    assert compare(read(table, "a.sql"), read(table + trigger, "a.sql")).verdict == "none found"


MODEL = "Member(.id) likes Book(.id)\nEach Author is a Member\nEach Author has exactly one Alias."
TABLES = """
CREATE TABLE members (id serial PRIMARY KEY);
CREATE TABLE books (id serial PRIMARY KEY);
CREATE TABLE authors (id int PRIMARY KEY REFERENCES members, alias varchar(9) NOT NULL);
CREATE TABLE likes (member_id int REFERENCES members, book_id int REFERENCES books,
  PRIMARY KEY (member_id, book_id));
"""


def test_a_model_meets_tables_for_a_link_a_subtype_and_a_bare_identifier():
    model = read(MODEL + "\nThe data type of Alias is text")
    [found] = compare(model, read(TABLES, "a.sql")).differences
    assert "longer than 9 characters" in found.question.text
    assert found.population.facts.keys() <= model.schema.facts.keys()


def test_a_table_whose_key_refers_to_a_link_table_can_be_read():
    loved = """CREATE TABLE loves (member_id int REFERENCES members, book_id int REFERENCES books,
      PRIMARY KEY (member_id, book_id), FOREIGN KEY (member_id, book_id) REFERENCES likes);"""
    schema = read(TABLES + loved, "a.sql").schema
    assert list(schema.supertypes("loves")) == ["likes"]


def test_a_trigger_is_not_passed_over_between_dialects():
    table = "CREATE TABLE t (id int PRIMARY KEY, n int)"
    trigger = "CREATE TRIGGER guard BEFORE INSERT ON t FOR EACH ROW EXECUTE FUNCTION guard();"
    old = read(f"SET search_path = public; {table}; {trigger}", "old.sql")
    new = read(f"{table} ENGINE=InnoDB;", "new.sql")
    assert (old.source.dialect, new.source.dialect) == ("postgresql", "mysql")
    assert "guard" in compare(old, new).undecided[0]
