"""Opens a file, until the check and all other work in the background is over."""

import sys

from ormgrid.analysis.runner import CheckRunner
from ormgrid.background import LatestJob

from .driving import drive, rest


def come_to_rest(window):
    while window.findChild(CheckRunner).pending or any(
        job.running for job in window.findChildren(LatestJob)
    ):
        rest(50)


def open_and_rest(window, view, paints):
    paints.next()
    come_to_rest(window)


if __name__ == "__main__":
    sys.exit(drive(sys.argv[1], open_and_rest))
