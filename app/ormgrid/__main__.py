"""`python -m ormgrid`, and the start of a bundle."""

from ormgrid.cli.main import main

if __name__ == "__main__":
    raise SystemExit(main())
