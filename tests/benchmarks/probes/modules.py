"""The modules that the window has loaded at its first grid and at rest, then the worker's, and
the source files that the window has read.
"""

import linecache
import sys

from .driving import come_to_rest, drive, rest


def loaded(window, view, paints):
    paints.next()
    first = list(sys.modules)
    come_to_rest(window)
    return [first, list(sys.modules), in_the_worker(window), list(linecache.cache)]


def in_the_worker(window):
    from ormgrid.worker.job import Call, Job

    from .worker_side import modules

    job, found = Job(window), []
    job.start(Call(modules), found.extend)
    while job.running:
        rest(10)
    return found


if __name__ == "__main__":
    sys.exit(drive(sys.argv[1], loaded))
