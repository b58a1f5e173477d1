from importlib.metadata import distribution
from pathlib import Path

import lxml.etree
import pydantic
import pytest

CHECKOUT = Path(__file__).parents[2]


@pytest.fixture
def licences(script, monkeypatch):
    """The script, with pytest standing in for PyInstaller, which is not installed."""
    licences = script("licences")
    monkeypatch.setattr(licences, "distribution", lambda name: distribution("pytest"))
    return licences


def test_each_part_gets_its_licence_and_a_line(licences, tmp_path):
    sources = [Path(module.__file__) for module in (lxml.etree, pydantic, licences)]
    licences.write_licences(licences.parts_of(sources, CHECKOUT), tmp_path)
    folders = sorted(path.name for path in tmp_path.iterdir() if path.is_dir())
    assert folders == ["lxml", "ormgrid", "pydantic", "pytest", "python"]
    assert "Permission is hereby granted" in (tmp_path / "pydantic" / "LICENSE").read_text()
    assert f"pydantic: {pydantic.VERSION}" in (tmp_path / "README.txt").read_text()


def test_a_library_without_a_licence_stops_the_build(licences, tmp_path, monkeypatch):
    library = tmp_path / "libodd.so"
    library.touch()
    with pytest.raises(SystemExit, match=r"for: libodd\.so"):
        licences.parts_of([library], CHECKOUT)
    text = tmp_path / "texts" / "libodd.so" / "COPYING"
    text.parent.mkdir(parents=True)
    text.touch()
    monkeypatch.setenv(licences.EXTRA_FOLDER, str(tmp_path / "texts"))
    assert (text,) in [part.files for part in licences.parts_of([library], CHECKOUT)]
