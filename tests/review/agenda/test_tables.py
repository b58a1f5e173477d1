"""From the questions on a SQL schema to the rules in its migration."""

from pathlib import Path

import pytest

from ormcore.formats.load import load
from ormcore.formats.sql.migration.plan import plan_migration
from ormcore.formats.sql.testdata.generate import generate_test_data
from ormcore.language.readings import fact_phrase
from ormcore.relational.rules.declarations import described
from ormcore.review.agenda.order import Agenda, opening
from ormcore.review.agenda.outcomes import answer_entry
from ormcore.review.answering import answered
from ormcore.review.answers import contradictions
from ormcore.review.questions.examples.finder import ExampleFinder
from support.sql import read, rules

CASES = Path(__file__).parents[4] / "shared" / "cases" / "review"

LIBRARY = """
CREATE TABLE users (id integer PRIMARY KEY, email varchar(80) NOT NULL UNIQUE,
    handle varchar(20) NOT NULL, deleted_at timestamp, created_at timestamp);
CREATE TABLE branches (id integer PRIMARY KEY, uuid char(36) NOT NULL UNIQUE, created_at timestamp);
CREATE TABLE loans (
    id integer PRIMARY KEY, user_id integer NOT NULL, branch_uuid char(36),
    status varchar(10) NOT NULL CHECK (status IN ('active', 'returned')), returned_at timestamp,
    renewable boolean DEFAULT true, fee numeric(6, 2) NOT NULL, starts_on date, ends_on date,
    created_at timestamp);
CREATE TABLE notes (id integer PRIMARY KEY, subject_type varchar(20), subject_id integer,
    branch_id integer NOT NULL, slot_code varchar(8) NOT NULL, created_at timestamp NOT NULL);
"""


def said(entry):
    sql = [each.sql for member in entry.members for each in member.proposes if each.sql]
    return [(d.kind, d.table, d.columns, d.target or d.where) for d in sql]


def entry_for(document, *wanted):
    return next(e for e in Agenda(document) if any(s[: len(wanted)] == wanted for s in said(e)))


def refused(document, entry, ticked=None):
    """The outcome of "Can't happen", to the question and to each follow-up."""
    while (outcome := answer_entry(document, entry, False, ticked)).unsettled:
        document = answered(document, outcome.unsettled[0].response.deciding, False)
    return outcome


def migrated(document):
    plan = plan_migration(document)
    assert plan.left == [] and not any(rule.obstacle for rule in plan.rules)
    return [described(alteration, plan.dialect).statement for alteration in plan.alterations]


@pytest.fixture(scope="module")
def library():
    return read(LIBRARY, "postgresql")


def test_each_kind_of_forgotten_rule_is_asked_about(library):
    found = {each for entry in Agenda(library) for each in said(entry)}
    assert found >= {
        ("foreign key", "loans", ("user_id",), "users"),
        ("foreign key", "loans", ("branch_uuid",), "branches"),
        ("not null", "loans", ("renewable",), None),
        ("unique", "users", ("handle",), "deleted_at IS NULL"),
        ("unique", "notes", ("branch_id", "slot_code"), None),
        ("check", "loans", ("fee",), "fee >= 0.00"),
        ("check", "loans", ("starts_on", "ends_on"), "starts_on <= ends_on"),
    }
    columns = {(kind, table, names) for kind, table, names, _ in found}
    assert columns >= {
        ("unique", "users", ("email",)),
        ("check", "loans", ("status", "returned_at")),
        ("check", "notes", ("subject_type", "subject_id")),
    }
    assert ("foreign key", "notes", ("subject_id",)) not in columns


def test_every_proposal_is_what_the_answer_migrates(library):
    entries = [entry for entry in Agenda(library) if entry.members[0].columns]
    assert len(entries) > 20
    for entry in entries:
        after = refused(library, entry).applied
        statements = [p.sql.statement for member in entry.members for p in member.proposes]
        assert sorted(migrated(after)) == sorted(statements), entry.plain.text
        assert contradictions(after) == []
        assert entry.id not in {m.id for e in Agenda(after) for m in e.members}


