import json

import pytest

from ormcore.grid_edits import new_grid
from ormgrid.cli import examples
from ormgrid.cli.main import main
from ormgrid.export.formats import FORMATS
from ormgrid.version import VERSION
from support.awkward import model_file
from support.build import Build, orders
from support.documents import orders_file, pets_file


@pytest.fixture
def model(tmp_path):
    return model_file(tmp_path, orders())


def grids_of(capsys, *arguments):
    assert main(["examples", *arguments, "--format", "json"]) == 0
    return json.loads(capsys.readouterr().out)["grids"]


def refusal(capsys, *arguments):
    assert main(list(arguments)) == 2
    out, err = capsys.readouterr()
    assert not out
    assert err.startswith("ormgrid: ") and err.count("\n") == 1
    return err


def test_all_is_every_type_with_a_role_outside_reference_modes(capsys, model):
    roots = [grid["root"] for grid in grids_of(capsys, model, "--all")]
    assert roots == ["Customer", "Order", "Product", "Line Info", "Date", "Quantity"]


def test_depth_and_size(capsys, model):
    (grid,) = grids_of(capsys, model, "--root", "Customer", "--depth", "3", "--size", "3")
    assert [table["columns"][0] for table in grid["tables"]] == ["Customer", "Order", "Line Info"]
    assert len(grid["instances"]["Customer"]) == 3


@pytest.mark.parametrize("typed", ["Line Info", "line info", "LINEINFO", "line_info"])
def test_the_root_forgives_case_and_spaces(capsys, model, typed):
    assert grids_of(capsys, model, "--root", typed)[0]["root"] == "Line Info"


def test_an_exact_name_wins_and_a_doubtful_one_is_refused(capsys, tmp_path):
    model = model_file(tmp_path, Build().value("ID").value("Id").fact("f", "ID", "Id").done())
    assert grids_of(capsys, model, "--root", "Id")[0]["root"] == "Id"
    assert "'ID' or 'Id'" in refusal(capsys, "examples", model, "--root", "id")


def test_a_wrong_root_gets_near_names(capsys, model):
    assert "Did you mean 'Customer'" in refusal(capsys, "examples", model, "--root", "Costumer")
    assert "It has 'Customer', " in refusal(capsys, "examples", model, "--root", "Zzz")


def test_saved_grids(capsys, tmp_path):
    saved = (new_grid(orders(), "Date").but(name="By day"), new_grid(orders(), "Customer", 2, 4))
    model = model_file(tmp_path, orders(), *saved)
    assert [grid["name"] for grid in grids_of(capsys, model)] == ["By day", "Customer"]
    (grid,) = grids_of(capsys, model, "--grid", "customer")
    assert (len(grid["tables"]), len(grid["instances"]["Customer"])) == (2, 4)
    assert "'By day'" in refusal(capsys, "examples", model, "--grid", "by dya")
    assert "--depth" in refusal(capsys, "examples", model, "--depth", "2")


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ([], "--root TYPE or --all"),
        (["--all", "--root", "Order"], "not allowed with"),
        (["--all", "--size", "0"], "from 1 to 50, not '0'"),
        (["--all", "--size", "51"], "from 1 to 50"),
        (["--all", "--size", "9" * 5000], "from 1 to 50"),
        (["--all", "--depth", "-1"], "--depth"),
        (["--all", "--depth", "1.5"], "whole number"),
        (["--all", "--format", "xls"], "markdown"),
    ],
)
def test_bad_options_get_one_message(capsys, model, options, cause):
    assert cause in refusal(capsys, "examples", model, *options)


def test_a_missing_file_and_a_mistyped_command(capsys, tmp_path):
    assert "gone.orm" in refusal(capsys, "examples", str(tmp_path / "gone.orm"), "--all")
    assert "Try 'examples'" in refusal(capsys, "exmaples", "model.orm")


@pytest.mark.parametrize(
    ("name", "start"),
    [
        ("a.html", b"<!DOCTYPE html>"),
        ("a.MD", b"# Order"),
        ("a.csv", b"\xef\xbb\xbfOrder (.nr),"),
        ("a.json", b'{"format": 1'),
        ("a", "Order\n═".encode()),
    ],
)
def test_the_ending_of_the_output_tells_the_format(capsys, model, tmp_path, name, start):
    assert main(["examples", model, "--root", "Order", "-o", str(tmp_path / name)]) == 0
    assert (tmp_path / name).read_bytes().startswith(start)
    assert capsys.readouterr() == ("", "")


def test_the_output_is_never_the_input_nor_its_source(capsys, tmp_path):
    source, document = pets_file(tmp_path), tmp_path / "pets.ormgrid"
    before = source.read_bytes()
    (tmp_path / "twin.txt").hardlink_to(source)
    assert main(["convert", str(source), "-o", str(document)]) == 0
    capsys.readouterr()
    for model, output in ((source, source), (source, tmp_path / "twin.txt"), (document, source)):
        assert output.name in refusal(capsys, "examples", str(model), "--all", "-o", str(output))
    assert source.read_bytes() == before


@pytest.mark.parametrize("name", ["pets.ormgrid", "pets.txt"])
def test_the_output_replaces_no_document(capsys, tmp_path, name):
    document = orders_file(tmp_path, name)
    before, model = document.read_bytes(), str(pets_file(tmp_path))
    message = refusal(capsys, "examples", model, "--all", "-o", str(document))
    assert f"{name}: not written" in message
    assert document.read_bytes() == before


@pytest.mark.parametrize("format_name", list(FORMATS))
def test_an_export_replaces_an_earlier_one(qapp, model, tmp_path, format_name):
    options = ["--root", "Order", "--format", format_name, "-o", str(tmp_path / "grid")]
    assert [main(["examples", model, *options]) for _ in range(2)] == [0, 0]


def test_a_model_with_only_reference_modes_says_so(capsys, tmp_path):
    model = model_file(tmp_path, Build().entity("Book", "title").done())
    assert main(["examples", model, "--all"]) == 0
    assert "only reference modes" in capsys.readouterr().out
    assert grids_of(capsys, model, "--all") == []
    assert "--root 'Book'" in refusal(capsys, "examples", model, "--all", "--format", "svg")
    assert grids_of(capsys, model, "--root", "Book")[0]["instances"]["Book"]


def test_an_output_that_cannot_be_written(capsys, model, tmp_path):
    output = str(tmp_path / "no" / "a.txt")
    assert "folder does not exist" in refusal(capsys, "examples", model, "--all", "-o", output)


def test_import_notes_go_to_standard_error(capsys, tmp_path):
    source = pets_file(tmp_path)
    source.write_text(
        source.read_text().replace("<Constraints>", '<Constraints><Odd id="o" Name="Odd"/>')
    )
    assert main(["examples", str(source), "--all", "--format", "json"]) == 0
    out, err = capsys.readouterr()
    assert json.loads(out)["grids"]
    assert err.startswith("ormgrid: note: ") and "Odd" in err


def test_an_unexpected_error_is_one_message(capsys, model, monkeypatch):
    monkeypatch.delenv("ORMGRID_TRACEBACK", raising=False)
    monkeypatch.setattr(examples, "fill_grid", lambda *_: 1 / 0)
    assert "ZeroDivisionError" in refusal(capsys, "examples", model, "--all")
    monkeypatch.setenv("ORMGRID_TRACEBACK", "1")
    with pytest.raises(ZeroDivisionError):
        main(["examples", model, "--all"])


def test_version(capsys):
    with pytest.raises(SystemExit, match="0"):
        main(["--version"])
    assert capsys.readouterr().out == f"ormgrid {VERSION}\n"
