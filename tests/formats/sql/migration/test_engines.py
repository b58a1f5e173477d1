"""What is particular to the migration of each engine."""

import re

import pytest

from ormcore.errors import OrmgridError
from ormcore.formats.load import load
from ormcore.formats.sql.migration.plan import UNCHANGED
from ormcore.formats.sql.migration.script import migration_script, write_migration
from ormcore.schema.constraints import Mandatory, Uniqueness, ValueConstraint, ValueRange
from support.migrations import state_of, without_new_rules
from support.shared import SHARED
from support.sql import edited, read
from support.sql_engines import Refused

KEY_ON_A = Uniqueness(id="", roles=("t/a:1",))
A_REQUIRED = Mandatory(id="", roles=("t/a:0",))


def only(*names):
    return pytest.mark.parametrize("started_engine", names, indirect=True, scope="session")


@only("mariadb", "mysql")
@pytest.mark.parametrize(
    "live",
    [
        "decimal(12,4) unsigned NOT NULL DEFAULT 1.2345 COMMENT 'it''s \\\\ é?'",
        "varchar(30) CHARACTER SET latin1 COLLATE latin1_bin NOT NULL DEFAULT 'NULL'",
        "varchar(30) NOT NULL DEFAULT 'it''s \\\\ é'",
        "varchar(30) NOT NULL DEFAULT ''",
        "int NOT NULL CHECK (a > 0)",
        "timestamp(3) NOT NULL",
        "json NOT NULL",
        "enum('x','it''s') NOT NULL DEFAULT 'it''s'",
        "INTEGER(5) ZEROFILL NOT NULL DEFAULT '7'",
        "NUMERIC NOT NULL DEFAULT -1",
        "decimal(6,2) NOT NULL DEFAULT 1.5",
        "CHARACTER VARYING(9) BINARY NOT NULL",
        "NCHAR NOT NULL",
        "text CHARACTER SET utf8 NOT NULL",
        "DOUBLE PRECISION NOT NULL",
        "datetime(0) NOT NULL DEFAULT '2020-01-10'",
        "datetime NOT NULL DEFAULT '0000-00-00 00:00:00'",
    ],
)
def test_a_column_that_may_now_be_null_stays_as_it_is_otherwise(engine, live):
    create = "SET sql_mode = ''; CREATE TABLE t (id int PRIMARY KEY, a {});\n".format
    engine.run(create(live.replace("NOT NULL", "NULL")))
    expected = state_of(engine)
    engine.run(f"DROP TABLE t; {create(live)}")
    for source in (create(live), engine.dump()):
        script = migration_script(edited(read(source, "mysql"), remove=["t/a:mandatory"]))
        engine.run(f"DROP TABLE t; {create(live)}{script}{script}")
        assert state_of(engine) == expected


@only("mariadb", "mysql")
@pytest.mark.parametrize(
    ("was", "now"),
    [
        ("decimal(10,2)", "decimal(12,4)"),
        ("int", "int unsigned"),
        ("int", "bigint"),
        ("int", "int DEFAULT 0"),
        ("int DEFAULT 0", "int"),
        ("int DEFAULT 1", "int DEFAULT 10"),
        ("int COMMENT 'a'", "int COMMENT 'A'"),
        ("char(4)", "char(4) DEFAULT 'NULL'"),
        ("char(4) DEFAULT 'a'", "char(4) DEFAULT 'A'"),
        ("char(4)", "char(4) CHARACTER SET latin1"),
        ("char(4) CHARACTER SET latin1", "char(4) COLLATE latin1_bin"),
        ("char(4) COLLATE utf8mb4_bin", "char(4)"),
        ("enum('a','b')", "enum('b','a')"),
        ("date DEFAULT '2020-01-01'", "date DEFAULT '2020-01-10'"),
    ],
)
def test_only_the_column_that_was_read_is_modified(engine, was, now):
    create = "CREATE TABLE t (id int PRIMARY KEY, a {} NOT NULL);".format
    script = migration_script(edited(read(create(was), "mysql"), remove=["t/a:mandatory"]))
    engine.run(create(now))
    before = state_of(engine)
    assert "t.a is not the column that was read" in engine.run_past_errors(script)
    assert state_of(engine) == before


