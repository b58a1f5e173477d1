"""Migrations, run against real databases."""

from dataclasses import replace

import pytest

from ormcore.formats.document.reload import rebased
from ormcore.formats.document.writer import save_document
from ormcore.formats.load import load
from ormcore.formats.sql.migration.changes import changes_between
from ormcore.formats.sql.migration.script import migration_script, write_migration
from ormcore.schema.constraints import (
    Cardinality,
    CountRange,
    Frequency,
    Has,
    JoinPath,
    Mandatory,
    OpaqueConstraint,
    PathStep,
    Ring,
    RoleSequence,
    SetComparison,
    Uniqueness,
    ValueComparison,
    ValueConstraint,
    ValueRange,
    definition,
)
from ormcore.schema.edits.constraints import replace_constraint
from support.migrations import queries_of
from support.sql import edited, own_script, read
from support.sql_engines import Refused

SCRIPT = """
CREATE TABLE teams (id integer PRIMARY KEY, name varchar(20) NOT NULL UNIQUE);
CREATE TABLE staff (
    id integer PRIMARY KEY, team_id integer, boss_id integer, buddy_id integer,
    email varchar(20) DEFAULT 'none', phone varchar(20) DEFAULT NULL,
    is_lead boolean NOT NULL DEFAULT FALSE,
    grade integer CHECK (grade BETWEEN 1 AND 5), hired_on date, left_on date,
    low integer, high integer,
    FOREIGN KEY (team_id) REFERENCES teams (id), FOREIGN KEY (boss_id) REFERENCES staff (id),
    FOREIGN KEY (buddy_id) REFERENCES staff (id), CHECK (low < high AND high <= 50)
);
CREATE TABLE pilots (id integer PRIMARY KEY, FOREIGN KEY (id) REFERENCES staff (id));
CREATE TABLE cooks (id integer PRIMARY KEY, FOREIGN KEY (id) REFERENCES staff (id));
CREATE TABLE visits (
    staff_id integer, team_id integer, PRIMARY KEY (staff_id, team_id),
    FOREIGN KEY (staff_id) REFERENCES staff (id), FOREIGN KEY (team_id) REFERENCES teams (id)
);
CREATE TABLE desks (
    id integer PRIMARY KEY, team_id integer NOT NULL, code integer NOT NULL,
    UNIQUE (team_id, code), FOREIGN KEY (team_id) REFERENCES teams (id)
);
INSERT INTO teams VALUES (1, 'a'), (2, 'b');
INSERT INTO staff (id, team_id, boss_id, email, phone, is_lead, grade, hired_on, left_on) VALUES
    (1, 1, NULL, 'a', NULL, TRUE, 1, '2020-01-01', NULL),
    (2, 1, 1, 'b', NULL, FALSE, 2, '2020-01-01', NULL),
    (3, 1, 2, 'c', NULL, FALSE, 2, '2021-01-01', NULL),
    (4, 2, NULL, 'd', NULL, FALSE, 2, '2021-01-01', NULL);
INSERT INTO pilots VALUES (1), (2);
INSERT INTO cooks VALUES (3), (4);
INSERT INTO visits VALUES (1, 2), (4, 1);
INSERT INTO desks VALUES (1, 1, 1), (2, 1, 2);
"""


def near(column):
    return f"staff/{column}:0"


def far(column):
    return f"staff/{column}:1"


def sets(kind, *sides):
    sequences = (
        s
        if isinstance(s, RoleSequence)
        else RoleSequence(roles=s if isinstance(s, tuple) else (s,))
        for s in sides
    )
    return SetComparison(id="", kind=kind, sequences=tuple(sequences))


def ring(kind, column="boss_id"):
    return Ring(id="", roles=(near(column), far(column)), properties=(kind,))


def change(assignment, row=2):
    return f"UPDATE staff SET {assignment} WHERE id = {row}"


