"""Rows with mistakes in them: those are asked about first, and what holds by luck is not."""

import sqlite3
from contextlib import closing
from dataclasses import replace
from random import Random

import pytest

from ormcore.data.checking import check_rows
from ormcore.data.discovery import discover
from ormcore.data.matching import match
from ormcore.data.sources.opening import open_data
from ormcore.document import Document
from ormcore.formats.load import load
from ormcore.relational.stored import mapping_of
from ormcore.review.agenda.order import Agenda
from ormcore.review.agenda.outcomes import answer_entry
from ormcore.review.ranking.suspects import candidates
from ormcore.review.rows.evidence import RowEvidence, stray_rows
from ormcore.schema.elements import DataType

TABLES = """
CREATE TABLE albums (id integer PRIMARY KEY, created_at datetime, prefs text);
CREATE TABLE users (
    id integer PRIMARY KEY, album_id integer REFERENCES albums, email text, last_name text,
    phone text, is_active boolean, created_at datetime
);
CREATE TABLE likes (user_id integer REFERENCES users, album_id integer REFERENCES albums);
CREATE TABLE order_lines (id integer PRIMARY KEY, line_no integer, price integer, back_on date);
"""


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    random, path = Random(2), tmp_path_factory.mktemp("dirty") / "shop.sqlite"
    likes = sorted({(random.randint(1, 400), random.randint(1, 50)) for _ in range(2000)})[:950]
    tables = {
        "albums": [(n, "2024-01-01", f'{{"k": {n % 3}}}') for n in range(1, 51)],
        "users": [
            (n, n % 7 + 1, f"{n}@x.org", f"N{n}", f"+49 {n}", n % 2, "2024-01-01")
            for n in range(1, 401)
        ],
        "likes": likes + likes[:25],
        "order_lines": [(n, n % 4 + 1, n % 90 if n > 1 else -5, None) for n in range(1, 501)],
    }
    with closing(sqlite3.connect(path)) as connection, connection:
        connection.executescript(TABLES)
        for name, rows in tables.items():
            connection.executemany(
                f"INSERT INTO {name} VALUES ({','.join('?' * len(rows[0]))})", rows
            )
    return path


@pytest.fixture(scope="module", params=["sql", "orm"])
def entries(request, path):
    document = replace(load(path), data=None)
    document = document if request.param == "sql" else Document(document.schema)
    with open_data(path) as database:
        return list(Agenda(document, rows=RowEvidence(document, database)))


def place_of(entries, words):
    return next((at for at, entry in enumerate(entries) if words in entry.evidence), len(entries))


def test_duplicate_links_do_not_answer_the_question_that_would_stop_them(entries):
    assert place_of(entries, "50 of 975 likes have the same") < 3


def test_a_stray_comes_before_the_keys_that_hold_by_luck(entries):
    stray = place_of(entries, "1 of 500 order lines has such a value for price")
    assert stray < 5
    for name in ("last_name", "phone"):
        assert place_of(entries, f"the same {name} as") > place_of(entries, "a value for email")


def test_a_key_that_follows_from_a_shorter_one_gains_nothing(entries):
    assert place_of(entries, "the same email as") < 3
    assert place_of(entries, "album_id and email") > place_of(entries, "a value for email")


def test_a_line_number_is_no_reference_and_json_is_no_list(entries):
    texts = " ".join(entry.plain.text for entry in entries)
    assert "order line that does not exist" not in texts and '"k"' not in texts


def test_a_card_for_several_tables_says_what_their_rows_have(entries):
    told = [entry.evidence for entry in entries]
    assert "All 450 rows of these tables have a value for created_at." in told
    assert "All 50 albums have a value for prefs." in told


def test_a_flag_and_a_date_without_a_data_type_meet_their_columns(path):
    schema = load(path).schema
    untyped = tuple(each.but(data_type=DataType()) for each in schema.object_types)
    with open_data(path) as database:
        pairs = match(Document(schema.but(object_types=untyped)), database).pairs()
    assert {("is_active",), ("back_on",)} <= {pair.columns for pair in pairs}


