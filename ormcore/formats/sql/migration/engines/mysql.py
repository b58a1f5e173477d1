"""A migration for MySQL and MariaDB, where ALTER TABLE commits and cannot be undone.

So every check comes first, and each table gets one ALTER TABLE. A script has no IF outside a stored
program: that statement is put together as a text, and is `DO 0` if a check has failed.
"""

import re
from functools import partial
from itertools import takewhile

from ormcore.formats.sql.migration.engines.mysql_catalog import (
    MARIADB,
    about,
    has_column,
    has_constraint,
    is_in_column,
    needs_index,
    primary_key_test,
    reference_test,
    table_test,
    tests_for_ignored,
    tests_for_refused,
)
from ormcore.formats.sql.migration.engines.mysql_column import DIFFERS, HIDDEN, changed_definition
from ormcore.formats.sql.migration.plan import UNCHANGED, Plan
from ormcore.relational.catalog import Check, Column, Key, Table
from ormcore.relational.dialects import comment, quoted_text
from ormcore.relational.rules.alterations import (
    Add,
    AddLabels,
    Alteration,
    Drop,
    DropNotNull,
    SetNotNull,
    plain_name,
)

_text = partial(quoted_text, dialect="mysql")
_RUN = "PREPARE ormgrid FROM @ormgrid_sql;\nEXECUTE ormgrid;"
_LONGEST_ERROR = 200  # bytes of a value that the server quotes
_SPELLING = r"_(utf8mb[34]|utf8|latin1|ascii)(?=\\?')|[\s()`\\]"  # what a server adds to a CHECK

OPENING = [
    comment("ALTER TABLE would commit an open transaction, so the script refuses to run in one."),
    "DO (SELECT 1 FROM (SELECT 1) AS clears_errors);",
    "SET TRANSACTION READ WRITE;",
    "SET @ormgrid_in_transaction = @@error_count, @ormgrid_mode = @@sql_mode,",
    "  @ormgrid_client = @@character_set_client, @ormgrid_collation = @@collation_connection;",
    "SET character_set_client = utf8mb4, character_set_connection = utf8mb4,",
    "  sql_mode = 'STRICT_ALL_TABLES,ALLOW_INVALID_DATES';",
]


def changes(plan: Plan) -> list[str]:
    tables = {change.table.name.key: change.table for change in plan.alterations}
    script = _Script(plan, len(tables) > 1)
    altered = [line for table in tables.values() for line in script.alter(table)]
    stops = [
        ("@ormgrid_in_transaction", f"{UNCHANGED} a transaction is open. Commit it first."),
        *((f"EXISTS ({query})", message) for query, message in plan.guards()),
        *dict.fromkeys(script.stops),
    ]
    if script.variables:
        failed = " OR ".join(f"{name} = '!'" for name in script.variables)
        stops.insert(1, (failed, f"{UNCHANGED} the catalogue could not be read."))
    cases = (f"  WHEN {test}\n    THEN {_text(_shortened(message))}" for test, message in stops)
    unchecked = _text(f"{UNCHANGED} a check could not be run.")
    unknown = "".join(f", {name} = '!'" for name in script.variables)
    return [
        comment("In short. The checks come first, and the ALTER TABLE statements at the end."),
        *(comment(f"* {c.table.name.text}: {_in_short(c)}") for c in plan.alterations),
        "",
        f"SET @ormgrid_stop = {unchecked}, @ormgrid_sql = 'DO 0'{unknown};",
        *script.lookups,
        "SELECT CASE",
        *cases,
        "END INTO @ormgrid_stop;",
        *altered,
        "",
        "DEALLOCATE PREPARE ormgrid;",
        "SET character_set_client = @ormgrid_client, collation_connection = @ormgrid_collation,"
        " sql_mode = @ormgrid_mode;",
        comment("If the script was stopped, this fails, and its error gives the reason."),
        "SET sql_warnings = IFNULL(@ormgrid_stop, IF(@@sql_warnings, 'ON', 'OFF'));",
    ]


def _in_short(change: Alteration) -> str:
    """An alteration for whoever reviews the script, without its look-ups."""
    match change:
        case Add(rule=Key(where=where)) if where:
            return f"{change.clause}, where {where.sql}"
        case Add():
            return change.clause
        case Drop(rule=Check() as check):
            return f"drop CHECK ({check.condition.sql})"
        case Drop():
            assert isinstance(change.rule, Key)
            parts = change.rule.expression or f"({change.table.column_list(change.rule.columns)})"
            return f"drop the key {parts}"
        case AddLabels():
            return f"let {change.column.name.sql} be {', '.join(map(_text, change.labels))} too"
        case SetNotNull():
            return f"make {change.column.name.sql} NOT NULL"
        case DropNotNull():
            return f"let {change.column.name.sql} be NULL"


