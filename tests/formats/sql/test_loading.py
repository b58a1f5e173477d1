"""Test data loads after the schema's script, or says what it needs, and harms nothing."""

import json
import re
import subprocess

import pytest

from ormcore.formats.sql.testdata.generate import generate_test_data
from ormcore.formats.sql.testdata.output import csv_files, csv_warnings
from support.sql import read
from support.sql_engines import Refused, lacks, program

CYCLE = """CREATE TABLE a (id {number} PRIMARY KEY, boss integer, note varchar(20),
    FOREIGN KEY (boss) REFERENCES a (id));
CREATE TABLE b (id {number} PRIMARY KEY, a_nr integer NOT NULL,
    FOREIGN KEY (a_nr) REFERENCES a (id));
CREATE TABLE z (id {number} PRIMARY KEY, note varchar(20));
"""


def only_on(engine, *names):
    if engine.name not in names:
        pytest.skip(f"this is about {', '.join(names)}")


def prepared(engine, script):
    """The test data of a script that has been run in the engine."""
    engine.run(script + "\n")
    return generate_test_data(read(script, engine.dialect))


def loaded(engine, script):
    data = prepared(engine, script)
    engine.run(data.script)
    for table in data.tables:
        assert engine.run(f"SELECT COUNT(*) FROM {table.name};") == [str(len(table.rows))] != ["0"]
    return data


def run_past_errors(engine, script):
    """Runs a script in a client that undoes just the statement that fails, and goes on."""
    if engine.dialect == "postgresql":
        engine.run(f"\\set ON_ERROR_STOP 0\n\\set ON_ERROR_ROLLBACK on\nBEGIN;\n{script}COMMIT;")
    elif engine.dialect == "mysql":
        engine.call(engine.client, *engine.address, "--force", "test", script=script)
    elif shell := program("sqlite3"):
        subprocess.run([shell, engine.path], input=script.encode(), capture_output=True)
    else:
        lacks("The shell of SQLite")


def content(engine):
    return re.sub(rb"(?m)^(--|\\(un)?restrict).*", b"", engine.dump())


@pytest.mark.parametrize("table", ["a", "z"])
def test_a_table_with_rows_stops_all_of_it_in_any_client(engine, table):
    number = {"postgresql": "serial", "mysql": "int AUTO_INCREMENT"}.get(engine.dialect, "integer")
    data = prepared(engine, CYCLE.format(number=number))
    engine.run(f"INSERT INTO {table} (note) VALUES ('real');\n")
    before = content(engine)
    with pytest.raises(Refused, match=f"the table {table} has rows already"):
        engine.run(data.script)
    run_past_errors(engine, data.script)
    assert content(engine) == before
    engine.run(f"DELETE FROM {table};\n")
    run_past_errors(engine, data.script)
    assert engine.run("SELECT COUNT(*) FROM b;") == [str(len(data.tables[1].rows))]


def test_a_second_run_in_one_session_changes_nothing(engine):
    script = "CREATE TABLE t (a integer);"
    data = prepared(engine, script)
    run_past_errors(engine, data.script * 2)
    assert engine.run("SELECT COUNT(*) FROM t;") == [str(len(data.tables[0].rows))]


def test_it_leaves_a_runners_transaction_open(engine):
    data = prepared(engine, "CREATE TABLE t (a integer);")
    start = "SET autocommit = 0;" if engine.name == "mysql" else "BEGIN;"
    assert engine.run(f"{start}\n{data.script}ROLLBACK;\nSELECT COUNT(*) FROM t;\n") == ["0"]


def test_a_refusal_does_not_commit_a_runners_work(engine):
    data = prepared(engine, "CREATE TABLE t (a integer);")
    engine.run("INSERT INTO t VALUES (1);\n")
    errors = engine.run_past_errors(f"BEGIN;\nUPDATE t SET a = 2;\n{data.script}ROLLBACK;\n")
    assert "has rows already" in errors
    assert engine.run("SELECT a FROM t;\n") == ["1"]


def test_it_loads_without_an_error_in_a_client_that_is_not_utf8(engine):
    data = prepared(engine, "CREATE TABLE t (a integer);")
    assert engine.run_past_errors(data.script) == ""
    assert engine.run("SELECT COUNT(*) FROM t;\n") == [str(len(data.tables[0].rows))]


