"""What a table's partitions ask of its rows, as rules of the table itself."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from datetime import UTC, date, datetime, timedelta

from ormcore.document import Dialect
from ormcore.relational.catalog import Catalog, Check, OtherRule, Partitioning, Table
from ormcore.relational.ddl.cursor import Cursor, Unreadable, parse_condition

_OPEN = ("MINVALUE", "MAXVALUE")
_DAY_ZERO = 365  # MySQL's TO_DAYS counts from the year 0, and Python from the year 1
_FUNCTION = re.compile(r"(?is)\s*(YEAR|TO_DAYS|UNIX_TIMESTAMP)\s*\(([^()]+)\)\s*")
_ZONED = re.compile(r"'(\d{4}-\d\d-\d\d[ T][\d:.]+(?:Z|[+-][\d:]+))'")


def partitions_of(catalog: Catalog, table: Table) -> Iterator[Table]:
    """The partitions of a table that are tables themselves, as in PostgreSQL, at any depth."""
    for part in table.partitioning.parts if table.partitioning else ():
        if found := catalog.partitions.get(part.name):
            yield found
            yield from partitions_of(catalog, found)


def without_partitions(catalog: Catalog, table: Table) -> Table:
    """A plain table whose rows the partitioned one takes too.

    The keys of each partition hold for all its rows. Their CHECKs may contradict each other.
    """
    plain = replace(table.copy(), partitioning=None)
    plain.other_rules = [rule for rule in table.other_rules if isinstance(rule.stated_by, Check)]
    for part in partitions_of(catalog, table):
        for key in part.keys:
            if not any(replace(own, name=key.name) == key for own in plain.keys):
                plain.constraints.append(replace(key, primary=False))
        for reference in part.foreign_keys:
            own = {(each.columns, each.target.key) for each in plain.foreign_keys}
            if (reference.columns, reference.target.key) not in own:
                plain.constraints.append(reference)
    bounds = partition_condition(table.partitioning, catalog.dialect) if table.partitioning else ""
    if bounds is None:
        plain.other_rules.append(OtherRule("each row must fall into a partition"))
    elif bounds:
        plain.constraints.append(Check(parse_condition(bounds, catalog.dialect)))
    return plain


def partition_condition(partitioning: Partitioning, dialect: Dialect) -> str | None:
    """SQL that holds only for rows which have a partition. It may be stricter than that.

    It is empty where every row has one, and None where no such condition was found.

    >>> from ormcore.relational.catalog import Partition
    >>> partition_condition(Partitioning("list", ("a",), [Partition("p", "IN (1, 2)")]), "mysql")
    'a IS NOT NULL AND (a IN (1, 2))'
    """
    parts, keys = partitioning.parts, partitioning.expressions
    if partitioning.method not in ("list", "range"):
        inner = {partition_condition(p.partitioning, dialect) for p in parts if p.partitioning}
        whole = dialect != "postgresql" or _has_every_remainder(partitioning)
        return _all(*sorted(filter(None, inner))) if whole and None not in inner else None
    found: list[tuple[str, str]] = []  # the condition of a part, and that of its own parts
    for part in parts:
        below = partition_condition(part.partitioning, dialect) if part.partitioning else ""
        with suppress(Unreadable, ValueError, OverflowError):
            if below is not None:
                found.append((_bound(keys, Cursor.over(part.bound, dialect)), below))
    if not any(below for _, below in found) and ("", "") in found:
        return ""
    found = [(own, below) for own, below in found if own or len(parts) == 1]
    if not found:
        return None
    # Alternatives are kept to those about one column, which is what a value constraint can say.
    alike = [own for own, below in found if below == found[0][1]][: 1 if keys[1:] else None]
    columns = [call[2] if (call := _FUNCTION.fullmatch(key)) else key for key in keys]
    present = [f"{column} IS NOT NULL" for column in columns]
    return _all(*present, " OR ".join(f"({own})" for own in alike if own), found[0][1])


def _all(*conditions: str) -> str:
    return " AND ".join(f"({c})" if " OR " in c else c for c in conditions if c)


def _has_every_remainder(partitioning: Partitioning) -> bool:
    """PostgreSQL lets no two hash partitions overlap, so it is enough to add up their shares."""
    moduli = (re.search(r"(?i)MODULUS\s+([1-9]\d*)", part.bound) for part in partitioning.parts)
    return abs(sum(1 / int(modulus[1]) for modulus in moduli if modulus) - 1) < 1e-9


def _bound(keys: tuple[str, ...], cursor: Cursor) -> str:
    """The condition of one partition; empty for one that takes every other row."""
    if cursor.take("DEFAULT"):
        return ""
    if cursor.take("IN"):
        if keys[1:]:
            return _all(*_compared(keys, "=", _values(cursor.group())))
        values = [value for value in _values(cursor) if value.upper() != "NULL"]
        if not values:
            raise Unreadable("it takes only NULL")
        if _FUNCTION.fullmatch(keys[0]):
            ranges = (_range(keys[0], value, str(int(value) + 1)) for value in values)
            return " OR ".join(f"({each})" for each in ranges)
        return f"{keys[0]} IN ({', '.join(values)})"
    if cursor.take("LESS THAN"):
        high = cursor.rest() if cursor.sees("MAXVALUE") else _values(cursor)[0]
        return _range(keys[0], "MINVALUE", high)
    cursor.expect("FROM")
    lows = _values(cursor)
    cursor.expect("TO")
    highs = _values(cursor)
    # Rows are ordered by the first key in which the bounds differ, and from its low value on by
    # the later keys.
    at = next((at for at, low in enumerate(lows) if low != highs[at]), len(lows) - 1)
    return _all(
        *_compared(keys[:at], "=", lows),
        _range(keys[at], lows[at], highs[at]),
        *_compared(keys[at + 1 :], ">=", lows[at + 1 :]),
    )


def _values(cursor: Cursor) -> list[str]:
    return [item.rest() for item in cursor.group().items()]


def _compared(keys: tuple[str, ...], operator: str, values: list[str]) -> Iterator[str]:
    for key, value in zip(keys, values, strict=False):
        if value.upper() not in _OPEN:
            yield f"{key} {operator} {value}"


def _range(key: str, low: str, high: str) -> str:
    if call := _FUNCTION.fullmatch(key):
        key = call[2]
        low, high = (v if v.upper() in _OPEN else _moment(call[1], v) for v in (low, high))
    low, high = _without_zones(low, high)
    return _all(*_compared((key,), ">=", [low]), *_compared((key,), "<", [high]))


def _moment(function: str, bound: str) -> str:
    """The first moment for which one of MySQL's functions reaches a bound."""
    if (call := _FUNCTION.fullmatch(bound)) and call[1].upper() == function.upper() != "YEAR":
        return call[2]
    match function.upper():
        case "YEAR":
            return f"'{date(int(bound), 1, 1)}'"
        case "TO_DAYS":
            return f"'{date.fromordinal(int(bound) - _DAY_ZERO)}'"
        case _:
            return f"'{datetime.fromtimestamp(int(bound), UTC)}'"


def _without_zones(low: str, high: str) -> tuple[str, str]:
    """Rows are read in the loader's time zone, so they keep a day from a bound that has its own."""
    start, end = (
        datetime.fromisoformat(found[1]).astimezone(UTC).replace(tzinfo=None) if found else None
        for found in map(_ZONED.fullmatch, (low, high))
    )
    day = timedelta(days=1)
    margin = timedelta() if start and end and end - start <= 2 * day else day
    return f"'{start + margin}'" if start else low, f"'{end - margin}'" if end else high
