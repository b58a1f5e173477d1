import json
import sqlite3
from contextlib import closing
from random import Random

import pytest

from ormcore import Model
from ormcore.checker import shows
from ormcore.data.grids.grid import real_grids
from ormcore.data.sources.database import QueryFailed
from ormcore.data.sources.opening import open_data
from ormcore.examples.generate import whole_examples
from ormcore.export.as_json import as_json
from ormcore.export.as_text import as_text
from ormcore.forest.steps import explode
from ormcore.formats.load import load
from ormcore.grid_edits import new_grid, with_schema
from ormcore.naming import types_named
from ormcore.relational.stored import mapping_of
from ormcore.schema.constraints import Frequency
from ormcore.schema.population import Population
from ormcore.tables.links import links_of
from ormcore.tables.model import CellRef
from ormgrid.cli.main import main
from support.data import location_of, write_tables
from support.shared import MODELS, needs_shared

SCHOOL = """
CREATE TABLE people (id int PRIMARY KEY, mail varchar(9) UNIQUE, city varchar(9) NOT NULL,
  boss int REFERENCES people (id), active boolean NOT NULL);
CREATE TABLE teachers (id int PRIMARY KEY REFERENCES people (id), grade int);
CREATE TABLE rooms (building varchar(9), nr int, keeper varchar(9) REFERENCES people (mail),
  PRIMARY KEY (building, nr));
CREATE TABLE topics (code varchar(9) PRIMARY KEY);
CREATE TABLE likes (person int REFERENCES people (id), topic varchar(9) REFERENCES topics (code),
  stars int, PRIMARY KEY (person, topic));
CREATE TABLE lessons (teacher int REFERENCES teachers (id),
  topic varchar(9) REFERENCES topics (code),
  building varchar(9), nr int, FOREIGN KEY (building, nr) REFERENCES rooms (building, nr),
  PRIMARY KEY (teacher, topic, building, nr));
"""
COLUMNS = {
    "people": "id int, mail varchar(9), city varchar(9), boss int, active boolean",
    "teachers": "id int, grade int",
    "rooms": "building varchar(9), nr int, keeper varchar(9)",
    "topics": "code varchar(9)",
    "likes": "person int, topic varchar(9), stars int",
    "lessons": "teacher int, topic varchar(9), building varchar(9), nr int",
}
NAMES = {table: [c.split()[0] for c in text.split(", ")] for table, text in COLUMNS.items()}


def school_rows(seed):
    """Some have NULLs where none may be, references to nowhere, and two rows for one person."""
    random = Random(seed)
    is_dirty, pick = seed % 2, random.choice

    def some(rows):
        return sorted(random.sample(rows, random.randint(0, min(len(rows), 5))))

    def maybe(values):
        return pick([None, *values]) if random.random() < gaps else pick(values)

    gaps, ids = pick([0, 0.5, 1]), list(range(1, random.randint(2, 7)))
    cities = pick([["a", "A", "", "it's"], [f"c{n}" for n in range(99)]])
    known = ids + [77] * is_dirty
    people = [
        (n, f"m{n}" if n % 3 else None, maybe(cities) if is_dirty else pick(cities), maybe(known),
         random.random() < 0.4)
        for n in ids + [3] * (is_dirty and 3 in ids)
    ]  # fmt: skip
    teachers = [(n, maybe([1, 2, 3])) for n in some(ids)]
    mails = [row[1] for row in people if row[1]] + ["gone"] * is_dirty
    rooms = [(*key, maybe(mails)) for key in some([(b, n) for b in "xyz" for n in (1, 2, 3)])]
    topics = [(code,) for code in some(list("pqrs"))]
    likes = [(*pair, maybe([1, 2])) for pair in some([(n, *t) for n in known for t in topics])]
    lessons = some([(t[0], *topic, *r[:2]) for t in teachers for topic in topics for r in rooms])
    return dict(zip(COLUMNS, (people, teachers, rooms, topics, likes, lessons), strict=True))


