"""Counting and fetching the rows of one table that break a rule."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from ormcore.data.views import Views
from ormcore.document import RowCounts
from ormcore.relational.catalog import Table

FEW = 5

_LONGEST = 200  # characters of a value in an excerpt


@dataclass(frozen=True)
class Excerpt:
    """A few real rows, to show and never to store."""

    table: str
    columns: tuple[str, ...]
    rows: tuple[tuple[str | None, ...], ...]


@dataclass(frozen=True)
class Search:
    """The rows of a table, as t1, that are against a rule.

    They are those that meet `where`. With `groups`, they must also lie in a group whose size,
    COUNT(*), meets `having`.
    """

    table: Table
    where: str
    columns: tuple[str, ...]  # those that the rule is about
    joins: str = ""
    groups: str = ""
    having: str = "COUNT(*) > 1"
    among: str = "1 = 1"  # the rows that count as examined

    @property
    def is_by_row(self) -> bool:
        """Whether each row can be judged alone."""
        return not (self.joins or self.groups or "EXISTS (" in self.where)

    @property
    def source(self) -> str:
        return f"FROM {self.table.name.sql} AS t1{self.joins} WHERE {self.where}"

    @property
    def count(self) -> str:
        if not self.groups:
            return f"SELECT COUNT(*) {self.source}"
        sizes = f"SELECT COUNT(*) AS n {self.source} GROUP BY {self.groups} HAVING {self.having}"
        return f"SELECT COALESCE(SUM(n), 0) FROM ({sizes}) AS g"


def counted(views: Views, search: Search, step: str) -> RowCounts:
    """The exact counts, from one statement, so that they agree while others write."""
    examined = f"SELECT COUNT(*) FROM {search.table.name.sql} AS t1 WHERE {search.among}"
    ((rows, against),) = views.query(f"SELECT ({examined}), ({search.count})", step)
    return RowCounts(rows=int(rows), against=int(against))


def counted_together(views: Views, searches: Sequence[Search], step: str) -> list[RowCounts]:
    """The counts for searches that judge each row of one table alone, in one pass over it."""
    tests = (test for search in searches for test in (search.among, search.where))
    sums = ", ".join(f"COUNT(CASE WHEN {test} THEN 1 END)" for test in tests)
    (found,) = views.query(f"SELECT {sums} FROM {searches[0].table.name.sql} AS t1", step)
    return [RowCounts(rows=n, against=k) for n, k in zip(found[::2], found[1::2], strict=True)]


def excerpt(views: Views, search: Search, most: int = FEW) -> Excerpt:
    """The first rows against a rule, with only the columns that name them or are at fault."""
    table = search.table
    naming = views.identifier(table.name.key) or tuple(table.columns)[:1]
    columns = [table.columns[key] for key in dict.fromkeys((*naming, *search.columns))]
    cells = ", ".join(f"t1.{column.name.sql} AS c{at}" for at, column in enumerate(columns))
    sortable = (at for at, c in enumerate(columns) if views.database.kind_of(c) != "unspecified")
    order = [f"c{at}" for at in sortable]
    query = f"SELECT {cells} {search.source}"
    if search.groups:
        sized = f"COUNT(*) OVER (PARTITION BY {search.groups}) AS n"
        ranked = f"DENSE_RANK() OVER (ORDER BY {search.groups}) AS place"
        query = f"SELECT * FROM (SELECT {cells}, {sized}, {ranked} {search.source}) AS g"
        query += f" WHERE {search.having.replace('COUNT(*)', 'n')}"
        order.insert(0, "place")
    query += f" ORDER BY {', '.join(order)}" * bool(order) + f" LIMIT {most}"
    rows = views.query(query, f"Fetching rows of {table.name.text}")
    texts = tuple(tuple(map(as_text, row[: len(columns)])) for row in rows)
    return Excerpt(table.name.text, tuple(column.name.text for column in columns), texts)


def as_text(value: object) -> str | None:
    """A value for a reader, the same from every engine.

    >>> [as_text(value) for value in (Decimal("12.500"), 3.0, True, b"ab", None)]
    ['12.5', '3', 'true', '0x6162', None]
    """
    if value is None or isinstance(value, str):
        return value and value[:_LONGEST] + "…" * (len(value) > _LONGEST)
    if isinstance(value, bytes):
        return as_text(f"0x{value[:_LONGEST].hex()}")
    if isinstance(value, Decimal | float):
        return number_text(value)
    return str(value).lower() if isinstance(value, bool) else as_text(str(value))


def number_text(value: Decimal | float) -> str:
    """A number without the zeros that an engine puts after its last decimal."""
    text = format(value, "f") if isinstance(value, Decimal) else repr(value)
    return text.rstrip("0").rstrip(".") if "." in text and "e" not in text else text
