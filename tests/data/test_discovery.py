import tempfile
from datetime import date, timedelta
from random import Random

import pytest

from ormcore.data import keys, profiles
from ormcore.data.counting import count_rules, rows_against, sentence
from ormcore.data.discovery import discover
from ormcore.data.matching import match
from ormcore.data.sources import files
from ormcore.data.sources.opening import open_data
from ormcore.document import Document
from ormcore.formats.load import load
from ormcore.relational.table_rules import Rule, Where
from support.data import location_of, write_tables

TABLES = """
CREATE TABLE members (id int PRIMARY KEY, card varchar(9), age int);
CREATE TABLE shelves (id int PRIMARY KEY, room int, place int);
CREATE TABLE loans (
  id int PRIMARY KEY, member_id int, days int, status varchar(9), lent date, returned date);
"""


def library():
    random, loans = Random(1), [("id", "member_id", "days", "status", "lent", "returned")]
    for n in range(1, 401):
        lent = date(2026, 1, 1) + timedelta(random.randrange(300))
        back = str(lent + timedelta(random.randint(1, 30))) if n > 60 else None
        member = 4417 if n > 397 else random.randint(1, 100) if back else n
        status = "Back" if n == 99 else "back" if back else "out"
        loans.append((n, member, random.randint(1, 30), status, str(lent), back))
    members = [(n, f"C{n * 7}", random.choice([None, 20, 30, 41])) for n in range(1, 101)]
    shelves = [(n + 1, n // 10, n % 10) for n in range(60)]
    return {
        "members": [("id", "card", "age"), *members],
        "shelves": [("id", "room", "place"), *shelves],
        "loans": loans,
    }


def telling(evidence):
    return {r: s.counts.against for r, s in evidence.rules.items() if s.is_telling}


def discovered(location, model=None):
    with open_data(location) as database:
        return discover(match(load(model) if model else Document(), database))


@pytest.fixture
def rows(tmp_path):
    return write_tables(tmp_path / "rows", **library())


@pytest.fixture
def model(tmp_path):
    (tmp_path / "library.sql").write_text(TABLES)
    return tmp_path / "library.sql"


def test_the_planted_rules_are_found_and_no_others(rows, model):
    found = telling(discovered(rows, model))
    required = {(r.table, *r.columns) for r in found if r.kind == "not null"}
    assert required == {
        ("members", "card"), ("shelves", "room"), ("shelves", "place"),
        *(("loans", column) for column in ("member_id", "days", "status", "lent")),
    }  # fmt: skip
    assert {rule: against for rule, against in found.items() if rule.kind != "not null"} == {
        Rule("unique", "members", ("card",)): 0,
        Rule("unique", "shelves", ("room", "place")): 0,
        Rule("foreign key", "loans", ("member_id",), "members", ("id",)): 3,
        Rule("values", "loans", ("status",), values=("back", "out")): 1,
        Rule("order", "loans", ("lent", "returned")): 0,
        Rule("required when", "loans", ("returned",), where=Where("status", "back")): 0,
        Rule("empty when", "loans", ("returned",), where=Where("status", "out")): 0,
        Rule("one current", "loans", ("member_id",), where=Where("status", "out")): 0,
        Rule("live key", "loans", ("member_id",), where=Where("returned", None)): 0,
    }


def test_each_engine_finds_what_the_files_show(engine, rows, model):
    inserts = (
        f"INSERT INTO {name} VALUES {str(table[1:])[1:-1].replace('None', 'NULL')};"
        for name, table in library().items()
    )
    engine.run("\n".join([TABLES, *inserts]))
    suspected = [
        Rule("bounds", "loans", ("days",), low=2, high=29),
        Rule("together", "loans", ("lent", "returned")),
        Rule("caseless key", "loans", ("member_id", "status")),
    ]
    model.write_text(TABLES + "\nGO\n")  # of no engine here, so texts are compared exactly
    found = discovered(location_of(engine), model)
    assert found == discovered(rows, model) and not found.skipped
    with open_data(location_of(engine)) as database, open_data(rows) as files:
        ours, theirs = (
            count_rules(match(load(model), d).views, suspected) for d in (database, files)
        )
    assert ours == theirs and ours[suspected[1]].against == 60


def test_what_is_declared_is_not_found(rows, model):
    model.write_text(
        TABLES.replace("card varchar(9)", "card varchar(9) NOT NULL UNIQUE")
        .replace("member_id int", "member_id int REFERENCES members")
        .replace("returned date", "returned date, CHECK (lent <= returned)")
        .replace("status varchar(9)", "status varchar(9) CHECK (status IN ('out', 'back'))")
    )
    found = telling(discovered(rows, model))
    assert not {rule.kind for rule in found} & {"foreign key", "order", "values"}
    assert "members" not in {rule.table for rule in found}


def test_three_rows_prove_nothing(tmp_path):
    few = {name: table[:4] for name, table in library().items()}
    evidence = discovered(write_tables(tmp_path / "few", **few))
    assert Rule("unique", "members", ("card",)) in evidence.rules
    assert [rule.kind for rule in telling(evidence)] == ["foreign key"]  # its name says so too


def test_the_size_of_the_sample_changes_nothing(rows, monkeypatch):
    whole = discovered(rows)
    monkeypatch.setattr(profiles, "SAMPLE_ROWS", 3)
    monkeypatch.setattr(keys, "SAMPLE_ROWS", 3)
    assert discovered(rows) == whole


def test_a_near_miss_has_its_rows(rows):
    rule = Rule("foreign key", "loans", ("member_id",), "members", ("id",))
    with open_data(rows) as database:
        views = match(Document(), database).views
        assert sentence(views, rule) == "In each row of loans, member_id names a row of members."
        assert rows_against(views, rule, 2).rows == (("398", "4417"), ("399", "4417"))


def references_in(folder, **tables):
    found = telling(discovered(write_tables(folder, **tables)))
    return {(r.table, *r.columns, r.target, *r.target_columns) for r in found if r.target}


def test_a_text_named_after_a_numbered_table_refers_to_its_code(tmp_path):
    regions = [("id", "code"), *((n, f"R{n}") for n in range(1, 21))]
    towns = [("id", "region"), *((n, f"R{n % 20 + 1}") for n in range(1, 101))]
    found = references_in(tmp_path / "rows", regions=regions, towns=towns)
    assert found == {("towns", "region", "regions", "code")}


def test_an_archive_does_not_refer_to_its_table(tmp_path):
    payments = [("payment_id", "cents"), *((n, n % 7) for n in range(1, 101))]
    assert references_in(tmp_path / "rows", payment=payments, payment_2007=payments[:40]) == set()


def test_large_files_give_the_same_rules_and_leave_no_copy(rows, model, monkeypatch, tmp_path):
    in_memory = discovered(rows, model)
    (scratch := tmp_path / "scratch").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(scratch))
    monkeypatch.setattr(files, "_size", lambda path: 2**40)
    with open_data(rows) as database:
        assert list(scratch.glob("*/*.duckdb"))
        assert discover(match(load(model), database)) == in_memory
    assert list(scratch.iterdir()) == []
