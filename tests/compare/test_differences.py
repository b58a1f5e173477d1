"""What a comparison says of two small models, and of two small SQL schemas."""

from dataclasses import replace

import pytest

from ormcore.compare.engine import compare
from ormcore.formats.sentences.writer import write_sentences
from ormcore.formats.sql.creation import write_ddl
from ormcore.review.answers import with_answer
from ormcore.schema.constraints import Mandatory, OpaqueConstraint, Uniqueness
from ormcore.schema.edits.implied import own_roles
from ormcore.schema.elements import DataType, Derivation
from ormcore.schema.identification import reference_part
from ormgrid.worker.pickling import dumps, loads
from support.versions import between, broken_by, read

CLUB = """
Each Member(.nr) has exactly one Name.
Each Member holds at most one Card(.code).
Member sponsors Member
Member plays for Team(.name)
Member captains Team
Each Member has at most one Age.
"""
TABLES = """
CREATE TABLE teams (id int PRIMARY KEY, name varchar(20) NOT NULL);
CREATE TABLE members (id int PRIMARY KEY, card varchar(10), team_id int, vip boolean, status text);
CREATE TABLE visits (team_id int NOT NULL, member_id int NOT NULL, UNIQUE (team_id, member_id));
CREATE TABLE profiles (member_id int PRIMARY KEY, bio text);
"""


def sql(script):
    return read(script, "schema.sql")


def asked(outcome):
    return [(d.group, d.question.text if d.question else d.sentence) for d in outcome.differences]


@pytest.mark.parametrize(
    ("rule", "question"),
    [
        ("For each Card, at most one Member holds that Card.", "two members hold the same card"),
        ("Each Member holds some Card.", "a member hold no card"),
        ("No Member sponsors itself.", "sponsor"),
        ("The possible values of Age are 18 to 99.", "a member's age be"),
        ("If some Member captains some Team then that Member plays for that Team.", "captain"),
        ("There are at most 2 Teams.", "3 teams"),
        ("If a Member holds some Card then it has some Age.", "no age"),
    ],
)
def test_a_rule_is_one_example_that_only_the_schema_without_it_allows(rule, question):
    loose, strict = read(CLUB), read(CLUB + rule)
    [forbidden], [allowed] = compare(loose, strict).differences, compare(strict, loose).differences
    assert (forbidden.group, allowed.group) == ("forbidden", "allowed")
    assert question in forbidden.question.text and forbidden.question.rows
    assert not broken_by(loose.schema, forbidden.population)
    assert set(forbidden.constraints) == broken_by(strict.schema, forbidden.population)
    for side, own, other in (("old", loose, strict), ("new", strict, loose)):
        taken = replace(own, schema=forbidden.edits[side].applied_to(own.schema))
        assert compare(taken, other).verdict == "same"


def test_the_example_is_as_small_as_the_rule_allows_and_survives_pickling():
    strict = read(CLUB + "For each Card, at most one Member holds that Card.")
    [found] = loads(dumps(compare(strict, read(CLUB)), []), []).differences
    assert [cell.mark for row in found.question.rows for cell in row] == ["", "shared"] * 2
    assert found.rule == "For each Card, at most one Member holds that Card."
    assert sorted(map(len, found.population.facts.values())) == [1, 2, 2, 2]


def test_taking_a_wider_range_keeps_a_range():
    old, new = (read(f"{CLUB}The possible values of Age are {n} to 99.") for n in (18, 16))
    [found] = compare(old, new).differences
    assert found.question.text == "Can a member's age be 17?"
    taken = replace(old, schema=found.edits["old"].applied_to(old.schema))
    assert compare(taken, new).verdict == "same"


def test_a_rule_that_follows_from_others_is_no_difference():
    given = "Each Member captains some Team.\n"
    given += "If some Member captains some Team then that Member plays for that Team.\n"
    follows = "Each Member plays for some Team."
    assert compare(read(CLUB + given), read(CLUB + given + follows)).verdict == "same"


def test_an_example_that_an_equality_adds_to_needs_no_solver(monkeypatch):
    rule = "If some Member captains some Team then that Member plays for that Team.\n"
    schema = read(CLUB + rule).schema
    rules = [c.but(kind="equality") if c.kind == "subset" else c for c in schema.constraints]
    loose = schema.with_constraints(rules)
    monkeypatch.delattr("ormcore.entailment.entailment")
    for side in next(c for c in rules if c.kind == "equality").sequences:
        key = Uniqueness(id="key", roles=side.roles[:1])
        [found] = between(loose, loose.with_constraints([*rules, key])).differences
        assert not broken_by(loose, found.population)


