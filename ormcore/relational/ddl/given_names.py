"""The names that an engine gives to constraints without one, by which a script may drop them."""

import re
from dataclasses import replace
from itertools import count

from ormcore.relational.catalog import (
    Catalog,
    Check,
    ForeignKey,
    Key,
    Name,
    Table,
    TableConstraint,
    columns_of,
)
from ormcore.relational.ddl.cursor import Cursor
from ormcore.relational.dialects import quoted_name

_LONGEST_NAME = 63
# SQL Server's names hold the start of the table's name, perhaps a column's, and a random number.
_SQL_SERVER_NAME = re.compile(r"(pk|uq|fk|ck)__.+?__(?:(.+?)__)?[0-9a-f]{8,16}")


def with_given_name(rule: TableConstraint, table: Table, catalog: Catalog) -> TableConstraint:
    """A constraint with the name by which it can be dropped, where that can be foreseen."""
    if rule.name or (isinstance(rule, Check) and rule.of_domain):
        return rule
    if catalog.dialect == "postgresql":
        middle, label = _postgresql_parts(rule, table)
        names = (postgresql_name(table, middle, f"{label}{n or ''}") for n in count())
        name = next(name for name in names if not _is_taken(name, table, catalog))
        return replace(rule, name=Name(name, name, quoted_name(name, "postgresql")))
    if catalog.dialect != "mysql":
        return rule
    if isinstance(rule, Check):
        taken = {name.lower() for check in table.checks for name in _names_of(check)}
        free = next(n for n in count(1) if f"constraint_{n}" not in taken)
        own = _numbered(table, "chk")
        return replace(rule, given_names=(own, rule.column or f"CONSTRAINT_{free}"))
    if isinstance(rule, ForeignKey):
        name = _numbered(table, "ibfk")
    else:
        is_computed = rule.expression.startswith("((") or not rule.columns
        stem = "primary" if rule.primary else "functional_index" if is_computed else rule.columns[0]
        taken = {key.name.key for key in table.keys if key.name} | {*table.index_names}
        names = (stem + f"_{number}" * (number > 1) for number in count(1))
        name = next(name for name in names if name not in taken)
    return replace(rule, name=Name(name.lower(), name, quoted_name(name, "mysql")))


def is_named(rule: TableConstraint, name: Name, dialect: str) -> bool:
    """Whether a name is a constraint's own, or fits the one that the engine gave it."""
    if rule.name or dialect != "sqlserver":
        return name.key in (n if rule.name else n.lower() for n in _names_of(rule))
    if not (given := _SQL_SERVER_NAME.fullmatch(name.key)):
        return False
    if isinstance(rule, Key):
        return given[1] == ("pk" if rule.primary else "uq")
    fits = not given[2] or any(column.startswith(given[2]) for column in columns_of(rule)[:1])
    return fits and given[1] == ("ck" if isinstance(rule, Check) else "fk")


def follow_rename(table: Table, old: Name) -> None:
    """MySQL renames the constraints that it named after a table along with the table."""

    def renamed(name: str) -> str:
        stem = rf"(?i)\A{re.escape(old.text)}(?=_(?:chk|ibfk)_\d+\Z)"
        return re.sub(stem, lambda _: table.name.text, name)

    for at, rule in enumerate(table.constraints):
        if rule.name and not isinstance(rule, Key):
            if (name := renamed(rule.name.text)) != rule.name.text:
                spelt = Name(name.lower(), name, quoted_name(name, "mysql"))
                table.constraints[at] = replace(rule, name=spelt)
        elif isinstance(rule, Check):
            table.constraints[at] = replace(rule, given_names=tuple(map(renamed, rule.given_names)))


def postgresql_name(table: Table, middle: str, label: str) -> str:
    """A table's name, some columns and a label, of which the first two are cut to fit."""
    first = table.name.key[-len(table.name.text) :]
    while len("_".join(filter(None, (first, middle, label))).encode()) > _LONGEST_NAME:
        first, middle = (first[:-1], middle) if len(first) > len(middle) else (first, middle[:-1])
    return "_".join(filter(None, (first, middle, label)))


def _names_of(rule: TableConstraint) -> tuple[str, ...]:
    return (rule.name.key,) if rule.name else rule.given_names if isinstance(rule, Check) else ()


def _numbered(table: Table, label: str) -> str:
    """MySQL counts on from the highest number in use."""
    stem = f"{table.name.text}_{label}_"
    names = (
        name.lower() for rule in table.constraints + table.disabled for name in _names_of(rule)
    )
    ends = (name.removeprefix(stem.lower()) for name in names)
    return (
        f"{stem}{max((int(end) for end in ends if re.fullmatch('[0-9]{1,9}', end)), default=0) + 1}"
    )


def _is_taken(name: str, table: Table, catalog: Catalog) -> bool:
    """PostgreSQL avoids the names of the whole schema, which a renamed table still holds."""
    if name not in catalog.used_names:
        return False
    schema = table.name.key.rpartition(".")[0]
    others = (t for key, t in catalog.tables.items() if key != table.name.key)
    beside = [table, *(t for t in others if t.name.key.rpartition(".")[0] == schema)]
    return any(name in _names_of(rule) for other in beside for rule in other.constraints)


def _postgresql_parts(rule: TableConstraint, table: Table) -> tuple[str, str]:
    if isinstance(rule, Check):
        columns = rule.condition.columns
        return columns[0] if len(columns) == 1 else "", "check"
    if isinstance(rule, ForeignKey):
        return "_".join(rule.columns), "fkey"
    if rule.primary:
        return "", "pkey"
    parts = list(rule.part_names or rule.columns)
    if included := re.search(r"(?i)INCLUDE\s*(\(.*?\))", rule.options):
        parts += Cursor.over(included[1], "postgresql").names()
    distinct = (f"{part}{parts[:at].count(part) or ''}" for at, part in enumerate(parts))
    is_exclusion = rule.expression.upper().startswith("EXCLUDE")
    return "_".join(distinct), "excl" if is_exclusion else "idx" if rule.index else "key"