@only("mariadb", "mysql")
@pytest.mark.parametrize(
    "live",
    [
        "int NOT NULL DEFAULT 1 INVISIBLE",
        "point NOT NULL",
        "float NOT NULL DEFAULT 1.23456789",
        "varchar(9) NOT NULL DEFAULT '😀'",
        "datetime NOT NULL DEFAULT CURRENT_TIMESTAMP ON UPDATE CURRENT_TIMESTAMP",
    ],
)
def test_a_column_that_the_catalogue_does_not_show_whole_is_not_restated(engine, live):
    document = read("CREATE TABLE t (id int PRIMARY KEY, a int NOT NULL);", "mysql")
    engine.run(f"CREATE TABLE t (id int PRIMARY KEY, a {live});")
    before = state_of(engine)
    script = migration_script(edited(document, remove=["t/a:mandatory"]))
    assert "MODIFY might lose a part of t.a" in engine.run_past_errors(script)
    assert state_of(engine) == before


@only("mariadb", "mysql")
def test_a_column_that_a_foreign_key_updates_becomes_required(engine):
    schema = """CREATE TABLE p (id int PRIMARY KEY);
    CREATE TABLE t (id int PRIMARY KEY, a int, FOREIGN KEY (a) REFERENCES p (id) ON UPDATE CASCADE);
    INSERT INTO p VALUES (1); INSERT INTO t VALUES (1, 1);
    """
    engine.run(schema + migration_script(edited(read(schema, "mysql"), add=[A_REQUIRED])) * 2)
    assert engine.accepts(["UPDATE t SET a = NULL", "UPDATE p SET id = 2"]) == [False, True]


@only("mysql")
@pytest.mark.parametrize(
    ("live", "rule", "cause"),
    [
        ("a text)", KEY_ON_A, "too long for a key"),
        ("a varchar(800))", KEY_ON_A, "too long for a key"),
        ("a int) PARTITION BY HASH (id)", KEY_ON_A, "partitioned"),
        ("a int, FOREIGN KEY (a) REFERENCES s (id) ON DELETE SET NULL)", A_REQUIRED, "no CHECK"),
        ("a int AUTO_INCREMENT UNIQUE)", A_REQUIRED, "no CHECK"),
        (
            "a int); RENAME TABLE t TO u; CREATE VIEW t AS SELECT * FROM u",
            KEY_ON_A,
            "no longer a table",
        ),
    ],
)
def test_a_rule_that_mysql_would_refuse_is_found_before_any_table_is_altered(
    engine, live, rule, cause
):
    start = "CREATE TABLE s (id int PRIMARY KEY, b int); CREATE TABLE t (id int PRIMARY KEY, "
    document = read(f"{start}a int)", "mysql")
    script = migration_script(edited(document, add=[Mandatory(id="", roles=("s/b:0",)), rule]))
    engine.run(f"{start}{live};")
    before = state_of(engine)
    assert cause in engine.run_past_errors(script)
    assert state_of(engine) == before


@only("mariadb", "mysql")
def test_the_session_is_left_as_it_was_found(engine):
    schema = "CREATE TABLE t (id int PRIMARY KEY, a int);"
    script = migration_script(edited(read(schema, "mysql"), add=[A_REQUIRED]))
    own = "SET NAMES latin1; SET autocommit = 0, sql_mode = 'ANSI_QUOTES,NO_BACKSLASH_ESCAPES';"
    shown = "SELECT @@sql_mode, @@character_set_client, @@collation_connection, @@sql_warnings;\n"
    before, after = engine.run(f"{schema}{own}{shown}{script}{shown}")
    assert before == after
    assert engine.accepts(["INSERT INTO t VALUES (1, NULL)"]) == [False]


@only("postgresql", "mariadb", "mysql")
def test_a_rule_is_dropped_under_the_name_that_it_has_in_the_database(engine):
    schema = "CREATE TABLE t (id int PRIMARY KEY, a int, b int, UNIQUE (a), CHECK (b > 0));"
    document = edited(read(schema, engine.dialect), remove=["t/a:unique", ":value:b:values"])
    engine.run(
        """CREATE TABLE t (id int PRIMARY KEY, a int, b int, c int, CONSTRAINT a UNIQUE (c),
        CONSTRAINT t_a_key UNIQUE (b), CONSTRAINT one UNIQUE (a),
        CHECK (c > 0), CONSTRAINT two CHECK (b > 0));
        INSERT INTO t VALUES (1, 1, 1, 1);
        """
        + migration_script(document) * 2
    )
    rows = ("1, -1, 2", "2, 1, 2", "2, 2, 1", "2, 2, -1")
    inserts = [f"INSERT INTO t VALUES (2, {row})" for row in rows]
    assert engine.accepts(inserts) == [True, False, False, False]


