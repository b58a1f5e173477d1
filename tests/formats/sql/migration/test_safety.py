"""A migration changes nothing but its rules, in every kind of client, on drifted databases."""

import os
from contextlib import suppress
from itertools import pairwise
from random import Random

import pytest

from ormcore.errors import EditError
from ormcore.formats.document.reload import rebased
from ormcore.formats.sql.migration.plan import UNCHANGED
from ormcore.formats.sql.migration.script import migration_script, write_migration
from ormcore.formats.sql.testdata.generate import generate_test_data
from ormcore.relational.stored import read_mapping
from ormcore.schema.constraints import (
    Mandatory,
    RoleSequence,
    SetComparison,
    Uniqueness,
    ValueConstraint,
    ValueRange,
)
from support.migrations import queries_of, state_of, without_new_rules
from support.sql import edited, read
from support.sql_engines import Refused, program
from support.sql_random import random_script

SEEDS = range(100 if os.environ.get("HYPOTHESIS_PROFILE") == "long" else 8)
SCRIPT = """
CREATE TABLE shops (id integer PRIMARY KEY, code varchar(9) NOT NULL UNIQUE, town varchar(9));
CREATE TABLE sales (
    id integer PRIMARY KEY, shop_id integer, code varchar(9), season varchar(9),
    is_open boolean NOT NULL, FOREIGN KEY (shop_id) REFERENCES shops (id) ON DELETE CASCADE
);
INSERT INTO shops VALUES (1, 'a', 'x'), (2, 'b', 'y');
INSERT INTO sales VALUES (1, 1, 'a', 'été', TRUE), (2, 1, 'a', NULL, FALSE);
"""
SEASONS = ("été", "it's 5% \\ $ormgrid$;\n-- */")


def required(column):
    return Mandatory(id="", roles=(f"{column}:0",))


def unique(*columns):
    return Uniqueness(id="", roles=tuple(f"{column}:1" for column in columns))


def sets(kind, *roles):
    return SetComparison(id="", kind=kind, sequences=tuple(RoleSequence(roles=(r,)) for r in roles))


# Each rule, and a statement that breaks it.
RULES = [
    (required("shops/town"), "UPDATE shops SET town = NULL WHERE id = 2"),
    (unique("shops/town"), "UPDATE shops SET town = 'x'"),
    (
        ValueConstraint(
            id="",
            subject="sales/season:1",
            ranges=tuple(ValueRange(low=text, high=text) for text in SEASONS),
        ),
        "UPDATE sales SET season = 'other'",
    ),
    (
        Uniqueness(id="", roles=("sales/shop_id:1", "sales/is_open:0")),
        "UPDATE sales SET is_open = TRUE",
    ),
    (sets("subset", "sales/code:1", "shops/code:1"), "UPDATE sales SET code = 'z'"),
]
BREACHES = [breach for _, breach in RULES]


def document_for(engine):
    script = SCRIPT.replace("season varchar(9)", "season varchar(40)")
    return edited(read(script, engine.dialect), add=[rule for rule, _ in RULES])


def clients(engine):
    """Each way to run a script, as a function that gives its errors."""

    def catching(run):
        def errors(script):
            try:
                run(script)
            except Refused as error:
                return str(error)
            return ""

        return errors

    found = [catching(engine.run), catching(engine.send), engine.run_past_errors]
    if engine.dialect == "sqlite":
        found.append(lambda script: engine.run_past_errors(script, program("sqlite3")))
    return found


def test_the_rules_are_added_in_any_client_and_once(engine):
    script = migration_script(document_for(engine))
    for run in clients(engine):
        engine.reset()
        engine.run(SCRIPT)
        assert all(engine.accepts(BREACHES))
        assert run(script) == ""
        migrated = state_of(engine)
        assert run(script + script) == ""
        assert state_of(engine) == migrated
        assert not any(engine.accepts([*BREACHES, "UPDATE shops SET code = 'z' WHERE id = 1"]))
        kept = ["UPDATE sales SET season = 'été'", "DELETE FROM shops"]
        assert all(engine.accepts(kept[: 1 if engine.dialect == "mysql" else 2]))


@pytest.mark.parametrize("breach", BREACHES)
def test_one_row_that_breaks_a_rule_stops_all_changes_in_any_client(engine, breach):
    script = migration_script(document_for(engine))
    engine.run(f"{SCRIPT}{breach};")
    before = state_of(engine)
    for run in clients(engine):
        assert f"{UNCHANGED} a row breaks this rule." in run(script)
        assert state_of(engine) == before


def test_a_column_that_has_gone_stops_all_changes(engine):
    quoted = SCRIPT if engine.dialect == "mysql" else SCRIPT.replace("town", '"town"')
    rules = [required("sales/code"), required("shops/town")]
    script = migration_script(edited(read(quoted, engine.dialect), add=rules))
    engine.run(f"{SCRIPT}ALTER TABLE shops DROP COLUMN town;")
    before = state_of(engine)
    for run in clients(engine):
        assert "town" in run(script)
        assert state_of(engine) == before


