"""A grid of real rows names the rules that they break, and none that they only seem to."""

import sqlite3
from contextlib import closing

import pytest

from ormcore.data.grids.grid import real_grids
from ormcore.data.sources.database import QueryFailed
from ormcore.data.sources.opening import open_data
from ormcore.export.notes import sections, summary
from ormcore.formats.load import load
from ormcore.grid_edits import new_grid
from ormcore.naming import types_named
from support.data import write_tables

MODEL = """Each Stay(.nr) has at most one Status(.name).
Each Stay began on at most one StartDate.
Each Stay ended on at most one EndDate.
Each Stay has at most one Fee.
Ward(.code) has Stay
For each Stay, at most one Ward has that Stay.
Each Stay follows at most one Stay.
The data type of StartDate is date
The data type of EndDate is date
The data type of Fee is whole number
"""
HEADER = ("nr", "status", "start_date", "end_date", "fee", "ward_code", "follows_stay_nr")
GOOD = [
    (1, "over", "2026-01-01", "2026-01-09", 9, "A", 2),
    (2, "open", "2026-01-02", None, None, "A", None),
    (3, "open", "2026-01-03", None, None, "B", None),
    (4, "over", "2026-01-04", "2026-01-05", 10, "B", None),
]
# Each with a change to the second row that breaks it.
RULES = {
    "The possible values of Status are 'open', 'over'": {"status": "lost"},
    "The possible values of Fee are 0 to 50": {"fee": 51},
    "No Stay follows itself, directly or indirectly": {"follows_stay_nr": 1},
    "Each Ward that has some Stay has at least 2 Stays": {"ward_code": "C"},
    "Each Ward has at most 2 Stays": {"ward_code": "B"},
    "If some Stay began on some StartDate and ended on some EndDate "
    "then that StartDate is before that EndDate": {"end_date": "2025-01-01"},
    "If some Stay has some Fee then that Stay ended on some EndDate": {"fee": 3},
    "If a Stay has Status 'over' then it ended on some EndDate": {"status": "over"},
    "It is obligatory that each Stay has some Status": {"status": None},
    "Each Stay has some Status or has some Fee": {"status": None},
}


def grid_of(tmp_path, rule, rows, size=9, source="csv"):
    (path := tmp_path / "model.txt").write_text(f"{MODEL}{rule}\n")
    if source == "csv":
        location = write_tables(tmp_path / "rows", stays=[HEADER, *rows])
    else:
        with closing(sqlite3.connect(location := tmp_path / "a.db")) as connection, connection:
            types = ("int", "text", "date", "date", "int", "text", "int")
            columns = ", ".join(map(" ".join, zip(HEADER, types, strict=True)))
            connection.execute(f"CREATE TABLE stays ({columns})")
            connection.executemany("INSERT INTO stays VALUES (?, ?, ?, ?, ?, ?, ?)", rows)
    document = load(path)
    spec = new_grid(document.schema, types_named(document.schema, "Stay", "")[0], 1, size)
    with open_data(location) as database:
        return real_grids(document, database, [spec])[0]


def changed(**cells):
    return [GOOD[0], tuple((dict(zip(HEADER, GOOD[1], strict=True)) | cells).values()), *GOOD[2:]]


@pytest.mark.parametrize("source", ["csv", "sqlite"])
@pytest.mark.parametrize("rule", RULES)
def test_a_rule_that_the_rows_break_does_not_pass_as_kept(tmp_path, rule, source):
    grid = grid_of(tmp_path, rule, changed(**RULES[rule]), source=source)
    said = sections(grid)
    assert len(said["Broken by the data"]) == 1 and "seen to be broken: 1." in summary(grid)
    listed = [line for note in said["Rules of the model"] for line in note.details]
    assert (
        sum(line.endswith(("(Broken by the data.)", "holds in the data.)")) for line in listed) == 1
    )


@pytest.mark.parametrize("rule", RULES)
def test_a_part_of_good_rows_breaks_nothing(tmp_path, rule):
    many = [
        (nr + 4 * n, *rest, f"{ward}{n}", after and after + 4 * n)
        for n in range(9)
        for nr, *rest, ward, after in GOOD
    ]
    grid = grid_of(tmp_path, rule, many, size=1)
    assert len(grid.tables[0].bands) < 12 and not grid.real.broken and not grid.real.unchecked


@pytest.mark.parametrize("source", ["csv", "sqlite"])
@pytest.mark.parametrize("rule", [rule for rule in RULES if "before" in rule or "0 to" in rule])
def test_values_of_the_wrong_type_are_shown(tmp_path, rule, source):
    grid = grid_of(tmp_path, rule, changed(end_date="soon", fee="NaN"), source=source)
    assert "soon" in [cell.text for row in grid.tables[0].rows for cell in row]


def test_a_rule_that_could_not_be_counted_is_neither_kept_nor_broken(tmp_path, monkeypatch):
    def refuse(*_):
        raise QueryFailed("rows", "it took too long")

    monkeypatch.setattr("ormcore.data.checking.counted", refuse)
    rule = "If some Stay has some Fee then that Stay ended on some EndDate"
    grid = grid_of(tmp_path, rule, changed(fee=3))
    (note,) = sections(grid)["Not checked"]
    assert note.details == ("it took too long",) and not grid.real.broken