BOSS_TEAM = RoleSequence(
    roles=(near("boss_id"), far("team_id")),
    path=JoinPath(
        steps=(
            PathStep(predicate="staff/boss_id", variables=(0, 1)),
            PathStep(predicate="staff/team_id", variables=(1, 2)),
        ),
        outputs=(0, 2),
    ),
)
VISIT = ("visits/staff_id:1", "visits/team_id:1")
LOW_GRADES = (ValueRange(low="1", high="3"),)

# A rule, a statement that breaks it, and whether SQL can declare it.
NEW_RULES = {
    "not null": (Mandatory(id="", roles=(near("email"),)), change("email = NULL"), True),
    "reference": (Mandatory(id="", roles=(near("team_id"),)), change("team_id = NULL"), True),
    "unique": (Uniqueness(id="", roles=(far("email"),)), change("email = 'a'"), True),
    "external key": (
        Uniqueness(id="", roles=(far("team_id"), far("email"))),
        change("email = 'a'"),
        True,
    ),
    "filtered key": (
        Uniqueness(id="", roles=(far("team_id"), near("is_lead"))),
        change("is_lead = TRUE"),
        True,
    ),
    "link key": (Uniqueness(id="", roles=VISIT[:1]), "INSERT INTO visits VALUES (1, 1)", True),
    "inclusive-or": (
        Mandatory(id="", roles=(near("email"), near("phone"))),
        change("email = NULL"),
        True,
    ),
    "exclusion": (sets("exclusion", near("email"), near("phone")), change("phone = '1'"), True),
    "flag excludes": (
        sets("exclusion", near("is_lead"), near("boss_id")),
        change("is_lead = TRUE"),
        True,
    ),
    "subset": (
        sets("subset", near("left_on"), near("phone")),
        change("left_on = '2022-01-01'"),
        True,
    ),
    "equality": (sets("equality", near("email"), near("grade")), change("grade = NULL"), True),
    "pairs": (
        sets("exclusion", (near("boss_id"), far("boss_id")), (near("buddy_id"), far("buddy_id"))),
        change("buddy_id = 1"),
        True,
    ),
    "values": (
        ValueConstraint(id="", subject=far("grade"), ranges=LOW_GRADES),
        change("grade = 4"),
        True,
    ),
    "comparison": (
        ValueComparison(id="", roles=(far("hired_on"), far("left_on")), operator="<"),
        change("left_on = '2019-01-01'"),
        True,
    ),
    "irreflexive": (ring("irreflexive"), change("boss_id = 2"), True),
    "loop in acyclic": (ring("acyclic"), change("boss_id = 2"), True),
    "in a subtype": (sets("subset", far("boss_id"), "pilots/id"), change("boss_id = 4"), True),
    "one lead": (
        Cardinality(id="", subject=near("is_lead"), ranges=(CountRange(high=1),)),
        change("is_lead = TRUE"),
        True,
    ),
    "acyclic": (ring("acyclic"), change("boss_id = 3", 1), False),
    "asymmetric": (ring("asymmetric"), change("boss_id = 2", 1), False),
    "antisymmetric": (ring("antisymmetric"), change("boss_id = 2", 1), False),
    "symmetric": (ring("symmetric", "buddy_id"), change("buddy_id = 1"), False),
    "reflexive": (ring("reflexive", "buddy_id"), change("buddy_id = 1"), True),
    "transitive": (
        ring("transitive", "buddy_id"),
        "UPDATE staff SET buddy_id = id + 1 WHERE id < 3",
        False,
    ),
    "referred to": (
        Mandatory(id="", roles=(far("team_id"),)),
        "INSERT INTO teams VALUES (3, 'c')",
        False,
    ),
    "frequency": (
        Frequency(id="", roles=(far("team_id"),), high=3),
        change("team_id = 1", 4),
        False,
    ),
    "cardinality": (
        Cardinality(id="", subject="teams", ranges=(CountRange(high=2),)),
        "INSERT INTO teams VALUES (3, 'c')",
        False,
    ),
    "exclusive subtypes": (
        sets("exclusion", "pilots/id", "cooks/id"),
        "INSERT INTO cooks VALUES (1)",
        False,
    ),
    "exhaustive subtypes": (
        Mandatory(id="", roles=("pilots/id", "cooks/id")),
        "DELETE FROM cooks",
        False,
    ),
    "pair in a link": (
        sets("exclusion", VISIT, (near("team_id"), far("team_id"))),
        "INSERT INTO visits VALUES (1, 1)",
        False,
    ),
    "join subset": (
        sets("subset", BOSS_TEAM, (near("team_id"), far("team_id"))),
        change("boss_id = 1", 4),
        False,
    ),
    "definition": (
        definition(
            "pilots",
            Has(
                subject=near("hired_on"),
                value_role=far("hired_on"),
                ranges=(ValueRange(high="2020-06-30"),),
            ),
        ),
        change("hired_on = '2020-02-02'", 3),
        False,
    ),
}


