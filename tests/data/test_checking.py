import json
import sqlite3
from contextlib import closing

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ormcore import Model, OrmgridError
from ormcore.checker.constraints import breaches
from ormcore.data.checking import check_rows, verdict_on
from ormcore.data.matching import match
from ormcore.data.sources.opening import open_data
from ormcore.formats.load import load
from ormcore.schema.constraints import Frequency, Ring
from ormcore.schema.population import Population, value_key
from ormgrid.cli.main import main
from support.data import location_of, write_tables

LIBRARY = """
CREATE TABLE members (id int PRIMARY KEY, card varchar(9) NOT NULL UNIQUE,
  status varchar(9) CHECK (status IN ('new', 'old')), active boolean NOT NULL);
CREATE TABLE loans (id int PRIMARY KEY, member_id int NOT NULL REFERENCES members (id),
  lent date, due date, CHECK (lent <= due));
CREATE TABLE fines (id int PRIMARY KEY);
"""
MEMBERS = [
    ("ID", "Card", "Status", "Active"),
    (1, "007", "new", "true"),
    (2, "07", "gone", "false"),
    (3, "007", None, None),
]
LOANS = [
    ("id", "MemberId", "lent", "due"),
    (1, 1, "2026-01-05", "2026-01-04"),
    (2, 4417, "2026-01-05", "soon"),
    (3, None, None, None),
]


@pytest.fixture
def library(tmp_path):
    (model := tmp_path / "library.sql").write_text(LIBRARY)
    return model, write_tables(tmp_path / "rows", Member=MEMBERS, loans=LOANS)


def test_each_broken_rule_comes_with_its_count_and_its_rows(library, capsys):
    model, rows = library
    assert main(["check", str(model), "--data", str(rows), "--format", "json"]) == 1
    printed = json.loads(capsys.readouterr().out)
    assert printed == Model(model).check(data=rows)
    broken = [finding for finding in printed["findings"] if finding["kind"] == "broken"]
    assert sorted(
        (f["examples"][0]["columns"], f["evidence"]["against"], str(f["examples"][0]["rows"]))
        for f in broken
    ) == [
        (["ID", "Active"], 1, "[['3', None]]"),
        (["ID", "Card"], 2, "[['1', '007'], ['3', '007']]"),
        (["ID", "Status"], 1, "[['2', 'gone']]"),
        (["id", "MemberId"], 1, "[['2', '4417']]"),
        (["id", "MemberId"], 1, "[['3', None]]"),
        (["id", "due"], 1, "[['2', 'soon']]"),
        (["id", "lent", "due"], 1, "[['1', '2026-01-05', '2026-01-04']]"),
    ]
    assert {(f["evidence"]["rows"], f["evidence"]["exact"]) for f in broken} == {(3, True)}
    (skipped,) = [f for f in printed["findings"] if f["kind"] == "undecided"]
    assert "no table or column" in skipped["message"] and "Fine" in skipped["message"]


def test_the_text_shows_the_rows_and_clean_rows_pass(library, capsys):
    model, rows = library
    assert main(["check", str(model), "--data", str(rows)]) == 1
    assert (
        "1 of 3 rows of loans breaks this.\n    id  MemberId\n    2   4417"
        in capsys.readouterr().out
    )
    write_tables(rows, Member=MEMBERS[:2], loans=LOANS[:1])
    assert main(["check", str(model), "--data", str(rows)]) == 0


def test_one_bad_date_does_not_spoil_its_column_and_a_doubt_is_named(library):
    model, rows = library
    loans = [LOANS[0], (1, 1, "13.1.2026", "14.1.2026"), (2, 1, "13.1.2026", "soon")]
    write_tables(rows, Member=MEMBERS[:2], loans=loans)
    (broken,) = (f for f in Model(model).check(data=rows)["findings"] if f["kind"] == "broken")
    assert broken["examples"][0]["rows"] == [["2", "soon"]]
    write_tables(rows, loans=[LOANS[0], (1, 1, "1/2/2026", "2/1/2026")])
    with pytest.raises(OrmgridError, match=r"loans\.lent: nothing shows whether the day or"):
        Model(model).check(data=rows)


