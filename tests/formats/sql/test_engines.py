"""The reader and the test data against real databases."""

import os

import pytest

from ormcore.checker import missing_cases
from ormcore.formats.sql.testdata.generate import generate_test_data
from ormcore.relational.stored import read_mapping
from ormcore.resource_files import resource_path
from ormcore.schema.cases import Case
from support.sql import broken_rules, own_script, population_of, read, rows_of, single_changes
from support.sql_engines import running
from support.sql_random import random_script

SEEDS = range(100 if os.environ.get("HYPOTHESIS_PROFILE") == "long" else 6)


@pytest.fixture(params=["own", *SEEDS])
def script(request, engine):
    """A script that has been run in the engine."""
    own = request.param == "own"
    text = own_script(engine.dialect) if own else random_script(request.param, engine.dialect)
    engine.run(text)
    return text


def test_the_test_data_loads_and_the_dump_reads_as_the_script(engine, script):
    document = read(script, engine.dialect)
    data = generate_test_data(document)
    engine.run(data.script)
    for key, model in read_mapping(document).tables.items():
        table = next(t for t in data.tables if t.name in (model.table.name.text, key))
        assert engine.run(f"SELECT COUNT(*) FROM {model.table.name.sql};") == [str(len(table.rows))]
        assert table.rows
    dumped = read(engine.dump())
    assert dumped.source.dialect == engine.dialect
    assert dumped.schema.constraints == document.schema.constraints
    assert dumped.schema == document.schema
    assert not [note for note in dumped.notes if "not read" in note.message]


def test_the_engine_refuses_just_the_rows_that_the_schema_forbids(engine, script):
    document = read(script, engine.dialect)
    mapping = read_mapping(document)
    schema = mapping.schema
    data = generate_test_data(document)
    engine.run(data.script)
    rows = rows_of(data, mapping)
    computed = {f"{fact.id}:mandatory" for fact in schema.fact_types if fact.derivation}
    assert broken_rules(schema, mapping, rows) <= computed
    outcomes = {}
    for model, changed, update in single_changes(mapping, rows):
        broken = frozenset(broken_rules(schema, mapping, changed) - computed)
        outcomes.setdefault((model.id, broken), []).append(update)
    tried = [
        (*outcome, u)
        for outcome, updates in outcomes.items()
        for u in updates[:: 1 + len(updates) // 8]
    ]
    verdicts = engine.accepts([update for _, _, update in tried])
    for (table, broken, update), accepted in zip(tried, verdicts, strict=True):
        has_unenforced = any(name.startswith(f"{table}:rule:") for name in schema.constraint)
        assert accepted == (not broken) or (has_unenforced and not accepted), (update, broken)
    assert set(verdicts) == {True, False}


def test_the_loaded_rows_of_the_bundled_example_show_each_repeat_and_gap():
    document = read(resource_path("sql").joinpath("Library.sql").read_bytes())
    mapping = read_mapping(document)
    schema = mapping.schema
    population = population_of(schema, mapping, rows_of(generate_test_data(document), mapping))
    cases = [
        Case("members/card_number", "repeat", ("members/card_number:1",)),
        Case("members/email", "absent", ("members/email:0",)),
        Case("loans/member_id", "absent", ("loans/member_id:0",)),
        Case("loans/copy_id", "absent", ("loans/copy_id:1",)),
        Case("book_authors:link", "repeat", ("book_authors/book_id:1",)),
        Case("book_authors:link", "repeat", ("book_authors/author_id:1",)),
    ]
    assert missing_cases(schema, population, cases) == []


@pytest.mark.parametrize(("ci", "outcome"), [("true", pytest.fail), ("", pytest.skip)])
def test_a_missing_server_is_skipped_except_in_ci(monkeypatch, ci, outcome):
    monkeypatch.setenv("CI", ci)
    monkeypatch.setattr("shutil.which", lambda name: None)
    with pytest.raises(outcome.Exception), running("mysql"):
        pass