def test_rows_that_a_policy_hides_stop_it_too(engine):
    only_on(engine, "postgresql")
    data = prepared(engine, "CREATE TABLE t (a integer);")
    hidden = """BEGIN; INSERT INTO t VALUES (1); ALTER TABLE t ENABLE ROW LEVEL SECURITY;
    CREATE POLICY p ON t FOR INSERT WITH CHECK (true); CREATE ROLE app;
    GRANT USAGE ON SCHEMA public TO app; GRANT ALL ON t TO app; SET ROLE app;"""
    with pytest.raises(Refused, match="row-level security"):
        engine.run(f"{hidden}\n{data.script}ROLLBACK;")


def test_seed_rows_that_nothing_refers_to_stay_and_the_rest_loads(engine):
    tables = "CREATE TABLE one (k char(1) PRIMARY KEY CHECK (k = 'Q'), n int);\n"
    tables += "CREATE TABLE t (a int NOT NULL);\n"
    data = prepared(engine, f"{tables}INSERT INTO one VALUES ('Q', -1);")
    engine.run(data.script)
    assert engine.run("SELECT k, n FROM one;") == ["Q|-1"]
    assert engine.run("SELECT a FROM t;")
    assert data.warnings[0].startswith("one: the schema's own script puts rows there")
    engine.reset()
    engine.run(tables + data.script)
    assert engine.run("SELECT k FROM one;") == ["Q"]


def test_seed_rows_that_are_referred_to_get_a_note_that_works(engine):
    data = prepared(
        engine,
        """CREATE TABLE roles (id int PRIMARY KEY);
        CREATE TABLE users (id int PRIMARY KEY, r int, FOREIGN KEY (r) REFERENCES roles (id));
        INSERT INTO roles VALUES (1);
        INSERT INTO users VALUES (1, 1);""",
    )
    with pytest.raises(Refused, match="has rows already"):
        engine.run(data.script)
    (note,) = data.warnings
    names = note.partition(":")[0].split(" and ")
    engine.run("".join(f"DELETE FROM {name};\n" for name in names) + data.script)


def test_a_table_that_a_trigger_fills_is_left_to_it(engine):
    copy = "INSERT INTO copies VALUES (NEW.id);"
    trigger = "CREATE TRIGGER copying AFTER INSERT ON things FOR EACH ROW"
    trigger = {
        "sqlite": f"{trigger} BEGIN {copy} END;",
        "mysql": f"{trigger} {copy}",
        "postgresql": f"CREATE FUNCTION f() RETURNS trigger AS $$ BEGIN {copy} RETURN NEW; END $$"
        f" LANGUAGE plpgsql;\n{trigger} EXECUTE FUNCTION f();",
    }[engine.dialect]
    tables = "CREATE TABLE things (id int PRIMARY KEY);\nCREATE TABLE copies (id int PRIMARY KEY);"
    engine.run(prepared(engine, f"{tables}\n{trigger}").script)
    things = engine.run("SELECT id FROM things ORDER BY id;")
    assert engine.run("SELECT id FROM copies ORDER BY id;") == things != []


SEQUENCES = {
    "serial": "CREATE TABLE t (id serial PRIMARY KEY, a int);",
    "identity": "CREATE TABLE t (id int GENERATED BY DEFAULT AS IDENTITY PRIMARY KEY, a int);\n"
    "ALTER TABLE t ALTER id SET GENERATED ALWAYS;",
    "unowned": "CREATE SEQUENCE t_id_seq;\n"
    "CREATE TABLE t (id int PRIMARY KEY DEFAULT nextval('t_id_seq'), a int);",
    "renamed": "CREATE SEQUENCE old;\nCREATE TABLE t (id int PRIMARY KEY, a int);\n"
    "ALTER TABLE t ALTER id SET DEFAULT nextval('old'::regclass);\n"
    "ALTER SEQUENCE old RENAME TO t_id_seq;",
}


@pytest.mark.parametrize("script", SEQUENCES.values(), ids=SEQUENCES)
def test_a_sequence_moves_past_the_rows_and_never_back(engine, script):
    only_on(engine, "postgresql")
    data = loaded(engine, script)
    added = "INSERT INTO t (a) VALUES (0) RETURNING id;"
    assert engine.run("SELECT max(id) + 1 FROM t;") == engine.run(added)
    engine.run(f"DELETE FROM t; ALTER SEQUENCE t_id_seq RESTART WITH 900000;\n{data.script}")
    assert engine.run(added) == ["900000"]


@pytest.mark.parametrize(("options", "first"), [("INCREMENT -1", "-1"), ("MAXVALUE 2", "1")])
def test_a_sequence_that_cannot_reach_the_rows_stays(engine, options, first):
    only_on(engine, "postgresql")
    column = "id int PRIMARY KEY DEFAULT nextval('s') CHECK (id > 5)"
    loaded(engine, f"CREATE SEQUENCE s {options}; CREATE TABLE t ({column});")
    assert engine.run("SELECT nextval('s');") == [first]