@only("postgresql", "mariadb", "mysql")
def test_a_check_that_has_changed_meanwhile_is_not_dropped(engine):
    schema = "CREATE TABLE t (id int PRIMARY KEY, b int, CHECK (b > 0));"
    script = migration_script(edited(read(schema, engine.dialect), remove=[":value:b:values"]))
    engine.run(schema.replace("b > 0", "b > 5"))
    before = state_of(engine)
    assert UNCHANGED in engine.run_past_errors(script)
    assert state_of(engine) == before


@only("postgresql", "mariadb", "mysql")
@pytest.mark.parametrize(
    ("live", "gone"),
    [
        ("id int, a int PRIMARY KEY)", "t/a:unique"),
        ("id int, a int PRIMARY KEY)", "t/a:mandatory"),
        (
            "id int, a int UNIQUE); CREATE INDEX i ON t (a);"
            " CREATE TABLE r (a int, FOREIGN KEY (a) REFERENCES t (a))",
            "t/a:unique",
        ),
    ],
)
def test_a_rule_that_has_come_to_bear_more_is_not_dropped(engine, live, gone):
    start = "CREATE TABLE s (id int PRIMARY KEY, b int); CREATE TABLE t ("
    document = read(f"{start}id int PRIMARY KEY, a int NOT NULL UNIQUE);", engine.dialect)
    script = migration_script(edited(document, [Mandatory(id="", roles=("s/b:0",))], [gone]))
    engine.run(f"{start}{live};")
    before = state_of(engine)
    assert re.search("primary key|foreign key|depend on it", engine.run_past_errors(script))
    assert state_of(engine) == before


@only("postgresql", "mariadb", "mysql")
@pytest.mark.parametrize("drift", ["DROP TABLE t;", "ALTER TABLE t RENAME COLUMN a TO c;"])
def test_a_rule_to_drop_on_what_has_gone_stops_all_changes(engine, drift):
    schema = "CREATE TABLE s (id int, b int); CREATE TABLE t (id int, a int NOT NULL);"
    added = [Mandatory(id="", roles=("s/b:0",))]
    script = migration_script(edited(read(schema, engine.dialect), added, ["t/a:mandatory"]))
    engine.run(schema + drift)
    before = state_of(engine)
    assert engine.run_past_errors(script)
    assert state_of(engine) == before


@only("mariadb", "mysql")
def test_a_later_foreign_key_keeps_an_index_when_its_key_is_dropped(engine):
    schema = "CREATE TABLE t (id int PRIMARY KEY, a int UNIQUE);"
    script = migration_script(edited(read(schema, "mysql"), remove=["t/a:unique"]))
    engine.run(f"{schema} ALTER TABLE t ADD FOREIGN KEY (a) REFERENCES t (id);\n{script}{script}")
    inserts = ["INSERT INTO t VALUES (1, 1), (2, 1)", "INSERT INTO t VALUES (1, 2)"]
    assert engine.accepts(inserts) == [True, False]


@only("postgresql")
def test_a_replica_identity_is_not_dropped(engine):
    schema = "CREATE TABLE t (id int PRIMARY KEY, a int NOT NULL UNIQUE);"
    script = migration_script(edited(read(schema, "postgresql"), remove=["t/a:unique"]))
    engine.run(f"{schema} ALTER TABLE t REPLICA IDENTITY USING INDEX t_a_key;")
    before = state_of(engine)
    assert "replica identity" in engine.run_past_errors(script)
    assert state_of(engine) == before


