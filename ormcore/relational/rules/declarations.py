"""The declarative form of a rule, read off the query for the rows that break it."""

import re
from contextlib import suppress
from dataclasses import dataclass
from typing import Literal

from ormcore.document import Dialect
from ormcore.enforcement import why_unenforceable
from ormcore.relational.catalog import Expression, ForeignKey, Key, Table
from ormcore.relational.ddl.readback import is_own
from ormcore.relational.mapping import Mapping
from ormcore.relational.rules.alterations import (
    Add,
    Alteration,
    Alterations,
    NotDeclarable,
    SetNotNull,
)
from ormcore.relational.rules.selects import NotStored, Select, comparison, is_set, parts_of, sql_of
from ormcore.relational.rules.violations import Violation, Violations
from ormcore.schema.constraints import Condition, Constraint
from ormcore.schema.constraints.conditions import Junction, all_of, any_of, negation
from ormcore.schema.model import Schema

NO_FORM = "no constraint in SQL says this"


@dataclass(frozen=True)
class Declaration:
    """A constraint that a table could get, with its names spelt as in the source."""

    kind: Literal["not null", "unique", "foreign key", "check"]
    table: str
    columns: tuple[str, ...]
    statement: str  # what adds it; empty where only a migration can
    target: str | None = None  # the table that a foreign key refers to
    where: str | None = None  # the filter of a key, or the condition of a CHECK


def declarations(schema: Schema, mapping: Mapping, rule: Constraint) -> list[Declaration]:
    """What would make the tables enforce a rule of a schema; nothing if SQL cannot say it all."""
    if not why_unenforceable(schema, rule):
        alterations, dialect = Alterations(mapping.catalog), mapping.catalog.dialect
        with suppress(NotDeclarable, NotStored):
            violations = Violations(schema, mapping).of(rule)
            found = (each for violation in violations for each in declare(violation, alterations))
            return [described(each, dialect) for each in found]
    return []


def described(alteration: Alteration, dialect: Dialect) -> Declaration:
    """An alteration that adds a constraint, as one statement that checks nothing first."""
    add = alteration.check if isinstance(alteration, SetNotNull) else alteration
    assert isinstance(add, Add)
    table, rule = add.table, add.rule
    start = f"ALTER TABLE {table.name.sql}"
    statement = f"{start} {add.clause};"
    if isinstance(rule, Key):
        if rule.where and dialect == "mysql":
            marker = f"(CASE WHEN {rule.where.sql} THEN 1 END)"
            statement = f"{start} {add.clause[:-1]}, {marker});  -- not in MariaDB"
        elif rule.where or rule.expression or dialect == "sqlite":
            statement = add.index(rule)
        where = rule.where.sql if rule.where else None
        return Declaration("unique", *_spelt(table, rule.columns), statement, where=where)
    if isinstance(rule, ForeignKey):
        statement *= dialect != "sqlite"
        return Declaration("foreign key", *_spelt(table, rule.columns), statement, rule.target.text)
    newer = "  -- SQLite 3.53 and later" * (dialect == "sqlite")
    names = _spelt(table, rule.condition.columns)
    if not is_own(rule, "not_null"):
        return Declaration("check", *names, statement + newer, where=rule.condition.sql)
    if dialect in ("postgresql", "sqlite"):
        statement = (
            f"{start} ALTER COLUMN {table.column_list(rule.condition.columns)} SET NOT NULL;"
        )
    elif isinstance(alteration, SetNotNull):  # only the live catalogue has what MODIFY needs
        statement = ""
    return Declaration("not null", *names, statement + newer)


def _spelt(table: Table, columns: tuple[str, ...]) -> tuple[str, tuple[str, ...]]:
    return table.name.text, tuple(table.columns[name].name.text for name in columns)


def declare(violation: Violation, alterations: Alterations) -> list[Alteration]:
    """The alterations after which the query can find no row. Raises `NotDeclarable`."""
    select = violation.select
    if violation.missing_from and (key := _as_foreign_key(select, violation.missing_from)):
        return alterations.add_foreign_key(*key)
    if (model := select.only_table) is None or select.mapping.is_embedded(model):
        raise NotDeclarable(NO_FORM)
    table = model.table.name.key
    if violation.unique:
        keyed = [is_set(cell) for cell in violation.unique]
        where = [part for part in parts_of(select.condition, "all") if part not in keyed]
        columns = tuple(select.columns[cell][1] for cell in violation.unique)
        applies = _condition(all_of(where), select) if where else None
        folded = [select.columns[cell][1] for cell in violation.folded]
        return alterations.add_unique(table, columns, applies, folded)
    if not violation.per_row:
        raise NotDeclarable(NO_FORM)
    required = negation(select.condition)
    nullable: dict[Condition, str] = {
        is_set(cell): name for cell, (_, name) in select.columns.items()
    }
    if (needed := parts_of(required, "all")) and all(part in nullable for part in needed):
        return [s for part in needed for s in alterations.set_not_null(table, nullable[part])]
    check = _condition(_without_null_tests(required, select), select)
    return alterations.add_check(table, check.sql, check.columns)


def _condition(test: Condition, select: Select) -> Expression:
    used = (name for cell, (_, name) in select.columns.items() if _mentions(test, cell))
    return Expression(select.finished(sql_of(test)), None, tuple(dict.fromkeys(used)))


def _mentions(test: Condition, cell: str) -> bool:
    return bool(re.search(re.escape(cell) + r"(?![\w$])", sql_of(test)))


def _without_null_tests(required: Condition, select: Select) -> Condition:
    """A CHECK passes where a comparison is unknown, so it need not say `x IS NULL OR x > 0`."""
    options = parts_of(required, "any")
    compared = [o for o in options if " IS " not in sql_of(o) and not isinstance(o, Junction)]
    needless = [
        negation(is_set(c)) for c in select.columns if any(_mentions(o, c) for o in compared)
    ]
    return any_of(option for option in options if option not in needless)


def _as_foreign_key(outer: Select, inner: Select) -> tuple[str, ForeignKey] | None:
    """The table and the foreign key, where some columns must be found in a key of another table."""
    if len(outer.rows) != 1 or len(inner.rows) != 1:
        return None
    (row,), (found,) = outer.rows, inner.rows
    tests = set(parts_of(inner.condition, "all"))
    pairs = {
        theirs: (ours, own_cell, cell)
        for theirs, cell in found.cells
        for ours, own_cell in row.cells
        if tests & {comparison(cell, "=", own_cell), comparison(own_cell, "=", cell)}
    }
    if row.model is None or found.model is None or outer.mapping.is_embedded(row.model):
        return None
    tests -= {is_set(cell) for _, _, cell in pairs.values()}
    asked = set(outer.tests[:-1]) - {is_set(own_cell) for _, own_cell, _ in pairs.values()}
    keys = (k.columns for k in found.model.table.keys if not k.where and not k.expression)
    key = next((columns for columns in keys if set(columns) == set(pairs)), None)
    if key is None or asked or len(tests) != len(pairs):
        return None
    columns = tuple(pairs[name][0] for name in key)
    return row.model.table.name.key, ForeignKey(columns, found.model.table.name, key)