def whole_population(document, tables):
    """All the rows as facts about labels, and the labels that have a row."""
    schema, mapping = document.schema, mapping_of(document)
    by_mail = {row[1]: str(row[0]) for row in tables["people"]}
    instances, facts = {}, {}
    for name, model in mapping.tables.items():
        for row in (dict(zip(NAMES[name], row, strict=True)) for row in tables[name]):

            def held(columns, row=row):
                text = ", ".join(str(row[column]) for column in columns)
                return by_mail.get(text, text) if columns == ("keeper",) else text

            instances.setdefault(model.id, []).append(own := held(model.identifier))
            if model.links:
                played = {link.far: held(link.columns) for link in model.links}
                link = schema.facts[model.links[0].fact]
                facts.setdefault(link.id, []).append(tuple(played[r] for r in link.role_ids))
            for field in (f for f in model.fields if f.fact in schema.facts and not f.linked):
                if row[field.columns[0]] is not None and row[field.columns[0]] is not False:
                    played = {field.near: own, field.far: held(field.columns)}
                    roles = schema.facts[field.fact].role_ids
                    facts.setdefault(field.fact, []).append(tuple(played[r] for r in roles))
    return Population(instances, facts)


def on_show(grid, whole):
    """Checks each cell against all the rows, and gives the facts and the absences that it shows."""
    view, population = grid.examples.view, grid.examples.population
    facts, absences = {}, set()

    def name(key):
        return grid.captions.label(key, grid.captions[key].type)

    for place, table in enumerate(grid.tables):
        for band in table.bands:
            for group, span in zip(table.groups[1:], table.group_spans[1:], strict=True):
                cells = [table.rows[row][span.start] for row in band.rows]
                rows = [population.facts[c.fact.fact][c.fact.row] for c in cells if c.fact]
                rows = [tuple(map(name, row)) for row in rows]
                real = set(whole.facts.get(group.fact, ()))
                assert set(rows) <= real
                facts.setdefault(group.fact, []).extend(rows)
                if band.key and group.near and "?" not in band.key:
                    own = {r for r in real if r[view.position[group.near]] == name(band.key)}
                    applies = name(band.key) in whole.instances.get(view.player[group.near], ())
                    assert (cells[0].kind == "nil") == (applies and not own)
                    more = sum(table.rows[row][span[-1]].more for row in band.rows)
                    assert len(rows) + more == len(own)
                    absences |= {group.near} if cells[0].kind == "nil" else set()
                if band.key and group.columns[0].subtypes and "?" not in band.key:
                    is_teacher = name(band.key) in whole.instances.get("teachers", ())
                    assert cells[0].kind == ("subtype" if is_teacher else "nil")
            for column, span in zip(table.columns[1:], table.spans[1:], strict=True):
                owners = (table.rows[row][span.start].owner for row in band.rows)
                for key in filter(None, owners) if band.key is None else ():
                    real = whole.facts.get(view.fact_of[column.role].id, ())
                    assert name(key) not in {row[view.position[column.role]] for row in real}
                    absences.add(column.role)
        if table.parent is not None and ":" not in table.id:
            above = grid.tables[table.parent]
            leaf = above.spans[above.column_of(table)].start
            for row in (n for n, cells in enumerate(above.rows) if cells[leaf].owner):
                arrows = links_of(grid.tables, CellRef(table.parent, row, leaf)).arrows
                assert any(target.table == place for _, target in arrows)
    return Population({}, facts), absences


def grids_of(document, location, roots, depth=1, size=1):
    schema = document.schema
    specs = [new_grid(schema, types_named(schema, r, "")[0], depth, size) for r in roots]
    with open_data(location) as database:
        return real_grids(document, database, specs)


def check_school(document, location, tables, monkeypatch, seed):
    # With one candidate, nearly every case is left to the engine.
    monkeypatch.setattr("ormcore.data.grids.choice._CANDIDATES", 1 if seed % 4 < 2 else 40)
    monkeypatch.setattr("ormcore.data.grids.occurrences._EARLY", 2)
    whole, outcomes = whole_population(document, tables), set()
    for grid in grids_of(document, location, ["Person", "Room", "Teacher"], depth=2):
        shown, absences = on_show(grid, whole)
        verdicts = {missing.case: missing.verdict for missing in grid.examples.not_shown}
        for case in grid.examples.cases:
            occurs = shows(document.schema, whole, case)
            is_absence = case.kind == "absent"
            seen = case.roles[0] in absences if is_absence else shows(grid.schema, shown, case)
            assert (seen, verdicts.get(case)) == (occurs, None if occurs else "never"), (case, seed)
            outcomes.add((case, occurs))
    return outcomes


@pytest.fixture
def school(tmp_path):
    (tmp_path / "school.sql").write_text(SCHOOL)
    return load(tmp_path / "school.sql", "postgresql")


