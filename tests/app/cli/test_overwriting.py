"""Every command's -o follows the one rule of exports."""

import os
import subprocess
import sys

import pytest

from ormgrid.cli.main import main

EXPORTS = [
    "examples --all -o out.txt",
    "examples --all -o out.png",
    "questions -o out.json",
    "questions -o out.html",
    "convert -o out.ormgrid",
    "testdata -o out.sql",
    "testdata -o out.csv",
    "migration -o out.sql",
]


@pytest.fixture
def run(qapp, tmp_path, monkeypatch):
    """Runs a command on a schema whose table of users has a certain column."""
    monkeypatch.chdir(tmp_path)

    def run(line, column="name", model="shop.sql"):
        (tmp_path / model).write_text(
            f"CREATE TABLE users (id int PRIMARY KEY, {column} text);"
            "CREATE TABLE carts (id int PRIMARY KEY);"
        )
        command, *options = line.split()
        return main([command, model, *options])

    return run


@pytest.mark.parametrize("line", EXPORTS)
def test_an_export_can_be_run_again_until_it_is_edited(run, tmp_path, capsys, line):
    path = tmp_path / line.split()[-1]
    assert run(line) == 0
    first = path.read_bytes()
    assert run(line, "city", "store.sql") == 0
    assert path.read_bytes() != first
    path.write_bytes(edited := path.read_bytes() + b"\n-- mine")
    capsys.readouterr()
    assert run(line) == 2
    (message,) = capsys.readouterr().err.splitlines()
    assert path.name in message and "--force" in message and path.read_bytes() == edited
    assert run(f"{line} --force") == 0
    assert not path.read_bytes().endswith(b"mine")


def test_a_folder_with_real_data_is_left_as_it_is(run, tmp_path, capsys):
    (folder := tmp_path / "data").mkdir()
    (folder / "users.csv").write_text("id,name\n7,Ann\n")
    assert run("testdata -o data") == 2
    assert "users.csv" in capsys.readouterr().err
    assert {p.name: p.read_text() for p in folder.iterdir()} == {"users.csv": "id,name\n7,Ann\n"}
    assert run("testdata -o data --force") == run("testdata -o data", "city") == 0
    assert (folder / "users.csv").read_text().startswith("id,city")


def test_force_does_not_reach_the_model(run, tmp_path):
    assert run("testdata -o shop.sql --force") == 2
    assert (tmp_path / "shop.sql").read_text().startswith("CREATE TABLE")


@pytest.mark.skipif(not os.path.exists("/dev/stdout"), reason="needs /dev/stdout")
def test_standard_output_is_written_into_where_a_shell_has_led_it_to_a_file(run, tmp_path):
    assert run("testdata -o out.sql") == 0
    with (tmp_path / "log").open("wb", buffering=0) as log:
        log.write(b"before\n")
        command = [sys.executable, "-m", "ormgrid", "testdata", "shop.sql", "-o", "/dev/stdout"]
        subprocess.run(command, stdout=log, check=True)
        log.write(b"after\n")
    script = (tmp_path / "out.sql").read_text()
    assert (tmp_path / "log").read_text() == f"before\n{script}after\n"
