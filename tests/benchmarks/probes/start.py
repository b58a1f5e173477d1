"""Opens a file, until its first grid is painted with examples."""

import sys

from .driving import drive

if __name__ == "__main__":
    sys.exit(drive(sys.argv[1], lambda window, view, paints: {"painted": paints.next()}))