def test_a_sequence_of_mariadb_moves_on_too(engine):
    only_on(engine, "mariadb")
    data = loaded(engine, "CREATE SEQUENCE s; CREATE TABLE t (id int KEY DEFAULT nextval(s));")
    assert engine.run("SELECT NEXTVAL(s) > MAX(id) FROM t;") == ["1"]
    engine.run(f"DELETE FROM t; DO SETVAL(s, 900000);\n{data.script}")
    assert engine.run("SELECT NEXTVAL(s);") == ["900001"]


@pytest.mark.parametrize(
    ("expression", "rule"),
    [
        ("varchar(30) GENERATED ALWAYS AS (lower(word)) STORED", "UNIQUE (g)"),
        ("varchar(30) GENERATED ALWAYS AS (lower(word)) STORED", "UNIQUE (n, g)"),
        ("int GENERATED ALWAYS AS (n + m) STORED", "UNIQUE (g)"),
        ("int GENERATED ALWAYS AS (CASE WHEN m IS NULL THEN 1 END) STORED", "UNIQUE (word, g)"),
        ("int GENERATED ALWAYS AS (m * 2) STORED NOT NULL", "UNIQUE (id, n)"),
    ],
)
def test_a_computed_column_obeys_its_rules(engine, expression, rule):
    if engine.name == "mariadb" and "NOT NULL" in expression:
        pytest.skip("MariaDB has no such column")
    columns = "id int PRIMARY KEY, word varchar(30) NOT NULL, n int NOT NULL, m int"
    data = loaded(engine, f"CREATE TABLE t ({columns}, g {expression}, {rule});")
    assert len(data.tables[0].rows) > 1 and not data.warnings


@pytest.mark.parametrize("parts", ["n, (date(at))", "(date(at))", "n, (substr(word, 1, 1))"])
def test_a_key_on_an_expression_holds(engine, parts):
    only_on(engine, "postgresql", "sqlite", "mysql")
    columns = "id int PRIMARY KEY, n int NOT NULL, at timestamp NOT NULL, word varchar(30) NOT NULL"
    if engine.name == "mysql":
        columns = columns.replace("timestamp", "datetime")
    data = loaded(engine, f"CREATE TABLE t ({columns});\nCREATE UNIQUE INDEX k ON t ({parts});")
    assert len(data.tables[0].rows) > 1


def test_a_digest_has_its_length(engine):
    only_on(engine, "postgresql")
    domain = "CREATE DOMAIN sha AS bytea CHECK (octet_length(VALUE) = 20);"
    loaded(engine, f"{domain} CREATE TABLE t (id sha PRIMARY KEY, up sha REFERENCES t (id));")


def test_a_column_that_is_no_longer_computed_gets_values(engine):
    only_on(engine, "postgresql")
    columns = "a int NOT NULL, b int NOT NULL GENERATED ALWAYS AS (a + 1) STORED"
    loaded(engine, f"CREATE TABLE t ({columns}); ALTER TABLE t ALTER b DROP EXPRESSION;")


def test_a_table_with_periods_loads(engine):
    only_on(engine, "mariadb")
    data = loaded(
        engine,
        """CREATE TABLE t (id int NOT NULL, since date NOT NULL, till date NOT NULL,
            s timestamp(6) GENERATED ALWAYS AS ROW START,
            e timestamp(6) GENERATED ALWAYS AS ROW END,
            PERIOD FOR valid (since, till), PERIOD FOR SYSTEM_TIME (s, e), PRIMARY KEY (id, e)
        ) WITH SYSTEM VERSIONING;""",
    )
    assert not data.warnings


PARTED = (
    "CREATE TABLE t (id int NOT NULL, k varchar(9), n int, d date, at timestamp{}) PARTITION BY"
)
OF = "; CREATE TABLE p PARTITION OF t FOR VALUES"


@pytest.mark.parametrize(
    "parts",
    [
        f"LIST (k){OF} IN ('x', 'it''s'); CREATE TABLE q PARTITION OF t FOR VALUES IN ('y', NULL)",
        f"RANGE (d){OF} FROM ('1990-01-01') TO ('1990-02-01')",
        f"RANGE (n){OF} FROM (MINVALUE) TO (-50)",
        f"RANGE (at){OF} FROM ('2001-03-01 00:00:00+09') TO ('2001-04-01 00:00:00+09')",
        f"RANGE (n, id){OF} FROM (7000, 90000) TO (7001, 3)",
        f"LIST (k){OF} IN ('x') PARTITION BY RANGE (n);"
        " CREATE TABLE q PARTITION OF p FOR VALUES FROM (-9) TO (-1)",
        f"LIST (k){OF} IN ('x'); CREATE TABLE q PARTITION OF t DEFAULT",
        f"HASH (n){OF} WITH (MODULUS 1, REMAINDER 0)",
    ],
)
def test_rows_fall_into_the_partitions_of_postgresql(engine, parts):
    only_on(engine, "postgresql")
    data = loaded(engine, f"{PARTED.format('tz')} {parts};")
    assert not data.warnings
    engine.run("DELETE FROM t;")
    engine.run(generate_test_data(read(engine.dump())).script)


