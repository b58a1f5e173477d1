import json

from ormcore.formats.load import load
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
    assert "ends in .ormgrid" in capsys.readouterr().err
    assert other.read_text() == "precious"
