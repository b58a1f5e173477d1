"""Trying the tables that a model maps to on a real engine."""

import re
from contextlib import suppress
from pathlib import Path

from ormcore.entailment.counterexamples import CounterexampleSearch
from ormcore.examples.generate import whole_examples
from ormcore.examples.sat.formula import TooHard
from ormcore.formats.sql.creation import creation_of
from ormcore.formats.sql.reader import read_sql
from ormcore.formats.sql.testdata.generate import data_set
from ormcore.formats.sql.testdata.rows import table_rows
from ormcore.progress import silent
from ormcore.relational.ddl.catalog_builder import CatalogBuilder
from ormcore.relational.ddl.readback import restate_own_rules
from ormcore.relational.rmap.design import design_tables
from ormcore.relational.rules.selects import Select
from ormcore.schema.constraints import JoinPath, Mandatory, PathStep
from support.sql_engines import Refused

_BY_A_CONSTRAINT = re.compile(r"(?i)constraint|cannot be null|duplicate entry")


def script_for(design, population):
    return data_set(design.mapping, table_rows(design.mapping, population), []).script


def create(engine, design):
    engine.reset()
    engine.run(creation_of(design).script)


def forbidden_example(mapping, rule_id):
    """A population that breaks this rule alone; None if none is found, as where others imply it."""
    schema = mapping.schema
    rule = schema.constraint[rule_id]
    mentioned = []  # what has no table is in the database only where a row mentions it
    for model in mapping.embedded.values():
        roles = {route[-1].far: None for route in mapping.routes_to(model) if route[-1].far}
        if roles and {schema.player[role] for role in roles} == {model.id}:
            mentioned.append(Mandatory(id=f"{model.id}:mentioned", roles=tuple(roles)))
    others = schema.with_constraints(
        c.but(deontic=True) if c is rule else c for c in (*schema.constraints, *mentioned)
    )
    search = CounterexampleSearch(others, rule.but(id="broken", deontic=False), silent)
    with suppress(TooHard):
        if found := search.smallest(search.least_room):
            return found.population
    return None


def carried(design):
    """The stated rules that the tables are said to enforce in full."""
    left = {rule.id for rule in design.unchecked}
    stated = design.mapping.schema.constraint
    return [rule for rule in design.mapping.origins if rule in stated and rule not in left]


def refuses(engine, design, population):
    """Whether empty tables refuse a population. They are empty again afterwards.

    None if rows cannot even say it, as when one subtype is by its columns the rest of the others.
    """
    try:
        engine.run(script_for(design, population))
    except Refused as error:
        assert _BY_A_CONSTRAINT.search(str(error)), error
        assert "No test data was loaded" not in str(error)
        return True
    is_said = all(
        _count(engine, design.mapping, type_id) == len(population.instances[type_id])
        for model in design.mapping.tables.values()
        for type_id in model.absorbed
    )
    create(engine, design)
    return False if is_said else None


def _count(engine, mapping, type_id):
    select = Select(mapping)
    select.join(JoinPath(steps=[PathStep(predicate=type_id, variables=[0])], outputs=[0]))
    return int(engine.run(select.finished(f"SELECT COUNT(*) {select.source()};"))[0])


def broken_rules(engine, design):
    """The rules whose queries find something in the database."""
    queries = [(rule.id, query) for rule in design.unchecked for query in rule.queries]
    script = "\n".join(f"SELECT 'rule {at}';\n{query};" for at, (_, query) in enumerate(queries))
    found, current = set(), None
    for line in engine.run(script):
        if marker := re.fullmatch(r"rule (\d+)", line):
            current = queries[int(marker[1])][0]
        else:
            found.add(current)
    return found


def assert_loads(engine, design):
    """The script runs, the test data loads, and no query finds a row that breaks a firm rule."""
    schema = design.mapping.schema
    examples = whole_examples(schema)
    create(engine, design)
    engine.run(script_for(design, examples.population))
    assert broken_rules(engine, design) <= {rule.constraint for rule in examples.unenforced}


def outline(catalog):
    return {
        table.name.text: (
            table.primary_key,
            {
                (key.columns, key.where is None or catalog.dialect == "sqlserver")
                for key in table.keys
            },
            {(key.columns, key.target.text) for key in table.foreign_keys},
            {name: table.is_nullable(name) for name in table.columns},
        )
        for table in catalog.tables.values()
    }


def assert_reads_back(design):
    """The SQL reader finds the same keys and mandatory columns in the script."""
    catalog = design.mapping.catalog
    if not catalog.tables:
        return
    read = read_sql(creation_of(design).script.encode(), Path("made.sql"), catalog.dialect)
    assert [note for note in read.notes if note.unread] == []
    builder = CatalogBuilder(catalog.dialect)
    for statement in read.statements:
        builder.apply(statement)
    restate_own_rules(builder.catalog)
    assert outline(builder.catalog) == outline(catalog)


def design_of(document, dialect):
    return design_tables(document.schema, dialect, document.separate)