def test_ring_properties_are_the_same_together_and_apart():
    schema = read(CLUB + "No Member sponsors itself.").schema
    *others, ring = sorted(schema.constraints, key=lambda rule: rule.kind == "ring")
    kinds = ("acyclic", "transitive")
    together = schema.with_constraints([*others, ring.but(properties=kinds)])
    apart = schema.with_constraints([*others, *(ring.but(id=k, properties=[k]) for k in kinds)])
    assert between(together, apart).verdict == "same"


def test_without_a_proof_the_verdict_is_none_found():
    outcome = compare(read(CLUB), read(CLUB + "There are at most 500 Teams."))
    assert outcome.verdict == "none found"
    assert "at most 500" in outcome.undecided[0]


def test_a_deontic_rule_forbids_nothing():
    firm = read(CLUB + "Each Member holds some Card.")
    soft = read(CLUB + "It is obligatory that each Member holds some Card.")
    outcome = compare(read(CLUB), soft)
    assert outcome.verdict == "same" and "obligatory" in outcome.notes[0]
    assert asked(compare(firm, soft)) == [("allowed", "Can a member hold no card?")]


def test_a_rule_that_cannot_be_evaluated_is_still_told():
    def saying(text, deontic=False):
        document = read(CLUB)
        subjects = (next(iter(document.schema.types)),)
        rule = OpaqueConstraint(id="x", subjects=subjects, text=text, deontic=deontic)
        schema = document.schema.with_constraints([*document.schema.constraints, rule])
        return replace(document, schema=schema)

    assert compare(saying("is nice"), saying("is nice")).verdict == "same"
    found = compare(saying("is nice"), saying("is rich")).differences
    assert [each.rule.split()[-1] for each in found] == ["nice.", "rich."]
    assert compare(saying("is 'a  b'"), saying("is 'a b'")).verdict == "differs"
    assert compare(saying("is nice"), saying("is nice", deontic=True)).verdict == "differs"


def test_a_moved_bound_of_a_definition_has_an_example_between_the_two():
    rule = "Each Senior is by definition a Member who has Age at least"
    old, new = (read(f"{CLUB}The data type of Age is whole number\n{rule} {n}") for n in (65, 67))
    found = compare(old, new).differences
    assert [each.group for each in found] == ["allowed", "forbidden"]
    assert all({"65", "66"} & {*each.population.values.values()} for each in found)


def test_a_wider_limit_of_size_is_proved_to_hold():
    outcome = compare(*(read(f"{CLUB}There are at most {n} Teams.") for n in (12, 13)))
    assert asked(outcome) == [("allowed", "Can there be exactly 13 teams?")]
    assert not outcome.undecided


@pytest.mark.parametrize("where", ["active", "level > 2"])
def test_a_key_that_has_become_partial_shows_its_condition(where):
    script = (
        "CREATE TABLE users (id int PRIMARY KEY, email text, active boolean NOT NULL, level int);"
    )
    script += "CREATE UNIQUE INDEX e ON users (email)"
    old, new = sql(f"{script};"), sql(f"{script} WHERE {where};")
    [found] = compare(old, new).differences
    assert where.split()[0] in found.question.text and "same email" in found.question.text
    assert broken_by(old.schema, found.population) == set(found.constraints)


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("Member owns Car(.plate)", "Only the new schema has Car(.plate)."),
        ("Each Junior is a Member.", "Only the new schema has Junior, a kind of Member."),
        ("Member supports Team", "Only the new schema has “Member supports Team”."),
    ],
)
def test_what_only_one_schema_has_is_changed_structure(line, said):
    found = asked(compare(read(CLUB), read(CLUB + line)))
    assert ("structure", said) in found and {group for group, _ in found} == {"structure"}


def test_another_identifier_is_changed_structure():
    both = "Each Room has exactly one Code.\nEach Room has exactly one Name.\n"
    both += "For each Code, at most one Room has that Code.\n"
    both += "For each Name, at most one Room has that Name.\n"
    old, new = (read(f"{both}Each Room is identified by its {key}.") for key in ("Code", "Name"))
    assert asked(compare(old, new)) == [
        ("structure", "Each Room was identified by its Code, and is now identified by its Name.")
    ]
    assert "no example can show this" in compare(old, new).differences[0].rule