@only("postgresql")
def test_an_exclusion_on_the_columns_of_a_dropped_key_stays(engine):
    schema = "CREATE TABLE t (id int PRIMARY KEY, a int4range UNIQUE);"
    script = migration_script(edited(read(schema, "postgresql"), remove=["t/a:unique"]))
    engine.run(f"{schema} ALTER TABLE t ADD EXCLUDE USING gist (a WITH &&);\n{script}")
    inserts = [f"INSERT INTO t VALUES (1, '{a}'), (2, '{a}')" for a in ("empty", "[1,2]")]
    assert engine.accepts(inserts) == [True, False]


def test_a_rule_on_a_table_that_was_renamed_is_not_taken_for_that_of_its_successor(engine):
    table = "CREATE TABLE t (id int, a int);\n"
    document = read(f"CREATE TABLE s (id int, b int);\n{table}", engine.dialect)
    first = migration_script(edited(document, add=[KEY_ON_A, A_REQUIRED]))
    rules = [Mandatory(id="", roles=("s/b:0",)), KEY_ON_A, A_REQUIRED]
    engine.run(f"CREATE TABLE s (id int, b int);\n{table}{first}")
    engine.run(f"ALTER TABLE t RENAME TO old;\n{table}")
    before = state_of(engine)
    if engine.run_past_errors(migration_script(edited(document, add=rules))):
        assert state_of(engine) == before
    else:
        inserts = ["INSERT INTO t VALUES (1, NULL)", "INSERT INTO t VALUES (1, 1), (2, 1)"]
        assert engine.accepts(inserts) == [False, False]


@only("mariadb", "mysql")
def test_rows_that_only_a_lax_mode_takes_stay_as_they_are(engine):
    schema = "CREATE TABLE t (id int AUTO_INCREMENT PRIMARY KEY, a int, d date);"
    engine.run(
        f"""{schema} SET sql_mode = 'NO_AUTO_VALUE_ON_ZERO,ALLOW_INVALID_DATES';
        INSERT INTO t VALUES (0, 1, '0000-00-00'), (5, 1, '2020-02-31');"""
    )
    before = state_of(engine)
    engine.run(migration_script(edited(read(schema, "mysql"), add=[A_REQUIRED])))
    assert without_new_rules(state_of(engine)) == before


@only("postgresql")
def test_the_sessions_settings_change_no_rule_and_are_not_overridden(engine):
    schema = "CREATE TABLE t (id int PRIMARY KEY, a text);"
    listed = ValueConstraint(id="", subject="t/a:1", ranges=(ValueRange(low="a\\b", high="a\\b"),))
    script = migration_script(edited(read(schema, "postgresql"), add=[listed]), online=True)
    engine.run(schema)
    before = state_of(engine)
    assert "read-only" in engine.run_past_errors(f"SET default_transaction_read_only = on;{script}")
    assert state_of(engine) == before
    engine.run(f"SET standard_conforming_strings = off;\n{script}")
    assert engine.accepts(["INSERT INTO t VALUES (1, 'a\\b')"]) == [True]


def test_a_script_for_mysql_lists_its_changes_before_its_look_ups():
    schema = "CREATE TABLE t (id int PRIMARY KEY, a int, b int NOT NULL UNIQUE);"
    document = edited(read(schema, "mysql"), [A_REQUIRED], ["t/b:mandatory", "t/b:unique"])
    listed = re.findall(r"-- \* t: (.*)", migration_script(document).partition("@ormgrid_stop")[0])
    assert [re.sub(r"t_a_\w+ ", "", line) for line in sorted(listed)] == [
        "ADD CONSTRAINT CHECK (a IS NOT NULL)",
        "drop the key (b)",
        "let b be NULL",
    ]


def test_a_key_on_a_partitioned_table_has_no_online_form():
    document = read("CREATE TABLE t (id int, a int) PARTITION BY HASH (a);", "postgresql")
    assert write_migration(edited(document, add=[A_REQUIRED])).has_online_form
    assert not write_migration(edited(document, add=[KEY_ON_A])).has_online_form
    with pytest.raises(OrmgridError, match="t without locking it, since it is partitioned"):
        write_migration(edited(document, add=[KEY_ON_A]), online=True)