def test_no_question_is_whether_a_column_holds_two_values(library):
    assert all(entry.shown.allowed and entry.why for entry in Agenda(library))
    assert not all(entry.shown.allowed for entry in Agenda(library, everything=True))


def test_one_question_covers_a_column_in_many_tables_and_the_unticked_stay_open(library):
    entry = entry_for(library, "not null", "users", ("created_at",))
    ids = {member.label: member.id for member in entry.members}
    assert sorted(ids) == ["branches", "loans", "users"]
    outcome = answer_entry(library, entry, False, [ids["users"], ids["loans"]])
    assert sorted(migrated(outcome.applied)) == [
        f"ALTER TABLE {table} ALTER COLUMN created_at SET NOT NULL;" for table in ("loans", "users")
    ]
    assert len(outcome.edits) == 2 and outcome.kept.schema is library.schema
    assert outcome.kept.answers == outcome.applied.answers
    rest = entry_for(outcome.applied, "not null", "branches", ("created_at",))
    assert [member.place for member in rest.members] == ["branches.created_at"]
    assert opening(outcome.applied).answered == 1


@pytest.mark.parametrize("verdict", [True, None])
def test_other_answers_close_an_entry_and_edit_nothing(library, verdict):
    first = opening(library, 1).entries[0]
    outcome = answer_entry(library, first, verdict)
    assert outcome.applied.schema is library.schema and not outcome.edits
    assert {answer.can_happen for answer in outcome.applied.answers} == {verdict}
    assert first.id not in [entry.id for entry in Agenda(outcome.applied)]


def test_the_order_follows_the_answers(library):
    entry = entry_for(library, "foreign key", "loans", ("user_id",))

    def place(verdict):
        kinds = [said(e)[:1] for e in Agenda(answer_entry(library, entry, verdict).kept)]
        return sum(at for at, first in enumerate(kinds) if first and first[0][0] == "foreign key")

    assert place(False) < place(True)


def test_only_the_examples_that_are_taken_are_built(library, monkeypatch):
    built, exhibit = [], ExampleFinder.exhibit
    monkeypatch.setattr(ExampleFinder, "exhibit", lambda *a: built.append(a) or exhibit(*a))
    first = opening(library, 3)
    assert len(first.entries) == 3 and first.more and len(built) == 4


@pytest.mark.parametrize(
    "check",
    ["shed_id > 0", "shed_id <> spare_shed_id", "shed_id < 9 OR teeth > 2", "shed_id <= teeth"],
)
def test_a_new_foreign_key_costs_no_check_on_its_column(check):
    script = f"""
    CREATE TABLE sheds (id integer PRIMARY KEY);
    CREATE TABLE rakes (id integer PRIMARY KEY, shed_id integer, spare_shed_id integer,
        teeth integer, CHECK ({check}));
    """
    document = read(script, "postgresql")
    after = refused(document, entry_for(document, "foreign key", "rakes", ("shed_id",))).applied
    (statement,) = migrated(after)
    assert "FOREIGN KEY (shed_id) REFERENCES sheds (id)" in statement


@pytest.mark.skipif(not CASES.exists(), reason="needs the shared cases")
@pytest.mark.parametrize(
    ("case", "wanted"),
    [
        ("foreign-keys", ("foreign key", "rakes", ("shed_id",), "sheds")),
        ("foreign-keys", ("foreign key", "rakes", ("keeper_uuid",), "keepers")),
        ("foreign-keys", ("foreign key", "rakes", ("creator_id",), "users")),
        ("nullable-boolean", ("not null", "lamps", ("lit",), None)),
        ("soft-delete", ("unique", "pilots", ("handle",), "deleted_at IS NULL")),
        ("wide-key", ("unique", "jars", ("shelf_id", "slot_code"), None)),
    ],
)
def test_the_shared_cases(case, wanted):
    document = load(CASES / f"{case}.sql", "postgresql")
    entry = entry_for(document, *wanted)
    assert migrated(refused(document, entry).applied) == [
        entry.members[0].proposes[0].sql.statement
    ]


