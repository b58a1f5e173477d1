"""On SQLite, the indexes and triggers of a migration do what the constraints would."""

import pytest

from ormcore.formats.sql.migration.plan import UNCHANGED
from ormcore.formats.sql.migration.script import migration_script
from ormcore.schema.constraints import (
    Mandatory,
    RoleSequence,
    SetComparison,
    Uniqueness,
    ValueConstraint,
    ValueRange,
)
from support.migrations import state_of
from support.sql import edited, read

pytestmark = pytest.mark.parametrize("started_engine", ["sqlite"], indirect=True, scope="session")

KEY_ON_A = Uniqueness(id="", roles=("t/a:1",))
A_REQUIRED = Mandatory(id="", roles=("t/a:0",))
ONE_OR_TWO = ValueConstraint(
    id="", subject="t/a:1", ranges=tuple(ValueRange(low=n, high=n) for n in "12")
)


def migration(schema, *rules):
    return migration_script(edited(read(schema, "sqlite"), add=rules))


@pytest.mark.parametrize(
    "table",
    [
        "t (id integer PRIMARY KEY, a string)",
        "t (id text PRIMARY KEY, a enum) WITHOUT ROWID",
        "t (id integer PRIMARY KEY, a int, rowid int)",
        't (id integer PRIMARY KEY, a int, "1" int, "is" int, "null" int)',
        "main.t (id integer PRIMARY KEY, a int)",
    ],
)
def test_new_rules_take_the_right_rows_and_are_read_back(engine, table):
    schema = f"CREATE TABLE {table};\nINSERT INTO t (id, a) VALUES (1, '1');\n"
    script = migration(schema, KEY_ON_A, A_REQUIRED, ONE_OR_TWO)
    engine.run(schema + script * 2)
    inserts = [f"INSERT INTO t (id, a) VALUES (2, {a})" for a in ("'2'", "'1'", "'3'", "NULL")]
    assert engine.accepts(["UPDATE t SET id = 5", *inserts]) == [True, True, False, False, False]
    before, after = (read(text, "sqlite").schema for text in (schema, schema + script))
    gained = (rule.kind for rule in after.constraints if rule not in before.constraints)
    assert sorted(gained) == ["mandatory", "uniqueness", "value"]


@pytest.mark.parametrize("rule", [KEY_ON_A, A_REQUIRED])
@pytest.mark.parametrize(
    "successor", ["CREATE VIEW t AS SELECT * FROM old", "CREATE TABLE t (id int, a int)"]
)
def test_it_stops_where_something_else_has_taken_the_name_of_a_table(engine, successor, rule):
    schema = "CREATE TABLE t (id int PRIMARY KEY, a int);\n"
    script = migration(schema, rule)
    engine.run(f"{schema}{script}ALTER TABLE t RENAME TO old;\n{successor};\n")
    before = state_of(engine)
    errors = engine.run_past_errors(script)
    assert UNCHANGED in errors or "no such column" in errors
    assert state_of(engine) == before


def test_a_parent_keeps_the_children_that_match_it_in_its_own_collation(engine):
    schema = """CREATE TABLE p (id int PRIMARY KEY, code text COLLATE NOCASE UNIQUE);
    CREATE TABLE t (id int PRIMARY KEY, code text);
    INSERT INTO p VALUES (1, 'x');
    """
    sides = (RoleSequence(roles=("t/code:1",)), RoleSequence(roles=("p/code:1",)))
    engine.run(schema + migration(schema, SetComparison(id="", kind="subset", sequences=sides)))
    engine.run("INSERT INTO t VALUES (1, 'X');")
    assert engine.accepts(["DELETE FROM p", "UPDATE p SET code = 'X'"]) == [False, True]
