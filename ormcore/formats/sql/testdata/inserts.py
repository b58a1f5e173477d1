"""Rows as statements, in an order in which the database finds each row that is referred to."""

import re
from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

from ormcore.formats.sql.testdata.checks import TableChecks
from ormcore.formats.sql.testdata.rows import TableRow, inputs_of
from ormcore.formats.sql.testdata.script import GUARD_PASSED, has_rows, keeps_own_rows
from ormcore.relational.catalog import ForeignKey, Table
from ormcore.relational.data_types import data_type_for
from ormcore.relational.dialects import comment
from ormcore.relational.literals import literal
from ormcore.relational.mapping import Mapping
from ormcore.relational.shapes import shape_pattern


class _Entry(NamedTuple):
    table: str
    row: TableRow


def table_order(mapping: Mapping) -> list[list[str]]:
    """The tables in groups that refer to each other, each after those that it refers to."""
    import networkx as nx

    graph: nx.DiGraph[str] = nx.DiGraph()
    graph.add_nodes_from(mapping.tables)
    for name, model in mapping.tables.items():
        graph.add_edges_from((key.target.key, name) for _, key in model.references)
    groups = nx.condensation(graph)
    members = {group: sorted(groups.nodes[group]["members"]) for group in groups}
    return [
        members[g] for g in nx.lexicographical_topological_sort(groups, lambda g: members[g][0])
    ]


def _open_to_triggers(mapping: Mapping) -> set[str]:
    """The tables that a trigger might fill, such as a log, and whose rows no other needs.

    They are loaded last, and only if they are still empty.
    """
    models = mapping.tables.values()
    if not any(model.table.triggers for model in models):
        return set()
    referred = {key.target.key for model in models for _, key in model.references}
    referred |= {key for model in models for key in model.table.parents}  # they show others' rows
    return {key for key, model in mapping.tables.items() if not model.table.triggers} - referred


