"""Tries rows against the CHECKs that the model has no form for, and mends those that fail."""

import re
from collections.abc import Collection, Iterator
from contextlib import suppress
from datetime import date
from fractions import Fraction
from itertools import combinations, islice, product

from sqlglot import exp

from ormcore.formats.sql.testdata.evaluation import (
    NOW,
    Moment,
    Value,
    evaluate,
    truth,
    value_of,
)
from ormcore.formats.sql.testdata.rows import TableRow
from ormcore.relational.catalog import Check
from ormcore.relational.data_types import data_type_for
from ormcore.relational.expressions import Unsupported
from ormcore.relational.literals import plain_value
from ormcore.relational.mapping import Mapping, TableModel
from ormcore.relational.modelling.boxes import columns_in, conjuncts
from ormcore.values.domains.data_types import canonical, span_of
from ormcore.values.notation.dates import DAY

_MOST_TRIES = 3000  # for one row and one condition
_MOST_CHANGES = 3
_YEAR = 365 * DAY
# Rows must pass on whichever day they are loaded, and the output must not depend on today's.
_TODAYS = [Moment(date(year, 1, 1).toordinal() * DAY) for year in (2020, 2100)]


class TableChecks:
    """The CHECKs of one table."""

    def __init__(self, mapping: Mapping, model: TableModel) -> None:
        self.model, self.table = model, model.table
        dialect = mapping.catalog.dialect
        self.types = {key: data_type_for(c.type, dialect) for key, c in self.table.columns.items()}
        trees = (check.condition.tree for check in self.table.checks)
        self.parts = [part for tree in trees if tree for part in conjuncts(tree)]

    def passes(self, condition: exp.Expr, row: TableRow) -> bool | None:
        """Whether the database lets a row through a condition; None if that cannot be told."""
        try:
            values = self._values(condition, row)
            return all(truth(condition, values | {NOW: now}) is not False for now in _TODAYS)
        except Unsupported:
            return None

    def verdict(self, check: Check, rows: list[TableRow]) -> bool | None:
        """Whether all rows pass a CHECK; None if that cannot be told."""
        parts = conjuncts(check.condition.tree) if check.condition.tree else []
        found = {self.passes(part, row) for part in parts for row in rows}
        return False if False in found else None if None in found or not parts else True

    def _values(self, condition: exp.Expr, row: TableRow) -> dict[str, Value]:
        used = [name for name in columns_in(condition) if name in self.types]
        if any(name not in row for name in used):  # it is computed
            raise Unsupported
        return {n: None if (v := row[n]) is None else value_of(v, self.types[n]) for n in used}

    def mend(self, rows: list[TableRow], free: Collection[str]) -> None:
        """Changes some free columns of the rows that fail, as few as will do."""
        for row, part in product(rows, self.parts):
            if self.passes(part, row) is False:
                tries = islice(self._changes(part, row, rows, free), _MOST_TRIES)
                row.update(next((c for c in tries if self._fits(part, row, c, rows)), {}))

    def _changes(
        self, part: exp.Expr, row: TableRow, rows: list[TableRow], free: Collection[str]
    ) -> Iterator[TableRow]:
        options = {n: self._options(part, n, row, rows) for n in columns_in(part) if n in free}
        for size in range(1, _MOST_CHANGES + 1):
            changes = (
                dict(zip(names, values, strict=True))
                for names in combinations(options, size)
                for values in product(*(options[name] for name in names))
            )
            # A NULL passes most conditions, and shows the least.
            yield from sorted(islice(changes, _MOST_TRIES), key=lambda c: None in c.values())

    def _fits(self, part: exp.Expr, row: TableRow, change: TableRow, rows: list[TableRow]) -> bool:
        changed = row | change
        if not self.passes(part, changed):
            return False
        if any(self.passes(p, changed) is False and self.passes(p, row) for p in self.parts):
            return False
        for key in (key for key in self.table.keys if set(key.columns) & set(change)):
            own = [changed.get(name) for name in key.columns]
            others = (
                [other.get(name) for name in key.columns] for other in rows if other is not row
            )
            if (key.nulls_equal or None not in own) and own in others:
                return False
        return True

    def _options(
        self, part: exp.Expr, name: str, row: TableRow, rows: list[TableRow]
    ) -> list[str | None]:
        """Values that a column might take instead: from the table, and from the condition."""
        data_type, stated = self.types[name], self.table.columns[name].type
        found = [value for other in rows if (value := other[name]) is not None]
        if stated.name == "enum":
            found = list(stated.arguments)
        elif data_type.kind == "boolean":
            found = ["true", "false"]
        elif not any(name in key.columns for key in self.table.foreign_keys):
            found = [*self._suggested(part, name, row, rows.index(row)), *found]
        valid = (plain_value(v, data_type) for v in found if canonical(data_type, v) is not None)
        return [*dict.fromkeys(valid), *[None] * self.table.is_nullable(name)]

    def _suggested(self, part: exp.Expr, name: str, row: TableRow, number: int) -> Iterator[str]:
        values: list[Value] = []
        for node, now in product(part.walk(), _TODAYS):
            with suppress(Unsupported):
                values.append(evaluate(node, self._values(node, row) | {NOW: now}))
        values = list(dict.fromkeys(values))
        texts = [value for value in values if isinstance(value, str)]
        points = [v for v in values if isinstance(v, int | Fraction) and not isinstance(v, bool)]
        if span := span_of(self.types[name]):
            points = [at for at in points if isinstance(at, Moment) == (span.line == "moment")]
            points = [at for at in points if span.line != "moment" or _YEAR < at < 9998 * _YEAR]
            step = span.step or 1
            if span.line == "number":  # what would close the gap between two sides of an equation
                own = Fraction(row[name] or 0)
                points += [own + a - b for a, b in product(points[:5], repeat=2)]
            near = [at + n * step for n in (0, 1, -1, number + 2, -number - 2) for at in points]
            return iter([*(span.spell(at) for at in near if span.covers(at)), *texts])
        return _spellings(row[name] or "a", texts, [int(n) for n in points if 0 < n < 300], number)


def _spellings(value: str, texts: list[str], lengths: list[int], number: int) -> Iterator[str]:
    """A text in other cases, lengths and shapes, as conditions on texts tend to ask."""
    bare = re.sub(r"[^A-Za-z0-9]", "", value) or "a"
    lengths += [int(n) for text in texts for n in re.findall(r"\{(\d{1,2})", text)]
    letter = chr(ord("a") + number % 26)
    shapes = [value, bare, f"{number + 1}0", re.sub(r"\W+", "-", value), f"{bare}@example.com"]
    shapes += [
        text.replace("%", bare, 1).replace("%", "a").replace("_", letter)
        for text in texts
        if "%" in text or "__" in text
    ]
    for length in (size + more for size in lengths for more in (0, 1)):
        shapes += [bare.ljust(length, letter)[:length], letter.rjust(length, "a")]
        shapes.append(str(number + 1).rjust(length, "1"))
    yield from (form(shape) for shape in shapes for form in (str, str.lower, str.upper))
    yield from (text for text in texts if not set(text) & set("%^$["))