@pytest.mark.parametrize("name", NEW_RULES)
def test_a_new_rule_has_a_query_and_is_declared_where_it_can_be(engine, name):
    rule, breach, declarative = NEW_RULES[name]
    script = migration_script(document := edited(read(SCRIPT, engine.dialect), add=[rule]))
    queries = queries_of(script)
    engine.run(SCRIPT)
    assert engine.run(queries) == []
    assert engine.run(f"BEGIN;\n{breach};\n{queries}\nROLLBACK;") != []
    assert engine.run(script) == []
    assert engine.accepts([breach, change("high = 7")]) == [not declarative, True]
    assert engine.run("SELECT COUNT(*) FROM staff;") == ["4"]
    if declarative:
        reloaded = rebased(document, read(engine.dump(), engine.dialect))[0]
        assert not write_migration(reloaded).alters


# The constraint that is given up, what can then happen, and what still cannot.
LOOSENED = {
    "teams/name:mandatory": (
        "UPDATE teams SET name = NULL WHERE id = 1",
        "UPDATE teams SET name = 'a'",
    ),
    "teams/name:unique": ("UPDATE teams SET name = 'a'", "UPDATE teams SET name = NULL"),
    "desks/code|desks/team_id:unique": (
        "UPDATE desks SET code = 1",
        "UPDATE desks SET team_id = 9",
    ),
    ":value:grade:values": (change("grade = 9"), change("high = 51")),
    ":value:high:values": (change("high = 51"), change("low = 2, high = 1")),
    "staff/low|staff/high:compared:<": (change("low = 2, high = 1"), change("high = 51")),
}


@pytest.mark.parametrize("name", LOOSENED)
def test_a_rule_that_is_given_up_is_dropped_and_no_other(engine, name):
    engine.run(SCRIPT)
    assert engine.accepts(LOOSENED[name]) == [False, False]
    script = migration_script(edited(read(SCRIPT, engine.dialect), remove=[name]))
    engine.run(script + script)
    in_place = engine.dialect != "sqlite"  # there these rules are parts of their tables
    assert engine.accepts(LOOSENED[name]) == [in_place, False]
    assert ("The database keeps this rule" in script) != in_place


def test_the_migrated_database_reads_as_the_reviewed_schema(engine):
    names = ("not null", "unique", "inclusive-or", "exclusion", "comparison", "irreflexive")
    document = edited(read(SCRIPT, engine.dialect), add=[NEW_RULES[name][0] for name in names[1:]])
    engine.run(SCRIPT + migration_script(document))
    dumped = read(engine.dump())
    assert "No rule has changed" in migration_script(replace(dumped, schema=document.schema))


