"""Two versions of a small database, for the tests of comparing."""

import sqlite3
from contextlib import closing

OLD = """
CREATE TABLE teams (id int PRIMARY KEY, name varchar(20) NOT NULL UNIQUE);
CREATE TABLE members (id int PRIMARY KEY, card varchar(20), team_id int, age int, phone text);
"""
SHARED_NAMES = OLD.replace(" UNIQUE", "")
OWN_CARDS = OLD.replace("card varchar(20)", "card varchar(20) UNIQUE")
NEW = OWN_CARDS.replace("NULL UNIQUE", "NULL") + "CREATE TABLE logs (id int PRIMARY KEY, msg text);"
ROWS = """
INSERT INTO teams VALUES (1, 'Hushed');
INSERT INTO members VALUES (1, 'Hushed', 1, 40000, NULL), (2, 'Hushed', 7, 30, NULL),
  (3, 'Hushed and long', 8, 30, '1'), (4, NULL, 9, 30, '2'), (5, 'Ünï', NULL, 30, '3');
"""


def written(folder, name, text):
    path = folder / name
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")
    return path


def club_data(folder):
    with closing(sqlite3.connect(folder / "club.db")) as connection:
        connection.executescript(OLD + ROWS)
    return folder / "club.db"
