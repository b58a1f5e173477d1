"""Run as `python -m tests.benchmarks [row ...]`. docs/benchmarks.md gives the method."""

import argparse
import os
import platform
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from .figures import HEADING
from .models import FOLDER
from .processes import Bench
from .rows import ROWS


def main():
    parser = argparse.ArgumentParser(prog="python -m tests.benchmarks")
    parser.add_argument("rows", nargs="*", metavar="row", help=f"any of: {', '.join(ROWS)}")
    chosen = parser.parse_args().rows or list(ROWS)
    if unknown := [each for each in chosen if each not in ROWS]:
        parser.error(f"there is no row '{unknown[0]}'. The rows are: {', '.join(ROWS)}.")
    if not FOLDER.is_dir():
        parser.error(f"the benchmarks read the public models in {FOLDER}, which is absent.")
    with TemporaryDirectory() as scratch:
        bench = Bench(Path(scratch))
        print(f"Python {platform.python_version()}, {os.cpu_count()} cores, Qt on {bench.display}.")
        print(f"Load before: {os.getloadavg()[0]:.2f}\n\n{HEADING}", flush=True)
        missed = False
        for figure in (figure for name in chosen for figure in ROWS[name](bench)):
            print(figure, flush=True)
            missed |= not figure.met
    print(f"\nLoad after: {os.getloadavg()[0]:.2f}")
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