def test_rows_and_nils_are_true_and_a_case_is_shown_if_it_occurs(engine, school, monkeypatch):
    engine.run("\n".join(f"CREATE TABLE {name} ({columns});" for name, columns in COLUMNS.items()))
    outcomes = set()
    for seed in range(24 if engine.name == "sqlite" else 6):
        tables = school_rows(seed)
        script = [f"DELETE FROM {name};" for name in tables]
        for name, row in ((name, row) for name, rows in tables.items() for row in rows):
            cells = ("'" + c.replace("'", "''") + "'" if type(c) is str else str(c) for c in row)
            script.append(
                f"INSERT INTO {name} VALUES ({', '.join(cells).replace('None', 'NULL')});"
            )
        engine.run("\n".join(script))
        outcomes |= check_school(school, location_of(engine), tables, monkeypatch, seed)
    either_way = {case for case, _ in outcomes if {(case, True), (case, False)} <= outcomes}
    assert len(either_way) >= 15


def test_the_same_holds_of_files(school, tmp_path, monkeypatch):
    for seed in (1, 2):
        tables = school_rows(seed)
        files = {name: [NAMES[name], *rows] for name, rows in tables.items()}
        check_school(school, write_tables(tmp_path / "rows", **files), tables, monkeypatch, seed)


def database(tmp_path, script, rows=""):
    with closing(sqlite3.connect(path := tmp_path / "rows.sqlite")) as connection:
        connection.executescript(script + rows)
    return path


def grid_of(tmp_path, model, location, root, **options):
    (path := tmp_path / ("model.sql" if "CREATE" in model else "model.txt")).write_text(model)
    return grids_of(load(path), location, [root], **{"size": 9} | options)[0]


def texts(table):
    rows = (table.rows[row] for band in table.bands if band.key for row in band.rows)
    return sorted([f"{c.text} ({c.note})" if c.note else c.text for c in row] for row in rows)


def test_rows_that_break_rules_are_shown_as_they_are(tmp_path):
    model = """CREATE TABLE members (id int PRIMARY KEY, city text);
    CREATE TABLE loans (id int PRIMARY KEY, member_id int NOT NULL REFERENCES members (id),
      due date, fee int);"""
    rows = write_tables(
        tmp_path / "rows",
        members=[("id", "city"), (1, None)],
        loans=[("id", "member_id", "due"), (1, 1, "2026-01-05"), (2, 44, "soon"), (3, None, None)],
    )
    grid = grid_of(tmp_path, model, rows, "Loan", depth=2)
    assert texts(grid.tables[0]) == [
        ["1", "1", "2026-01-05", ""],
        ["2", "44 (no such row)", "soon", ""],
        ["3", "— (breaks a rule)", "—", ""],
    ]
    assert grid.tables[0].columns[-1].warning == "no matching column in the data"
    assert texts(grid.tables[1]) == [["1", "—"], ["44 (no such row)", ""]]
    said = as_text([grid])
    assert "Broken by the data:\n  Each Loan" in said and "2 not known" in said


def test_odd_values_identify_and_stay_apart(engine, tmp_path):
    blob = "bytea" if engine.name == "postgresql" else "varbinary(99)"
    spell = "'\\x{}'" if engine.name == "postgresql" else "X'{}'"
    model = f"""CREATE TABLE things (raw {blob}, at date, size float, memo text, extra json,
      PRIMARY KEY (raw, at, size));"""
    memos = ["", "—", "<b>x</b>", "w" * 300 + "1", "w" * 300 + "2", "a\nb"]
    values = (
        f"({spell.format(f'{at:02}ff' * 20)}, '2026-01-02', 1.1, '{memo}', '[1]')"
        for at, memo in enumerate(memos)
    )
    engine.run(f"{model}\nINSERT INTO things VALUES {', '.join(values)};")
    (path := tmp_path / "model.sql").write_text(model)
    (grid,) = grids_of(load(path, engine.dialect), location_of(engine), ["Thing"], size=9)
    table = grid.tables[0]
    memo = next(at for at, leaf in enumerate(table.leaves) if leaf.title == "Memo")
    long = "w" * 60 + "…"
    shown = {"‘’", "‘—’", "<b>x</b>", long, f"{long} [2]", "a↵b"}
    assert {row[memo].text for row in table.rows} == shown
    assert {row[memo].label for row in table.rows} == set(memos)
    assert {cell.kind for row in table.rows for cell in row} == {"value"}
    assert table.leaves[memo].warning == "data: never shared or missing"


