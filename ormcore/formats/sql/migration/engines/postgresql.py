"""A migration for PostgreSQL. One DO block takes effect whole or not at all, in any client."""

import re
from collections.abc import Iterable, Iterator
from functools import partial

from ormcore.formats.sql.migration.plan import UNCHANGED, Plan
from ormcore.relational.catalog import Check, Key, Name, Table
from ormcore.relational.dialects import comment, quoted_name, quoted_text
from ormcore.relational.rules.alterations import (
    Add,
    AddLabels,
    Alteration,
    Drop,
    DropNotNull,
    SetNotNull,
    path_of,
)

_text = partial(quoted_text, dialect="postgresql")
_PROBE = "ormgrid_probe"
_SHORT_WAIT = "SET LOCAL lock_timeout = '5s';"


def in_any_session(queries: str, changes: list[str]) -> tuple[list[str], list[str]]:
    """The lines before the queries, and the changes, however the client reads a text."""
    text = "".join([queries, *changes])
    settings = [("client_encoding", "'UTF8'")] * (not text.isascii())
    settings += [("standard_conforming_strings", "on")] * ("\\" in text)
    return (
        [f"SET {name} = {value};" for name, value in settings],
        [*changes, *(f"RESET {name};" for name, _ in settings)],
    )


def why_not_online(plan: Plan) -> str:
    """What keeps a migration from having an online form; empty if it has one."""
    for add in plan.additions:
        if add.table.partitioning and not isinstance(add.rule, Check):
            return (
                f"PostgreSQL cannot add a key or a foreign key to {add.table.name.text} without "
                "locking it, since it is partitioned."
            )
    return ""


def atomic(plan: Plan) -> list[str]:
    return _block([*_guards(plan), *_steps(plan, False)])


def online(plan: Plan) -> list[str]:
    """No step scans a table while it holds a lock that keeps writers out."""
    keys = [(add, add.rule) for add in plan.additions if isinstance(add.rule, Key)]
    lines = _block([*_guards(plan), "SET ormgrid.checked = yes;"])
    lines += [
        comment("A client that goes on after that error can change nothing."),
        "SELECT WHERE CASE current_setting('ormgrid.checked', true) WHEN 'yes' THEN false",
        "  ELSE set_config('default_transaction_read_only', 'on', false) IS NULL END;",
        "RESET ormgrid.checked;",
        "",
    ]
    if keys:
        lines.append(comment("An index that an earlier run left unfinished is built again."))
        unfinished = (
            _if(f"EXISTS ({_index(add)} AND NOT indisvalid)", f"DROP INDEX {_beside(add)};")
            for add, _ in keys
        )
        lines += _block([_SHORT_WAIT, *(line for test in unfinished for line in test)])
        lines += [*(add.index(key, "CONCURRENTLY IF NOT EXISTS") for add, key in keys), ""]
    lines += _block([_SHORT_WAIT, *_steps(plan, True)])
    for change in plan.alterations:
        add = change.check if isinstance(change, SetNotNull) else change
        if isinstance(add, Add) and not isinstance(add.rule, Key):
            lines += ["", _alter(add.table, f"VALIDATE CONSTRAINT {add.name.sql}")]
        if isinstance(change, SetNotNull):
            is_valid = f"EXISTS ({_constraint(change.table, change.check.name)} AND convalidated)"
            dropped = _alter(change.table, f"DROP CONSTRAINT {change.check.name.sql}")
            lines += _block([_SHORT_WAIT, *_if(is_valid, _set_not_null(change), dropped)])
    return [*lines, "", "RESET default_transaction_read_only;"]


def _block(lines: list[str]) -> list[str]:
    text, tag = "\n".join(lines), "$ormgrid$"
    code = "\n".join(line for line in lines if not line.startswith("--"))
    while tag in text:
        tag = tag[:-1] + "_$"
    # A column may be named like PL/pgSQL's own variable.
    start = ["#variable_conflict use_column"] * bool(re.search(r"\b[Ff]ound\b", code))
    start += ["DECLARE ormgrid_drop text;"] * ("FOR ormgrid_drop" in text)
    body = (f"  {line}" if line else "" for line in lines[lines[0] == "" :])
    return [f"DO {tag}", *start, "BEGIN", *body, f"END {tag};"]


