"""Each command, and the window's start, loads only what it needs."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from ormcore.formats.document.bundled import bundled_models
from support.awkward import run
from support.documents import pets_file

LOADED = "print(*sys.modules, file=sys.stderr)"
NEVER = [
    "PySide6", "jinja2", "networkx", "pysat", "sqlglot", "yaml",
    "ormcore.diagram", "ormcore.formats.fbm", "ormcore.formats.ossie",
    "ormcore.formats.document.reader", "ormcore.formats.document.writer", "ormgrid.worker",
]  # fmt: skip
COMMANDS = {
    "examples --root Pet": ["z3", "ormcore.findings", "ormcore.prover.smt", "ormcore.review"],
    "check": ["ormcore.examples", "ormcore.tables", "ormcore.review", "ormcore.schema.edits"],
    "verbalize": ["z3", "ormcore.examples.genpop", "ormcore.tables", "ormcore.findings"],
}
NOT_IN_THE_WINDOW = [
    "jinja2", "lxml", "networkx", "pysat", "sqlglot", "yaml", "z3",
    "ormcore.formats.load", "ormcore.findings.check", "ormcore.prover.smt",
]  # fmt: skip


def among(loaded, packages):
    return [name for name in packages if name in loaded]


@pytest.mark.parametrize("command", COMMANDS)
def test_a_command_loads_only_its_own_code(tmp_path, command):
    name, *options = command.split()
    done = run(name, str(pets_file(tmp_path)), *options, after=LOADED)
    loaded = done.stderr.decode().split()
    assert done.returncode == 0 and "ormcore.formats.norma" in loaded
    assert among(loaded, NEVER + COMMANDS[command]) == []


def test_a_wrong_option_loads_no_library():
    loaded = run("examples", after=LOADED).stderr.decode().split()
    assert "argparse" in loaded and among(loaded, ["pydantic", "lxml"]) == []


def test_a_document_is_read_without_the_xml_parser():
    loaded = run("examples", str(bundled_models()[0]), after=LOADED).stderr.decode().split()
    assert "ormcore.tables" in loaded and among(loaded, ["lxml", "yaml"]) == []


@pytest.fixture(scope="module")
def window_modules(tmp_path_factory):
    """What the probe `modules` reports."""
    folder = tmp_path_factory.mktemp("window")
    home = {f"XDG_{kind}_HOME": str(folder) for kind in ("CONFIG", "DATA")}
    done = subprocess.run(
        [sys.executable, "-m", "tests.benchmarks.probes.modules", pets_file(folder)],
        cwd=Path(__file__).parents[3],
        env=os.environ | home,
        capture_output=True,
        check=True,
        timeout=120,
    )
    return json.loads(done.stdout)


@pytest.mark.skipif(sys.platform != "linux", reason="it would use the user's own settings")
def test_the_window_leaves_readers_and_solvers_to_the_worker(window_modules):
    first, at_rest = window_modules[:2]
    assert "ormgrid.canvas" in first
    later = ["examples.genpop", "prover", "diagram.content", "diagram.drawing", "diagram.layout"]
    assert among(first, [f"ormcore.{name}" for name in later]) == []
    assert among(at_rest, NOT_IN_THE_WINDOW) == []


@pytest.mark.skipif(sys.platform != "linux", reason="it would use the user's own settings")
def test_the_worker_loads_no_qt(window_modules):
    in_the_worker = window_modules[2]
    assert "ormcore.findings.check" in in_the_worker
    assert "PySide6" not in in_the_worker


@pytest.mark.skipif(sys.platform != "linux", reason="it would use the user's own settings")
def test_pyside_does_not_read_the_source_of_the_windows_modules(window_modules):
    assert among([Path(file).name for file in window_modules[3]], ["workspace.py", "card.py"]) == []
