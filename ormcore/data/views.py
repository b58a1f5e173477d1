"""The tables of a database under a model's keys and data types, for queries to run on."""

from collections.abc import Mapping
from dataclasses import replace

from ormcore.data.sources.database import Database, Record
from ormcore.relational.catalog import Catalog, Column, Key, Name, Table
from ormcore.schema.elements import DataKind

Wanted = Mapping[str, tuple[Column, DataKind]]
"""By the model's key for a column: the database's column, and the kind of value it should hold."""


class Views:
    """Each view is a WITH clause before the queries that name it, so nothing is created.

    In `catalog` every column may be NULL, whatever is declared: that is for the rows to show.
    """

    def __init__(self, database: Database, own_collations: bool = False) -> None:
        """Texts are equal only where they are the same, unless the collations are to decide."""
        self.database = database
        self.catalog = Catalog(database.dialect)
        self.stored: dict[str, Table] = {}  # the database's table behind each view
        self.converted: list[tuple[str, str, DataKind]] = []  # a table, a column, and to what
        self.whole: list[tuple[str, str]] = []  # columns of files that must have no fraction
        self._own_collations = own_collations
        self._clauses: dict[str, str] = {}

    def add(self, key: str, stored: Table, wanted: Wanted, primary: tuple[str, ...] = ()) -> Table:
        database = self.database
        name = Name(key, stored.name.text, database.quoted(f"ormgrid {len(self._clauses) + 1}"))
        table = self.catalog.tables[key] = Table(name)
        self.stored[key] = stored
        cells: dict[Name, tuple[str, Column]] = {}
        for column_key, (column, kind) in wanted.items():
            cell, stated = database.read_as(stored, column, kind)
            if database.is_files and cell != column.name.sql and stated.name != "text":
                self.converted.append((key, column_key, kind))
            elif database.kind_of(column) == "text" and not self._own_collations:
                cell = database.exactly(column) if cell == column.name.sql else cell
            if database.is_files and kind in ("integer", "counter") and stated.name != "bigint":
                self.whole.append((key, column_key))
            _, seen = cells.setdefault(column.name, (cell, Column(column.name, stated)))
            table.columns[column_key] = replace(seen, name=replace(seen.name, key=column_key))
        if primary and set(primary) <= set(wanted):
            table.indexes = (Key(primary, primary=True),)
        listed = ", ".join(f"{cell} AS {own.sql}" for own, (cell, _) in cells.items()) or "1 AS n"
        inline = "NOT MATERIALIZED " * (database.dialect != "mysql")
        self._clauses[name.sql] = f"{name.sql} AS {inline}(SELECT {listed} FROM {stored.name.sql})"
        return table

    def add_all(self, kinds: Mapping[tuple[str, str], DataKind]) -> None:
        """A view of each table as it is, but for the kinds that are given for some columns."""
        for key, table in self.database.catalog.tables.items():
            wanted = {c: (v, kinds.get((key, c), "unspecified")) for c, v in table.columns.items()}
            self.add(key, table, wanted, table.primary_key)

    def identifier(self, key: str) -> tuple[str, ...]:
        """The columns that are declared to tell a table's rows apart, if any are."""
        table = self.catalog.tables.get(key)
        return table.indexes[0].columns if table and table.indexes else ()

    def query(self, sql: str, step: str) -> list[Record]:
        clauses = ", ".join(clause for name, clause in self._clauses.items() if name in sql)
        if sql.startswith(recursive := "WITH RECURSIVE "):
            return self.database.query(f"{recursive}{clauses}, {sql.removeprefix(recursive)}", step)
        return self.database.query(f"WITH {clauses} {sql}", step)
