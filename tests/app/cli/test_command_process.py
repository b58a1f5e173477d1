"""What only a process of its own can show: streams, imports and hash seeds."""

import io
import json
import os
import signal
import subprocess
import sys
import time

import pytest

from ormcore.formats.document.bundled import bundled_models
from ormgrid.cli import console
from ormgrid.cli.main import PIPE_CLOSED
from support.awkward import awkward, command, model_file, run
from support.build import orders

LOADED = "print(*{name.partition('.')[0] for name in sys.modules}, file=sys.stderr)"
linux_only = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux")


def test_output_is_utf8_whatever_the_locale(tmp_path):
    arguments = ("examples", model_file(tmp_path, awkward()), "--root", "<i>Tag")
    text = run(*arguments, PYTHONIOENCODING="cp1252").stdout.decode()
    assert "顧客" in text
    assert text == run(*arguments, PYTHONIOENCODING="utf-8").stdout.decode()
    data = json.loads(run(*arguments, "--format", "json", PYTHONIOENCODING="ascii").stdout)
    assert "顧客" in data["grids"][0]["labels"].values()


def test_a_closed_pipe_ends_quietly(tmp_path):
    reading, writing = os.pipe()
    os.close(reading)
    call = command("examples", model_file(tmp_path, orders()), "--root", "Order")
    done = subprocess.run(**call, stdout=writing, stderr=subprocess.PIPE, check=False)
    os.close(writing)
    assert (done.returncode, done.stderr) == (PIPE_CLOSED, b"")


def run_with_closed(descriptor, *arguments):
    call = command(*arguments)
    return subprocess.run(**call, capture_output=True, preexec_fn=lambda: os.close(descriptor))


@linux_only
@pytest.mark.parametrize("name", ["examples", "check", "verbalize"])
def test_a_closed_standard_output_is_one_plain_message(name):
    done = run_with_closed(1, name, str(bundled_models()[0]))
    assert (done.returncode, done.stderr) == (2, b"ormgrid: Standard output: it is closed\n")


@linux_only
def test_a_closed_stream_that_is_not_needed_does_no_harm(tmp_path):
    model, output = str(bundled_models()[0]), tmp_path / "grid.txt"
    assert run_with_closed(1, "examples", model, "-o", str(output)).returncode == 0
    assert b"Customer" in output.read_bytes()
    done = run_with_closed(2, "check", "gone.orm")
    assert (done.returncode, done.stdout) == (2, b"")


# Fitting 30 pigeons into 29 holes keeps either solver busy for years.
ENDLESS = {
    "Python": "def solve():\n while True: pass",
    "z3": """
import z3
solver = z3.SimpleSolver()
solver.set(ctrl_c=False)
sits = [[z3.Bool(f"{pigeon} {hole}") for hole in range(29)] for pigeon in range(30)]
solver.add(*map(z3.Or, sits))
for hole in zip(*sits):
    solver.add(*(z3.Not(z3.And(a, b)) for at, a in enumerate(hole) for b in hole[:at]))
solve = solver.check""",
    "SAT": """
from pysat.examples.genhard import PHP
from pysat.solvers import Solver
solve = Solver(bootstrap_with=PHP(29).clauses).solve""",
}


@linux_only
@pytest.mark.parametrize("endless", ENDLESS.values(), ids=ENDLESS)
def test_ctrl_c_ends_a_command_quietly(endless):
    script = f"""{endless}
import sys
from ormgrid.cli import check, main
check.run = lambda arguments: print("solving", flush=True) or solve()
sys.exit(main.main())"""
    call = [sys.executable, "-c", script, "check", "any.orm"]
    with subprocess.Popen(call, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        try:
            assert process.stdout.readline() == b"solving\n"
            time.sleep(0.2)  # to be well inside the solver
            process.send_signal(signal.SIGINT)
            assert (process.wait(30), process.stderr.read()) == (130, b"")
        finally:
            process.kill()


@linux_only
def test_a_full_disk_is_one_message(tmp_path):
    with open("/dev/full", "wb") as full:
        call = command("examples", model_file(tmp_path, orders()), "--root", "Order")
        done = subprocess.run(**call, stdout=full, stderr=subprocess.PIPE, check=False)
    assert (done.returncode, done.stderr.count(b"\n")) == (2, 1)
    assert done.stderr.startswith(b"ormgrid: Standard output: ")


@linux_only
def test_the_window_without_a_display_says_so(tmp_path):
    done = run(model_file(tmp_path, orders()))
    assert done.returncode == 2
    assert b"no display" in done.stderr


def test_a_display_that_qt_cannot_use_is_one_message(tmp_path):
    done = run(model_file(tmp_path, orders()), QT_QPA_PLATFORM="absent")
    assert (done.returncode, done.stderr.count(b"\n")) == (2, 1)
    assert done.stderr.startswith(b"ormgrid: The window cannot open: ")


def test_only_a_picture_loads_qt_and_it_needs_no_display(tmp_path):
    arguments = ("examples", model_file(tmp_path, orders()), "--root", "Customer", "--format")
    page, picture = run(*arguments, "html", after=LOADED), run(*arguments, "png", after=LOADED)
    assert (page.returncode, picture.returncode) == (0, 0)
    assert not {b"PySide6", b"networkx", b"yaml", b"z3"} & set(page.stderr.split())
    assert b"PySide6" in picture.stderr.split()
    assert picture.stdout.startswith(b"\x89PNG")


@pytest.mark.parametrize("model", bundled_models()[1:], ids=lambda path: path.stem)
def test_output_is_the_same_under_any_hash_seed(model):
    others = "[main([*sys.argv[1:], '--format', f]) for f in ('json', 'markdown', 'csv', 'html')]"
    first, second = (run("examples", str(model), after=others, PYTHONHASHSEED=s) for s in "12")
    assert b"</html>" in first.stdout
    assert first.stdout == second.stdout


class Terminal(io.StringIO):
    def isatty(self):
        return True


@pytest.mark.parametrize(("stream", "shown"), [(Terminal, True), (io.StringIO, False)])
def test_progress_shows_on_a_terminal_only_and_is_cleared(monkeypatch, stream, shown):
    monkeypatch.setattr(console, "_QUIET_SECONDS", 0)
    monkeypatch.setattr(sys, "stderr", stream())
    with console.progress_line() as progress:
        progress("Grid 1 of 2")
    drawn = [line.strip() for line in sys.stderr.getvalue().split("\r") if line]
    assert drawn == (["Grid 1 of 2", ""] if shown else [])
