"""From the questions of a review to what a real database accepts."""

from dataclasses import replace
from functools import cache

from ormcore.formats.sql.migration.script import migration_script
from ormcore.formats.sql.testdata.generate import generate_test_data
from ormcore.relational.stored import read_mapping
from ormcore.resource_files import resource_path
from ormcore.review.answering import answered
from ormcore.review.fixes.proposals import respond
from support.migrations import queries_of
from support.sheets import Sheets
from support.sql import broken_rules, read, rows_of, single_changes
from support.sql_engines import Refused

SCRIPT = """
CREATE TABLE teams (id integer PRIMARY KEY, name varchar(20) NOT NULL UNIQUE);
CREATE TABLE staff (
    id integer PRIMARY KEY, team_id integer NOT NULL, boss_id integer, is_lead boolean NOT NULL,
    grade integer CHECK (grade BETWEEN 1 AND 5), hired_on date NOT NULL, left_on date,
    email varchar(40), phone varchar(20), CHECK (email IS NOT NULL OR phone IS NOT NULL),
    FOREIGN KEY (team_id) REFERENCES teams (id), FOREIGN KEY (boss_id) REFERENCES staff (id)
);
CREATE TABLE pilots (id integer PRIMARY KEY, FOREIGN KEY (id) REFERENCES staff (id));
CREATE TABLE visits (
    staff_id integer, team_id integer, PRIMARY KEY (staff_id, team_id),
    FOREIGN KEY (staff_id) REFERENCES staff (id), FOREIGN KEY (team_id) REFERENCES teams (id)
);
"""


def exhibits(document):
    return [shown for sheet in Sheets(document).open_sheets() for shown in sheet.exhibits]


def schema_after(document, shown, can_happen):
    """The schema once an expert has disagreed, ticked two parts, and taken the first proposal."""
    ticked = [part.id for part in shown.parts][-2:]
    while (response := respond(document, shown, can_happen, ticked)).deciding:
        document = answered(document, response.deciding, True)
    return response.proposals[0].schema if response.proposals else None


@cache
def disagreements(dialect):
    """Each question that is allowed or not, with the schema after the opposite answer."""
    document = read(SCRIPT, dialect)
    found = (
        (shown, schema_after(document, shown, not shown.allowed)) for shown in exhibits(document)
    )
    return [(shown, schema) for shown, schema in found if schema]


def start(engine):
    document = read(SCRIPT, engine.dialect)
    data, mapping = generate_test_data(document), read_mapping(document)
    return document, data, mapping, rows_of(data, mapping)


def test_what_the_review_calls_forbidden_is_refused_until_the_expert_allows_it(engine):
    document, data, mapping, rows = start(engine)
    changes = [
        (broken_rules(document.schema, mapping, c), c, u)
        for _, c, u in single_changes(mapping, rows)
    ]
    tried = set()
    for shown, schema in disagreements(engine.dialect):
        same = [(c, u) for broken, c, u in changes if broken == set(shown.constraints)]
        if shown.allowed or all(rule.endswith(":single") for rule in shown.constraints):
            continue  # no row can hold two values in a column
        assert same, shown.sentence
        engine.reset()
        engine.run(SCRIPT + data.script)
        assert not any(engine.accepts([update for _, update in same])), shown.sentence
        engine.run(script := migration_script(replace(document, schema=schema)))
        expected = [not broken_rules(schema, mapping, changed) for changed, _ in same]
        if engine.dialect == "sqlite":  # which drops no part of a table
            assert "The database keeps this rule" in script
            expected = [False] * len(same)
        assert engine.accepts([update for _, update in same]) == expected, shown.sentence
        tried.add(document.schema.constraint[shown.constraints[0]].kind)
    assert tried == {"mandatory", "uniqueness", "value"}


def test_what_the_expert_says_cannot_happen_is_found_and_then_refused(engine):
    document, data, mapping, rows = start(engine)
    engine.run(SCRIPT + data.script)
    declared, kinds = [], set()
    for shown, schema in (pair for pair in disagreements(engine.dialect) if pair[0].allowed):
        script = migration_script(replace(document, schema=schema))
        broken = broken_rules(schema, mapping, rows)
        assert "Not carried over" not in script, shown.sentence
        assert bool(engine.run(queries_of(script))) == bool(broken), script
        kinds |= {schema.constraint[rule].kind for rule in broken}
        if broken and "will not enforce" not in script:
            declared.append(script)
    assert kinds >= {"uniqueness", "mandatory", "subset", "exclusion"}
    for script in declared:
        engine.reset()
        engine.run(SCRIPT + script)
        try:
            engine.run(data.script)
        except Refused:
            continue
        raise AssertionError(f"The rows still load after:\n{script}")


def test_the_review_of_the_bundled_example_asks_about_both_faults():
    document = read((resource_path("sql") / "Library.sql").read_bytes())
    schemas = (
        schema_after(document, shown, False) for shown in exhibits(document) if shown.allowed
    )
    scripts = "".join(migration_script(replace(document, schema=s)) for s in schemas if s)
    assert "ALTER TABLE loans ALTER COLUMN member_id SET NOT NULL;" in scripts
    assert "UNIQUE (card_number);" in scripts
