"""Test data, where it is hard to get into a database."""

import csv
import io

import pytest

from ormcore.formats.overwrite import OverwriteError
from ormcore.formats.sql.migration.script import migration_script
from ormcore.formats.sql.testdata.generate import generate_test_data
from ormcore.formats.sql.testdata.output import as_csv, write_csv_folder
from ormcore.relational.dialects import quoted_name
from ormcore.schema.constraints import Mandatory, Uniqueness
from support.sql import edited, own_script, read


def loaded(engine, script):
    """The test data of a script, once both are in the engine."""
    data = generate_test_data(read(script, engine.dialect))
    engine.run(f"{script}\n{data.script}")
    assert all(table.rows for table in data.tables)
    return data


@pytest.mark.parametrize("null", ["", "NOT NULL"])
def test_tables_that_refer_to_each_other_load(engine, null):
    back = "FOREIGN KEY (b_nr) REFERENCES b (id)"
    inline, later = (
        (f", {back}", "") if engine.dialect == "sqlite" else ("", f"ALTER TABLE a ADD {back};")
    )
    data = loaded(
        engine,
        f"""CREATE TABLE a (id integer PRIMARY KEY, b_nr integer {null}{inline});
        CREATE TABLE b (id integer PRIMARY KEY, a_nr integer NOT NULL,
            FOREIGN KEY (a_nr) REFERENCES a (id));
        {later}""",
    )
    assert engine.run("SELECT a.id FROM a JOIN b ON b.id = a.b_nr;")
    assert engine.run("SELECT b_nr FROM a WHERE b_nr NOT IN (SELECT id FROM b);") == []
    switched_off = engine.dialect == "mysql" and bool(null)
    assert ("FOREIGN_KEY_CHECKS" in data.script, bool(data.warnings)) == (
        switched_off,
        switched_off,
    )


def test_rows_that_must_refer_to_their_own_table_load(engine):
    column = "boss integer NOT NULL, FOREIGN KEY (boss) REFERENCES staff (id)"
    loaded(engine, f"CREATE TABLE staff (id integer PRIMARY KEY, {column});")


def test_names_and_values_are_quoted(engine):
    table, column = (quoted_name(name, engine.dialect) for name in ("order; --", 'sel"e`ct é'))
    slash = "\\\\" if engine.dialect == "mysql" else "\\"
    check = f"CHECK ({column} IN ('it''s', 'ü{slash}'))"
    loaded(
        engine,
        f"CREATE TABLE {table} (id integer PRIMARY KEY, {column} varchar(9) NOT NULL, {check});",
    )
    values = engine.run(f"SELECT DISTINCT length({column}) FROM {table} WHERE {column} = 'it''s';")
    assert values == ["4"]


@pytest.mark.parametrize(
    "check",
    [
        "length(code) = 7",
        "code = lower(code) AND code LIKE '%@%'",
        "a + b = 10",
        "total = a * b",
        "(code LIKE 'paid%') = (paid_on IS NOT NULL)",
        "a % 7 = 0",
        "code LIKE 'A__-%'",
    ],
)
def test_rows_are_made_to_pass_checks_that_the_model_lacks(engine, check):
    columns = "code varchar(30) NOT NULL, a int NOT NULL, b int NOT NULL, total int, paid_on date"
    data = loaded(engine, f"CREATE TABLE t (id integer PRIMARY KEY, {columns}, CHECK ({check}));")
    assert data.warnings
    assert all(warning.endswith("and pass.") for warning in data.warnings)


def test_rows_pass_checks_on_today_and_exclusions_on_any_day(engine):
    if engine.dialect != "postgresql":
        pytest.skip("only PostgreSQL has these")
    loaded(
        engine,
        """CREATE TABLE t (
            born date NOT NULL CHECK (born < current_date - interval '18 years'),
            due timestamp NOT NULL CHECK (due > now()), zip text NOT NULL CHECK (zip ~ '^\\d{5}$'),
            stay tsrange NOT NULL, shape box NOT NULL, EXCLUDE USING gist (stay WITH &&));""",
    )


