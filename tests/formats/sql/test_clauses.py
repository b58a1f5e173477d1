"""The less usual clauses and statements: each is read, or else reported, and costs only itself."""

import sqlite3
from contextlib import closing

import pytest

from ormcore.formats.load import load
from ormcore.relational.stored import read_mapping
from support.sql import read


def tables(script, dialect="postgresql"):
    """The tables as the stored statements give them, which must be as the script did."""
    document = read(script, dialect)
    mapping = read_mapping(document)
    schema = mapping.schema
    assert schema == document.schema
    return mapping.catalog.tables


def said(script, dialect="postgresql"):
    return " ".join(note.message for note in read(script, dialect).notes)


def kinds(script, dialect="postgresql"):
    """The kinds of constraint, beyond those that every column or identifier has."""
    found = read(script, dialect).schema.constraints
    return [c.kind for c in found if not c.id.endswith((":single", ":identifier", ":mandatory"))]


@pytest.mark.parametrize(
    ("dialect", "part", "kind"),
    [
        ("postgresql", "(b::date)", "opaque"),
        ("postgresql", "CAST(b AS int)", "opaque"),
        ("postgresql", "(b::varchar(2))", "opaque"),
        ("postgresql", "trim(leading '0' from b)", "opaque"),
        ("postgresql", "public.f(b)", "opaque"),
        ("postgresql", "lower((b)::text) DESC", "uniqueness"),
        ("postgresql", 'b COLLATE "C" text_pattern_ops DESC NULLS LAST', "uniqueness"),
        ("sqlite", "b - 1", "opaque"),
        ("sqlite", "b % 2", "opaque"),
        ("sqlite", "b IS NULL", "opaque"),
        ("sqlite", "b -> 'x'", "opaque"),
        ("sqlite", "date(b)", "opaque"),
        ("sqlite", "b COLLATE NOCASE", "uniqueness"),
        ("mysql", "(CAST(b AS DATE))", "opaque"),
    ],
)
def test_a_key_on_an_expression_is_no_key_on_its_column(dialect, part, kind):
    script = f"CREATE TABLE t (a int, b text); CREATE UNIQUE INDEX i ON t (a, {part});"
    assert kinds(script, dialect) == [kind]


@pytest.mark.parametrize(
    ("dialect", "rules", "expected"),
    [
        ("mysql", "PERIOD FOR p (a, b)", ["value_comparison"]),
        (
            "mysql",
            "PERIOD FOR p (a, b), UNIQUE (c, p WITHOUT OVERLAPS)",
            ["value_comparison", "opaque"],
        ),
        ("postgresql", "PRIMARY KEY (c, a WITHOUT OVERLAPS)", ["opaque"]),
        ("postgresql", "FOREIGN KEY (c, PERIOD a) REFERENCES t (c, PERIOD b)", ["opaque"]),
    ],
)
def test_a_period_starts_before_it_ends_and_overlaps_are_unenforced(dialect, rules, expected):
    assert kinds(f"CREATE TABLE t (a date, b date, c int, {rules})", dialect) == expected


@pytest.mark.parametrize("dialect", ["postgresql", "mysql", "sqlserver", "sqlite"])
@pytest.mark.parametrize(
    "body",
    [
        "a int(4) ODD NOT NULL, b int UNIQUE",
        "a int NOT NULL ODD (1, 2) = 'x', b int UNIQUE",
        "a int DEFAULT 1 ODD NOT NULL, b int UNIQUE ODD",
        "a int GENERATED ODDLY NOT NULL, b int UNIQUE",
        "a int NOT NULL, b int, UNIQUE (b) ODD 3",
        "a int NOT NULL, CONSTRAINT c ODD (a), b int UNIQUE",
    ],
)
def test_an_unknown_clause_costs_only_itself(dialect, body):
    script = f"CREATE TABLE t ({body});"
    table = tables(script, dialect)["t"]
    assert (list(table.columns), table.is_nullable("a")) == (["a", "b"], False)
    assert [key.columns for key in table.keys] == [("b",)]
    assert "was not read" in said(script, dialect)