def _if(test: str, *statements: str) -> list[str]:
    return [f"IF {test} THEN", *(f"  {statement}" for statement in statements), "END IF;"]


def _raise(message: str) -> str:
    return f"RAISE {_text(message.replace('%', '%%'))};"


def _guards(plan: Plan) -> Iterator[str]:
    for query, message in plan.guards():
        yield from _if(f"EXISTS ({query})", _raise(message))
    for drop in (change for change in plan.alterations if isinstance(change, Drop)):
        table, key = drop.table, drop.rule
        if isinstance(key, Key) and key.columns != table.primary_key and _is_plain(key):
            yield from _identity_guard(table, key)


def _identity_guard(table: Table, key: Key) -> list[str]:
    """Without its replica identity, a published table takes no UPDATE."""
    found = f"SELECT FROM pg_index WHERE indrelid = {_oid(table)}"
    test = f"EXISTS ({found} AND (indisprimary OR indisreplident)\n      AND {_has_columns(key)})"
    named = f"{table.name.text} ({', '.join(key.columns)})"
    return _if(test, _raise(f"{UNCHANGED} {named} is the primary key or the replica identity."))


def _steps(plan: Plan, is_online: bool) -> Iterator[str]:
    for step in plan.steps:
        yield from ("", comment(step.heading))
        for change in step.alterations:
            yield from _statements(change, plan, is_online)


def _statements(change: Alteration, plan: Plan, is_online: bool) -> Iterable[str]:
    match change:
        case Add():
            return _add(change, is_online)
        case SetNotNull():
            return _add(change.check, True) if is_online else [_set_not_null(change)]
        case DropNotNull():
            return [_alter(change.table, f"ALTER COLUMN {change.column.name.sql} DROP NOT NULL")]
        case AddLabels():
            enum = change.column.type.declared
            assert enum
            add = f"ALTER TYPE {enum.sql} ADD VALUE IF NOT EXISTS"
            return [f"{add} {_text(label)};" for label in change.labels]
        case Drop(rule=Key() as key):
            return _drop_key(change.table, key, plan)
        case Drop():
            assert isinstance(change.rule, Check)
            return _drop_check(change.table, change.rule)


def _alter(table: Table, action: str) -> str:
    return f"ALTER TABLE {table.name.sql} {action};"


def _set_not_null(change: SetNotNull) -> str:
    return _alter(change.table, f"ALTER COLUMN {change.column.name.sql} SET NOT NULL")


def _oid(table: Table) -> str:
    return f"{_text(table.name.sql)}::regclass"


def _constraint(table: Table, name: Name) -> str:
    named = f"conrelid = {_oid(table)} AND conname = {_text(name.key)}"
    return f"SELECT FROM pg_constraint WHERE {named}"


def _beside(add: Add) -> str:
    """The name of an index, which is in the schema of its table."""
    return ".".join(part.sql for part in [*path_of(add.table, "postgresql")[:-1], add.name])


def _index(add: Add) -> str:
    """A table that was renamed and replaced keeps the names of its indexes."""
    named = f"indexrelid = to_regclass({_text(_beside(add))})"
    return f"SELECT FROM pg_index WHERE indrelid = {_oid(add.table)} AND {named}"


def _add(add: Add, is_online: bool) -> list[str]:
    if not isinstance(add.rule, Key):
        absent = f"NOT EXISTS ({_constraint(add.table, add.name)})"
        return _if(absent, _alter(add.table, add.clause + " NOT VALID" * is_online))
    absent = f"NOT EXISTS ({_index(add)} AND indisvalid)"
    if is_online:
        return _if(absent, _raise(f"The index {add.name.text} was not built, so the rest waits."))
    is_index = add.rule.where or add.rule.expression
    return _if(absent, add.index(add.rule) if is_index else _alter(add.table, add.clause))