class Inserts:
    """Writes the statements that load some rows."""

    def __init__(self, mapping: Mapping, rows: dict[str, list[TableRow]]) -> None:
        self.mapping, self.rows, self.dialect = mapping, rows, mapping.catalog.dialect
        self.last = _open_to_triggers(mapping)
        self.unchecked: list[str] = []  # the tables that only load with their foreign keys off

    def statements(self) -> list[str]:
        groups = sorted(table_order(self.mapping), key=lambda group: group[0] in self.last)
        return [text for group in groups for text in self._group(group)]

    def _group(self, tables: list[str]) -> Iterator[str]:
        """A cycle is opened by a NULL that an UPDATE fills in, or else in the dialect's own way."""
        waiting = [_Entry(table, row) for table in tables for row in self.rows[table]]
        ordered: list[_Entry] = []
        updates: list[str] = []
        while waiting:
            unmet = [(entry, self._unmet(entry, waiting)) for entry in waiting]
            if ready := [entry for entry, keys in unmet if not keys]:
                ordered += ready
            elif opened := next(
                ((e, n) for e, keys in unmet if (n := self._to_null(e, keys))), None
            ):
                (entry, names), ready = opened, [opened[0]]
                ordered.append(_Entry(entry.table, entry.row | dict.fromkeys(names)))
                updates.append(self._update(entry, names))
            else:
                break
            waiting = [entry for entry in waiting if not any(entry is done for done in ready)]
        yield from self._inserts(ordered)
        yield from self._all_at_once(waiting) if waiting else ()
        yield from updates

    def _unmet(self, entry: _Entry, waiting: list[_Entry]) -> list[ForeignKey]:
        """The foreign keys by which a row refers to another that is not in yet."""

        def is_unmet(key: ForeignKey) -> bool:
            values = [entry.row.get(name) for name in key.columns]
            others = (e.row for e in waiting if e.table == key.target.key and e is not entry)
            held = ([row.get(name) for name in key.target_columns] for row in others)
            return None not in values and values in held

        return [key for _, key in self.mapping.tables[entry.table].references if is_unmet(key)]

    def _to_null(self, entry: _Entry, keys: list[ForeignKey]) -> list[str]:
        """The columns that, left NULL at first, would free a row; none if there is no such way."""
        model = self.mapping.tables[entry.table]
        table = model.table
        optional = [list(filter(table.is_nullable, key.columns)) for key in keys]
        names = list(dict.fromkeys(name for columns in optional for name in columns))
        strict = [k.columns for k in table.keys if k.nulls_equal]
        strict += [k.where.columns for k in table.keys if k.where]
        strict += [
            k.columns for k in table.foreign_keys if k.match_full and set(k.columns) - set(names)
        ]
        strict += [
            k.target_columns
            for m in self.mapping.tables.values()
            for _, k in m.references
            if k.target.key == entry.table
        ]
        strict += [inputs_of(table, name, self.dialect) for name in table.columns]
        # The UPDATE finds the row by its identifier, but for the end of a system period.
        lacking = [table.columns[name] for name in model.identifier if name not in entry.row]
        findable = model.identifier and all(c.generated.upper() == "ROW END" for c in lacking)
        if not (all(optional) and findable) or any(set(names) & set(c) for c in strict):
            return []
        checks, opened = TableChecks(self.mapping, model), entry.row | dict.fromkeys(names)
        touched = (check for check in table.checks if set(names) & set(check.condition.columns))
        return names if all(checks.verdict(check, [opened]) for check in touched) else []

    def _all_at_once(self, entries: list[_Entry]) -> list[str]:
        inserts = list(self._inserts(entries))
        tables = [self._table(name).name for name in dict.fromkeys(e.table for e in entries)]
        if self.dialect == "sqlite":
            return ["PRAGMA defer_foreign_keys = ON;", *inserts]
        if len(tables) == 1 and self.dialect != "mysql":  # keys are checked after a statement
            return inserts
        if self.dialect == "postgresql":
            parts = (f"cycle_{at} AS (\n{text[:-1]}\n)" for at, text in enumerate(inserts[:-1], 1))
            return [
                comment("These refer to each other, so they go in as one statement.")
                + f"\nWITH {', '.join(parts)}\n{inserts[-1]}"
            ]
        self.unchecked += [name.text for name in tables]
        if self.dialect == "mysql":
            return ["SET FOREIGN_KEY_CHECKS = 0;", *inserts, "SET FOREIGN_KEY_CHECKS = 1;"]
        off = [f"ALTER TABLE {name.sql} NOCHECK CONSTRAINT ALL;" for name in tables]
        return [
            *off,
            *inserts,
            *(f"ALTER TABLE {n.sql} WITH CHECK CHECK CONSTRAINT ALL;" for n in tables),
        ]

    def _table(self, key: str) -> Table:
        return self.mapping.tables[key].table

    def _inserts(self, entries: list[_Entry]) -> Iterator[str]:
        for key, group in groupby(entries, key=lambda entry: entry.table):
            table, rows = self._table(key), [entry.row for entry in group]
            fixed = any(table.columns[name].numbered == "always" for name in rows[0])
            override = " OVERRIDING SYSTEM VALUE" * (fixed and self.dialect == "postgresql")
            values = [
                ", ".join(self._literal(table, *cell) for cell in row.items()) for row in rows
            ]
            head = f"INSERT INTO {table.name.sql} ({table.column_list(tuple(rows[0]))}){override}"
            wanted = [GUARD_PASSED[self.dialect]] if self.dialect in GUARD_PASSED else []
            if key in self.last or keeps_own_rows(self.mapping, table):
                wanted.append(f"NOT {has_rows(table)}")
            insert = self._insert(head, values, " AND ".join(wanted))
            if fixed and self.dialect == "sqlserver":
                switch = f"SET IDENTITY_INSERT {table.name.sql}"
                insert = f"{switch} ON;\n{insert}\n{switch} OFF;"
            yield insert

    def _insert(self, head: str, rows: list[str], condition: str) -> str:
        """An INSERT that does nothing unless a condition holds, if one is given."""
        listed = ",\n".join(f"  ({row})" for row in rows)
        plain = f"{head} VALUES\n{listed};"
        if not condition:
            return plain
        match self.dialect:
            case "postgresql":
                return f"IF {condition} THEN\n{plain}\nEND IF;"
            case "sqlserver":
                return f"IF {condition}\n{plain}"
            case "sqlite":
                return f"{head} SELECT * FROM (VALUES\n{listed}\n) WHERE {condition};"
            case "mysql":  # MySQL and MariaDB share no way to select from VALUES
                selects = (f"  SELECT {row} FROM DUAL WHERE {condition}" for row in rows)
                return f"{head}\n" + " UNION ALL\n".join(selects) + ";"

    def _update(self, entry: _Entry, names: list[str]) -> str:
        model = self.mapping.tables[entry.table]

        def assigned(name: str) -> str:
            value = self._literal(model.table, name, entry.row.get(name))
            return f"{model.table.columns[name].name.sql} = {value}"

        guard = [GUARD_PASSED[self.dialect]] if self.dialect in GUARD_PASSED else []
        identifying = [name for name in model.identifier if name in entry.row]
        where = " AND ".join([*map(assigned, identifying), *guard])
        return f"UPDATE {model.table.name.sql} SET {', '.join(map(assigned, names))} WHERE {where};"

    def _literal(self, table: Table, name: str, value: str | None) -> str:
        if value is None:
            return "NULL"
        column = table.columns[name]
        text = literal(value, data_type_for(column.type, self.dialect), self.dialect)
        if self.dialect != "mysql" or not shape_pattern(column.type, self.dialect):
            return text
        srids = re.findall(r"(?i)\b(?:SRID|REF_SYSTEM_ID)\W+(\d+)", " ".join(column.clauses))
        return f"ST_GeomFromText({', '.join([text, *srids[:1]])})"
