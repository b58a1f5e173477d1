"""Each kind of work that has a target."""

import os
from importlib.util import find_spec
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from .figures import Figure, in_frames
from .models import CINEMA, INSURANCE, LARGE_DUMPS, METAMODEL
from .processes import ormgrid, probe
from .versions import comparing

_ROUNDS = 7
_PARSE = "import sys; from pydantic import BaseModel; from lxml import etree; "
_PARSE += "etree.parse(sys.argv[1])"


def start(bench):
    runs = [probe("empty_window"), probe("start", METAMODEL)]
    empty, opened = bench.costs(runs, _ROUNDS)
    yield Figure("Start to the first painted grid, Metamodel", empty.ms, opened.ms, "ms", 3)


def commands(bench):
    examples = ormgrid("examples", METAMODEL, "--root", "Role")
    runs = [["-c", _PARSE, METAMODEL], examples, ormgrid("check", METAMODEL)]
    parsed, filled, checked = bench.costs(runs, _ROUNDS)
    yield Figure("`examples --root Role`, Metamodel", parsed.ms, filled.ms, "ms", 2)
    yield Figure("`check`, Metamodel", parsed.ms, checked.ms, "ms", 3)


def clicks_after_hover(bench):
    times, _ = _clicks(bench, "hover", METAMODEL, INSURANCE)
    yield in_frames("Clicks at 12 fact types, after a 300 ms hover", times, 2)


def clicks(bench):
    times, first_paints = _clicks(bench, "direct", METAMODEL, INSURANCE)
    yield in_frames("Clicks at 12 fact types, without a hover", times, 4)
    yield in_frames("The same, until something shows", first_paints, 1)


def solver_clicks(bench):
    times, first_paints = _clicks(bench, "solver", METAMODEL, INSURANCE, CINEMA)
    yield in_frames("Clicks that need the solver, without a hover", times, 12)
    yield in_frames("The same, until something shows", first_paints, 1)


def _clicks(bench, mode, *models):
    """By kind of click: the times until its examples were painted, and until anything was."""
    made = bench.report(probe("clicks", mode, *models))
    kinds = dict.fromkeys(click["kind"] for click in made)
    times = {kind: [click["ms"] for click in made if click["kind"] == kind] for kind in kinds}
    return times, {"": [click["first_ms"] for click in made]}


def pointer(bench):
    reports = [bench.report(probe("pointer", model)) for model in (METAMODEL, INSURANCE)]
    for kind in reports[0]:
        times = [time for report in reports for time in report[kind]]
        yield in_frames(f"50 tables: {kind}", {"": times}, 1)


def depth_2(bench):
    grids = bench.report(probe("deep_grids", METAMODEL))
    slowest = max(grids, key=lambda grid: grid["ms"])
    shown, cases = (sum(grid[key] for grid in grids) for key in ("shown", "cases"))
    detail = (
        f"{slowest['root']}, {slowest['shown']} of {slowest['cases']} cases shown; "
        f"all {len(grids)} grids show {shown:,} of {cases:,}"
    )
    yield Figure("Metamodel at depth 2, the slowest grid", 3000, slowest["ms"], "ms", 1, detail)


def review(bench):
    [checked] = bench.costs([ormgrid("check", METAMODEL)], 3)
    sheet = median(bench.report(probe("first_sheet", METAMODEL)) for _ in range(3))
    yield Figure("The first review sheet, Metamodel", checked.ms, sheet, "ms", 1)
    [asked] = bench.costs([ormgrid("questions", METAMODEL)], 1)
    yield Figure("`questions`, Metamodel", checked.ms, asked.ms, "ms", 15)


def top(bench):
    with TemporaryDirectory() as folder:
        script = Path(folder) / "tables.sql"
        first, second = (dump.read_text(encoding="utf-8") for dump in LARGE_DUMPS)
        script.write_text(first + second.replace("public", "second"), encoding="utf-8")
        runs = [ormgrid("check", script), ormgrid("questions", script, "--top", "20")]
        checked, asked = bench.costs(runs, 3)
    yield Figure("`questions --top 20`, 300 tables", checked.ms, asked.ms, "ms", 2)


def memory(bench):
    [empty] = bench.costs([probe("empty_window")], 3)
    window, worker = bench.report(probe("memory", METAMODEL))
    yield Figure("Peak memory of the window's process, Metamodel", empty.mb, window, "MB", 2.5)
    yield Figure("The same with its worker", empty.mb, window + worker, "MB", 5)


def tenfold(bench):
    files = (METAMODEL, bench.tenfold(METAMODEL))
    works = {
        "Start to the first painted grid": (lambda file: probe("start", file), 3),
        "`check`": (lambda file: ormgrid("check", file), 3),
        "`examples --all`": (lambda file: ormgrid("examples", file, "--all"), 1),
    }
    for work, (command_for, rounds) in works.items():
        usual, larger = bench.costs([*map(command_for, files)], rounds)
        yield Figure(f"{work}, ten times Metamodel", usual.ms, larger.ms, "ms", 12)


def real_rows(bench):
    rows = int(os.environ.get("ORMGRID_BENCHMARK_ROWS", 2_000_000))
    if not find_spec("desbordante"):
        raise SystemExit("The row real-rows needs Desbordante: pip install desbordante")
    usual, larger = (bench.loans(count) for count in (rows, 10 * rows))
    runs = [probe("real_rows", tool, usual) for tool in ("desbordante", "ormgrid")]
    theirs, ours = bench.costs(runs, 3)
    yield Figure(f"Rules in {rows:,} rows, beside Desbordante", theirs.ms, ours.ms, "ms", 1 / 3)
    [more] = bench.costs([probe("real_rows", "ormgrid", larger)], 1)
    detail = f"{more.mb:,.0f} MB at most, under the worker's cap"
    yield Figure("The same in ten times the rows", ours.ms, more.ms, "ms", 12, detail)


_ALL = (
    start, commands, clicks_after_hover, clicks, solver_clicks, pointer, depth_2, review, top,
    comparing, memory, tenfold, real_rows,
)  # fmt: skip
ROWS = {row.__name__.replace("_", "-"): row for row in _ALL}