@only("postgresql")
def test_a_dumped_list_and_a_renamed_partial_index_are_found(engine):
    engine.run(
        """CREATE SCHEMA sales; CREATE TABLE sales."T" (id int PRIMARY KEY, found date,
        a varchar(9) CHECK (a IN ('x', 'y')));
        CREATE UNIQUE INDEX live ON sales."T" (a) WHERE found IS NULL;"""
    )
    document = read(engine.dump())
    gone = [r.id for r in document.schema.constraints if r.kind in ("value", "conditional")]
    assert len(gone) == 2
    required = Mandatory(id="", roles=("sales.T/found:0",))
    engine.run("ALTER INDEX sales.live RENAME TO other;")
    engine.run(migration_script(edited(document, remove=gone)))
    assert engine.accepts(["""INSERT INTO sales."T" VALUES (1, NULL, 'z'), (2, NULL, 'z')"""])[0]
    engine.run(migration_script(edited(read(engine.dump()), add=[required])))
    assert engine.accepts(['INSERT INTO sales."T" VALUES (1, NULL, NULL)']) == [False]


@only("sqlite")
@pytest.mark.parametrize("live", ["one ON t (b)", "other ON t (a)"])
def test_sqlite_drops_no_index_but_the_one_that_was_read(engine, live):
    start = "CREATE TABLE t (id integer PRIMARY KEY, a int, b int);\nCREATE UNIQUE INDEX "
    document = edited(read(f"{start}one ON t (a);", "sqlite"), remove=["t/a:unique"])
    engine.run(f"{start}{live};")
    before = state_of(engine)
    assert UNCHANGED in engine.run_past_errors(migration_script(document))
    assert state_of(engine) == before


@only("sqlite")
def test_the_triggers_in_a_database_file_read_as_their_rules(engine):
    engine.run('CREATE TABLE "a b" (id integer PRIMARY KEY, "new" text, "it\'s" int);')
    added = [Mandatory(id="", roles=("a b/new:0", "a b/it's:0"))]
    document = edited(load(engine.path), add=added)
    engine.run(migration_script(document))
    (rule,) = set(load(engine.path).schema.constraints) - set(document.imported.constraints)
    assert (rule.kind, set(rule.roles)) == ("mandatory", set(added[0].roles))


@only("postgresql")
def test_the_online_form_ends_as_the_other_does_and_mends_an_unfinished_index(engine):
    schema = "CREATE TABLE t (id int PRIMARY KEY, a int); INSERT INTO t VALUES (1, 1), (2, 1);"
    document = edited(read(schema, "postgresql"), add=[KEY_ON_A, A_REQUIRED])
    script = migration_script(document, online=True)
    engine.run(schema)
    before = state_of(engine)
    assert UNCHANGED in engine.run_past_errors(script)
    assert state_of(engine) == before
    assert engine.run("SELECT COUNT(*) FROM pg_index WHERE indrelid = 't'::regclass;") == ["1"]
    with pytest.raises(Refused):
        engine.run(re.search("CREATE UNIQUE INDEX CONCURRENTLY.*", script)[0])
    engine.run(f"UPDATE t SET a = id;\n{script}{script}")
    assert engine.accepts(["UPDATE t SET a = 1", "UPDATE t SET a = NULL"]) == [False, False]
    assert engine.run("SELECT COUNT(*) FROM pg_constraint WHERE conrelid = 't'::regclass;") == ["1"]


CASES = sorted((SHARED / "cases" / "migration").glob("*.ormgrid"))
ENGINES_OF = {"sqlite": "sqlite", "pg": "postgresql", "mysql": "mysql", "mariadb": "mariadb"}


@pytest.mark.parametrize(
    ("started_engine", "path"),
    sorted((ENGINES_OF[k], p) for p in CASES if (k := p.stem.split("-")[0]) in ENGINES_OF),
    indirect=["started_engine"],
    ids=lambda value: getattr(value, "stem", value),
    scope="session",
)
def test_a_shared_case_gets_its_rule_or_is_told_why_not(engine, path):
    engine.run(
        re.sub(r"SET @@GLOBAL.*", "", path.with_suffix(".sql").read_text()).replace("; ", ";\n")
    )
    before, script = state_of(engine), migration_script(load(path))
    errors, after = engine.run_past_errors(script), state_of(engine)
    if errors or "Not carried over" in script:
        assert after == before
    elif "No longer" in script:
        assert set(after) < set(before)
    else:
        assert after != before
        assert without_new_rules(after) == before
