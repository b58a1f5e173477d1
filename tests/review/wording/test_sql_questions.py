"""The questions on a SQL schema, as its agenda words them."""

from pathlib import Path

import pytest

from ormcore.formats.load import load_bytes
from ormcore.review.agenda.order import opening

TABLES = """
CREATE TABLE users (id int PRIMARY KEY, tax_id int);
CREATE TABLE projects (id int PRIMARY KEY, created_by_id int NOT NULL);
CREATE TABLE projects_users (id int PRIMARY KEY, projects_id int, user_id int NOT NULL);
CREATE TABLE notes (id int PRIMARY KEY, accountable_type text, accountable_id int);
"""


def asked(sql):
    document = load_bytes(sql.encode(), Path("work.sql"), "postgresql")
    return {entry.plain.text: entry.plain for entry in opening(document, 60).entries}


@pytest.mark.parametrize(
    "mark", ["deleted_at timestamp", "is_deleted boolean NOT NULL", "discarded_at timestamp"]
)
def test_a_key_among_all_rows_says_that_deleted_ones_count(mark):
    texts = asked(f"CREATE TABLE pilots (id int PRIMARY KEY, email text NOT NULL, {mark});")
    assert "Can two pilots have the same email, counting those marked as deleted?" in texts
    assert "Can two pilots have the same email?" not in texts


def test_it_says_so_if_any_of_several_tables_keeps_deleted_rows():
    texts = asked("""
        CREATE TABLE agents (id int PRIMARY KEY, email text NOT NULL);
        CREATE TABLE pilots (id int PRIMARY KEY, email text NOT NULL, deleted_at timestamp);
    """)
    (text,) = (text for text in texts if text.startswith("Can two rows of one table have"))
    assert text.endswith("the same email, counting those marked as deleted?")


def test_a_reference_is_called_by_what_it_refers_to():
    assert {
        "Can a projects user have no project?",
        "Can a projects user refer to a project that does not exist?",
        "Can a project be created by a user who does not exist?",
        "Can a user have no tax ID?",
        "Can two projects users have the same project and user?",
    } <= asked(TABLES).keys()


def test_the_examples_take_no_link_for_a_person_and_break_no_word():
    questions = asked(TABLES)
    assert questions["Can a projects user have no project?"].rows[0][0].text == "PU1"
    cells = {cell.text for plain in questions.values() for row in plain.rows for cell in row}
    assert "Accountable type A" in cells