def test_data_that_meets_nothing_is_refused(library, tmp_path):
    with pytest.raises(OrmgridError, match=r"named like anything in the model. It has birds"):
        Model(library[0]).check(data=write_tables(tmp_path / "other", birds=MEMBERS))


def test_a_misplaced_url_is_not_repeated(library, capsys):
    assert main(["check", str(library[0]), "mysql://ann:SECRET@db/shop"]) == 2
    assert "SECRET" not in capsys.readouterr().err


# SQL Server's dialect is that of no source, so no engine's collation decides.
RULES = """
CREATE TABLE kinds (code nvarchar(9) PRIMARY KEY);
CREATE TABLE things (
  id int PRIMARY KEY, name nvarchar(9) NOT NULL UNIQUE, kind nvarchar(9) REFERENCES kinds (code),
  tag nvarchar(9) CHECK (tag IN ('a', 'b')), low int CHECK (low > 0), high int,
  parent int REFERENCES things (id),
  CHECK (low <= high), CHECK (tag IS NULL OR high IS NULL), CHECK (name <> 'a' OR low IS NOT NULL)
);
CREATE UNIQUE INDEX one ON things (low, high) WHERE low IS NOT NULL AND high IS NOT NULL;
"""
COLUMNS = ("id", "name", "kind", "tag", "low", "high", "parent")
# Each is equal to another under some collation, or as a number, or is nothing to some reader.
TEXTS = ["a", "A", "a ", " a", "á", "b", "ß", "ss", "7", "007", "7.0", "😀", "😁", "", " "]


@st.composite
def random_rows(draw):
    texts = st.sampled_from([*draw(st.lists(st.sampled_from(TEXTS), max_size=4)), "a", None])
    size = draw(st.integers(0, 6))
    numbers = st.sampled_from([None, -1, 0, 1, 2, 10])
    parents = st.sampled_from([None, *range(size)])
    row = st.tuples(texts, texts, texts, numbers, numbers, parents)
    things = [(at, *draw(row)) for at in range(size)]
    return [(code, "x") for code in draw(st.lists(texts.filter(_is_set), unique=True))], things


def _is_set(text):
    return text is not None


def population_of(matched, kinds, things):
    """The rows as facts. A kind that is referred to counts as one."""
    schema, mapping = matched.schema, matched.declared
    instances, facts, values = {type_id: {} for type_id in schema.types}, {}, {}

    def instance(type_id, cell):
        key = f"{type_id}#{cell}"
        if schema.types[type_id].kind == "value":
            values[key := value_key(schema, type_id, str(cell))] = str(cell)
        instances[type_id][key] = None
        return key

    for table, columns, rows in (("kinds", ("code",), kinds), ("things", COLUMNS, things)):
        model = mapping.tables[table]
        for row in rows:
            own = instance(model.id, row[0])
            for field in model.fields:
                if (cell := row[columns.index(field.columns[0])]) is not None:
                    keys = {field.near: own, field.far: instance(field.player, cell)}
                    fact = tuple(keys[role] for role in schema.facts[field.fact].role_ids)
                    facts.setdefault(field.fact, []).append(fact)
    return Population({t: tuple(keys) for t, keys in instances.items()}, facts, values=values)


def verdicts_in(document, location):
    with open_data(location) as database:
        matched = match(document, database)
        (parent,) = (f for f in matched.mapping.tables["things"].fields if f.columns == ("parent",))
        pair = (parent.near, parent.far)
        suspected = [
            Frequency(id="twice", roles=pair[1:], low=2, high=2),
            *(Ring(id=kind, roles=pair, properties=(kind,)) for kind in ("acyclic", "symmetric")),
        ]
        verdicts = check_rows(matched) + [verdict_on(matched, rule) for rule in suspected]
    return matched, verdicts, [*document.schema.constraints, *suspected]


