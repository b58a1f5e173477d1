"""Work for the worker process, which can only run functions that it can import."""

import ctypes
import os
import time
from functools import partial
from pathlib import Path

from ormcore.errors import InputError


def process_id(progress):
    return os.getpid()


def echo(value, progress):
    return value


def count_visits(schema, progress):
    visits = schema.memo[count_visits]
    visits[len(visits)] = True
    return len(visits)


def endless(progress):
    while True:
        progress("Thinking")
        time.sleep(0.005)


def once_file_exists(path, work, progress):
    """Does some work, but only when the test has made a file."""
    while not Path(path).exists():
        progress("Thinking")
        time.sleep(0.005)
    return work(progress)


def stuck(progress):
    """Holds the interpreter's lock and ignores a cancel, as the SAT solver does."""
    progress("Stuck")
    ctypes.PyDLL(None).sleep(600)


def die(progress):
    os.abort()


def exhaust_memory(progress):
    blocks = []
    while len(blocks) < 100:
        blocks.append(bytearray(2**24))


def divide_by_zero(progress):
    return 1 / 0


def refuse(progress):
    raise InputError("Club.orm", "it is empty.", "line 1")


def print_and_return(progress):
    os.write(1, b"noise")
    return "quiet"


def fill_once_file_exists(path, schema, spec, progress):
    from ormcore.tables.grid import fill_grid

    return once_file_exists(path, partial(fill_grid, schema, spec), progress)