@pytest.mark.parametrize(
    ("dialect", "change", "required"),
    [
        ("postgresql", "DROP CONSTRAINT n", "bc"),
        ("postgresql", "DROP CONSTRAINT t_b_not_null", "ac"),
        ("postgresql", "RENAME b TO d; ALTER TABLE t DROP CONSTRAINT t_b_not_null", "ac"),
        ("postgresql", "ODD, ALTER b DROP NOT NULL", "ac"),
        ("sqlserver", "DROP CONSTRAINT nothing, COLUMN a, b", "c"),
        ("sqlserver", "ADD d int NOT NULL, comment int NOT NULL", "abcdcomment"),
    ],
)
def test_each_change_of_a_statement_counts(dialect, change, required):
    script = "CREATE TABLE t (a int CONSTRAINT n NOT NULL, b int NOT NULL, c int NOT NULL);\n"
    table = tables(f"{script}ALTER TABLE t {change};", dialect)["t"]
    assert "".join(name for name in table.columns if not table.is_nullable(name)) == required


def test_a_name_that_sql_server_made_up_is_matched_by_its_kind_and_column():
    script = "CREATE TABLE t (id int PRIMARY KEY, a int CHECK (a > 0), b int CHECK (b > 0))\n"
    script += "ALTER TABLE t DROP CONSTRAINT CK__t__a__1A2B3C4D, PK__t__3213E83F0A1B2C3D"
    assert [rule.column for rule in tables(script, "sqlserver")["t"].constraints] == ["b"]


@pytest.mark.parametrize(
    ("dialect", "script", "words"),
    [
        ("mysql", "ALTER TABLE t ADD b int REFERENCES t (a)", "MySQL 8 ignores"),
        (
            "mysql",
            "ALTER TABLE t ADD b int, ADD FOREIGN KEY (b) REFERENCES t (a), ENGINE=MyISAM",
            "MyISAM ignores",
        ),
        ("mysql", "ALTER TABLE t ADD CHECK (a > 0) NOT ENFORCED", "CHECK (a > 0) is left out"),
        (
            "mysql",
            "CREATE PROCEDURE p() BEGIN ALTER TABLE t ADD b int; END;\nCALL p()",
            "running it",
        ),
        ("postgresql", "ALTER TABLE t DROP CONSTRAINT c", "no constraint is known by that name"),
        ("postgresql", "ALTER TABLE u ALTER a SET NOT NULL", "no table u"),
        (
            "postgresql",
            "ALTER TABLE t ADD FOREIGN KEY (a) REFERENCES auth.t",
            "auth.t is not defined",
        ),
        ("postgresql", "SELECT AddGeometryColumn('t', 'g', 4326, 'POINT', 2)", "running it"),
        ("postgresql", "CREATE POLICY p ON t WITH CHECK (a > 0)", "row policies"),
        (
            "postgresql",
            "CREATE MATERIALIZED VIEW v AS TABLE t; CREATE UNIQUE INDEX ON v (a)",
            "key is left out",
        ),
        (
            "postgresql",
            "-- +goose Down\nDROP TABLE t;\nCREATE TABLE u (a int)",
            "CREATE TABLE on line 4",
        ),
        ("sqlite", "CREATE VIRTUAL TABLE v USING fts5(a)", "virtual tables"),
        ("sqlserver", "EXEC (@sql)", "running it"),
        (
            "sqlserver",
            "CREATE VIEW v AS SELECT t.a FROM t, t u\nGO\nCREATE UNIQUE INDEX i ON v (a)",
            "the view v",
        ),
    ],
)
def test_what_is_ignored_or_skipped_is_said(dialect, script, words):
    assert words in said(f"CREATE TABLE t (a int PRIMARY KEY);\n{script};", dialect)


def test_a_key_on_a_view_holds_for_the_rows_that_it_picks():
    table = "CREATE TABLE t (id int PRIMARY KEY, a int NOT NULL, gone date)\nGO\n"
    view = "CREATE VIEW v (x) WITH SCHEMABINDING AS SELECT s.a FROM dbo.t s WHERE s.gone IS NULL\n"
    script = f"{table}{view}GO\nCREATE UNIQUE CLUSTERED INDEX i ON v (x)\n"
    filtered = f"{table}CREATE UNIQUE INDEX i ON t (a) WHERE gone IS NULL"
    assert read(script, "sqlserver").schema == read(filtered, "sqlserver").schema
    assert len(tables(script, "sqlserver")["t"].keys) == 2
    assert len(tables(f"{script}DROP VIEW v", "sqlserver")["t"].keys) == 1