def _drop_found(
    table: Table, name: Name | None, condition: str | None, query: list[str]
) -> list[str]:
    """Runs the statements that a query gives. It may compare a condition with the probe's.

    The label is the name as it was read, by which the reader follows the drop.
    """
    label = f"<<{quoted_name(name.key, 'postgresql')}>> " if name else ""
    loop = [f"{label}FOR ormgrid_drop IN", *(f"  {line}" for line in query)]
    loop.append("LOOP EXECUTE ormgrid_drop; END LOOP;")
    if condition is None:
        return loop
    return [
        comment("It is found by its condition, for which a probe gives PostgreSQL's own spelling."),
        _alter(table, f"ADD CONSTRAINT {_PROBE} CHECK ({condition}) NOT VALID"),
        *loop,
        _alter(table, f"DROP CONSTRAINT {_PROBE}"),
    ]


def _spellings(table: Table, condition: str) -> str:
    """A dump has the spelling already, and PostgreSQL may spell that otherwise again."""
    probe = f"conrelid = {_oid(table)} AND conname = '{_PROBE}'"
    spelt = f"SELECT pg_get_expr(conbin, conrelid) FROM pg_constraint WHERE {probe}"
    return f"({_text(condition)}, ({spelt}))"


def _drop_clause(table: Table) -> str:
    return f"{_text(f'ALTER TABLE {table.name.sql} DROP CONSTRAINT ')} || quote_ident(conname)"


def _drop_check(table: Table, check: Check) -> list[str]:
    query = [
        f"SELECT {_drop_clause(table)} FROM pg_constraint",
        f"WHERE conrelid = {_oid(table)} AND conname <> '{_PROBE}'"
        " AND pg_get_expr(conbin, conrelid)",
        f"  IN {_spellings(table, check.condition.sql)}",
    ]
    lines = _drop_found(table, check.name, check.condition.sql, query)
    if check.name:
        message = f"{UNCHANGED} {check.name.text} is not the CHECK that was read."
        lines += _if(f"NOT FOUND AND EXISTS ({_constraint(table, check.name)})", _raise(message))
    return lines


def _is_plain(key: Key) -> bool:
    return not (key.where or key.expression)


def _has_columns(key: Key) -> str:
    """The test that a row of pg_index is on just the columns of a key."""
    names = ", ".join(f"quote_ident({_text(column)})" for column in key.columns)
    parts = "SELECT pg_get_indexdef(indexrelid, n, true) FROM generate_series(1, indnkeyatts) AS n"
    return f"ARRAY({parts}) = ARRAY[{names}]"


def _drop_key(table: Table, key: Key, plan: Plan) -> list[str]:
    """A key is found by its columns. An index may be on expressions, and is found by name too."""
    found = [] if key.expression else [f"indisunique AND {_has_columns(key)}"]
    where = key.where.sql if key.where and found else None
    if found and where:
        found.append(f"  AND pg_get_expr(indpred, indrelid) IN {_spellings(table, where)}")
    elif found:
        found[0] = f"indpred IS NULL AND {found[0]}"
    if key.name and (key.index or key.expression):
        listed = ", ".join(map(_text, key.columns)) or "''"
        found += [
            f"{'OR ' * bool(found)}relname = {_text(key.name.key)} AND NOT EXISTS (",
            "  SELECT FROM pg_attribute WHERE attrelid = indrelid",
            f"    AND attnum = ANY (indkey[0:indnkeyatts - 1]) AND attname NOT IN ({listed}))",
        ]
    own = [
        f" AND relname <> {_text(add.name.key)}"
        for add in plan.additions
        if add.table is table and isinstance(add.rule, Key) and add.rule.columns == key.columns
    ]
    query = [
        f"SELECT coalesce({_drop_clause(table)}, 'DROP INDEX ' || indexrelid::regclass)",
        "FROM pg_index JOIN pg_class ON pg_class.oid = indexrelid",
        "  LEFT JOIN pg_constraint ON conindid = indexrelid AND contype <> 'f'",
        f"WHERE indrelid = {_oid(table)} AND (indisunique OR indisexclusion){''.join(own)} AND (",
        *(f"  {line}" for line in found or ["false"]),
        ")",
    ]
    return _drop_found(table, key.name, where, query)
