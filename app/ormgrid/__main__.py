"""`python -m ormgrid`, the start of a bundle, and the start of the worker process."""

import sys

if __name__ == "__main__":
    if sys.argv[1:] == ["--worker"]:
        from ormgrid.worker.server import serve

        serve()
    from ormgrid.cli.main import run

    run()
