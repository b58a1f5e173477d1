import csv
import io
import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from ormcore import Model
from ormcore.compare import engine
from ormcore.formats.document.writer import save_document
from ormcore.formats.load import load
from ormcore.review.answers import with_answer
from ormcore.review.situations import repeat_of
from ormgrid.cli.main import main
from support.browser import browser_page
from support.comparing import NEW, OLD, OWN_CARDS, SHARED_NAMES, club_data, written

ROOT = Path(__file__).parents[3]


@pytest.fixture
def compare(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    written(tmp_path, "old.sql", OLD)
    written(tmp_path, "new.sql", NEW)

    def run(*arguments):
        status = main(["compare", *map(str, arguments)])
        printed, run.told = capsys.readouterr()
        return status, json.loads(printed) if "json" in arguments else printed

    return run


def reviewed(script, path):
    """A document on a script, with the answer that two teams cannot share a name."""
    document = load(script)
    schema = document.schema
    [key] = (
        c
        for c in schema.constraints
        if c.kind == "uniqueness" and schema.name_of(schema.player[c.roles[0]]) == "Name"
    )
    save_document(with_answer(document, repeat_of(key), False, "Two teams are the Owls."), path)


def test_text_groups_the_differences_with_their_rules(compare):
    status, text = compare("old.sql", "new.sql")
    assert status == 1
    assert text.startswith("old.sql → new.sql\n3 differences: 1 newly allowed, 1 newly forbidden")
    order = ["Newly allowed (1)", "same name?", "Rule in old.sql", "Newly forbidden (1)"]
    order += ["same card?", "Rule in new.sql", "Changed structure (1)", "Log"]
    assert re.search(".*".join(map(re.escape, order)), text, re.DOTALL)


def test_no_difference_is_status_0(compare):
    assert compare("old.sql", "old.sql") == (0, "old.sql → old.sql\nThey mean the same.\n")


def test_an_unusable_schema_is_status_2_and_no_output(compare):
    assert compare("old.sql", "gone.sql") == (2, "")
    assert "gone.sql: there is no such file" in compare.told
    assert compare("-", "-") == (2, "")


def test_json_has_an_example_in_the_ids_of_the_schema_that_allows_it(compare):
    _, data = compare("old.sql", "new.sql", "--format", "json")
    assert (data["format"], data["verdict"]) == (1, "differs")
    assert [each["allowed_by"] for each in data["differences"]] == ["new", "old", None]
    forbidden = data["differences"][1]
    [key] = (load(Path("new.sql")).schema.constraint[c] for c in forbidden["constraints"])
    old = load(Path("old.sql")).schema
    fact = forbidden["example"]["facts"][old.fact_of[key.roles[0]].id]
    first, second = (row[fact["roles"].index(key.roles[0])] for row in fact["rows"])
    assert first == second and first in forbidden["example"]["labels"]


def test_files_of_one_name_are_told_apart(compare, tmp_path):
    written(tmp_path, "v2/old.sql", NEW)
    assert compare("old.sql", "v2/old.sql")[1].startswith("old.sql → v2/old.sql\n")


def test_contradicted_answers_come_first(compare, tmp_path):
    reviewed(tmp_path / "old.sql", tmp_path / "review.ormgrid")
    _, text = compare("review.ormgrid", "new.sql")
    assert "1 saved answer contradicted.\n\nAgainst saved answers (1)\n" in text
    assert "! The saved answer is “Can't happen”: Two teams are the Owls." in text


@pytest.mark.parametrize(
    ("before", "after", "against"),
    [
        ("card varchar(20)", "card varchar(20) UNIQUE", 2),
        ("phone text", "phone text NOT NULL", 2),
        ("team_id int", "team_id int REFERENCES teams", 3),
        ("age int", "age int CHECK (age > 30)", 4),
        ("age int", "age int CHECK (age > 0)", 0),
        ("age int", "age smallint", 1),
        ("card varchar(20)", "card varchar(3)", 3),
    ],
)
def test_with_data_a_new_rule_says_how_many_rows_it_refuses(
    compare, tmp_path, before, after, against
):
    written(tmp_path, "new.sql", OLD.replace(before, after))
    _, data = compare("old.sql", "new.sql", "--data", club_data(tmp_path), "--format", "json")
    assert {each["evidence"]["against"] for each in data["differences"]} == {against}


def test_with_data_a_moved_foreign_key_says_how_many_rows_it_refuses(compare, tmp_path):
    for name, table in (("old.sql", "members"), ("new.sql", "teams")):
        written(tmp_path, name, OLD.replace("team_id int", f"team_id int REFERENCES {table}"))
    _, data = compare("old.sql", "new.sql", "--data", club_data(tmp_path), "--format", "json")
    [found] = (each for each in data["differences"] if each["group"] == "forbidden")
    assert found["evidence"]["against"] == 3


@pytest.mark.parametrize("kind", ["text", "markdown", "html", "csv", "json"])
def test_no_format_has_a_real_value(compare, tmp_path, kind):
    _, text = compare("old.sql", "new.sql", "--data", club_data(tmp_path), "--format", kind)
    count = {"csv": '"2"', "json": "'against': 2"}.get(kind, "It would refuse 2 of 5 real rows.")
    assert count in str(text) and "Hushed" not in str(text)


def test_data_that_fits_neither_schema_is_refused(compare, tmp_path):
    written(tmp_path, "birds.csv", "wing,beak\n1,2\n")
    assert compare("old.sql", "new.sql", "--data", "birds.csv") == (2, "")
    assert "either schema" in compare.told


def test_an_output_replaces_nobodys_work(compare, tmp_path):
    notes = written(tmp_path, "notes.md", "mine")
    assert compare("old.sql", "new.sql", "-o", notes)[0] == 2 and notes.read_text() == "mine"
    assert compare("old.sql", "new.sql", "-o", notes, "--force")[0] == 1
    assert notes.read_text(encoding="utf-8").startswith("### old.sql → new.sql")
    handed = written(tmp_path, "class/ann.txt", "Person(.name) smokes\n")
    assert compare("old.sql", handed, "new.sql", "-o", handed, "--force")[0] == 2
    assert handed.read_text() == "Person(.name) smokes\n"


@pytest.fixture
def handed_in(tmp_path):
    for name, text in {
        "ann/schema.sql": OLD,
        "ben/schema.sql": NEW,
        "cy/001_start.sql": SHARED_NAMES,
        "cy/002_age.sql": "ALTER TABLE members ALTER age SET NOT NULL;",
        "dee.pdf": "%PDF",
        "=1+1 & eve#1.sql": SHARED_NAMES.replace("teams", "Team"),
        ".DS_Store": "x",
        "__MACOSX/._ann": "x",
    }.items():
        written(tmp_path / "class", name, text)
    return "class"


def test_a_class_has_a_row_for_each_model_and_a_column_for_each_difference(compare, handed_in):
    status, text = compare("old.sql", handed_in, "--format", "csv")
    header, *rows = csv.reader(io.StringIO(text))
    assert status == 1 and header[6].startswith("1. Can two teams have the same name?")
    assert [(row[0], row[1], row[6]) for row in rows] == [
        ("'=1+1 & eve#1.sql", "differs", "1"),
        ("ann/schema.sql", "the same", "0"),
        ("ben/schema.sql", "differs", "1"),
        ("cy", "differs", "1"),
        ("dee.pdf", "not read", ""),
    ]
    assert rows[-1][5].startswith("this is not a NORMA model")


@pytest.mark.parametrize("kind", ["text", "markdown"])
def test_the_table_of_a_class_says_where_each_differs(compare, handed_in, kind):
    _, text = compare("old.sql", handed_in, "--format", kind)
    assert re.search(r"ben/schema.sql[ |]+differs[ |]+1[ |]+1[ |]+1[ |]+1, 2, 4", text)
    assert "Can two teams have the same name? Newly allowed. (3 files)" in text


def test_a_class_fails_only_if_no_file_can_be_read(compare):
    assert compare("old.sql", "old.sql", "gone.sql")[0] == 1
    assert compare("old.sql", "lost.sql", "gone.sql")[0] == 2


@pytest.mark.parametrize(
    ("files", "models"),
    [
        ({"1_start.sql": OLD, "2_more.sql": "CREATE TABLE logs (id int);"}, 1),
        ({"V1__start.sql": OLD, "V2__more.sql": "DROP TABLE teams;", "README.txt": "Hello"}, 1),
        ({"teams.csv": "id,name\n1,a\n", "members.csv": "id,card\n1,b\n"}, 1),
        ({"2041_ann.sql": OLD, "2057_ben.sql": NEW}, 2),
        ({"ann/1_start.sql": OLD, "ben/1_start.sql": NEW}, 2),
        ({"ann/V1__start.sql": OLD, "ben/V1__start.sql": NEW}, 2),
        ({"ann.sql": OLD, "ben.sql": NEW, "marks.csv": "who,mark\nann,1\n"}, 3),
    ],
)
def test_a_folder_of_migrations_or_sheets_is_one_model(compare, tmp_path, files, models):
    for name, text in files.items():
        written(tmp_path / "folder", name, text)
    _, data = compare("old.sql", "folder", "--format", "json")
    assert len(data["files"]) == models if models > 1 else data["new"] == "folder"


def test_the_solution_and_the_output_are_not_taken_for_students(compare, tmp_path, handed_in):
    solution = written(tmp_path, "class/solution.sql", OLD)
    for _ in range(2):
        assert compare(solution, handed_in, "-o", "class/marks")[0] == 1
        assert len(list((tmp_path / "class/marks").iterdir())) == 6


def test_names_that_make_the_same_page_name_get_a_page_each(compare, tmp_path):
    for name in ("a/b.sql", "A_b.sql", "a b.sql", "index"):
        written(tmp_path / "class", name, NEW)
    compare("old.sql", "class", "-o", "marks")
    assert len({page.name.lower() for page in (tmp_path / "marks").glob("*.html")}) == 5


def test_in_a_browser_each_sign_leads_to_its_example(compare, tmp_path, handed_in):
    compare("old.sql", handed_in, "-o", "marks")
    compare("old.sql", handed_in, "-o", "all.html")
    with browser_page(viewport={"width": 400, "height": 700}) as page:
        problems = []
        page.on("console", lambda message: problems.append(message.text))
        for start in ("all.html", "marks/index.html"):
            for name, sign, wanted in (("eve#1", "+", "same name"), ("ben/", "✕", "same card")):
                page.goto((tmp_path / start).as_uri())
                assert page.evaluate("document.documentElement.scrollWidth") <= 400
                page.locator(".roster tr", has_text=name).get_by_text(sign, exact=True).click()
                assert wanted in page.locator(":target h3").inner_text()
                assert page.locator(":target .mark").count() == 2
        assert "ann" not in page.locator("body").inner_text().split("/")[0]
        assert problems == []


@pytest.mark.skipif(not all(map(shutil.which, ("git", "jq", "sh"))), reason="needs git and jq")
def test_the_manuals_lines_for_ci(tmp_path):
    manual = (ROOT / "docs" / "compare.md").read_text(encoding="utf-8")
    lines = re.search(r"## In CI.*?```sh\n(.*?)```", manual, re.DOTALL)[1]
    program = f'ormgrid() {{ "{sys.executable}" -m ormgrid "$@"; }}\n'
    paths = os.pathsep.join(map(str, (ROOT, ROOT / "app")))
    git = "git -c user.name=Test -c user.email=test@example.org -c commit.gpgsign=false"

    def run(script):
        environment = os.environ | {"PYTHONPATH": paths}
        return subprocess.run(["sh", "-c", script], cwd=tmp_path, env=environment).returncode

    reviewed(written(tmp_path, "schema.sql", OLD), tmp_path / "review.ormgrid")
    start = f"git init -q && git add . && {git} commit -qm Start"
    assert run(f"{start} && git update-ref refs/remotes/origin/main HEAD") == 0
    for script, status, comment in (
        (OWN_CARDS, 0, "Can two members have the same card?"),
        (SHARED_NAMES, 1, "Can two teams have the same name?"),
        ("", 1, ""),
    ):
        written(tmp_path, "schema.sql", script)
        assert run(program + lines) == status
        assert comment in (tmp_path / "comment.md").read_text(encoding="utf-8")


def test_what_recurs_in_many_tables_comes_last_and_takes_a_line(compare, tmp_path):
    tables = (f"CREATE TABLE {name} (id int PRIMARY KEY, price int);" for name in ("a", "b", "c"))
    before = "".join(tables) + OLD
    written(tmp_path, "old.sql", before)
    after = before.replace("price int", "price int NOT NULL").replace("text", "text NOT NULL")
    written(tmp_path, "new.sql", after)
    for kind in ("text", "markdown", "html"):
        text = compare("old.sql", "new.sql", "--format", kind)[1]
        assert text.count("Likewise") == 2 and text.index("no phone") < text.index("no price")


def test_python_gets_what_the_command_prints(compare, tmp_path):
    data = club_data(tmp_path)
    printed = compare("old.sql", "new.sql", "--data", data, "--format", "json")[1]
    assert Model("old.sql").compare("new.sql", data=data) == printed


def test_a_fault_on_one_file_costs_only_its_row(compare, monkeypatch):
    def fragile(old, new, progress):
        return {}["logs"] if new.schema.name == "new" else engine.compare(old, new)

    monkeypatch.setattr("ormgrid.cli.compare.compare", fragile)
    status, data = compare("old.sql", "new.sql", "old.sql", "--format", "json")
    assert (status, [file["verdict"] for file in data["files"]]) == (1, ["not read", "same"])
