import json
import os
import random
from pathlib import Path

import pytest

from ormcore.errors import InputError
from ormcore.formats.document.reader import read_document
from ormcore.formats.load import load
from ormcore.tables.grid import quick_grid

PATH = Path("club.ormgrid")
TEXT = Path(__file__).with_name("version-1.ormgrid").read_text(encoding="utf-8")
MUTANTS = 20_000 if os.environ.get("HYPOTHESIS_PROFILE") == "long" else 400


def refusal(text):
    with pytest.raises(InputError) as caught:
        read_document(text, PATH)
    assert caught.value.file == "club.ormgrid"
    return caught.value


@pytest.mark.parametrize(
    ("old", "new", "path", "cause"),
    [
        ('"ormgrid": 1', '"ormgrid": 99, "novel": 1', "ormgrid", "a newer ormgrid saved this"),
        ('"ormgrid": 1', '"ormgrid": true', "ormgrid", "expected a format version"),
        ('"size": 3', '"size": "3"', "grids[0].size", 'expected a whole number, found "3"'),
        ('"size": 3', '"size": 3000', "grids[0].size", "between 1 and 50"),
        ('"size": 3', '"size": 3, "size": 4', "grids[0].size", "given twice"),
        ('"name": "Members"', '"nme": "Members"', "grids[0].nme", "no such field"),
        ('"x": -40, ', "", "grids[0].placements[0]", 'the field "x" is missing'),
        ('"x": -40', '"x": 1' + "0" * 30, "grids[0].placements[0]", "outside the canvas"),
        ('"operator": "<"', '"operator": "=<"', ".operator", '"=<" is none of'),
        ('"costs.u0", "kind": "uniqueness"', '"costs.u0"', "]", 'the field "kind" is missing'),
        ('"costs.u0", "kind": "uniqueness"', '"costs.u0", "kind": "key"', "]", '"key" is none'),
        ('"costs.u0"', '"costs.m0"', "]", "two elements have the id costs.m0"),
        ('"roles": ["born.0"]}', '"roles": ["gone"]}', "]", "gone, which does not exist"),
        ('"derived": ["career"]', '"derived": "career"', ".derived", "expected a list"),
    ],
)
def test_a_wrong_field_is_named_with_its_line(old, new, path, cause):
    error = refusal(TEXT.replace(old, new, 1))
    line, _, found = error.place.partition(", ")
    expected = TEXT[: TEXT.index(old)].count("\n") + 1 + ("two elements" in cause)
    assert line == f"line {expected}"
    assert found.endswith(path)
    assert cause in error.cause


def test_a_tree_is_checked_against_the_axioms():
    error = refusal(TEXT.replace('{"parent": 0,', '{"parent": 2,', 1))
    assert error.place.endswith("grids[0].tree")
    assert "axiom" in error.cause


def test_a_tree_that_leaves_out_a_role_is_completed():
    content = json.loads(TEXT)
    tree = content["grids"][0]["tree"]
    [edge] = [each for each in tree["edges"] if each["link"]["role"] == "born.1"]
    tree["edges"].remove(edge)
    tree["order"].remove(edge["child"])
    tree["nodes"] = [each for each in tree["nodes"] if each["id"] != edge["child"]]
    [spec] = read_document(json.dumps(content), PATH).grids
    assert "born.1" in [each.link.role for each in spec.tree.edges]


@pytest.mark.parametrize(
    ("text", "place", "cause"),
    [
        ('{\n"ormgrid": 1,\n"schema": {"na', "line 3, column 12", "ends too soon"),
        ('{\n"ormgrid": 1,\n', "line 3, column 1", "ends too soon"),
        ('{\n"ormgrid": 1\n"schema": {}}', "line 3, column 1", "expecting ',' delimiter"),
        ('{"schema": {"ormgrid": 1}}', "", "no ormgrid document"),
        ('{"ormgrid": 1, "grids": ' + "[" * 200 + "]" * 200 + "}", "", "nested more than"),
        ('{"ormgrid": 1, "grids": ' + "[" * 200_000, "", "nested more than"),
        ('{"ormgrid": ' + "9" * 5000 + "}", "", "digits"),
    ],
    ids=range(7),
)
def test_broken_json(text, place, cause):
    error = refusal(text)
    assert error.place == place
    assert cause in error.cause


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_saved_by_a_windows_editor(tmp_path, encoding):
    (tmp_path / PATH).write_bytes(TEXT.replace("\n", "\r\n").encode(encoding))
    assert load(tmp_path / PATH).schema == read_document(TEXT, PATH).schema


def slots(node):
    keys = node if isinstance(node, dict) else range(len(node)) if isinstance(node, list) else ()
    for key in keys:
        yield node, key
        yield from slots(node[key])


def mutant(rng):
    content = json.loads(TEXT)
    places = list(slots(content))
    node, key = rng.choice(places)
    alike = [other[at] for other, at in places if type(other[at]) is type(node[key])]
    if rng.random() < 0.3:
        del node[key]
    else:
        odd = [None, -1, 0, 10**30, 1.5, "", "\0", [], {}, True]
        node[key] = json.loads(json.dumps(rng.choice(rng.choice([alike, alike, odd]))))
    return json.dumps(content, indent=1)


def test_a_mutated_document_is_refused_or_usable():
    rng, refused = random.Random(1), 0
    for _ in range(MUTANTS):
        try:
            document = read_document(mutant(rng), PATH)
        except InputError as error:
            assert error.cause
            refused += 1
        else:
            for spec in document.grids:
                quick_grid(document.schema, spec)
    assert MUTANTS // 4 < refused < MUTANTS
