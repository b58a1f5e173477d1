"""A migration for SQLite 3.40 and later, where indexes and triggers carry the new rules.

SQLite has no IF, and its only conditional rollback would undo a runner's work too. So the checks
come first, and if one fails the connection is read-only until the script ends.
"""

import re
from collections.abc import Iterator
from functools import partial

from ormcore.formats.sql.migration.plan import UNCHANGED, Plan
from ormcore.relational.catalog import Check, ForeignKey, Key, Table, columns_of
from ormcore.relational.dialects import comment, quoted_text
from ormcore.relational.rules.alterations import Add, Drop, path_of, plain_name

_text = partial(quoted_text, dialect="sqlite")
_OUTCOME = "(SELECT ifnull(max(outcome), 'checks_failed') FROM ormgrid_checks)"


def changes(plan: Plan) -> list[str]:
    statements = []
    for step in plan.steps:
        statements += ["", comment(step.heading)]
        for change in step.alterations:
            if isinstance(change, Add):
                statements += _add(change, step.heading.removeprefix("As before: "))
            elif isinstance(change, Drop):
                statements += _drop(change)
    return [
        "DROP TABLE IF EXISTS temp.ormgrid_checks;",
        "CREATE TEMP TABLE ormgrid_checks (outcome);",
        "CREATE TEMP TRIGGER ormgrid_checks AFTER INSERT ON ormgrid_checks BEGIN",
        *(f"  {line}" for line in _guards(plan)),
        "  UPDATE ormgrid_checks SET outcome = 'checks_passed';",
        "END;",
        "INSERT INTO ormgrid_checks VALUES (NULL);",
        "",
        comment("A client that goes on after that error finds the database read-only."),
        f"ATTACH ':memory:' AS {_OUTCOME};",
        "PRAGMA query_only = ON;",
        "PRAGMA checks_passed.query_only = OFF;",
        f"DETACH {_OUTCOME};",
        "SAVEPOINT ormgrid;",
        *statements,
        "",
        "RELEASE ormgrid;",
        "PRAGMA query_only = OFF;",
        "DROP TABLE temp.ormgrid_checks;",
    ]


def _stop(query: str, message: str) -> list[str]:
    return [f"SELECT RAISE(ABORT, {_text(message)})", f"  WHERE EXISTS ({query});"]


def _guards(plan: Plan) -> Iterator[str]:
    for query, message in plan.guards():
        yield from _stop(query, message)
    for add in plan.additions:
        yield from _table_guards(add)
    drops = [change for change in plan.alterations if isinstance(change, Drop)]
    for drop in drops:
        if isinstance(drop.rule, Key):
            yield from _index_guards(drop.table, drop.rule, plan)


def _table_guards(add: Add) -> Iterator[str]:
    """A trigger is not checked when it is made, and IF NOT EXISTS goes by the name alone."""
    table = add.table
    # SQLite takes a quoted column that has gone for a text, unless its table is named.
    names = [table.columns[name].name.sql for name in columns_of(add.rule)]
    names += _row_key(table) if isinstance(add.rule, Check) else []
    yield f"SELECT {', '.join(f't.{name}' for name in names)} FROM {table.name.sql} AS t LIMIT 0;"
    for owner, suffixes in (
        (table, ("", "_insert", "_update")),
        (add.target, ("_parent_delete", "_parent_update")),
    ):
        if owner:
            own = _text(owner.name.text)
            ours = ", ".join(_text(add.name.key + suffix) for suffix in suffixes)
            yield from _stop(
                f"SELECT 1 FROM sqlite_master WHERE iif(tbl_name = {own} COLLATE NOCASE,"
                f"\n      type = 'view' OR sql LIKE 'CREATE VIRTUAL%', name IN ({ours}))",
                f"{UNCHANGED} {owner.name.text} is not the table that was read.",
            )


