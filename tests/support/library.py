"""A library's database, with rules planted in its rows that its tables do not declare."""

import sqlite3
from contextlib import closing
from datetime import date, timedelta
from random import Random

from ormcore.document import DataLink, DataMatch, Document
from ormcore.formats.load import load
from ormcore.relational.stored import mapping_of

LOANS = 900
STATUSES = ("zz_open", "zz_back", "zz_lost")
SECRET = "zz_"  # starts every text in the rows, and occurs in no schema

TABLES = """
CREATE TABLE members (id integer PRIMARY KEY, name text, email text, blip text, city text);
CREATE TABLE loans (
    id integer PRIMARY KEY, member_id integer, status text, shelf integer, slot integer,
    out_on date, back_on date, note text
);
CREATE TABLE branches (id integer PRIMARY KEY, motto text);
"""


def library(folder, name="library", cities=True):
    """The path of a SQLite file. Three loans name no member, and a third of members no city."""
    random, path = Random(1), folder / f"{name}.sqlite"
    members = [
        (n, f"zz_name{n % 40}", f"zz_{n}@example.org", f"zz_blip{n}", f"zz_city{n % 50}")
        for n in range(1000, 1300)
    ]
    members = [(*m[:4], None) if cities and m[0] % 3 == 0 else m for m in members]
    loans = []
    for n in range(LOANS):
        status, out = random.choice(STATUSES), date(2020, 1, 1) + timedelta(random.randrange(200))
        back = str(out + timedelta(random.randrange(1, 30))) if status == "zz_back" else None
        member = 77_000 + n if n < 3 else random.randrange(1000, 1300)
        note = f"zz_note{random.randrange(99)}" if random.random() < 0.5 else None
        loans.append((n + 1, member, status, n // 30, n % 30, str(out), back, note))
    with closing(sqlite3.connect(path)) as connection, connection:
        connection.executescript(TABLES)
        connection.executemany("INSERT INTO members VALUES (?, ?, ?, ?, ?)", members)
        connection.executemany("INSERT INTO loans VALUES (?, ?, ?, ?, ?, ?, ?, ?)", loans)
        connection.executemany(
            "INSERT INTO branches VALUES (?, ?)", [(n, f"zz_{n}") for n in "123"]
        )
    return path


def library_model(path):
    """The same as a model without tables, of which two dates meet their columns by correction."""
    document = load(path)
    fields = mapping_of(document).tables["loans"].fields
    matches = tuple(
        DataMatch(element=field.far, table="loans", columns=field.columns)
        for field in fields
        if field.columns[0].endswith("_on")
    )
    return Document(document.schema, data=DataLink(path=str(path), matches=matches))
