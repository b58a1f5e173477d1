"""The declarative form of a rule, read off the query for the rows that break it."""

import re

from ormcore.formats.sql.catalog import Condition, ForeignKey
from ormcore.formats.sql.migration.alterations import Alteration, Alterations, NotDeclarable
from ormcore.formats.sql.migration.logic import Junction, Test, all_of, any_of, comparison, is_set
from ormcore.formats.sql.migration.selects import Select
from ormcore.formats.sql.migration.violations import Violation

_NO_FORM = "no constraint in SQL says this"


def declare(violation: Violation, alterations: Alterations) -> list[Alteration]:
    """The alterations after which the query can find no row. Raises `NotDeclarable`."""
    select = violation.select
    if violation.missing_from and (key := _as_foreign_key(select, violation.missing_from)):
        return alterations.add_foreign_key(*key)
    if (model := select.only_table) is None:
        raise NotDeclarable(_NO_FORM)
    table = model.table.name.key
    if violation.unique:
        keyed = [is_set(cell) for cell in violation.unique]
        where = [part for part in _parts(select.condition, True) if part not in keyed]
        columns = tuple(select.columns[cell][1] for cell in violation.unique)
        applies = _condition(all_of(where), select) if where else None
        return alterations.add_unique(table, columns, applies)
    if not violation.per_row:
        raise NotDeclarable(_NO_FORM)
    required = select.condition.negated()
    nullable: dict[Test, str] = {is_set(cell): name for cell, (_, name) in select.columns.items()}
    if (needed := _parts(required, True)) and all(part in nullable for part in needed):
        return [s for part in needed for s in alterations.set_not_null(table, nullable[part])]
    check = _condition(_without_null_tests(required, select), select)
    return alterations.add_check(table, check.sql, check.columns)


def _condition(test: Test, select: Select) -> Condition:
    used = (name for cell, (_, name) in select.columns.items() if _mentions(test, cell))
    return Condition(select.finished(test.sql), None, tuple(dict.fromkeys(used)))


def _parts(test: Test, is_all: bool) -> tuple[Test, ...]:
    return test.parts if isinstance(test, Junction) and test.is_all == is_all else (test,)


def _mentions(test: Test, cell: str) -> bool:
    return bool(re.search(re.escape(cell) + r"(?![\w$])", test.sql))


def _without_null_tests(required: Test, select: Select) -> Test:
    """A CHECK passes where a comparison is unknown, so it need not say `x IS NULL OR x > 0`."""
    options = _parts(required, False)
    compared = [o for o in options if " IS " not in o.sql and not isinstance(o, Junction)]
    needless = [
        is_set(c).negated() for c in select.columns if any(_mentions(o, c) for o in compared)
    ]
    return any_of(option for option in options if option not in needless)


def _as_foreign_key(outer: Select, inner: Select) -> tuple[str, ForeignKey] | None:
    """The table and the foreign key, where some columns must be found in a key of another table."""
    if len(outer.rows) != 1 or len(inner.rows) != 1:
        return None
    (row,), (found,) = outer.rows, inner.rows
    tests = set(_parts(inner.condition, True))
    pairs = {
        theirs: (ours, own_cell, cell)
        for theirs, cell in found.cells
        for ours, own_cell in row.cells
        if tests & {comparison(cell, "=", own_cell), comparison(own_cell, "=", cell)}
    }
    if row.model is None or found.model is None:
        return None
    tests -= {is_set(cell) for _, _, cell in pairs.values()}
    asked = set(outer.tests[:-1]) - {is_set(own_cell) for _, own_cell, _ in pairs.values()}
    keys = (k.columns for k in found.model.table.keys if not k.where and not k.expression)
    key = next((columns for columns in keys if set(columns) == set(pairs)), None)
    if key is None or asked or len(tests) != len(pairs):
        return None
    columns = tuple(pairs[name][0] for name in key)
    return row.model.table.name.key, ForeignKey(columns, found.model.table.name, key)