def _index_guards(table: Table, key: Key, plan: Plan) -> Iterator[str]:
    """DROP INDEX takes only a name, which must still be that of the key, and its only one."""
    assert key.name
    name, owner = key.name.text, _text(table.name.text)
    columns = [table.columns[column].name.text for column in key.columns]
    yield from _stop(
        f"SELECT 1 FROM sqlite_master AS m, pragma_index_info(m.name) AS i"
        f" WHERE m.name = {_text(name)} COLLATE NOCASE"
        f"\n      AND (tbl_name <> {owner} COLLATE NOCASE OR sql NOT LIKE 'CREATE UNIQUE%'"
        f" OR i.name COLLATE NOCASE NOT IN ({', '.join(map(_text, columns))}))",
        f"{UNCHANGED} {name} is not the index that was read.",
    )
    if key.expression:
        return
    known = [other.name.text for other in table.keys if other.name and other.index]
    known += [add.name.text for add in plan.additions if isinstance(add.rule, Key)]
    listed = _text(",".join(columns))
    yield from _stop(
        f"SELECT 1 FROM pragma_index_list({owner}) AS i WHERE i.\"unique\" AND origin = 'c'"
        f" AND partial = {int(bool(key.where))}"
        f"\n      AND i.name COLLATE NOCASE NOT IN ({', '.join(map(_text, known))})"
        f"\n      AND (SELECT group_concat(name) FROM pragma_index_info(i.name)) = {listed}"
        " COLLATE NOCASE",
        f"{UNCHANGED} {table.name.text} has an index like {name} that was not read.",
    )


def _add(add: Add, sentence: str) -> list[str]:
    def trigger(suffix: str, event: str, table: Table, test: str) -> list[str]:
        name = plain_name(f"{add.name.key}_{suffix}", "sqlite").sql
        return [
            f"CREATE TRIGGER IF NOT EXISTS {name} AFTER {event} ON {_own_name(table)}",
            f"  WHEN {test}",
            f"  BEGIN SELECT RAISE(ABORT, {_text(f'Constraint failed: {sentence}')}); END;",
        ]

    rule = add.rule
    if isinstance(rule, Key):
        parts = rule.expression or f"({add.table.column_list(rule.columns)})"
        on = f"{_own_name(add.table)} {parts}"
        where = f" WHERE {rule.where.sql}" if rule.where else ""
        return [f"CREATE UNIQUE INDEX IF NOT EXISTS {add.name.sql} ON {on}{where};"]
    if isinstance(rule, Check):
        required, on_parent = _of_new_row(rule.condition.sql, add.table), []
    else:
        assert add.target
        required, orphans = _reference_tests(rule, add.table, add.target)
        on_parent = trigger("parent_delete", "DELETE", add.target, orphans)
        on_parent += trigger("parent_update", "UPDATE", add.target, orphans)
    return [
        *trigger("insert", "INSERT", add.table, f"NOT ({required})"),
        *trigger("update", "UPDATE", add.table, f"NOT ({required})"),
        *on_parent,
    ]


def _own_name(table: Table) -> str:
    """An index or a trigger names its table without a schema."""
    return path_of(table, "sqlite")[-1].sql


def _row_key(table: Table) -> list[str]:
    if re.search(r"(?i)\bWITHOUT\s+ROWID\b", table.options):
        return [table.columns[name].name.sql for name in table.primary_key]
    return ["_rowid_"]


def _of_new_row(condition: str, table: Table) -> str:
    """A condition on the row that a trigger has, as it is stored.

    NEW.c lacks its column's affinity, so it would not compare as it does in a CHECK.
    """
    found = " AND ".join(f"{name} = NEW.{name}" for name in _row_key(table))
    return f"SELECT {condition} FROM {_own_name(table)} WHERE {found}"


def _reference_tests(rule: ForeignKey, table: Table, target: Table) -> tuple[str, str]:
    """That a new row refers to a parent, and that an old parent has left orphans."""
    ours = [table.columns[name].name.sql for name in rule.columns]
    theirs = [target.columns[name].name.sql for name in rule.target_columns]

    def found(within: Table, left: list[str], right: list[str]) -> str:
        pairs = (f"{a} = {b}" for a, b in zip(left, right, strict=True))
        return f"EXISTS (SELECT 1 FROM {_own_name(within)} WHERE {' AND '.join(pairs)})"

    # The parent's column stands on the left, since its collation decides.
    new, old = [f"NEW.{name}" for name in ours], [f"OLD.{name}" for name in theirs]
    return (
        " OR ".join([*(f"{name} IS NULL" for name in new), found(target, theirs, new)]),
        f"{found(table, old, ours)} AND NOT {found(target, theirs, old)}",
    )


def _drop(drop: Drop) -> list[str]:
    assert drop.rule.name
    if isinstance(drop.rule, Key):
        return [f"DROP INDEX IF EXISTS {drop.rule.name.sql};"]
    names = (plain_name(f"{drop.rule.name.key}_{on}", "sqlite") for on in ("insert", "update"))
    return [f"DROP TRIGGER IF EXISTS {name.sql};" for name in names]