@pytest.mark.parametrize(
    "parts",
    [
        "LIST (n) (PARTITION p VALUES IN (-4, -5), PARTITION q VALUES IN (-6))",
        "LIST COLUMNS (k, n) (PARTITION p VALUES IN (('x', -1), ('y', -2)))",
        "RANGE COLUMNS (d) (PARTITION p VALUES LESS THAN ('1990-01-01'))",
        "RANGE (YEAR(d)) (PARTITION p VALUES LESS THAN (1980),"
        " PARTITION q VALUES LESS THAN (1990))",
        "RANGE (TO_DAYS(d)) (PARTITION p VALUES LESS THAN (TO_DAYS('1990-01-01')))",
        "RANGE (UNIX_TIMESTAMP(at)) (PARTITION p VALUES LESS THAN (1000000000))",
        "RANGE (n) (PARTITION p VALUES LESS THAN (0), PARTITION q VALUES LESS THAN MAXVALUE)",
        "HASH (n) PARTITIONS 3",
    ],
)
def test_rows_fall_into_the_partitions_of_mysql(engine, parts):
    only_on(engine, "mariadb")  # the tests' MySQL has a shared tablespace, which takes none
    data = loaded(engine, f"{PARTED.format(' NULL')} {parts};")
    assert not data.warnings
    engine.run("DELETE FROM t;")
    engine.run(generate_test_data(read(engine.dump())).script)


@pytest.mark.parametrize("parts", ["LIST (k)", f"HASH (n){OF} WITH (MODULUS 2, REMAINDER 0)"])
def test_missing_partitions_get_a_note(parts):
    (note,) = generate_test_data(read(f"{PARTED.format('')} {parts};", "postgresql")).warnings
    assert "must fall into a partition" in note


def test_the_keys_of_a_single_partition_hold(engine):
    only_on(engine, "postgresql")
    data = loaded(
        engine,
        f"""CREATE TABLE u (id int PRIMARY KEY); {PARTED.format("")} LIST (k){OF} IN ('x');
        CREATE TABLE q PARTITION OF t FOR VALUES IN ('y');
        ALTER TABLE p ADD FOREIGN KEY (n) REFERENCES u (id); CREATE UNIQUE INDEX ON p (id);""",
    )
    assert not data.warnings


@pytest.mark.parametrize(
    ("script", "dialect"),
    [
        ("CREATE FOREIGN TABLE t (a int) SERVER s;", "postgresql"),
        ("CREATE TABLE t (a int) ENGINE=FEDERATED;", "mysql"),
        (
            "CREATE TABLE t (a int) PARTITION BY LIST (a);"
            "CREATE FOREIGN TABLE p PARTITION OF t DEFAULT SERVER s;",
            "postgresql",
        ),
    ],
)
@pytest.mark.parametrize("others", ["", "CREATE TABLE u (a int);"])
def test_no_rows_go_to_another_server(script, dialect, others):
    data = generate_test_data(read(script + others, dialect))
    assert [table.name for table in data.tables] == ["u"] * bool(others)
    assert "another server" in data.warnings[0] and "INTO t" not in data.script


def test_the_note_on_an_outside_table_says_what_is_enough(engine):
    only_on(engine, "postgresql")
    engine.run("CREATE SCHEMA sales; CREATE TABLE sales.users (id int PRIMARY KEY);")
    data = prepared(
        engine,
        """CREATE TABLE public.users (id int PRIMARY KEY,
            login int NOT NULL REFERENCES sales.users (id),
            mate int REFERENCES sales.users (id));""",
    )
    (note,) = data.warnings
    assert "login refers to sales.users" in note
    wanted = ", ".join(f"({number})" for number in re.findall(r"\d+", note))
    engine.run(f"INSERT INTO sales.users VALUES {wanted};\n{data.script}")


