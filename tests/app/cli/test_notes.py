import pytest

from ormgrid.cli.main import main


@pytest.mark.parametrize("command", [["verbalize"], ["questions"], ["examples", "--all"]])
def test_a_statement_that_was_not_read_is_mentioned(command, tmp_path, capsys):
    script = tmp_path / "shop.sql"
    script.write_text("CREATE TABLE a (id INT PRIMARY KEY, b TEXT);\nCREATE TABLE (;\n")
    assert main([command[0], str(script), *command[1:]]) == 0
    assert "line 2" in capsys.readouterr().err.lower()
