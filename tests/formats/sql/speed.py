"""Prints the CPU time that large SQL files take: python tests/formats/sql/speed.py"""

import tempfile
import time
from pathlib import Path
from random import Random

from ormcore.formats.load import load
from ormcore.formats.sql.testdata.generate import generate_test_data
from ormcore.grid_edits import with_first_grid
from ormcore.tables.grid import fill_grid

COLUMNS = """id bigserial PRIMARY KEY, name varchar(80) NOT NULL, code varchar(12) UNIQUE,
    description text, state state NOT NULL, amount numeric(10, 2) CHECK (amount >= 0),
    is_active boolean NOT NULL, starts_on date NOT NULL, ends_on date CHECK (starts_on <= ends_on),
    created_at timestamptz NOT NULL DEFAULT now()"""
ROW = "(1, 'It''s a name; really', 'x', NULL, 'new', 1.00, true, '2020-01-01', NULL)"


def tables(count):
    """Tables of twelve columns, each with two foreign keys."""
    random, script = Random(1), ["CREATE TYPE state AS ENUM ('new', 'open', 'closed');"]
    for at in range(count):
        targets = random.sample(range(at), min(at, 2))
        keys = "".join(f", item{n}_id bigint REFERENCES item{n}" for n in targets)
        script.append(f"CREATE TABLE item{at} ({COLUMNS}{keys});")
    return "\n".join(script) + "\n"


def timed(title, work):
    start = time.process_time()
    result = work()
    print(f"{time.process_time() - start:5.1f} s  {title}")
    return result


def opened(path):
    document = with_first_grid(load(path))
    fill_grid(document.schema, document.grids[0])
    return document


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "schema.sql"
        path.write_text(tables(300))
        document = timed("300 tables, to the first grid", lambda: opened(path))
        timed("their test data", lambda: generate_test_data(document))
        insert = f"INSERT INTO item0 VALUES {', '.join([ROW] * 100)};\n"
        path.write_text(tables(10) + insert * (10**8 // len(insert)))
        timed("10 tables and 100 MB of INSERTs", lambda: load(path))
