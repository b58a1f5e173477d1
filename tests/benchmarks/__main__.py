"""Run as `python -m tests.benchmarks [row ...]`. docs/benchmarks.md gives the method."""

import argparse
import os
import platform
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

from .figures import HEADING, table_row
from .models import FOLDER
from .processes import Bench
from .rows import ROWS


def main():
    parser = argparse.ArgumentParser(prog="python -m tests.benchmarks")
    parser.add_argument("rows", nargs="*", metavar="row", help=f"any of: {', '.join(ROWS)}")
    parser.add_argument("--runs", type=int, default=1, help="how often to measure each row")
    arguments = parser.parse_args()
    if unknown := [name for name in arguments.rows if name not in ROWS]:
        parser.error(f"there is no row '{unknown[0]}'. The rows are: {', '.join(ROWS)}.")
    if not FOLDER.is_dir():
        parser.error(f"the benchmarks read the public models in {FOLDER}, which is absent.")
    began, missed = time.monotonic(), False
    with TemporaryDirectory() as scratch:
        bench = Bench(Path(scratch))
        print(f"Python {platform.python_version()}, {os.cpu_count()} cores, Qt on {bench.display}.")
        print(f"Load before: {os.getloadavg()[0]:.2f}\n\n{HEADING}", flush=True)
        for name in arguments.rows or ROWS:
            runs = [list(ROWS[name](bench)) for _ in range(arguments.runs)]
            for figures in zip(*runs, strict=True):
                print(table_row(figures), flush=True)
                missed |= not all(figure.met for figure in figures)
    print(f"\nLoad after: {os.getloadavg()[0]:.2f}. It took {time.monotonic() - began:.0f} s.")
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