def test_an_identifier_that_allows_other_rows_has_examples():
    old, new = (
        sql(f"CREATE TABLE rooms (id int NOT NULL, code text NOT NULL, PRIMARY KEY ({key}));")
        for key in ("id", "code")
    )
    allowed, forbidden, changed = compare(old, new).differences
    assert "same ID" in allowed.question.text and "same code" in forbidden.question.text
    assert "identified" in changed.sentence and not changed.rule


@pytest.mark.parametrize(
    "table",
    [
        "members (id int PRIMARY KEY, group_id int REFERENCES {})",
        "members (id int PRIMARY KEY REFERENCES {}, age int)",
    ],
)
def test_a_foreign_key_to_another_table_has_an_example_each_way(table):
    script = "CREATE TABLE teams (id int PRIMARY KEY); CREATE TABLE clubs (id int PRIMARY KEY);"
    old, new = (sql(f"{script} CREATE TABLE {table.format(to)};") for to in ("teams", "clubs"))
    allowed, forbidden, _ = compare(old, new).differences
    for found, own, other, lacking in ((allowed, new, old, "team"), (forbidden, old, new, "club")):
        assert found.question.text.endswith(f"whose identifier no {lacking} has?")
        assert f"a {lacking} that exists" in found.rule
        assert not broken_by(own.schema, found.population)
        assert {f"rows:{found.constraints[0]}", *found.constraints} & broken_by(
            other.schema, found.population
        )


def test_a_foreign_key_that_has_moved_to_a_subtype_only_forbids():
    script = """CREATE TABLE people (id int PRIMARY KEY);
    CREATE TABLE coaches (id int PRIMARY KEY REFERENCES people, licence text);
    CREATE TABLE teams (id int PRIMARY KEY, boss_id int REFERENCES {});"""
    old, new = (sql(script.format(to)) for to in ("people", "coaches"))
    [example] = (each for each in asked(compare(old, new)) if each[0] != "structure")
    assert example == ("forbidden", "Can a team refer to a person that is not a coach?")


def test_tables_are_not_the_same_as_a_model_whose_implied_rule_they_do_not_enforce():
    model = read(
        "Each Team(.nr) has at most one Motto.\nEach Member(.nr) plays for at most one Team."
    )
    schema = model.schema
    [team] = (each for each in schema.object_types if each.name == "Team")
    implied = Mandatory(id="implied", roles=own_roles(schema, team.id), implied=True)
    model = replace(model, schema=schema.with_constraints([*schema.constraints, implied]))
    tables = sql(write_ddl(model, "postgresql").script)
    for outcome in (compare(model, tables), compare(tables, model)):
        [found] = outcome.differences
        assert found.constraints == ("implied",) and not outcome.notes
        assert not broken_by(tables.schema, found.population)
    taken = replace(model, schema=found.edits["new"].applied_to(model.schema))
    assert compare(tables, taken).verdict == "same"


def test_tables_that_store_what_a_model_derives_are_not_proved_the_same():
    model = read(CLUB + "Each Senior is a Member.\nEach Senior has at most one Pension.")
    derivation = Derivation(id="old", text="is old")
    types = [
        t.but(derivation=derivation) if t.name == "Senior" else t for t in model.schema.object_types
    ]
    model = replace(model, schema=model.schema.but(object_types=types))
    outcome = compare(model, sql(write_ddl(model, "postgresql").script))
    assert outcome.verdict == "none found" and "is old" in outcome.undecided[0]


def test_contradicted_answers_come_first_also_across_a_rename():
    old = read(
        CLUB + "For each Card, at most one Member holds that Card.\nNo Member sponsors itself."
    )
    new = read(CLUB.replace("Member", "Player") + "Each Player has some Age.")
    before = compare(old, new).differences
    assert len(before) == 3
    [last] = (each for each in before if each.group == "forbidden")
    old = with_answer(old, last.shown.situation, True, last.sentence)
    first, *rest = compare(old, new).differences
    assert (first.sentence, first.answers) == (last.sentence, old.answers)
    assert not any(each.answers for each in rest)


def test_an_answer_that_a_lost_rule_upheld_is_contradicted():
    old, new = read(CLUB + "For each Card, at most one Member holds that Card."), read(CLUB)
    [found] = compare(old, new).differences
    old = with_answer(old, found.shown.situation, False, found.sentence)
    assert [each.answers for each in compare(old, new).differences] == [old.answers]


