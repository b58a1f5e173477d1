"""Rules that depend on a value: from CHECKs and filtered keys, and back into a database."""

import os
from dataclasses import replace
from itertools import product
from pathlib import Path
from random import Random

import pytest

from ormcore.enforcement import enforceable
from ormcore.formats.document.reload import rebased
from ormcore.formats.load import load
from ormcore.formats.sql.migration.script import write_migration
from ormcore.formats.sql.testdata.generate import generate_test_data
from ormcore.relational.data_types import data_type_for
from ormcore.relational.literals import literal
from ormcore.relational.stored import mapping_of, read_mapping
from ormcore.schema.constraints import Conditional, Has, Mandatory
from support.shared import SHARED
from support.sql import broken_rules, edited, fact_names, read, rules
from support.sql_engines import SQLite

SEEDS = range(100 if os.environ.get("HYPOTHESIS_PROFILE") == "long" else 6)
COLUMNS = {
    "s": ("varchar(9)", ["new", "sent", "lost"]),
    "a": ("integer", ["0", "1", "5"]),
    "b": ("integer", ["0", "1", "5"]),
    "d": ("date", ["2020-01-01", "2031-01-01"]),
    "f": ("boolean", ["true", "false"]),
}
TESTS = (
    "s = 'sent'", "s <> 'new'", "s IN ('new', 'lost')", "s IS NULL", "a > 0", "a BETWEEN 1 AND 4",
    "a NOT IN (0, 5)", "a IS NOT NULL", "a < b", "b = a", "b = 1", "b IS NULL", "d IS NULL",
    "d >= '2030-01-01'", "f", "f IS NULL", "f IS NOT TRUE", "f = FALSE",
    "COALESCE(a, b) IS NULL",
)  # fmt: skip


def expression(random, depth):
    if not depth:
        return random.choice(TESTS)
    left, right = expression(random, depth - 1), expression(random, random.randrange(depth))
    forms = ("({}) OR ({})", "NOT ({}) OR ({})", "({}) = ({})", "NOT (({}) AND ({}))")
    return random.choice(forms).format(left, right)


def random_table(random):
    null = {name: random.choice(["", "", " NOT NULL"]) for name in COLUMNS}
    listed = ", ".join(f"{name} {kind}{null[name]}" for name, (kind, _) in COLUMNS.items())
    rows = product(*([*values, *[None] * (not null[n])] for n, (_, values) in COLUMNS.items()))
    return f"id integer PRIMARY KEY, {listed}", [dict(zip(COLUMNS, r, strict=True)) for r in rows]


def random_rule(random, dialect):
    if random.random() < 0.6:
        return f", CHECK ({expression(random, random.randint(1, 2))})", ""
    key, where = random.choice(["a", "s", "a, d"]), expression(random, random.randint(0, 1))
    return "", f"CREATE UNIQUE INDEX k ON t ({key}) WHERE {where};"


def disagreements(engine, document, rows, random):
    """The pairs of rows that the engine and the checker judge differently."""
    mapping, pairs = mapping_of(document), [random.sample(rows, 2) for _ in range(60)]
    pairs += [[row, row] for row in random.sample(rows, 60)]
    columns = mapping.tables["t"].table.columns

    def spelt(row):
        types = (data_type_for(columns[name].type, engine.dialect) for name in row)
        cells = zip(row.values(), types, strict=True)
        return ", ".join("NULL" if v is None else literal(v, t, engine.dialect) for v, t in cells)

    pairs = [[{"id": str(at)} | row for at, row in enumerate(pair)] for pair in pairs]
    inserts = [f"INSERT INTO t VALUES ({spelt(one)}), ({spelt(two)})" for one, two in pairs]
    allowed = [not broken_rules(document.schema, mapping, {"t": pair}) for pair in pairs]
    verdicts = zip(inserts, engine.accepts(inserts), allowed, strict=True)
    return [(insert, accepted) for insert, accepted, ours in verdicts if accepted != ours]


