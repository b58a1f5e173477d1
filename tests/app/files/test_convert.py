import json
from dataclasses import replace

import pytest

from ormcore.document import Answer
from ormcore.formats.document.writer import save_document
from ormcore.formats.load import load
from ormcore.grid_edits import new_grid, with_schema
from ormcore.review.situations import unplayed
from ormcore.schema.edits.constraints import toggle_mandatory
from ormgrid.cli.main import main
from support.documents import pets_file


def test_an_import_becomes_a_document_with_a_grid(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    source = pets_file(tmp_path)
    assert main(["convert", "pets.orm", "-o", "pets.ormgrid"]) == 0
    document = load(tmp_path / "pets.ormgrid")
    assert (document.schema, document.grids[0].name) == (load(source).schema, "Pet")
    content = (tmp_path / "pets.ormgrid").read_bytes()
    assert json.loads(content)["source"]["path"] == "pets.orm"
    assert main(["convert", "pets.ormgrid", "-o", "again.ormgrid"]) == 0
    assert (tmp_path / "again.ormgrid").read_bytes() == content


def test_another_model_is_not_overwritten(tmp_path, capsys):
    other = tmp_path / "other.orm"
    other.write_text("precious")
    assert main(["convert", str(pets_file(tmp_path)), "-o", str(other)]) == 2
    assert "no record of writing the file there" in capsys.readouterr().err
    assert main(["convert", str(pets_file(tmp_path)), "-o", "pets.sql"]) == 2
    assert "ends in .ormgrid" in capsys.readouterr().err
    assert other.read_text() == "precious"


ANSWER = Answer(situation=unplayed(("owned",)), can_happen=True, sentence="A stray pet.")
WORK = {
    "answers": lambda d: replace(d, answers=(ANSWER,)),
    "edits": lambda d: with_schema(d, toggle_mandatory(d.schema, "owned")),
    "grids": lambda d: replace(d, grids=(*d.grids, new_grid(d.schema, "Person"))),
}


@pytest.fixture
def convert(tmp_path, capsys):
    """Converts pets.orm to pets.ormgrid, and returns what was said."""

    def convert(pet="Pet", *options, status=0):
        source = pets_file(tmp_path, pet)
        output = str(source.with_suffix(".ormgrid"))
        assert main(["convert", str(source), "-o", output, *options]) == status
        return capsys.readouterr().err

    return convert


@pytest.mark.parametrize("work", WORK.values(), ids=WORK)
def test_work_in_the_old_document_is_replaced_only_when_asked(tmp_path, convert, work):
    output = tmp_path / "pets.ormgrid"
    convert()
    fresh = load(output)
    save_document(work(fresh), output)
    assert "--force" in convert(status=2)
    assert load(output) == work(fresh)
    convert("Pet", "--force")
    assert load(output) == fresh


def test_a_file_that_does_not_open_is_kept_too(tmp_path, convert):
    (tmp_path / "pets.ormgrid").write_text('{"ormgrid": 99}')
    convert(status=2)
    assert (tmp_path / "pets.ormgrid").read_text() == '{"ormgrid": 99}'


def test_an_untouched_conversion_is_replaced(tmp_path, convert):
    assert convert() == convert() == convert("Dog") == ""
    assert load(tmp_path / "pets.ormgrid").schema.name_of("Pet") == "Dog"
    assert sorted(path.name for path in tmp_path.iterdir()) == ["pets.orm", "pets.ormgrid"]
