"""The modules that the window has loaded at its first grid, and once all its work is over."""

import sys

from .driving import come_to_rest, drive


def loaded(window, view, paints):
    paints.next()
    first = list(sys.modules)
    come_to_rest(window)
    return [first, list(sys.modules)]


if __name__ == "__main__":
    sys.exit(drive(sys.argv[1], loaded))
