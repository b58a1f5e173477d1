import doctest
import json
from pathlib import Path

import pytest

import ormcore
from ormgrid.cli.main import main

ROOT = Path(__file__).parents[1]
ORDERS = ROOT / "resources" / "models" / "Orders.ormgrid"


def test_the_examples_in_the_manual_run(monkeypatch):
    monkeypatch.chdir(ROOT)
    result = doctest.testfile(
        str(ROOT / "docs" / "api.md"), module_relative=False, encoding="utf-8"
    )
    assert result.attempted > 0
    assert result.failed == 0


def test_the_public_names_are_those_in_the_manual():
    methods = [name for name in vars(ormcore.Model) if not name.startswith("_")]
    assert ormcore.__all__ == ["Model", "OrmgridError"]
    assert methods == ["type_names", "examples", "check", "questions", "compare", "sentences"]


def test_the_api_gives_what_the_commands_print(capsys):
    model = ormcore.Model(ORDERS)
    main(["examples", str(ORDERS), "--root", "Order", "--depth", "2", "--format", "json"])
    assert json.loads(capsys.readouterr().out)["grids"] == [model.examples("order", depth=2)]
    main(["check", str(ORDERS), "--format", "json"])
    assert json.loads(capsys.readouterr().out) == model.check()


@pytest.mark.parametrize("options", [{"depth": 0}, {"size": 0}, {"size": 51}])
def test_a_size_or_depth_out_of_range_is_refused(options):
    with pytest.raises(ormcore.OrmgridError, match="from 1 to 50"):
        ormcore.Model(ORDERS).examples("Order", **options)


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(ormcore.OrmgridError, match=r"gone\.orm: there is no such file"):
        ormcore.Model(tmp_path / "gone.orm")