def test_sql_server_gets_no_null_identity_no_history_and_a_guard():
    data = generate_test_data(
        read(
            """CREATE TABLE dbo.past (nr int, a int, s datetime2, e datetime2);
            CREATE TABLE dbo.now (nr int IDENTITY, a int DEFAULT (NEXT VALUE FOR dbo.numbers),
                s datetime2 GENERATED ALWAYS AS ROW START, e datetime2 GENERATED ALWAYS AS ROW END,
                PERIOD FOR SYSTEM_TIME (s, e))
            WITH (SYSTEM_VERSIONING = ON (HISTORY_TABLE = dbo.past));""",
            "sqlserver",
        )
    )
    (table,) = data.tables
    assert table.columns == ("nr", "a") and len({row[0] for row in table.rows} - {None}) == len(
        table.rows
    )
    assert "past" not in data.script and "ALTER SEQUENCE dbo.numbers RESTART" in data.script
    assert data.script.index("FROM dbo.now) THROW") < data.script.index("INSERT")


@pytest.mark.parametrize(
    "columns",
    [
        "id serial PRIMARY KEY, tz text NOT NULL CHECK (tz IN ('+02:00', '-03:30'))",
        "n int",
        "sign char(1) NOT NULL CHECK (sign IN ('+', '-')), n int CHECK (n < 0)",
        """t text NOT NULL UNIQUE CHECK (t IN ('\\.', 'a,"b"', 'c;d', ' e '))""",
        "j jsonb, b bytea, f boolean, l int[], g int GENERATED ALWAYS AS (1) STORED",
    ],
)
def test_copy_loads_the_same_rows_from_csv(engine, tmp_path, columns):
    only_on(engine, "postgresql")
    data = loaded(engine, f"CREATE TABLE t ({columns});")
    query = "SELECT ROW(t.*)::text FROM t ORDER BY 1;"
    expected = engine.run(query)
    ((path, content),) = csv_files(data, tmp_path).items()
    path.write_bytes(content)
    engine.run(f"DELETE FROM t;\n\\copy t FROM '{path}' CSV HEADER\n")
    assert engine.run(query) == expected and not csv_warnings(data)


@pytest.mark.parametrize("text", ["=1+1", "+1+1", "-A1", "@SUM(A1)", "+01:00+A1", "\t=1"])
def test_a_formula_stays_text_in_csv_with_a_note(tmp_path, text):
    data = generate_test_data(read(f"CREATE TABLE t (c text NOT NULL CHECK (c = '{text}'));"))
    (content,) = csv_files(data, tmp_path).values()
    assert content.decode().splitlines()[1].strip('"') == f"'{text}"
    assert "values of c start like a formula" in csv_warnings(data)[0]


def test_each_column_of_postgis_gets_its_kind_of_shape(engine):
    only_on(engine, "postgresql")
    if not engine.run("SELECT name FROM pg_available_extensions WHERE name = 'postgis';"):
        lacks("PostGIS")
    kinds = (
        "Geometry Point PointZ PointM LineStringZM Polygon MultiPoint MultiLineString "
        "MultiPolygonZ GeometryCollection GeometryCollectionZ CircularString CompoundCurve "
        "CurvePolygon MultiCurve MultiSurface PolyhedralSurfaceZ Triangle Tin"
    )
    columns = "".join(f"a_{kind} geometry({kind}, 3857) NOT NULL, " for kind in kinds.split())
    columns += "b public.geography(Polygon) NOT NULL, c geometry NOT NULL"
    loaded(engine, f"CREATE EXTENSION postgis; CREATE TABLE t ({columns});")


def test_each_spatial_column_of_mysql_gets_its_kind_of_shape(engine):
    only_on(engine, "mysql", "mariadb")
    kinds = "geometry point linestring polygon multipoint multilinestring multipolygon"
    srid = "SRID 4326" if engine.name == "mysql" else ""
    columns = "".join(f"a_{kind} {kind} NOT NULL {srid}, " for kind in kinds.split())
    loaded(engine, f"CREATE TABLE t ({columns} b geometrycollection NOT NULL);")


def test_a_vector_has_its_dimensions():
    data = generate_test_data(read("CREATE TABLE t (v public.vector(4) NOT NULL);", "postgresql"))
    assert {len(json.loads(row[0])) for row in data.tables[0].rows} == {4} and not data.warnings


def test_a_reference_to_no_key_is_named_beside_one_to_a_table_outside():
    script = """CREATE TABLE p (a int, b int, PRIMARY KEY (a, b));
    CREATE TABLE t (id int PRIMARY KEY, a int REFERENCES other, FOREIGN KEY (a) REFERENCES p);"""
    (note,) = generate_test_data(read(script, "postgresql")).warnings
    assert "the model lacks “a refers to p”" in note
