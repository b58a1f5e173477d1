"""Keys of up to three columns that a table's rows may have."""

import math
from collections.abc import Iterator, Sequence
from itertools import combinations

from ormcore.data.profiles import (
    SAMPLE_ROWS,
    ColumnProfile,
    TableProfile,
    has_repeats,
    pairs_of,
    span_of,
    tolerance,
)
from ormcore.data.searches import Search
from ormcore.data.views import Views

_MOST_AGAINST = 10  # rows, for a key of several columns
_THINNEST = 0.002  # of the slices of a table
_PROSE = 60  # characters; longer texts differ in any case


def single_keys(table: TableProfile) -> Iterator[tuple[ColumnProfile, float]]:
    """The columns with no repeats or few, each with the chance of that if it were no key."""
    for column in table.of_sorts("integer", "text", "uuid", "moment"):
        if column.filled > 1 and column.repeated <= tolerance(column.filled):
            chance = (column.repeated + 1) / (column.filled + 1)
            if span := span_of(column):  # the birthday problem
                chance = max(chance, at_most(column.pairs, pairs_of(column.filled) / span))
            elif column.sort == "text" and (column.low + column.high) / 2 > _PROSE:
                chance = max(chance, 0.5)
            yield column, chance


def at_most(count: float, expected: float) -> float:
    """The chance of so few events or fewer, where some are expected: Poisson's distribution."""
    if count >= expected:
        return 1
    terms = (k * math.log(expected) - expected - math.lgamma(k + 1) for k in range(int(count) + 1))
    return min(math.fsum(map(math.exp, terms)), 1)


def expected_clashes(rows: int, columns: Sequence[ColumnProfile], among: int) -> float:
    """How many pairs among some rows would agree in columns that were independent."""
    return pairs_of(among) * math.prod(c.clash * (c.filled / rows) ** 2 for c in columns)


def allowed_against(rows: int, expected: float) -> int:
    return min(tolerance(rows), _MOST_AGAINST, int(expected / 10))


def combinations_of(
    table: TableProfile, size: int, keys: list[frozenset[str]]
) -> list[tuple[tuple[ColumnProfile, ...], float]]:
    """The combinations that hold none of some keys and that the sample does not refute.

    Each comes with the clashes to expect. With less than one, having none would say nothing.
    """
    sorts = table.of_sorts("integer", "text", "uuid", "moment", "boolean")
    columns = [column for column in sorts if column.repeated and column.distinct > 1]
    found = []
    for some in combinations(columns, size):
        expected = expected_clashes(table.rows, some, table.rows)
        allowed = allowed_against(table.rows, expected)
        surely_full = table.rows - sum(table.rows - column.filled for column in some)
        if expected < 1 or surely_full - math.prod(c.distinct for c in some) > allowed:
            continue
        names = {column.key for column in some}
        if not any(key <= names for key in keys) and not has_repeats(
            zip(*(column.sample for column in some), strict=True), allowed
        ):
            found.append((some, expected))
    return found


def slice_refutes(
    views: Views, table: TableProfile, columns: Sequence[ColumnProfile], expected: float
) -> bool:
    """Whether the rows with a few values of one column already repeat too often.

    Rows that agree stay together in such a slice, which they seldom do in a sample.
    """
    allowed = allowed_against(table.rows, expected)
    share = max((allowed + 5) / expected, _THINNEST)  # enough to expect more repeats than that
    if table.rows < SAMPLE_ROWS * 10 or share > 0.5:
        return False
    cells = {column: table.table.columns[column.key].name.sql for column in columns}
    widest = max(columns, key=lambda column: column.distinct)
    cell, most = cells[widest], math.ceil(widest.distinct * share)
    if most > (sampled := len(set(widest.sample))):  # equal values may stand together
        most = most * len(widest.sample) // sampled
    first = f"SELECT v FROM (SELECT {cell} AS v FROM {table.table.name.sql} LIMIT {most}) AS s"
    where = " AND ".join([f"{cell} IN ({first})", *(f"{c} IS NOT NULL" for c in cells.values())])
    search = Search(table.table, where, (), groups=", ".join(cells.values()))
    ((against,),) = views.query(search.count, f"Looking for keys of {table.table.name.text}")
    return bool(against > allowed)
