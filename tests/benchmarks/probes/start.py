"""Opens a file, until its first grid is painted with examples."""

import sys

if __name__ == "__main__":
    # The driver loads Qt. The command has loaded these, and started the worker, before it does so.
    import ormgrid.cli.main  # noqa: F401
    from ormgrid.worker.process import start_early

    start_early()
    from .driving import drive

    sys.exit(drive(sys.argv[1], lambda window, view, paints: {"painted": paints.next()}))