def test_a_namesake_in_another_schema_is_not_taken_for_the_target(tmp_path):
    (sql := tmp_path / "desk.sql").write_text(
        "CREATE SCHEMA archive; CREATE SCHEMA billing;"
        "CREATE TABLE archive.users (id serial PRIMARY KEY);"
        "CREATE TABLE users (id serial PRIMARY KEY);"
        "CREATE TABLE archive.notes (id serial PRIMARY KEY, author_id int);"
        "CREATE TABLE billing.bills (id serial PRIMARY KEY, user_id int);"
        "CREATE TABLE tickets (id serial PRIMARY KEY, reporter_id int);"
    )
    rules = (rule for rule, _ in candidates(mapping_of(load(sql)).catalog))
    assert {rule.table: rule.target for rule in rules if rule.target} == {
        "archive.notes": "archive.users",
        "billing.bills": "users",
        "tickets": "users",
    }


def test_all_true_values_of_a_flag_count_as_one(tmp_path):
    rows = [(n, n % 3, None if n % 3 == 1 else "2026-01-01") for n in range(400)]
    with closing(sqlite3.connect(path := tmp_path / "flags.sqlite")) as connection, connection:
        connection.execute("CREATE TABLE t (id integer PRIMARY KEY, active boolean, ended date)")
        connection.executemany("INSERT INTO t VALUES (?, ?, ?)", rows)
    with open_data(path) as database:
        found = discover(match(load(path), database)).rules
    assert [(r.kind, r.where.value) for r in found if r.where and r.columns == ("ended",)] == [
        ("required when", False)
    ]


def test_an_identifier_meets_a_column_named_after_the_last_word_of_its_type(tmp_path):
    with closing(sqlite3.connect(path := tmp_path / "post.sqlite")) as connection:
        connection.executescript(
            "CREATE TABLE shipping_method (method_id integer PRIMARY KEY, shipping_method text);"
            "CREATE TABLE parcel (id integer PRIMARY KEY,"
            " shipping_method_id integer REFERENCES shipping_method);"
            "INSERT INTO shipping_method VALUES (1, 'air');"
            "INSERT INTO parcel VALUES (1, 1), (2, 0);"
        )
    with open_data(path) as database:
        verdicts = check_rows(match(Document(load(path).schema), database))
        assert [each.counts.against for each in verdicts if each.is_broken] == [1]


def people(tmp_path, column, recased, key=""):
    """The questions on 200 users, of whom some have another's text in capitals."""
    with closing(sqlite3.connect(path := tmp_path / "a.sqlite")) as connection, connection:
        connection.execute(f"CREATE TABLE users (id integer PRIMARY KEY, {column} text {key})")
        texts = [f"ann{n}@x.org" for n in range(200 - recased)]
        texts += [text.upper() for text in texts[:recased]]
        connection.executemany("INSERT INTO users VALUES (?, ?)", enumerate(texts))
    return path


@pytest.mark.parametrize("is_sql", [True, False])
@pytest.mark.parametrize(
    ("column", "recased", "key"),
    [("email", 1, ""), ("username", 8, ""), ("login", 2, ""), ("email", 8, "UNIQUE")],
)
def test_texts_that_differ_only_in_case_are_a_near_miss(tmp_path, is_sql, column, recased, key):
    document = replace(load(path := people(tmp_path, column, recased, key)), data=None)
    document = document if is_sql else Document(document.schema)
    with open_data(path) as database:
        first, *_ = Agenda(document, rows=RowEvidence(document, database))
        assert first.plain.text.endswith("apart from capital letters?")
        assert first.evidence == (
            f"{2 * recased} of 200 users have the same {column} as another"
            " if capital letters are ignored."
        )
        (shown,) = stray_rows(document, database, first.members[0].evidence.rule, 20)
        assert {"ann0@x.org", "ANN0@X.ORG"} <= {row[-1] for row in shown.rows}
        document = answer_entry(document, first, False).applied
        assert any(getattr(rule, "ignore_case", False) for rule in document.schema.constraints)
        left = Agenda(document, rows=RowEvidence(document, database))
        assert not any("capital" in entry.plain.text for entry in left)


@pytest.mark.parametrize(("column", "recased"), [("email", 0), ("token", 2), ("slug", 2)])
def test_case_is_no_question_without_such_rows_or_where_it_matters(tmp_path, column, recased):
    document = load(path := people(tmp_path, column, recased))
    with open_data(path) as database:
        entries = Agenda(document, rows=RowEvidence(document, database))
        assert not any("capital" in entry.plain.text for entry in entries)