def test_rows_without_a_key_go_by_their_number(engine, tmp_path):
    model = "CREATE TABLE visits (place varchar(9), guests int);"
    engine.run(f"{model}\nINSERT INTO visits VALUES ('a', 1), ('a', 1), ('b', NULL);")
    assert texts(grid_of(tmp_path, model, location_of(engine), "Visit").tables[0]) == [
        ["row 1", "a", "1"],
        ["row 2", "a", "1"],
        ["row 3", "b", "—"],
    ]


def test_a_reference_meets_its_row_by_the_collation_of_its_own_engine(tmp_path):
    model = """CREATE TABLE tags (code text COLLATE NOCASE PRIMARY KEY);
    CREATE TABLE posts (id INTEGER PRIMARY KEY AUTOINCREMENT, tag text REFERENCES tags (code));"""
    rows = "INSERT INTO tags VALUES ('AB'); INSERT INTO posts VALUES (1, 'ab'), (2, 'Ab');"
    path = database(tmp_path, model, rows)
    assert texts(grids_of(load(path), path, ["Tag"])[0].tables[0]) == [["", "2"], ["AB", "1"]]


def test_both_sides_of_a_conditional_rule_are_looked_for(engine, tmp_path):
    model = """CREATE TABLE leases (id int PRIMARY KEY, flat int NOT NULL, state char(4) NOT NULL);
    CREATE UNIQUE INDEX one ON leases (flat) WHERE state = 'open';"""
    rows = ", ".join(f"({n}, {n}, 'over')" for n in range(1, 60))
    engine.run(f"{model.splitlines()[0]}\nINSERT INTO leases VALUES {rows};")

    def outcome():
        grid = grid_of(tmp_path, model, location_of(engine), "Lease", size=1)
        lacking = {m.case.kind for m in grid.examples.not_shown if not m.case.roles}
        return lacking, {row[0] for row in texts(grid.tables[0])}

    assert outcome()[0] == {"meets", "shares"}
    engine.run("INSERT INTO leases VALUES (70, 70, 'open'), (71, 55, 'open');")
    lacking, leases = outcome()
    assert not lacking and {"55", "71"} <= leases and len(leases) <= 4


def test_an_orm_model_has_real_names_and_types_without_a_table(tmp_path):
    model = """Person(.nr) has Name.
    Each Person has exactly one Name.
    Person was born in Country(.code).
    Each Person was born in at most one Country.
    Person lives in Country.
    Each Person lives in at most one Country.
    """
    people = [("nr", "name", "born_in", "lives_in"), (1, "Ann", "NL", "NL"), (2, "Ann", None, "FR")]
    grid = grid_of(tmp_path, model, write_tables(tmp_path / "rows", person=people), "Person")
    assert texts(grid.tables[0]) == [["Ann (1)", "Ann", "NL", "NL"], ["Ann (2)", "Ann", "—", "FR"]]
    assert [entry.text for entry in grid.tables[0].unused] == ["Country FR (was born in)"]


def test_an_exploded_identifier_has_the_real_parts(school, tmp_path):
    rooms = [NAMES["rooms"], ("x", 7, "m1")]
    people = [NAMES["people"], (1, "m1", "a", None, True)]
    spec = new_grid(school.schema, "rooms")
    spec = spec.but(tree=explode(school.schema, spec.tree, spec.tree.root.id))
    with open_data(write_tables(tmp_path / "rows", rooms=rooms, people=people)) as opened:
        (grid,) = real_grids(school, opened, [spec])
    assert [cell.text for cell in grid.tables[0].rows[0][:2]] == ["x", "7"]


def test_a_search_that_fails_is_not_taken_for_never(tmp_path, monkeypatch):
    model = "CREATE TABLE things (id int PRIMARY KEY, size int);"
    path = database(tmp_path, model, "INSERT INTO things VALUES (1, 1), (2, 2);")

    def give_up(*_):
        raise QueryFailed("rows", "a statement took too long.")

    monkeypatch.setattr("ormcore.data.grids.occurrences.Occurrences.together", give_up)
    grid = grid_of(tmp_path, model, path, "Thing")
    assert grid.tables[0].columns[1].warning == "data: never missing; not known if ever shared"
    missing = json.loads(as_json([grid]))["grids"][0]["not_shown"]
    assert [each["verdict"] for each in missing] == ["unknown", "never"]


def test_a_long_chain_is_not_followed_and_a_rare_case_is_found(tmp_path):
    model = "CREATE TABLE steps (id int PRIMARY KEY, next int REFERENCES steps (id), tag int);"
    rows = """WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 5000)
    INSERT INTO steps SELECT i, NULLIF(i + 1, 5001), IIF(i = 4000, 3000, i) FROM n;"""
    grid = grid_of(tmp_path, model, database(tmp_path, model, rows), "Step", size=1)
    assert {b.key[6:] for b in grid.tables[0].bands if b.key} == {"1", "3000", "4000", "5000"}