def test_a_column_keeps_its_default_and_its_check_when_it_becomes_required(engine):
    required = [Mandatory(id="", roles=(near(name),)) for name in ("email", "grade")]
    engine.run(SCRIPT + migration_script(edited(read(SCRIPT, engine.dialect), add=required)))
    engine.run("INSERT INTO staff (id, grade) VALUES (9, 1);")
    assert engine.run("SELECT email FROM staff WHERE id = 9;") == ["none"]
    assert engine.accepts([change("grade = 9")]) == [False]


def test_a_column_whose_default_is_null_becomes_required(engine):
    document = edited(read(SCRIPT, engine.dialect), add=[Mandatory(id="", roles=(near("phone"),))])
    engine.run(f"{SCRIPT}UPDATE staff SET phone = '1';\n{migration_script(document)}")
    assert engine.accepts([change("phone = NULL"), change("phone = '2'")]) == [False, True]


def test_a_new_rule_covers_a_column_that_becomes_optional_with_it(engine):
    script = "CREATE TABLE t (id integer PRIMARY KEY, a integer NOT NULL, b integer);\n"
    either = Mandatory(id="", roles=("t/a:0", "t/b:0"))
    document = edited(read(script, engine.dialect), add=[either], remove=["t/a:mandatory"])
    engine.run(script + migration_script(document))
    inserts = [f"INSERT INTO t VALUES (1, NULL, {b})" for b in ("1", "NULL")]
    assert engine.accepts(inserts) == [engine.dialect != "sqlite", False]


def test_a_rule_that_another_simplifies_is_not_migrated_again(engine):
    rules = [sets("subset", near("email"), near("grade")), NEW_RULES["not null"][0]]
    rules.insert(0, sets("exclusion", near("grade"), near("phone")))
    document = edited(read(SCRIPT, engine.dialect), add=rules)
    engine.run(SCRIPT + migration_script(document))
    assert not any(engine.accepts([change("grade = NULL"), change("phone = '1'")]))
    assert not write_migration(rebased(document, read(engine.dump(), engine.dialect))[0]).alters


def test_the_right_index_and_a_repeated_not_null_are_dropped(engine):
    index = "KEY (a), " * (engine.dialect == "mysql")
    script = f"""CREATE TABLE old (id int PRIMARY KEY, a int, b int NOT NULL, gone date, {index}
        UNIQUE (a, b), CHECK (b IS NOT NULL));
    CREATE INDEX by_date ON old (gone);
    ALTER TABLE old RENAME TO t;
    ALTER TABLE t RENAME COLUMN gone TO deleted_on;
    INSERT INTO t VALUES (1, 1, 1, NULL);
    """
    removed = ["t/a|t/b:unique", "t/b:mandatory"]
    if engine.dialect != "mysql":
        script += "CREATE UNIQUE INDEX live ON t (a) WHERE deleted_on IS NULL;\n"
        stated = read(script, engine.dialect).schema.constraints
        removed += [rule.id for rule in stated if rule.kind == "conditional"]
    engine.run(script + migration_script(edited(read(script, engine.dialect), remove=removed)))
    inserts = [f"INSERT INTO t VALUES (2, 1, {b}, NULL)" for b in ("1", "NULL")]
    if engine.dialect == "sqlite":  # only the index is not a part of its table
        inserts = ["INSERT INTO t VALUES (2, 1, 2, NULL)"] * 2
    assert engine.accepts(inserts) == [True, True]


def test_an_enum_takes_a_new_label_and_loses_an_old_one(engine):
    kind = {"postgresql": "size", "mysql": "enum('s', 'm')"}.get(
        engine.dialect, "text CHECK (size IN ('s', 'm'))"
    )
    script = "CREATE TYPE size AS ENUM ('s', 'm');\n" * (engine.dialect == "postgresql")
    script += f"CREATE TABLE hats (id integer PRIMARY KEY, size {kind});\n"
    document = read(script, engine.dialect)
    (rule,) = (rule for rule in document.schema.constraints if rule.kind == "value")
    ranges = (rule.ranges[0], ValueRange(low="x'l", high="x'l"))
    schema = replace_constraint(document.schema, rule.but(ranges=ranges))
    engine.run(script + migration_script(replace(document, schema=schema)))
    inserts = [f"INSERT INTO hats VALUES (1, '{size}')" for size in ("s", "m", "x''l")]
    assert engine.accepts(inserts) == [True, False, engine.dialect != "sqlite"]


