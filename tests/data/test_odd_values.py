"""Values that engines store in their own ways, and counts that cannot be finished."""

import sqlite3
import subprocess
import sys
from contextlib import closing

import pytest

from ormcore.data import checking, profiles
from ormcore.data.counting import count_rules
from ormcore.data.discovery import discover
from ormcore.data.matching import match
from ormcore.data.sources.database import Limits, QueryFailed
from ormcore.data.sources.opening import open_data
from ormcore.document import Document
from ormcore.errors import InputError
from ormcore.findings.rows import check_data
from ormcore.formats.load import load
from ormcore.relational.table_rules import Rule
from support.data import location_of, write_tables

ENDED = "CREATE TABLE t (id serial PRIMARY KEY, active boolean NOT NULL, ended date"
REFERENCE = Rule("foreign key", "loans", ("member_id",), "members", ("id",))


@pytest.fixture
def model(tmp_path):
    def saved(sql):
        (tmp_path / "model.sql").write_text(sql)
        return load(tmp_path / "model.sql")

    return saved


def findings(document, location):
    with open_data(location) as database:
        return check_data(document, database).findings


def broken(document, location):
    found = findings(document, location)
    assert {finding.kind for finding in found} <= {"broken"}
    return [[row for part in f.rows.excerpts for row in part.rows] for f in found]


def sqlite_file(folder, script):
    with closing(sqlite3.connect(folder / "rows.db")) as connection:
        connection.executescript(script)
    return folder / "rows.db"


@pytest.mark.parametrize(("yes", "no"), ["tf", "YN"])
def test_a_flag_may_be_spelt_as_text(engine, model, yes, no):
    stated = "boolean" if (engine.name, yes) == ("sqlite", "t") else "char(1)"
    engine.run(
        f"CREATE TABLE t (id int PRIMARY KEY, active {stated}, ended date);\nINSERT INTO t VALUES"
        f" (1, '{yes}', NULL), (2, '{no}', '2026-01-01'), (3, '{no}', NULL);"
    )
    document = model(f"{ENDED}, CHECK (active OR ended IS NOT NULL));")
    ((row,),) = broken(document, location_of(engine))
    assert row[0] == "3"


@pytest.mark.parametrize("stated", ["boolean", "text"])
def test_spelt_flags_keep_the_checks_of_their_own_database(tmp_path, stated):
    path = sqlite_file(
        tmp_path,
        f"CREATE TABLE t (id int PRIMARY KEY, a {stated} CHECK (a IN ('t', 'f')), b int,"
        " CHECK (a = 't' OR b IS NOT NULL)); CREATE UNIQUE INDEX i ON t (b) WHERE a = 'f';"
        "INSERT INTO t VALUES (1, 't', NULL), (2, 'f', 1), (3, 't', 1), (4, 't', 1);",
    )
    assert broken(load(path), path) == []


def test_a_text_refers_to_a_number_only_by_spelling_it(engine):
    engine.run(
        "CREATE TABLE members (id int);\nINSERT INTO members VALUES (0), (12);\n"
        "CREATE TABLE loans (member_id varchar(9));\n"
        "INSERT INTO loans VALUES ('0'), ('12'), ('12x'), ('n/a'), (NULL);"
    )
    with open_data(location_of(engine)) as database:
        views = match(Document(), database).views
        assert count_rules(views, [REFERENCE])[REFERENCE].against == 2


def test_a_date_that_python_lacks_is_shown(engine, model):
    if engine.name != "postgresql":
        pytest.skip("only PostgreSQL has such dates")
    engine.run(
        "CREATE TABLE t (id int, a date, b date);"
        "INSERT INTO t VALUES (1, 'infinity', '0044-03-15 BC');"
    )
    document = model("CREATE TABLE t (id serial PRIMARY KEY, a date, b date, CHECK (a <= b));")
    assert broken(document, location_of(engine)) == [[("1", "infinity", "0044-03-15 BC")]]
    with open_data(location_of(engine)) as database:
        assert not discover(match(document, database)).skipped


def test_a_column_of_another_type_than_the_models_is_reported(tmp_path, model):
    rows = write_tables(
        tmp_path / "rows", t=[("id", "active", "ended"), (1, 1, 46000), (2, 7, None)]
    )
    assert broken(model(f"{ENDED});"), rows)[-2:] == [[("2", "7")], [("1", "46000")]]


