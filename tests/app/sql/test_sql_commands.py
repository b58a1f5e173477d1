"""`ormgrid testdata`, `ormgrid migration` and `--dialect`."""

import re
import sqlite3
import subprocess
import sys

import pytest

from ormcore.formats.document.bundled import bundled_models
from ormcore.formats.document.writer import save_document
from ormcore.formats.load import load
from ormcore.schema.constraints import Uniqueness
from ormgrid.cli.main import main
from support.sql import edited, own_script


@pytest.fixture
def script(tmp_path):
    (path := tmp_path / "club.sql").write_text(own_script("sqlite"))
    return path


def test_test_data_goes_to_standard_output_and_its_notes_beside_it(script, capsys):
    assert main(["testdata", str(script)]) == 0
    printed = capsys.readouterr()
    database = sqlite3.connect(":memory:", isolation_level=None)
    database.executescript(own_script("sqlite") + printed.out)
    assert database.execute('SELECT COUNT(*) FROM "Match"').fetchone()[0] > 1
    assert "note: Player: the model lacks “CHECK (LENGTH(Code) = 5)”" in printed.err


def test_the_output_may_be_written_again_but_never_over_a_schema(script, capsys):
    output, other = script.with_name("data.sql"), script.with_name("other.sql")
    other.write_text(own_script("mysql"))
    statuses = [
        main(["testdata", str(script), "-o", str(p)]) for p in (output, output, other, script)
    ]
    assert statuses == [0, 0, 2, 2]
    assert (other.read_text(), script.read_text()) == (own_script("mysql"), own_script("sqlite"))


def test_csv_is_one_file_or_a_folder(script, tmp_path):
    assert main(["testdata", str(script), "-o", str(tmp_path / "all.csv")]) == 0
    assert main(["testdata", str(script), "--format", "csv", "-o", str(tmp_path / "rows")]) == 0
    team = (tmp_path / "rows" / "Team.csv").read_text()
    assert team.startswith("TeamId,Name,CaptainId,Motto\n")
    assert f"Team\n{team}" in (tmp_path / "all.csv").read_text()


def test_a_document_gives_its_migration_and_test_data_without_its_script(script, capsys):
    document = edited(load(script), add=[Uniqueness(id="", roles=("player/code:1",))])
    save_document(document, saved := script.with_suffix(".ormgrid"))
    script.unlink()
    assert main(["migration", str(saved)]) == main(["testdata", str(saved)]) == 0
    printed = capsys.readouterr().out
    assert re.search(r"CREATE UNIQUE INDEX .* ON Player \(Code\);", printed)
    assert "INSERT INTO Player" in printed


def test_a_migration_says_that_its_source_has_changed_or_was_not_all_read(script, capsys):
    def notes():
        assert main(["migration", str(saved)]) == 0
        printed = capsys.readouterr()
        assert ("-- Note:" in printed.out) == bool(printed.err)
        return printed.err

    save_document(load(script), saved := script.with_suffix(".ormgrid"))
    assert notes() == ""
    script.write_text(own_script("sqlite") + "\nALTER TABLE Team FROBNICATE;")
    assert "club.sql has changed since it was read" in notes()
    save_document(load(script), saved)
    assert "was not read" in notes()
    script.unlink()
    assert "club.sql cannot be found" in notes()


def test_only_postgresql_has_an_online_migration(script, tmp_path, capsys):
    (source := tmp_path / "t.sql").write_text("CREATE TABLE t (id serial PRIMARY KEY, a int);")
    document = edited(load(source), add=[Uniqueness(id="", roles=("t/a:1",))])
    save_document(document, saved := tmp_path / "t.ormgrid")
    assert main(["migration", str(saved), "--online"]) == 0
    assert "CONCURRENTLY" in capsys.readouterr().out
    assert main(["migration", str(script), "--online"]) == 2
    assert "This schema is for SQLite" in capsys.readouterr().err


def test_a_dialect_can_be_named(tmp_path, capsys):
    (path := tmp_path / "t.sql").write_text('CREATE TABLE "t" (id int PRIMARY KEY);')
    assert main(["testdata", str(path), "--dialect", "mssql"]) == 0
    assert "INSERT INTO [t]" in capsys.readouterr().out
    assert main(["testdata", str(path), "--dialect", "oracle"]) == 2
    assert "Choose from postgresql, mysql, sqlserver, sqlite" in capsys.readouterr().err


def test_another_kind_of_model_has_no_migration(capsys):
    assert main(["migration", str(bundled_models()[0])]) == 2
    assert "needs a SQL schema" in capsys.readouterr().err


def test_other_models_load_no_sql_parser():
    code = "import sys, ormcore; ormcore.Model(sys.argv[1]); sys.exit('sqlglot' in sys.modules)"
    subprocess.run([sys.executable, "-c", code, bundled_models()[0]], check=True)