@pytest.mark.parametrize("seed", SEEDS)
def test_the_engine_refuses_a_row_just_where_the_checker_does(engine, seed):
    """First under the rule as it was written, then under the migration that adds it."""
    random = Random(f"{seed} {engine.name}")
    columns, rows = random_table(random)
    while True:  # until the rule limits something, and leaves something
        check, index = random_rule(random, engine.dialect)
        script = f"CREATE TABLE t ({columns}{check});\n{index}"
        document, bare = (read(s, engine.dialect) for s in (script, f"CREATE TABLE t ({columns});"))
        if any(rule.kind == "conditional" for rule in document.schema.constraints):
            break
    assert not enforceable(document.schema)[1], script
    if not (index and engine.dialect == "mysql"):  # which has no such statement
        engine.run(script)
        assert not disagreements(engine, document, rows, random), script
        assert not disagreements(engine, read(engine.dump(), engine.dialect), rows, random), script
        engine.run(generate_test_data(document).script)
        engine.reset()
    migration = write_migration(replace(bare, schema=document.schema))
    if "will not enforce" in migration.script:
        assert "at most one T " in migration.script.replace("At most", "at most")
        return
    engine.run(f"CREATE TABLE t ({columns});\n{migration.script}")
    assert not disagreements(engine, document, rows, random), migration.script
    again = read(engine.dump(), engine.dialect)
    assert not enforceable(again.schema)[1], engine.dump()
    assert not disagreements(engine, again, rows, random), engine.dump()


@pytest.mark.parametrize(
    ("rule", "sentences"),
    [
        (
            "CHECK ((state = 'sent') = (sent_on IS NOT NULL))",
            ["A Box was sent on some Date if it has State 'sent', and only then."],
        ),
        (
            "CHECK (CASE state WHEN 'sent' THEN sent_on IS NOT NULL ELSE sent_on IS NULL END)",
            ["A Box was sent on some Date if it has State 'sent', and only then."],
        ),
        (
            "CHECK (sent_on IS NULL AND tier = 0 OR sent_on IS NOT NULL AND tier >= 1)",
            [
                "The possible values of Tier in “Box has Tier” are 0 or more.",
                "A Box was sent on no Date if it has Tier 0, and only then.",
            ],
        ),
        (
            "CHECK (COALESCE(NULLIF(state, 'new'), 'sent') <> 'sent' OR sent_on IS NOT NULL)",
            ["If a Box has State 'new' or 'sent' then it was sent on some Date."],
        ),
        (
            "CHECK ((COALESCE(state, 'new'::varchar))::text <> 'sent'::text OR tier < 3)",
            ["If a Box has State 'sent' then it has Tier at most 2."],
        ),
        (
            "CHECK ((state = 'sent') <= (sent_on IS NOT NULL))",
            ["If a Box has State 'sent' then it was sent on some Date."],
        ),
        (
            "CHECK (state <> 'new' OR tier < 3 AND sent_on IS NULL)",
            ["If a Box has State 'new' then it was sent on no Date and has Tier at most 2."],
        ),
    ],
)
def test_a_check_reads_as_a_person_would_say_it(rule, sentences):
    columns = "id int PRIMARY KEY, state text NOT NULL, sent_on date, tier int NOT NULL"
    found = rules(read(f"CREATE TABLE boxes ({columns}, {rule});").schema)
    assert [sentence for sentence in found if not sentence.startswith("Each")] == sentences


def test_a_filter_on_an_enum_is_written_as_an_index(engine):
    if engine.dialect != "postgresql":
        pytest.skip("only PostgreSQL has named enums")
    script = "CREATE TYPE e AS ENUM ('a', 'b'); CREATE TABLE t (id int PRIMARY KEY, s e, n int);\n"
    keyed = read(f"{script}CREATE UNIQUE INDEX ON t (n) WHERE s = 'a';")
    engine.run(script + write_migration(replace(read(script), schema=keyed.schema)).script)
    assert read(engine.dump()).schema.constraints == keyed.schema.constraints


def test_a_boolean_that_is_made_required_becomes_not_null(engine):
    script = "CREATE TABLE lamps (id integer PRIMARY KEY, is_lit boolean);\n"
    document = read(script, engine.dialect)
    assert "Lamp has Lit Flag" in fact_names(document.schema)
    assert {row[1] for row in generate_test_data(document).tables[0].rows} > {None}
    required = edited(document, [Mandatory(id="", roles=("lamps/is_lit:0",))])
    engine.run(script + write_migration(required).script)
    inserts = [f"INSERT INTO lamps VALUES (1, {value})" for value in ("TRUE", "FALSE", "NULL")]
    assert engine.accepts(inserts) == [True, True, False]
    fresh = read(engine.dump(), engine.dialect)
    assert "Lamp is lit" in fact_names(fresh.schema)
    reloaded, losses = rebased(required, fresh)
    assert (losses, write_migration(reloaded).alters) == ([], False)
    assert "Lamp has Lit Flag" in fact_names(reloaded.schema)