def test_rows_that_break_a_new_rule_stop_the_migration_and_stay(engine):
    engine.run(f"{SCRIPT}{change('email = NULL')};")
    with pytest.raises(Refused):
        engine.run(
            migration_script(edited(read(SCRIPT, engine.dialect), add=[NEW_RULES["not null"][0]]))
        )
    assert engine.run("SELECT COUNT(*) FROM staff;") == ["4"]


def test_sql_server_gets_its_own_forms():
    added = [
        Mandatory(id="", roles=("vans/driverid:0",)),
        Uniqueness(id="", roles=("vans/driverid:1",)),
    ]
    script = migration_script(edited(read(own_script("sqlserver")), added, [":value:size:values"]))
    assert "CHECK (DriverID IS NOT NULL);" in script
    assert "UNIQUE (DriverID);" in script
    key_alone = migration_script(edited(read(own_script("sqlserver")), added[1:]))
    assert "ON dbo.Vans (DriverID) WHERE DriverID IS NOT NULL;" in key_alone
    assert "ALTER TABLE dbo.Vans DROP CONSTRAINT IF EXISTS [CK_Size];" in script
    assert "ALTER COLUMN" not in script


def test_sql_server_gets_no_index_on_a_long_text():
    document = read("CREATE TABLE t (id int PRIMARY KEY, a nvarchar(max));", "sqlserver")
    script = migration_script(edited(document, [Uniqueness(id="", roles=("t/a:1",))]))
    assert "SQL Server cannot index a, a nvarchar(max)" in script
    assert "INDEX" not in script


def test_a_deontic_key_does_not_take_the_place_of_a_wider_one():
    document = read(SCRIPT, "postgresql")
    wider = document.schema.constraint["desks/code|desks/team_id:unique"]
    others = [rule for rule in document.schema.constraints if rule != wider]
    for deontic in (False, True):
        narrower = Uniqueness(id="code", roles=("desks/code:1",), deontic=deontic)
        changes = changes_between(
            document.schema, document.schema.with_constraints([*others, narrower])
        )
        assert (changes.added, changes.removed) == ([narrower], [wider] * deontic)


def test_several_values_in_a_column_are_described_and_no_data_is_moved():
    script = migration_script(edited(read(SCRIPT), remove=["staff/team_id:single"]))
    assert "Several need a new table, with team_id and a foreign key to staff" in script
    assert all(line.startswith("--") for line in script.splitlines() if line)


def test_what_cannot_be_carried_over_is_said_in_a_comment():
    note = OpaqueConstraint(id="kind", subjects=("staff",), text="Be kind.\nDROP TABLE staff;")
    document = edited(read(SCRIPT), remove=["staff/id:mandatory"])
    schema = document.schema.with_constraints([*document.schema.constraints, note])
    script = migration_script(replace(document, schema=schema))
    assert "Be kind. DROP TABLE staff" in script
    assert "id is part of the primary key" in script
    assert all(line.startswith("--") for line in script.splitlines() if line)


def test_a_saved_document_gives_its_migration_without_its_script(tmp_path):
    (source := tmp_path / "staff.sql").write_text(SCRIPT)
    document = edited(load(source), add=[NEW_RULES["unique"][0]])
    save_document(document, tmp_path / "staff.ormgrid")
    source.unlink()
    assert migration_script(load(tmp_path / "staff.ormgrid")) == migration_script(document)
    assert "INSERT" not in (tmp_path / "staff.ormgrid").read_text()