def _shortened(message: str) -> str:
    return message.encode()[:_LONGEST_ERROR].decode(errors="ignore")


class _Script:
    """Collects, beside each ALTER TABLE, what must be looked up and checked before the first."""

    def __init__(self, plan: Plan, has_several_tables: bool) -> None:
        self.plan, self.has_several_tables = plan, has_several_tables
        self.lookups: list[str] = []
        self.stops: list[tuple[str, str]] = []
        self.variables: list[str] = []
        self._column_checks: dict[tuple[str, str], str] = {}  # the variable of one to be dropped

    def _look_up(self, remark: str, *query: str) -> str:
        """The variable that holds a value from the live catalogue."""
        self.variables.append(name := f"@ormgrid_{len(self.variables) + 1}")
        self.lookups += [comment(remark), f"SET {name} = (", *query, ");"]
        return name

    def alter(self, table: Table) -> list[str]:
        """An action is NULL where it has been made already."""
        lines: list[str] = []
        columns: dict[str, list[Alteration]] = {}
        keys: set[tuple[object, ...]] = set()
        self.stops += [table_test(table)] * self.has_several_tables
        for step in self.plan.steps:
            own = [change for change in step.alterations if change.table is table]
            lines += [comment(step.heading)] * bool(own)
            for change in own:
                match change:
                    case Add():
                        lines.append(self._add(change))
                    case Drop(rule=Check() as check):
                        lines.append(self._drop_check(table, check))
                        if (table.name.key, check.column) in self._column_checks:
                            columns.setdefault(check.column, []).append(change)
                    case Drop(rule=Key() as key):
                        if (same := _identity(key)) not in keys:
                            lines.append(self._drop_key(table, key))
                        keys.add(same)
                    case SetNotNull() | DropNotNull() | AddLabels():
                        columns.setdefault(change.column.name.key, []).append(change)
                        if isinstance(change, DropNotNull):
                            self.stops.append(primary_key_test(table, change.column))
        lines += [self._modify(table, name, made) for name, made in columns.items()]
        last = max(at for at, line in enumerate(lines) if not line.startswith("--"))
        start = _text(f"ALTER TABLE {table.name.sql} ")
        return [
            "",
            f"SET @ormgrid_sql = IF(@ormgrid_stop IS NULL, CONCAT({start}, CONCAT_WS(', ',",
            *(
                f"  {line}" + "," * (at < last and not line.startswith("--"))
                for at, line in enumerate(lines)
            ),
            ")), 'DO 0');",
            _RUN,
        ]

    def _add(self, add: Add) -> str:
        self.stops += tests_for_ignored(add)
        if self.has_several_tables:  # one ALTER TABLE alone fails whole, and says why
            self.stops += tests_for_refused(add)
        action = _text(add.clause)
        if isinstance(add.rule, Key) and add.rule.where:
            # Neither has a filtered index, and MariaDB has no index on an expression.
            marker = plain_name(f"{add.name.key}_if", "mysql").sql
            test, key = f"(CASE WHEN {add.rule.where.sql} THEN 1 END)", add.clause[:-1]
            hidden = f"ADD {marker} TINYINT AS {test} VIRTUAL INVISIBLE, {key}, {marker})"
            action = f"IF({MARIADB},\n      {_text(hidden)},\n      {_text(f'{key}, {test})')})"
        return f"IF({has_constraint(add.table, add.name.text)},\n    NULL, {action})"

    def _added_names(self, table: Table) -> str:
        names = (_text(add.name.text) for add in self.plan.additions if add.table is table)
        return ", ".join(names) or "''"

    def _drop_check(self, table: Table, check: Check) -> str:
        if check.name:
            action = _text(f"DROP CONSTRAINT {check.name.sql}")
            return f"IF({has_constraint(table, check.name.text)},\n    {action}, NULL)"
        checks = (
            "information_schema.table_constraints NATURAL JOIN information_schema.check_constraints"
            f"\n  WHERE {about(table)}"
        )
        spelt = re.sub(_SPELLING, "", check.condition.sql).replace("!=", "<>").lower()
        name = self._look_up(
            f"The name that the server gave to CHECK ({check.condition.sql}).",
            f"  SELECT MIN(constraint_name) FROM {checks}",
            f"    AND LOWER(REGEXP_REPLACE(check_clause, {_text(_SPELLING)}, '')) = {_text(spelt)}",
        )
        self._refuse_unknown_checks(table, check, name, checks)
        dropped = f"CONCAT('DROP CONSTRAINT `', REPLACE({name}, '`', '``'), '`')"
        if not check.column:
            return dropped
        self._column_checks[table.name.key, check.column] = name
        return f"IF({is_in_column(name, table.columns[check.column])}, NULL,\n    {dropped})"

    def _refuse_unknown_checks(self, table: Table, check: Check, name: str, checks: str) -> None:
        """A CHECK that is not found has gone, unless the server spells it in a way of its own."""
        columns = check.condition.columns
        kept = sum(
            set(columns) <= set(other.condition.columns)
            for other in table.checks
            if Drop(table, other) not in self.plan.alterations
        )
        mentions = "".join(f" AND INSTR(LOWER(check_clause), {_text(f'`{c}`')})" for c in columns)
        others = f"{checks}{mentions} AND constraint_name NOT IN ({self._added_names(table)})"
        self.stops.append(
            (
                f"{name} IS NULL AND {kept} < (SELECT COUNT(*) FROM {others})",
                f"{UNCHANGED} a CHECK of {table.name.text} differs from the one that was read. "
                "Read the schema from a dump.",
            )
        )

    def _drop_key(self, table: Table, key: Key) -> str:
        if key.where or key.expression:
            assert key.name
            action = f"DROP INDEX {key.name.sql}"
            marker = plain_name(f"{key.name.key}_if", "mysql").sql
            hidden = f"IF({MARIADB}, {_text(f'DROP COLUMN IF EXISTS {marker}')}, NULL)"
            actions = [_text(action), *[hidden] * bool(key.where)]
            test = has_constraint(table, key.name.text)
        else:
            columns = ",".join(table.columns[name].name.text for name in key.columns)
            found = self._look_up(
                f"The unique indexes of {table.name.text} on {columns}.",
                "  SELECT GROUP_CONCAT('DROP INDEX `', REPLACE(index_name, '`', '``'), '`') FROM (",
                "    SELECT index_name FROM information_schema.statistics",
                f"    WHERE {about(table)} AND non_unique = 0"
                f" AND index_name NOT IN ({self._added_names(table)})",
                "    GROUP BY index_name HAVING"
                f" GROUP_CONCAT(IFNULL(column_name, '') ORDER BY seq_in_index) = {_text(columns)}",
                "  ) AS found",
            )
            actions, test = [found], f"{found} IS NOT NULL"
            self.stops.append(reference_test(table, key))
            if key.columns != table.primary_key:
                message = f"{UNCHANGED} {table.name.text} ({columns}) is the primary key now."
                self.stops.append((f"INSTR({found}, '`PRIMARY`')", message))
        if whole := tuple(takewhile(lambda name: name not in key.prefixes, key.columns)):
            plain = _text(f"ADD INDEX ({table.column_list(whole)})")
            actions.append(f"\n      IF({needs_index(table, whole[0])}, {plain}, NULL)")
        return f"IF({test},\n    CONCAT_WS(', ', {','.join(actions)}), NULL)"

    def _modify(self, table: Table, name: str, made: list[Alteration]) -> str:
        # The table's own column has the changes of the plan already.
        read = (change.column for change in made if not isinstance(change, Add | Drop))
        column = next(read, table.columns[name])
        named = f"{table.name.text}.{column.name.text}"
        dropped = self._column_checks.get((table.name.key, column.name.key))
        definition = self._look_up(
            f"The changed definition of {named}, if it is still {_as_read(column)}.",
            *changed_definition(table, column, made, dropped),
        )
        self.stops += [
            (
                f"{definition} = {DIFFERS} OR NOT {has_column(table, column)}",
                f"{UNCHANGED} {named} is not the column that was read. "
                "Read the schema from a new dump.",
            ),
            (
                f"{definition} = {HIDDEN}",
                f"{UNCHANGED} MODIFY might lose a part of {named}. "
                "Change that column by hand and run this again.",
            ),
        ]
        return f"CONCAT({_text(f'MODIFY {column.name.sql} ')}, {definition})"


def _as_read(column: Column) -> str:
    return " ".join([column.type.sql, *column.clauses])


def _identity(key: Key) -> tuple[object, ...]:
    """What is the same for the keys that one look-up finds."""
    return (key.name,) if key.where or key.expression else key.columns