def test_a_key_that_ignores_case_is_never_written_as_a_plain_one(engine):
    script = "CREATE TABLE t (id integer PRIMARY KEY, mail varchar(9));\n"
    key = (Has(subject="t/mail:0", value_role="t/mail:1"),)
    rule = Conditional(id="", about="t", unique=key, ignore_case=True)
    migration = write_migration(edited(read(script, engine.dialect), [rule]))
    engine.run(script + migration.script + migration.script)
    assert migration.alters == (engine.dialect != "mysql")
    inserts = [f"INSERT INTO t VALUES (1, 'a'), (2, '{other}')" for other in "bA"]
    assert engine.accepts(inserts) == [True, not migration.alters]
    fresh = read(engine.dump(), engine.dialect)
    keys = [c.but(id="") for c in fresh.schema.constraints if c.kind == "conditional"]
    assert keys == [rule] * migration.alters
    reloaded, losses = rebased(edited(read(script, engine.dialect), [rule]), fresh)
    assert (losses, write_migration(reloaded).alters) == ([], False)


@pytest.mark.parametrize(
    ("parts", "ignores"),
    [("n, lower(a)", True), ("upper(a), lower(b)", True), ("lower(a), b", False), ("a", False)],
)
def test_a_filtered_key_ignores_case_if_it_does_so_in_all_its_texts(parts, ignores):
    table = "CREATE TABLE t (id int PRIMARY KEY, n int, a text, b text, gone date);"
    document = read(f"{table} CREATE UNIQUE INDEX ON t ({parts}) WHERE gone IS NULL", "postgresql")
    (key,) = (rule for rule in document.schema.constraints if rule.kind == "conditional")
    assert key.ignore_case == ignores


def test_a_document_of_version_2_keeps_its_unaries_and_its_rules():
    """It has a nullable boolean as a unary, “was not deleted”, and a status rule as text."""
    document = load(Path(__file__).parent / "schemas" / "version-2.ormgrid")
    assert read_mapping(document).schema.roles.keys() == document.schema.roles.keys()
    assert "No rule has changed" in write_migration(document).script
    assert not generate_test_data(document).warnings
    reloaded, losses = rebased(document, read(";\n".join(document.source.statements)))
    assert (losses, reloaded.schema.roles.keys()) == ([], document.schema.roles.keys())
    (key,) = (rule.id for rule in document.schema.constraints if rule.id.endswith(":unique"))
    assert "live_handles" in write_migration(edited(document, remove=[key])).script
    dropped = write_migration(edited(document, remove=[":value:rank:values"])).script
    assert "CHECK (state <> 'banned' OR deleted_at IS NOT NULL)" in dropped


@pytest.mark.parametrize(
    "name", ["status-rules", "check-with-constant", "soft-delete", "nullable-boolean"]
)
def test_the_rows_for_the_review_cases_load(engine, name):
    path = SHARED / "cases" / "review" / f"{name}.sql"
    if engine.dialect == "mysql" or not path.exists():
        pytest.skip("the cases are absent, or not for this engine")
    script = path.read_text().replace("INDEX ON", "INDEX k ON")
    document = read(script, engine.dialect)
    data = generate_test_data(document)
    engine.run(script + data.script)
    assert all(len(table.rows) > 1 for table in data.tables)
    assert not data.warnings
    assert not enforceable(read_mapping(document).schema)[1]


def test_one_allowed_number_of_an_optional_column_is_named():
    columns = "id int PRIMARY KEY, sent_on date, tier int"
    script = f"CREATE TABLE boxes ({columns}, CHECK (tier = 1 OR sent_on IS NULL));"
    assert rules(read(script).schema) == [
        "If a Box was sent on some Date then it has Tier 1 or has no Tier."
    ]


@pytest.mark.parametrize(
    "check",
    [
        "sent = 't' OR sent_on IS NULL",
        "(sent = 't') = (sent_on IS NOT NULL)",
        "sent IN ('f') OR sent_on IS NOT NULL",
    ],
)
@pytest.mark.parametrize("null", ["", "NOT NULL"])
def test_test_data_obeys_sqlites_booleans_that_are_words(tmp_path, check, null):
    script = (
        f"CREATE TABLE t (id int PRIMARY KEY, sent boolean {null}, sent_on date, CHECK ({check}));"
    )
    engine, document = SQLite(tmp_path), read(script, "sqlite")
    assert not enforceable(document.schema)[1]
    engine.run(f"{script}\n{generate_test_data(document).script}")
    assert engine.run("SELECT COUNT(sent_on) > 0 FROM t;") == ["1"]