def test_answering_for_many_tables_at_once_equals_answering_for_each():
    table = """CREATE TABLE {} (id integer PRIMARY KEY, shed_id integer CHECK (shed_id > 0),
        code text, price integer, deleted_at timestamp, UNIQUE (code, price),
        CHECK (code IS NOT NULL OR price IS NOT NULL));"""
    script = "CREATE TABLE sheds (id integer PRIMARY KEY);"
    document = read(script + "".join(map(table.format, ("rakes", "hoes"))), "postgresql")
    groups = [entry for entry in Agenda(document) if entry.members[1:]]
    assert {entry.shown.situation.kind for entry in groups} >= {"dangling", "profile", "twins"}
    for entry in groups:
        singly = document
        for member in entry.members:
            alone = next(e for e in Agenda(singly, sheets=[member.sheet]) if e.id == member.id)
            singly = refused(singly, alone).applied
        together = refused(document, entry).applied
        assert rules(together.schema) == rules(singly.schema)
        assert together.schema.types == singly.schema.types
        assert together.schema.player == singly.schema.player


def test_namesakes_are_told_apart_and_a_rows_own_number_needs_no_follow_up():
    table = "CREATE TABLE {}.order_statuses (id integer PRIMARY KEY, created_at date);"
    document = read(table.format("north") + table.format("south"), "postgresql")
    entry = entry_for(document, "not null")
    assert [m.label for m in entry.members] == ["north.order_statuses", "south.order_statuses"]
    outcome = answer_entry(document, entry, False)
    assert len(outcome.edits) == 2 and not outcome.unsettled


def test_a_question_on_many_tables_speaks_of_no_one_of_them():
    columns = "id integer PRIMARY KEY, parent_id integer, amount integer, user_id integer NOT NULL"
    script = "".join(f"CREATE TABLE {name} ({columns});" for name in ("orders", "refunds"))
    script += "CREATE TABLE users (id integer PRIMARY KEY);"
    script += "CREATE TABLE profiles (user_id integer PRIMARY KEY);"
    asked = {e.plain.text for e in Agenda(read(script, "postgresql")) if e.members[1:]}
    assert asked >= {
        "Can a row's parent be a row of the same table that does not exist?",
        "Can a row refer to a user who does not exist?",
        "Can a row have no amount?",
    }


def with_every_foreign_key(script):
    document = read(script, "postgresql")
    for entry in list(Agenda(document)):
        if entry.shown.situation.kind == "dangling":
            document = refused(document, entry).applied
    return document


BLOG = """
CREATE TABLE users (id integer PRIMARY KEY, uuid char(36) NOT NULL UNIQUE);
CREATE TABLE profiles (user_id integer PRIMARY KEY, bio text);
CREATE TABLE posts (id integer PRIMARY KEY, user_id integer NOT NULL, creator_id integer,
    approved_by integer, parent_id integer, editor_uuid char(36));
CREATE TABLE pages (id integer PRIMARY KEY, creator_id integer NOT NULL);
"""


def test_a_new_reference_reads_as_it_would_in_the_script():
    schema = with_every_foreign_key(BLOG).schema
    assert {fact_phrase(schema, fact) for fact in schema.facts} >= {
        "Post has User",
        "Post has creator User",
        "Page has creator User",
        "Post was approved by User",
        "Post has parent Post",
    }


def test_test_data_obeys_the_new_foreign_keys():
    document = with_every_foreign_key(BLOG)
    plan, data = plan_migration(document), generate_test_data(document)
    values = {
        (table.name, column): {row[at] for row in table.rows} - {None}
        for table in data.tables
        for at, column in enumerate(table.columns)
    }
    keys = [described(alteration, plan.dialect) for alteration in plan.alterations]
    assert len(keys) == 7
    for key in keys:
        held = "uuid" if key.columns == ("editor_uuid",) else "id"
        assert set() < values[key.table, key.columns[0]] <= values[key.target, held]