def test_json_and_keys_on_a_prefix_load(engine):
    columns = {
        "postgresql": "data json NOT NULL",
        "sqlite": "data text NOT NULL CHECK ((JSON_VALID(data) OR data IS NULL)), "
        "bo BOOLEAN NOT NULL CHECK (bo IN ('t', 'f')), v CHAR(1) CHECK (v IN ('ab', 'abc'))",
        "mysql": "data json NOT NULL, url varchar(200) NOT NULL, UNIQUE (url(5))",
    }
    loaded(engine, f"CREATE TABLE t (id integer PRIMARY KEY, {columns[engine.dialect]});")


def test_it_says_what_the_database_might_still_hold_against_it():
    script = """CREATE TABLE t (
        id int PRIMARY KEY, a text CHECK (is_fine(a)), b int NOT NULL CHECK (b + 1 = b), c cube,
        EXCLUDE USING gist (c WITH &&));
    CREATE TRIGGER guard BEFORE INSERT ON t EXECUTE FUNCTION f();
    ALTER TABLE t ADD nonsense (;"""
    data = generate_test_data(read(script))
    for words in (
        "IS_FINE(a))”. The database may hold",
        "(b + 1 = b)”. Some rows break it",
        "EXCLUDE USING gist", "the trigger guard", "does not know the type cube", "line 5",
    ):  # fmt: skip
        assert any(words in warning for warning in data.warnings), words
        assert words in data.script


def test_it_loads_before_and_after_a_migration(engine):
    script = "CREATE TABLE t (id integer PRIMARY KEY, a integer, b integer NOT NULL);"
    added = [Mandatory(id="", roles=("t/a:0",)), Uniqueness(id="", roles=("t/a:1",))]
    document = edited(read(script, engine.dialect), added, remove=["t/b:mandatory"])
    data = generate_test_data(document)
    engine.run(f"{script}\n{data.script}{migration_script(document)}DELETE FROM t;\n{data.script}")
    assert engine.run("SELECT COUNT(DISTINCT a) FROM t;") == [str(len(data.tables[0].rows))]


def test_the_database_can_go_on_numbering_rows(engine):
    number = {"postgresql": "serial", "mysql": "int AUTO_INCREMENT"}.get(engine.dialect, "integer")
    loaded(engine, f"CREATE TABLE t (id {number} PRIMARY KEY, a integer);")
    assert engine.run(
        "INSERT INTO t (a) VALUES (-7); SELECT a FROM t ORDER BY id DESC LIMIT 1;".replace(
            "; ", ";\n"
        )
    ) == ["-7"]


def test_sql_server_gets_its_own_forms():
    data = generate_test_data(read(own_script("sqlserver")))
    drivers = data.tables[0]
    assert drivers.columns == ("DriverID", "Full Name", "Licence", "Notes", "IsRetired")
    assert [row[2] for row in drivers.rows].count(None) == 1
    assert "SET IDENTITY_INSERT [dbo].[Drivers] ON;\nINSERT INTO [dbo].[Drivers]" in data.script
    assert "N'S'" in data.script
    assert "TRUE" not in data.script


def test_csv_has_the_same_rows_in_one_text_or_in_a_file_for_each_table(tmp_path):
    document = read('CREATE TABLE "../a" (id int PRIMARY KEY, x text); CREATE TABLE b (y int);')
    data = generate_test_data(document)
    write_csv_folder(data, tmp_path / "rows", document)
    first, rows = data.tables[0], list(csv.reader(io.StringIO(as_csv(data))))
    expected = [["id", "x"], *([cell or "" for cell in row] for row in first.rows)]
    assert rows[: len(expected) + 3] == [["../a"], *expected, [], ["b"]]
    assert list(csv.reader((tmp_path / "rows" / "_a.csv").read_text().splitlines())) == expected
    (tmp_path / "rows" / "b.csv").write_text("CREATE TABLE mine (x int);")
    with pytest.raises(OverwriteError, match="changed since"):
        write_csv_folder(data, tmp_path / "rows", document)