def test_engines_files_and_the_checker_agree_on_random_rows(engine, tmp_path):
    (tmp_path / "rules.sql").write_text(RULES)
    document, outcomes = load(tmp_path / "rules.sql", "sqlserver"), set()
    text = "varchar(9) COLLATE NOCASE" if engine.name == "sqlite" else "varchar(9)"
    engine.run(
        f"CREATE TABLE kinds (code {text}, note {text});\n"
        f"CREATE TABLE things (id int, name {text}, "
        f"kind {text}, tag {text}, low int, high int, parent int);"
    )

    @settings(max_examples=settings.default.max_examples // 2)
    @given(random_rows())
    def agree(drawn):
        kinds, things = drawn
        engine.run(
            "DELETE FROM kinds;\nDELETE FROM things;\n"
            + "".join(
                f"INSERT INTO {name} VALUES {str(row).replace('None', 'NULL')};\n"
                for name, rows in (("kinds", kinds), ("things", things))
                for row in rows
            )
        )
        matched, verdicts, rules = verdicts_in(document, location_of(engine))
        files = write_tables(
            tmp_path / "rows", kinds=[("code", "note"), *kinds], things=[COLUMNS, *things]
        )
        assert verdicts == verdicts_in(document, files)[1], things
        assert [verdict.reason for verdict in verdicts if verdict.reason] == []
        broken = {verdict.constraint for verdict in verdicts if verdict.is_broken}
        orphans = [row for row in things if row[2] is not None and (row[2], "x") not in kinds]
        (reference,) = (v for v in verdicts if "kind names a row" in v.sentence)
        assert reference.counts.against == len(orphans)
        population = population_of(matched, [*kinds, *{row[2:3] for row in orphans}], things)
        ours = {rule.id for rule in rules if breaches(document.schema, population, rule)}
        assert broken - {""} == ours, things
        outcomes.update(ours)

    agree()
    assert len(outcomes) >= 9


def test_a_rule_in_its_own_engine_goes_by_the_collation_there(engine, tmp_path):
    text = "varchar(9) COLLATE NOCASE" if engine.name == "sqlite" else "varchar(9)"
    (model := tmp_path / "a.sql").write_text(f"CREATE TABLE t (a {text} PRIMARY KEY);")
    engine.run(f"CREATE TABLE t (a {text});\nINSERT INTO t VALUES ('a'), ('A');")
    findings = Model(model, dialect=engine.dialect).check(data=location_of(engine))["findings"]
    assert any(f["kind"] == "broken" for f in findings) == (engine.name != "postgresql")


PEOPLE = [
    ("id", "email", "club", "active"),
    (1, "ann@x.org", None, "true"),
    (2, "Ann@X.org", None, "true"),
    (3, "ANN@x.org", 0, "false"),
    (4, " ann@x.org", 7, "true"),
    (5, None, 7, "true"),
    (6, None, 7, "true"),
]


@pytest.fixture(params=["files", "sqlite"])
def people(request, tmp_path):
    """Gives the verdicts on some people, under a schema with more statements."""
    rows = write_tables(tmp_path / "rows", people=PEOPLE)
    if request.param == "sqlite":
        with closing(sqlite3.connect(rows := tmp_path / "rows.db")) as db, db:
            db.execute("CREATE TABLE people (id int, email text, club int, active boolean)")
            db.executemany("INSERT INTO people VALUES (?, ?, ?, ?)", PEOPLE[1:])

    def people(more, email="text", dialect="postgresql"):
        columns = f"id int PRIMARY KEY, email {email}, club int, active boolean NOT NULL"
        (model := tmp_path / "people.sql").write_text(f"CREATE TABLE people ({columns}); {more};")
        with open_data(rows) as database:
            return check_rows(match(load(model, dialect), database))

    return people


def broken_ids(verdicts):
    return [sorted(int(row[0]) for row in v.excerpts[0].rows) for v in verdicts if v.is_broken]


@pytest.mark.parametrize(
    ("key", "ids"),
    [
        ("(email)", None),
        ("(lower(email))", [1, 2, 3]),
        ("(upper((email)::text) DESC)", [1, 2, 3]),
        ("(lower(trim(email)))", [1, 2, 3, 4]),
        ("(trim(email))", [1, 4]),
        ("(rtrim(email))", None),
        ("(email COLLATE NOCASE)", [1, 2, 3]),
        ("(id, lower(email))", None),
        ("(club, lower(email))", None),
        ("(coalesce(club, 0), lower(email))", [1, 2, 3]),
        ("(coalesce(club, -1), lower(email))", [1, 2]),
        ("(lower(email)) NULLS NOT DISTINCT", [1, 2, 3, 5, 6]),
        ("(lower(email)) WHERE active", [1, 2]),
        ("(lower(trim(email))) WHERE id > 1", [2, 3, 4]),
    ],
)
def test_a_key_on_an_expression_is_counted_as_declared(people, key, ids):
    verdicts = people(f"CREATE UNIQUE INDEX k ON people {key}")
    assert broken_ids(verdicts) == [ids] * bool(ids)
    assert not [verdict for verdict in verdicts if verdict.reason]


def test_a_key_that_ignores_case_counts_beside_a_plain_one_and_after_a_rename(people):
    index = "CREATE UNIQUE INDEX k ON people (lower(email))"
    verdicts = people(f"{index}; ALTER TABLE people RENAME email TO e_mail", "text UNIQUE")
    (broken,) = [verdict for verdict in verdicts if verdict.is_broken]
    assert broken.sentence == "No two rows of people have the same lower(email)."
    assert (broken.counts.against, broken.counts.rows) == (3, 6)


@pytest.mark.parametrize(
    "key",
    ["(left(email, 3))", '(email COLLATE "de-ci")', "(coalesce(email, '{''}'))", "(id, f(email))"],
)
def test_any_other_key_on_an_expression_is_listed_as_not_counted(people, key):
    verdicts = people(f"CREATE UNIQUE INDEX k ON people {key}")
    assert [v.reason for v in verdicts if v.reason] == ["ormgrid cannot evaluate it"]


@pytest.mark.parametrize(("length", "ids"), [(10, None), (9, [4]), (8, [1, 2, 3, 4])])
def test_texts_that_are_too_long_are_reported(people, length, ids):
    assert broken_ids(people("", f"varchar({length})")) == [ids] * bool(ids)


def test_each_engine_counts_keys_on_expressions_and_lengths_in_characters(engine, tmp_path):
    (model := tmp_path / "a.sql").write_text(
        "CREATE TABLE t (id int PRIMARY KEY, a varchar(3), n int);"
        "CREATE UNIQUE INDEX k ON t (lower(trim(a)), coalesce(n, 0));"
    )
    engine.run(
        "CREATE TABLE t (id int, a varchar(9), n int);\nINSERT INTO t VALUES "
        "(1, 'ann', NULL), (2, 'Ann  ', 0), (3, 'äöü', 0), (4, 'anna', 0), (5, 'ann', 1);"
    )
    with open_data(location_of(engine)) as database:
        assert broken_ids(check_rows(match(load(model, "postgresql"), database))) == [[1, 2], [4]]


def test_rows_against_an_obligation_are_counted_as_discouraged(tmp_path):
    (model := tmp_path / "stays.txt").write_text(
        "Each Stay(.nr) has at most one Status(.name).\n"
        "It is obligatory that each Stay has some Status.\n"
    )
    rows = write_tables(tmp_path / "rows", stays=[("nr", "status"), (1, "open"), (2, None)])
    (finding,) = (
        f for f in Model(model).check(data=rows)["findings"] if f["kind"] == "discouraged"
    )
    assert finding["evidence"]["against"] == 1
