import json
from pathlib import Path

import pytest

from ormcore.document import Document
from ormcore.formats.document.writer import save_document
from ormcore.review.answering import accepted
from ormgrid.cli.main import main
from support.reviewing import policies
from support.sheets import Sheets


@pytest.fixture
def path(tmp_path):
    save_document(Document(policies().done()), tmp_path / "policies.ormgrid")
    return str(tmp_path / "policies.ormgrid")


def questions(capsys, *arguments):
    assert main(["questions", *arguments, "--format", "json"]) == 0
    return json.loads(capsys.readouterr().out)["questions"]


def test_an_example_holds_only_what_the_reader_is_told(path, capsys):
    by_sentence = {question["sentence"]: question for question in questions(capsys, path, "--all")}
    single = by_sentence[
        "Policy 1 is cancelled, but was sold by no Agent and was renewed on no Date."
    ]
    example = single["example"]
    (key,) = example["instances"]["Policy"]
    assert (single["sheet"], single["allowed"], example["labels"]) == ("Policy", True, {key: "1"})
    assert {fact: body["rows"] for fact, body in example["facts"].items()} == {
        "cancelled": [[key]],
        "sold": [],
        "renewed": [],
    }
    assert example["instances"] == {"Policy": [key], "Agent": [], "Date": []}
    forbidden = by_sentence["Policy 1 was sold by both Rosa and Tariq."]
    assert not forbidden["allowed"] and forbidden["constraints"] == ["sold.u0"]


def test_the_tail_is_for_those_who_ask_and_ids_stay_the_same(path, capsys):
    likely, everything = questions(capsys, path), questions(capsys, path, "--all")
    assert {q["id"] for q in likely} < {q["id"] for q in everything}


def test_top_is_the_start_of_the_whole_order(path, capsys):
    assert questions(capsys, path, "--top", "2") == questions(capsys, path)[:2]
    assert main(["questions", path, "--top", "0"]) == 2


def test_a_sheet_has_its_questions_and_what_the_schema_says(path, capsys):
    assert main(["questions", path, "--sheet", "policy", "--format", "json"]) == 0
    data = json.loads(capsys.readouterr().out)
    assert {question["sheet"] for question in data["questions"]} == {"Policy"}
    assert {
        "fact": "sold",
        "phrase": "was sold by Agent",
        "how_many": "at most one",
        "shared": "may be shared",
    } in data["sheets"][0]["lines"]
    assert main(["questions", path, "--sheet", "Polcy"]) == 2
    assert "Did you mean 'Policy'" in capsys.readouterr().err


def test_for_sql_a_question_names_its_column_and_the_statement(tmp_path, capsys):
    script = tmp_path / "lamps.sql"
    script.write_text(
        'CREATE TABLE "Lamps" (id serial PRIMARY KEY, lit boolean DEFAULT false);'
        "CREATE TABLE doors (id serial PRIMARY KEY, shut boolean DEFAULT false);"
    )
    statement = 'ALTER TABLE "Lamps" ALTER COLUMN lit SET NOT NULL;'
    assert main(["questions", str(script), "--sheet", "Lamps", "--top", "1"]) == 0
    lines = capsys.readouterr().out.splitlines()
    assert lines[0] == "1.   Lamps.lit" and f"     If not: {statement}" in lines
    (first,) = questions(capsys, str(script), "--sheet", "Lamps", "--top", "1")
    (proposed,) = first["proposes"]
    assert "lit" in first["why"] and proposed.pop("sentence")
    assert proposed == {
        "kind": "not null",
        "table": "Lamps",
        "columns": ["lit"],
        "target": None,
        "where": None,
        "statement": statement,
    }


def test_text_leaves_out_what_is_answered(path, capsys):
    assert main(["questions", path]) == 0
    assert capsys.readouterr().out.startswith("1.   Can ")
    document = Document(policies().done())
    for sheet in Sheets(document).open_sheets():
        document = accepted(document, sheet.exhibits)
    save_document(document, Path(path))
    assert main(["questions", path]) == 0
    assert capsys.readouterr().out == "There is no open question.\n"


def test_the_name_of_the_output_tells_the_format(path, tmp_path):
    assert main(["questions", path, "-o", str(tmp_path / "open.json")]) == 0
    assert json.loads((tmp_path / "open.json").read_text(encoding="utf-8"))["format"] == 1