@pytest.mark.parametrize(
    ("was", "now", "question"),
    [
        ("card varchar(10)", "card varchar(10) UNIQUE", "Can two members have the same card?"),
        ("card varchar(10)", "card varchar(8)", "Can a member's card be longer than 8 characters?"),
        ("team_id int,", "team_id smallint,", "Can a member's team ID be 32768?"),
        ("team_id int,", "team_id int REFERENCES teams,", "refer to a team that does not exist"),
        ("vip boolean", "vip boolean NOT NULL", "neither yes nor no"),
        ("status text", "status text, email text NOT NULL", "Can a member have no email?"),
        ("status text", "status text CHECK (status <> 'x' OR card IS NOT NULL)", "no card"),
        ("member_id int PRIMARY KEY", "member_id int PRIMARY KEY REFERENCES members", "not exist"),
    ],
)
def test_a_stricter_column_is_newly_forbidden(was, now, question):
    old, new = sql(TABLES), sql(TABLES.replace(was, now))
    [found] = (each for each in compare(old, new).differences if each.group != "structure")
    assert found.group == "forbidden" and question in found.question.text
    assert not broken_by(old.schema, found.population)


def test_foreign_keys_that_turn_a_table_into_a_link_are_only_that():
    keys = "team_id int NOT NULL REFERENCES teams, member_id int NOT NULL REFERENCES members"
    new = sql(TABLES.replace("team_id int NOT NULL, member_id int NOT NULL", keys))
    assert asked(compare(sql(TABLES), new)) == [
        ("forbidden", "Can a visit refer to a team that does not exist?"),
        ("forbidden", "Can a visit refer to a member who does not exist?"),
    ]


def test_checks_that_are_written_differently_are_the_same():
    old, new = (
        sql(f"CREATE TABLE t (id int PRIMARY KEY, n int, m int, CHECK ({check}), CHECK ({order}));")
        for check, order in (("n BETWEEN 1 AND 3", "n < m"), ("n IN (3, 2, 1)", "m > n"))
    )
    assert compare(old, new).verdict == "same"


def test_sql_that_was_passed_over_is_not_called_the_same():
    damaged = sql(TABLES + "ALTER TABLE members ADD CONSTRAINT c UNIQUE card, (;")
    assert compare(sql(TABLES), damaged).verdict == "none found"
    assert compare(damaged, damaged).verdict == "same"


def test_a_sql_schema_is_the_same_as_its_text_form():
    tables = sql(TABLES)
    assert compare(tables, read(write_sentences(tables.schema).text)).verdict == "same"


@pytest.mark.parametrize("dialect", ["postgresql", "mysql", "sqlserver", "sqlite"])
def test_a_model_differs_from_its_tables_only_by_what_they_cannot_enforce(dialect):
    model = read(CLUB + "For each Card, at most one Member holds that Card.")
    assert compare(model, sql(write_ddl(model, dialect).script)).verdict == "same"
    model = read(CLUB + "Each Member plays for some Team.")
    [found] = compare(model, sql(write_ddl(model, dialect).script)).differences
    assert (found.group, found.rule) == ("allowed", "Each Member plays for some Team.")
    assert found.constraints[0] in model.schema.constraint


def test_a_database_that_has_drifted_is_told_in_the_models_own_rules_and_ids():
    model = read("Each Member(.nr) has exactly one Name.\nEach Member has at most one Nickname.")
    tables = sql("CREATE TABLE members (nr int PRIMARY KEY, name text, nickname text UNIQUE);")
    for outcome in (compare(model, tables), compare(tables, model)):
        lax, strict = sorted(outcome.differences, key=lambda each: each.rule)
        assert lax.rule == "Each Member has some Name."
        assert lax.constraints[0] in model.schema.constraint
        assert not broken_by(tables.schema, lax.population)
        assert strict.question.text == "Can two members have the same nickname?"
        assert strict.population.facts.keys() <= model.schema.facts.keys()


def test_a_range_is_the_same_on_a_type_and_on_the_role_that_names_it():
    schema = read("Each Patient has at most one Weight(kg:) {0.5..300}").schema
    schema = schema.but(object_types=[t.but(data_type=DataType()) for t in schema.object_types])
    *others, limit = sorted(schema.constraints, key=lambda rule: rule.kind == "value")
    on_role = limit.but(subject=reference_part(schema, limit.subject).far)
    assert between(schema, schema.with_constraints([*others, on_role])).verdict == "same"
