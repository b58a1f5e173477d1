"""Runs fresh processes in turn, and measures their time and peak memory."""

import json
import os
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path
from statistics import median
from tempfile import TemporaryFile, mkdtemp

_CHECKOUT = Path(__file__).parents[2]
_MAXRSS_PER_MB = 2**20 if sys.platform == "darwin" else 2**10


@dataclass(frozen=True)
class Cost:
    ms: float
    mb: float


def ormgrid(*arguments):
    return ["-m", "ormgrid", *arguments]


def probe(name, *arguments):
    """A script under probes/. It prints what it measured as JSON."""
    return ["-m", f"{__package__}.probes.{name}", *arguments]


class Bench:
    def __init__(self, scratch):
        self._scratch = scratch
        self._environment = dict(os.environ)
        self._environment.pop("PYTHONDONTWRITEBYTECODE", None)  # an installed copy is compiled
        if sys.platform == "linux" and not {"DISPLAY", "WAYLAND_DISPLAY"} & os.environ.keys():
            self._environment.setdefault("QT_QPA_PLATFORM", "offscreen")
        self.display = self._environment.get("QT_QPA_PLATFORM", "a display")
        self._run(["-m", "compileall", "-q", "ormcore", "app", "tests/benchmarks"])

    def tenfold(self, model):
        larger = self._scratch / model.name
        if not larger.exists():
            self._run(["-m", f"{__package__}.models", model, larger])
        return larger

    def loans(self, rows):
        folder = self._scratch / f"loans-{rows}"
        if not folder.exists():
            self._run(probe("real_rows", "write", folder, str(rows)))
        return folder

    def costs(self, commands, rounds):
        """The median cost of each command. They take turns, so that all meet the same load."""
        runs = [[self._cost(command) for command in commands] for _ in range(rounds)]
        return [
            Cost(median(cost.ms for cost in costs), median(cost.mb for cost in costs))
            for costs in zip(*runs, strict=True)
        ]

    def report(self, command):
        return json.loads(self._run(command)[0])

    def _cost(self, command):
        """A window is timed until it says that it has painted, and a command until it exits."""
        began = time.time()
        output, ended, mb = self._run(command)
        if output.startswith(b'{"painted"'):
            ended = json.loads(output)["painted"]
        return Cost(1000 * (ended - began), mb)

    def _run(self, command):
        home = mkdtemp(dir=self._scratch)  # no settings or journal pass from run to run
        folders = {f"XDG_{kind}_HOME": home for kind in ("CONFIG", "DATA", "STATE")}
        with TemporaryFile() as output, TemporaryFile("w+") as errors:
            process = subprocess.Popen(
                [sys.executable, *command],
                stdout=output,
                stderr=errors,
                cwd=_CHECKOUT,
                env=self._environment | folders,
            )
            _, status, usage = os.wait4(process.pid, 0)
            ended, process.returncode = time.time(), os.waitstatus_to_exitcode(status)
            output.seek(0)
            errors.seek(0)
            said = errors.read()
            # `ormgrid check` exits with 1 where it finds an error, and `compare` a difference.
            finding = int("check" in command or "compare" in command)
            if "Traceback" in said or process.returncode not in (0, finding):
                sys.exit(f"{' '.join(map(str, command))} failed:\n{said}")
            return output.read(), ended, usage.ru_maxrss / _MAXRSS_PER_MB
