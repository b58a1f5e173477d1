"""Reads what a migration wrote as the plain constraints that it stands for."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace

from ormcore.relational.catalog import Catalog, Key, Table, TableConstraint
from ormcore.relational.ddl.cursor import Cursor, Unreadable, parse_condition
from ormcore.relational.dialects import quoted_name

_OWN_NAME = r"_(not_null|check|key|fkey)_[0-9a-f]{6}"
_OWN_TRIGGER = re.compile(rf"(?s)(.*{_OWN_NAME})_(insert|update|parent_delete|parent_update)")
_SCAFFOLDING = re.compile(
    r"(?:ATTACH|DETACH|CREATE TEMP TRIGGER) .{0,80}\bormgrid_checks\b|(?:PREPARE|EXECUTE) ormgrid\b"
    r"|DO \(SELECT 1 FROM"
)
_FILTER = re.compile(r"(?is)[\s(]*CASE\s+WHEN\s(.*)\sTHEN\s+1\s+END[\s)]*")


def is_own(rule: TableConstraint, kind: str = "") -> bool:
    """Whether a migration added a constraint, by its name."""
    found = rule.name and re.search(f"{_OWN_NAME}$", rule.name.key)
    return bool(found and kind in ("", found[1]))


def plain_statements(statement: str, catalog: Catalog) -> Iterable[str] | None:
    """The plain DDL that a statement of a migration stands for; None for any other statement.

    After the last that it can give, it may raise `Unreadable`.
    """
    if _SCAFFOLDING.match(statement):
        return []
    if catalog.dialect == "sqlite" and re.match(r"(?i)(?:CREATE|DROP)\s+TRIGGER\b", statement):
        with suppress(Unreadable):
            return _trigger_statements(Cursor.over(statement, "sqlite"), catalog)
    if block := re.fullmatch(r"(?s)DO (\$ormgrid_*\$)(?:\s*#.*?\n)?(.*)\1", statement):
        return _block_statements(Cursor.over(block[2], "postgresql"))
    if statement.startswith("SET @ormgrid_sql = IF("):
        return _prepared_statements(Cursor.over(statement, "mysql"))
    return None


def _block_statements(cursor: Cursor) -> Iterator[str]:
    while not cursor.done:
        start = cursor.at
        if cursor.sees("ALTER TABLE", "ALTER TYPE", "CREATE UNIQUE INDEX"):
            while not cursor.sees(";"):
                cursor.next()
            if " CONSTRAINT ormgrid_probe" not in (text := cursor.since(start)):
                yield text
        elif cursor.sees("FOR ORMGRID_DROP"):
            label = next(t for t in reversed(cursor.tokens[:start]) if not t.word)
            action = next(token for token in cursor.tokens[start:] if token.is_string)
            yield action.text + quoted_name(label.text, "postgresql")
        cursor.next()


def _prepared_statements(cursor: Cursor) -> Iterator[str]:
    alter, *texts = (token.text for token in cursor.tokens if token.is_string)
    for text in texts:
        if re.match(r"(?s)(?:ADD CONSTRAINT|DROP CONSTRAINT|DROP INDEX) ..", text):
            yield alter + text
    if re.search(r"@ormgrid_\d", cursor.source):
        raise Unreadable("a part of it depends on the database that it is run on")


def _trigger_statements(cursor: Cursor, catalog: Catalog) -> list[str] | None:
    """Of the triggers of one rule, that on INSERT states it."""
    verb = cursor.take("CREATE TRIGGER", "DROP TRIGGER")
    cursor.take("IF NOT EXISTS", "IF EXISTS")
    if not (own := _OWN_TRIGGER.fullmatch(cursor.name().key)):
        return None
    if own[3] != "insert":
        return []
    name = '"' + own[1].replace('"', '""') + '"'
    if verb == "DROP TRIGGER":
        return [
            f"ALTER TABLE {table.name.sql} DROP CONSTRAINT {name}"
            for table in catalog.tables.values()
            if any(rule.name and rule.name.key == own[1] for rule in table.constraints)
        ]
    cursor.expect("AFTER INSERT ON")
    table = cursor.qualified()
    cursor.expect("WHEN NOT")
    required = cursor.group()
    cursor.expect("BEGIN SELECT RAISE")
    rule = _foreign_key(required) if own[2] == "fkey" else f"CHECK ({_selected(required)})"
    return [f"ALTER TABLE {table.sql} ADD CONSTRAINT {name} {rule}"]


def _selected(query: Cursor) -> str:
    """The condition in `SELECT condition FROM table WHERE ...`."""
    query.expect("SELECT")
    start = query.at
    end = max((at for at, token in enumerate(query.tokens) if token.word == "FROM"), default=0)
    while query.at < end:
        query.next()
    return query.since(start)


def _foreign_key(cursor: Cursor) -> str:
    while not cursor.take("EXISTS"):
        cursor.next()
    query, theirs, ours = cursor.group(), [], []
    query.expect("SELECT 1 FROM")
    target = query.qualified()
    while query.take("WHERE", "AND"):
        theirs.append(query.path()[-1].sql)
        query.expect("=")
        ours.append(query.path()[-1].sql)
    return f"FOREIGN KEY ({', '.join(ours)}) REFERENCES {target.sql} ({', '.join(theirs)})"


def restate_own_rules(catalog: Catalog) -> None:
    """Turns the stand-ins for NOT NULL and for a filtered key into what they stand for."""
    for table in catalog.tables.values():
        for check in (check for check in table.checks if is_own(check, "not_null")):
            for name in check.condition.columns:
                table.columns[name] = replace(table.columns[name], not_null=True)
        if catalog.dialect == "mysql":
            table.constraints = [
                _filtered(rule, table) if isinstance(rule, Key) and is_own(rule) else rule
                for rule in table.constraints
            ]
            for name in [name for name in table.columns if re.search(f"{_OWN_NAME}_if$", name)]:
                del table.columns[name]


def _filtered(key: Key, table: Table) -> Key:
    """MySQL's filter is the last part of the key, and MariaDB's is a computed column there."""
    if key.expression:
        *parts, last = Cursor.over(key.expression, "mysql").group().items()
        test, columns = last.rest(), tuple(part.name().key for part in parts)
    else:
        test, columns = table.columns[key.columns[-1]].generated, key.columns[:-1]
    if key.where or not (found := _FILTER.fullmatch(test)):
        return key
    return Key(columns, key.name, where=parse_condition(found[1], "mysql"))
