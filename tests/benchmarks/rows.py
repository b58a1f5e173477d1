"""Each kind of work that has a target."""

from statistics import median

from .figures import FRAME_MS, Figure, p95
from .models import CINEMA, INSURANCE, METAMODEL
from .processes import ormgrid, probe

_ROUNDS = 7
_ROOTS = {METAMODEL: "Role", INSURANCE: "Policy"}
_PARSE = "import sys; from pydantic import BaseModel; from lxml import etree; "
_PARSE += "etree.parse(sys.argv[1])"


def start(bench):
    runs = [probe("empty_window"), probe("start", METAMODEL)]
    bench.warm_up(*runs)
    empty, opened = bench.costs(runs, _ROUNDS)
    yield Figure("Start to the first painted grid, Metamodel", empty.ms, opened.ms, "ms", 2.5)


def commands(bench):
    examples = ormgrid("examples", METAMODEL, "--root", "Role")
    runs = [["-c", _PARSE, METAMODEL], examples, ormgrid("check", METAMODEL)]
    bench.warm_up(*runs)
    parsed, filled, checked = bench.costs(runs, _ROUNDS)
    yield Figure("`examples --root Role`, Metamodel", parsed.ms, filled.ms, "ms", 3)
    yield Figure("`check`, Metamodel", parsed.ms, checked.ms, "ms", 5)


def clicks(bench):
    made = [each for model in _ROOTS for each in bench.report(probe("clicks", model))]
    seats = bench.report(probe("clicks", CINEMA, "Seat"))
    for kind in ("extend", "explode", "explode, examples remembered", "toggle"):
        times = [each["ms"] for each in made if each["kind"] == kind and not each["solver"]]
        yield _in_frames(f"12 fact types: {kind}", times, 3)
    if solved := [each["ms"] for each in made if each["solver"]]:
        yield _in_frames("12 fact types: clicks that need the solver", solved, 15)
    solved = [each["ms"] for each in seats if each["solver"]]
    yield _in_frames("CinemaBookings at Seat: toggles that need the solver", solved, 15)


def pointer(bench):
    reports = [bench.report(probe("pointer", model)) for model in _ROOTS]
    for kind in reports[0]:
        times = [each for report in reports for each in report[kind]]
        yield _in_frames(f"50 tables: {kind}", times, 1)


def tenfold_open(bench):
    yield from _tenfold(bench, "Open", lambda file: probe("start", file), rounds=3)


def tenfold_check(bench):
    yield from _tenfold(bench, "`check`", lambda file: ormgrid("check", file), rounds=3)


def tenfold_all(bench):
    work = "`examples --all`"
    yield from _tenfold(bench, work, lambda file: ormgrid("examples", file, "--all"), rounds=1)


def tenfold_grid(bench):
    for model, root in _ROOTS.items():
        usual, larger = bench.report(probe("one_grid", root, model, bench.tenfold(model)))
        work = f"One grid inside ten times {model.stem}"
        yield Figure(work, median(usual), median(larger), "ms", 1.5)


def memory(bench):
    runs = [probe("empty_window"), probe("start", METAMODEL), probe("at_rest", METAMODEL)]
    empty, painted, checked = bench.costs(runs, rounds=3)
    yield Figure("Peak memory, Metamodel, to the first grid", empty.mb, painted.mb, "MB", 3)
    yield Figure("Peak memory, Metamodel, to the end of the check", empty.mb, checked.mb, "MB", 3)


def _in_frames(work, times, frames):
    counted = f"{work} (p95 of {len(times)}; median {median(times):.0f} ms)"
    return Figure(counted, FRAME_MS, p95(times), "ms", frames)


def _tenfold(bench, work, command_for, rounds):
    for model in _ROOTS:
        files = (model, bench.tenfold(model))
        bench.warm_up(command_for(model))
        usual, larger = bench.costs([*map(command_for, files)], rounds)
        yield Figure(f"{work}, ten times {model.stem}: time", usual.ms, larger.ms, "ms", 12)
        yield Figure(f"{work}, ten times {model.stem}: memory", usual.mb, larger.mb, "MB", 12)


_ALL = (start, commands, clicks, pointer, tenfold_open, tenfold_check, tenfold_all, tenfold_grid)
ROWS = {row.__name__.replace("_", "-"): row for row in (*_ALL, memory)}
