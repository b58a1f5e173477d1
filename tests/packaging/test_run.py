import os
import shutil

import pytest


@pytest.fixture
def run(script, tmp_path, monkeypatch):
    """The start script on a checkout of its own, with its commands recorded and not run."""
    run, python = script("run"), tmp_path / ".venv" / "python"
    (tmp_path / "pyproject.toml").write_text("first")
    commands = []

    def step(purpose, command):
        commands.append(command)
        python.parent.mkdir(exist_ok=True)
        python.touch()

    stand_ins = {"ROOT": tmp_path, "ENVIRONMENT": python.parent, "PYTHON": python, "step": step}
    stand_ins |= {"has_pip": python.exists, "exec_python": commands.append, "commands": commands}
    for name, value in stand_ins.items():
        monkeypatch.setattr(run, name, value, raising=False)
    monkeypatch.setattr(run.qt_libraries, "missing", lambda on_screen: [])
    monkeypatch.chdir(tmp_path)
    return run


def commands_of(run, *arguments):
    run.commands.clear()
    run.main(list(arguments))
    return run.commands


def test_only_the_first_start_installs(run):
    venv, pip, start = commands_of(run, "check", "my model.orm")
    assert "venv" in venv and pip[-2:] == ["--editable", str(run.ROOT)]
    assert start == ["-P", "-m", "ormgrid", "check", "my model.orm"]
    assert commands_of(run) == [["-P", "-m", "ormgrid"]]


def test_tests_need_their_tools_once(run):
    commands_of(run)
    pip, start = commands_of(run, "test", "-k", "x")
    assert pip[-1].endswith("[test]") and start == ["-m", "pytest", "-k", "x"]
    assert len(commands_of(run, "test")) == len(commands_of(run)) == 1


def test_new_dependencies_are_installed(run):
    commands_of(run)
    (run.ROOT / "pyproject.toml").write_text("second")
    assert "pip" in commands_of(run)[0]


@pytest.mark.parametrize(
    ("manager", "line"),
    [
        ("apt-get", "sudo apt-get install -y --no-install-recommends fonts-dejavu-core libegl1"),
        ("dnf", "sudo dnf install -y 'libEGL.so.1()(64bit)' 'font(dejavusans)'"),
        ("pacman", "sudo pacman -S --needed --noconfirm libglvnd ttf-dejavu"),
    ],
)
def test_a_missing_library_is_named_with_its_command(run, monkeypatch, manager, line):
    monkeypatch.setattr(run.qt_libraries, "missing", lambda on_screen: ["libEGL.so.1", "a font"])
    monkeypatch.setattr(shutil, "which", lambda name: name == manager)
    monkeypatch.setattr(os, "geteuid", lambda: 1000, raising=False)
    with pytest.raises(SystemExit) as stop:
        run.provide_qt_libraries(on_screen=True)
    assert line in str(stop.value)
    assert run.commands == []