@pytest.mark.parametrize("breach", ["", f"{BREACHES[0]};"])
@pytest.mark.parametrize("end", ["COMMIT", "ROLLBACK"])
def test_the_runner_alone_decides_about_its_transaction(engine, breach, end):
    script = migration_script(document_for(engine))
    engine.run(SCRIPT + breach)
    start = "PRAGMA foreign_keys = ON;\n" * (engine.dialect == "sqlite")
    if engine.dialect == "postgresql":  # where any error spoils a transaction, up to a savepoint
        script = f"SAVEPOINT s;\n{script}" + "ROLLBACK TO s;\n" * bool(breach)
    own = "INSERT INTO shops VALUES ({0}, '{0}', '{0}');\n".format
    errors = engine.run_past_errors(f"{start}BEGIN;\n{own(3)}{script}{own(4)}{end};\n")
    stops = bool(breach) or engine.dialect == "mysql"  # where ALTER TABLE would commit
    assert (UNCHANGED in errors, bool(errors)) == (stops, stops)
    counts = engine.run("SELECT COUNT(*) FROM shops;\nSELECT COUNT(*) FROM sales;")
    assert counts == ["4" if end == "COMMIT" else "2", "2"]
    assert engine.accepts(BREACHES[1:]) == [stops or end == "ROLLBACK"] * len(BREACHES[1:])


def test_what_was_added_reads_back_and_can_be_dropped_again(engine):
    document = document_for(engine)
    engine.run(SCRIPT)
    before, first = state_of(engine), read(engine.dump(), engine.dialect)
    engine.run(migration_script(document))
    dumped = read(engine.dump(), engine.dialect)
    assert not write_migration(rebased(document, dumped)[0]).alters
    assert not [rule for rule in dumped.schema.constraints if rule.kind == "opaque"]
    new = [
        rule.id
        for rule in dumped.schema.constraints
        if rule.id not in first.schema.constraint and "code" not in rule.id
    ]
    assert len(new) == 4
    script = migration_script(edited(dumped, remove=new))
    engine.run(script + script)
    assert engine.accepts(BREACHES) == [True, True, True, True, False]
    assert set(before) <= set(state_of(engine))


def test_a_script_with_its_migration_appended_has_the_new_rules(engine):
    document = document_for(engine)
    for online in {False, engine.dialect == "postgresql"}:
        joined = read(SCRIPT + migration_script(document, online), engine.dialect)
        assert not write_migration(rebased(document, joined)[0]).alters
        assert "was not read" not in str(joined.notes)


def random_rules(document, random):
    mapping = read_mapping(document)
    rules = []
    for model in mapping.tables.values():
        fields = [f for f in model.fields if f.kind == "value" and not f.linked]
        optional = [f for f in fields if model.optional_columns(f)]
        rules += [required(f.id) for f in optional] + [unique(f.id) for f in fields]
        for first, second in pairwise(optional):
            rules.append(sets(random.choice(["subset", "exclusion"]), first.near, second.near))
    return random.sample(rules, min(len(rules), random.randint(1, 4)))


def drift(engine, document, random):
    """Statements that make a database differ from the document, as its owners would."""
    for at, table in enumerate(read_mapping(document).catalog.tables.values()):
        name = table.name.sql
        options = [
            f"ALTER TABLE {name} ADD extra varchar(9) DEFAULT 'kept';\n"
            f"UPDATE {name} SET extra = 'data';\nCREATE INDEX by_extra{at} ON {name} (extra);",
            f"CREATE VIEW view{at} AS SELECT 1 AS one FROM {name};",
            f"ALTER TABLE {name} ADD late integer CHECK (late > 0);",
        ]
        for column in (c for c in table.columns.values() if c.type.name == "decimal"):
            own, null = column.name.sql, " NOT NULL" * column.not_null
            widened = {
                "mysql": f"ALTER TABLE {name} MODIFY {own} decimal(12,4){null} COMMENT 'wide';",
                "postgresql": f"ALTER TABLE {name} ALTER {own} TYPE decimal(12,4);",
            }.get(engine.dialect, "")
            yield f"{widened}\nUPDATE {name} SET {own} = {own} + 0.0045;"
        yield from random.sample(options, random.randint(1, 3))


@pytest.mark.parametrize("seed", SEEDS)
def test_rows_and_catalogue_differ_by_the_new_rules_alone(engine, seed):
    random, schema = Random(seed), random_script(seed, engine.dialect)
    read_in = read(schema, engine.dialect)
    document = read_in
    for rule in random_rules(read_in, random):
        with suppress(EditError):  # the schema has it already
            document = edited(document, add=[rule])
    # Half of the databases have rows that were made to fit the new rules.
    rows = generate_test_data(document if seed % 2 else read_in).script
    engine.run(f"{schema}\n{rows}" + "\n".join(drift(engine, read_in, random)))
    online = engine.dialect == "postgresql" and seed % 4 > 1
    migration, before = write_migration(document, online), state_of(engine)
    is_broken = bool(engine.run(queries_of(migration.script))) and migration.alters
    ways = clients(engine)
    errors = random.choice(ways[::2] if online else ways)(migration.script)
    after = state_of(engine)
    if is_broken:
        assert UNCHANGED in errors
        assert after == before
        return
    assert errors == ""
    assert (after != before) == migration.alters
    assert _plain(without_new_rules(after), engine) == _plain(before, engine)
    assert not write_migration(rebased(document, read(engine.dump(), engine.dialect))[0]).alters


def _plain(state, engine):
    """PostgreSQL keeps a new NOT NULL in the line of its column."""
    is_inline = engine.dialect == "postgresql"
    return sorted(part.removesuffix(" NOT NULL" * is_inline) for part in state)