@pytest.mark.parametrize(
    ("script", "seeded"),
    [
        ("INSERT INTO public.t (a) VALUES (1);", True),
        ("COPY t (a) FROM stdin;\n1\n\\.", True),
        ("COPY t (a) FROM stdin;\n\\.", False),
        ("COPY t TO stdout;", False),
        ("INSERT INTO t VALUES (1); TRUNCATE u, t;", False),
        ("INSERT INTO t VALUES (1); DELETE FROM t;", False),
        ("INSERT INTO t VALUES (1); DELETE FROM t WHERE a = 2;", True),
        ("INSERT INTO t SELECT a FROM u;", False),
        ("INSERT INTO u VALUES (1); INSERT INTO t SELECT a FROM u;", True),
        ("BEGIN; INSERT INTO t VALUES (1); ROLLBACK;", False),
    ],
)
def test_a_table_is_seeded_where_the_script_leaves_rows_in_it(script, seeded):
    assert (
        tables(f"CREATE TABLE t (a int); CREATE TABLE u (a int);\n{script}")["t"].seeded == seeded
    )


def test_a_table_of_a_database_file_is_seeded_where_it_has_a_row(tmp_path):
    with closing(sqlite3.connect(tmp_path / "a.db")) as connection:
        connection.executescript(
            'CREATE TABLE "t 1" (a); CREATE TABLE u (a); INSERT INTO "t 1" VALUES (1)'
        )
    found = read_mapping(load(tmp_path / "a.db")).catalog.tables
    assert [name for name, table in found.items() if table.seeded] == ["t 1"]


def test_a_dropped_trigger_is_forgotten():
    script = "CREATE TABLE t (a int); CREATE TRIGGER g BEFORE INSERT ON t EXECUTE FUNCTION f();"
    assert tables(f"{script} ALTER TRIGGER g ON t RENAME TO h;")["t"].triggers == ["h"]
    assert tables(f"{script} DROP TRIGGER g ON t;")["t"].triggers == []


def test_a_name_may_have_decomposed_accents():
    assert len(tables("CREATE TABLE t (a int, gro\u0308sse text NOT NULL)")["t"].columns) == 2


@pytest.mark.parametrize(
    ("dialect", "script"),
    [
        ("postgresql", "CREATE TABLE t (); ALTER TABLE t ADD a int, ADD b int"),
        ("postgresql", "CREATE TABLE t (a int, b int) INHERITS (elsewhere)"),
        ("postgresql", "CREATE TABLE t (a int, LIKE elsewhere, b int)"),
        ("postgresql", "CREATE TABLE t (a int, b int) PARTITION BY a"),
        ("postgresql", "CREATE TABLE t (a :kind NOT NULL, :more, b int)"),
        ("mysql", "CREATE TABLE t (a int, b text, UNIQUE (lower(b)))"),
        ("mysql", "CREATE TABLE t (a int, b int); /*!50001 CREATE TABLE v (a tinyint) */"),
        ("sqlserver", "CREATE TABLE t (a int, b int) AS NODE"),
    ],
)
def test_an_odd_table_keeps_its_columns(dialect, script):
    found = tables(script, dialect)
    assert {name: list(table.columns) for name, table in found.items()} == {"t": ["a", "b"]}


def test_a_table_without_columns_opens():
    assert read("CREATE TABLE t ()").schema.object_types[0].name == "T"


@pytest.mark.parametrize(
    ("dialect", "indexes"),
    [
        ("mysql", ", KEY i (b, c(3)), INDEX j (a), KEY ((a + 1))); DROP INDEX j ON t"),
        (
            "postgresql",
            "); CREATE INDEX ON t USING btree (b, lower(c)) WHERE a > 0; CREATE INDEX j ON t (a);"
            "CREATE INDEX ON t ((a + 1)); ALTER INDEX j RENAME TO k; DROP INDEX k",
        ),
    ],
)
def test_the_columns_of_plain_indexes_are_followed(dialect, indexes):
    script = f"CREATE TABLE t (a int DEFAULT 3, b int, c text{indexes};"
    table = tables(f"{script} ALTER TABLE t RENAME COLUMN b TO d;", dialect)["t"]
    assert ([index.columns for index in table.indexes], table.keys) == ([("d", "c")], [])
    assert [column.default for column in table.columns.values()] == ["3", "", ""]