@pytest.mark.parametrize("kind", ["text", "json", "markdown", "csv", "html", "svg"])
def test_the_command_has_real_values_only_where_data_is_named(tmp_path, kind):
    model = "CREATE TABLE things (id int PRIMARY KEY, memo text);"
    path = database(tmp_path, model, "INSERT INTO things VALUES (1, '<i>Planted');")
    command = ["examples", str(path), "--root", "Thing", "--format", kind, "-o"]
    assert main([*command, str(invented := tmp_path / "invented")]) == 0
    assert main([*command, str(real := tmp_path / "real"), "--data", str(path)]) == 0
    assert "Planted" not in invented.read_text() and "Planted" in real.read_text()
    assert "rows.sqlite" in real.read_text()
    assert "<i>Planted" not in real.read_text() or kind in ("text", "json", "csv")


def test_the_api_gives_what_the_command_prints(tmp_path, capsys):
    model = "CREATE TABLE things (id int PRIMARY KEY, memo text);"
    path = database(tmp_path, model, "INSERT INTO things VALUES (7, 'real');")
    command = ["examples", str(path), "--root", "Thing", "--format", "json"]
    assert main([*command, "--data", str(path)]) == 0
    (printed,) = json.loads(capsys.readouterr().out)["grids"]
    assert printed == Model(path).examples("Thing", data=path)
    assert printed["tables"][0]["rows"] == [["7", "real"]]


def test_a_frequency_is_shown_with_all_its_facts(engine, tmp_path):
    model = """CREATE TABLE teams (id int PRIMARY KEY);
    CREATE TABLE players (id int PRIMARY KEY, team int REFERENCES teams (id));"""
    players = ", ".join(map(str, enumerate([1, 1, 1, 2, 2, 2, 2, 2, 3, 3, 3, 3])))
    engine.run(f"{model}\nINSERT INTO teams VALUES (1), (2), (3);")
    engine.run(f"INSERT INTO players VALUES {players};")
    (path := tmp_path / "model.sql").write_text(model)
    schema = (document := load(path)).schema
    rule = Frequency(id="f", roles=("players/team:1",), low=2, high=4)
    document = with_schema(document, schema.with_constraints([*schema.constraints, rule]))
    (grid,) = grids_of(document, location_of(engine), ["Team"])
    assert grid.tables[0].columns[1].warning.endswith("or exactly 2")
    (band,) = (band for band in grid.tables[0].bands if band.key == "teams=3")
    assert [grid.tables[0].rows[row][1].text for row in band.rows] == ["8", "9", "10", "11"]


@needs_shared
@pytest.mark.parametrize("name", ["Address", "Supervision", "OneRoleNesting", "SeparateSubtype"])
def test_a_designed_database_shows_the_cases_of_its_test_data(tmp_path, name):
    path = MODELS / "activefacts" / f"{name}.orm"
    for command in ("ddl", "testdata"):
        assert main([command, str(path), "--to", "sqlite", "-o", str(tmp_path / command)]) == 0
    rows = database(tmp_path, (tmp_path / "ddl").read_text(), (tmp_path / "testdata").read_text())
    document = load(path)
    whole = whole_examples(document.schema).population
    roots = [each.name for each in document.schema.object_types if each.kind == "entity"]
    for grid in grids_of(document, rows, roots, depth=2):
        assert not (grid.real.broken or grid.real.unread)
        repeats = [case for case in grid.examples.cases if case.kind == "repeat"]
        shown = [case for case in repeats if shows(grid.schema, grid.examples.population, case)]
        assert shown == [case for case in repeats if shows(grid.schema, whole, case)]


def test_an_empty_table_is_not_taken_for_a_missing_one(tmp_path):
    model = "CREATE TABLE things (id int PRIMARY KEY, size int); CREATE TABLE others (n int);"
    path = database(tmp_path, model.partition(";")[0])
    empty, lacking = (grid_of(tmp_path, model, path, root) for root in ("Thing", "Other"))
    assert empty.tables[0].columns[0].warning == "no rows in the data"
    assert {missing.verdict for missing in empty.examples.not_shown} == {"never"}
    assert lacking.tables[0].columns[0].warning == "no matching table in the data"
    assert {missing.verdict for missing in lacking.examples.not_shown} == {"unknown"}