@pytest.mark.parametrize(
    "rows",
    [
        "INSERT INTO members VALUES ('n/a'); INSERT INTO loans SELECT id, 101 - id FROM numbers;",
        "INSERT INTO loans SELECT id, CASE WHEN id > 20 THEN id END FROM numbers;",
    ],
    ids=["a stray text in the key", "no value in the first rows"],
)
def test_the_first_rows_hide_no_reference(tmp_path, monkeypatch, rows):
    monkeypatch.setattr(profiles, "SAMPLE_ROWS", 10)
    path = sqlite_file(
        tmp_path,
        "CREATE TABLE members (id int PRIMARY KEY); CREATE TABLE loans (id int, member_id);"
        "CREATE VIEW numbers AS WITH n(id) AS (SELECT 1 UNION SELECT id + 1 FROM n LIMIT 100)"
        f" SELECT id FROM n; INSERT INTO members SELECT id FROM numbers; {rows}",
    )
    with open_data(path) as database:
        assert discover(match(Document(), database)).rules[REFERENCE].counts.against == 0


def test_a_sqlite_file_with_columns_from_json_is_read(tmp_path):
    path = sqlite_file(
        tmp_path,
        "CREATE TABLE t (j text, a int AS (json_extract(j, '$.a')));"
        """INSERT INTO t VALUES ('{"a": 7}');""",
    )
    with open_data(path) as database:
        assert database.query("SELECT a FROM t", "") == [(7,)]


@pytest.mark.skipif(sys.platform == "win32", reason="a waiting writer is not seen there")
def test_a_long_statement_makes_way_for_a_program_that_writes(tmp_path):
    values = ", ".join(f"({n})" for n in range(300))
    path = sqlite_file(tmp_path, f"CREATE TABLE t (a int); INSERT INTO t VALUES {values};")
    write = "import sqlite3, sys; sqlite3.connect(sys.argv[1]).executescript('DELETE FROM t')"
    steps, statuses = [], []

    def write_meanwhile(step):
        steps.append(step)
        if steps.count("endless") == 2:
            statuses.append(subprocess.run([sys.executable, "-c", write, path]).returncode)

    with open_data(path, write_meanwhile, limits=Limits(seconds=5)) as database:
        endless = "SELECT SUM(p.a + q.a + r.a + s.a) FROM t AS p, t AS q, t AS r, t AS s"
        assert database.query(endless, "endless") == [(None,)]
    assert statuses == [0]


def test_a_change_that_was_cut_short_is_left_alone(tmp_path):
    path = sqlite_file(tmp_path, "CREATE TABLE t (a);")
    script = "PRAGMA cache_size = 1; BEGIN; INSERT INTO t VALUES (zeroblob(200000))"
    crash = (
        f"import os, sqlite3, sys; c = sqlite3.connect(sys.argv[1]); c.executescript({script!r})"
    )
    subprocess.run([sys.executable, "-c", f"{crash}; os._exit(0)", path], check=True)
    before = {file: file.read_bytes() for file in tmp_path.iterdir()}
    with pytest.raises(QueryFailed, match="a program stopped while changing it"):
        open_data(path)
    assert {file: file.read_bytes() for file in tmp_path.iterdir()} == before


def test_a_count_that_fails_is_no_pass(tmp_path, model, monkeypatch):
    path = sqlite_file(tmp_path, "CREATE TABLE t (a, b); INSERT INTO t VALUES (NULL, 1);")
    document = model("CREATE TABLE t (a int NOT NULL, b int NOT NULL);")

    def too_late(*arguments):
        raise QueryFailed("", "too late")

    monkeypatch.setattr(checking, "excerpt", too_late)
    assert [(f.kind, f.rows.counts.against) for f in findings(document, path)] == [("broken", 1)]
    counted = checking.counted
    monkeypatch.setattr(
        checking,
        "counted",
        lambda v, s, step: (counted if "b" in s.columns else too_late)(v, s, ""),
    )
    assert [(f.kind, f.severity) for f in findings(document, path)] == [("uncounted", "warning")]
    monkeypatch.setattr(checking, "counted", too_late)
    with pytest.raises(InputError, match="no rule could be counted: too late"):
        findings(document, path)


@pytest.mark.parametrize("other", ["2.0", "many"])
def test_a_fraction_is_no_whole_number(tmp_path, model, other):
    rows = write_tables(tmp_path / "rows", t=[("id", "n"), (1, 1.5), (2, other), (3, 3)])
    found = broken(model("CREATE TABLE t (id serial PRIMARY KEY, n int);"), rows)
    assert found == [[("2", "many")]] * (other == "many") + [[("1", "1.5")]]
