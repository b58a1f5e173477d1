"""Reads how a table is divided into partitions."""

from ormcore.relational.catalog import Catalog, Partition, Partitioning, Table
from ormcore.relational.ddl.cursor import Cursor

_BOUNDS = ("IN", "FROM", "WITH")


def read_partitioning(cursor: Cursor) -> Partitioning:
    """The clause after PARTITION BY, with MySQL's list of partitions."""
    cursor.take("LINEAR")
    method, start = cursor.name().key, cursor.at
    if method == "system_time":
        cursor.omit_rest()
        return Partitioning(method, ())
    cursor.skip_to("(")
    cursor.omit(start)
    found = Partitioning(method, tuple(part.rest() for part in cursor.group().items()))
    start = cursor.at
    while cursor.dialect == "mysql" and cursor.skip_to("("):
        if cursor.word(1) == "PARTITION":
            cursor.omit(start)
            found.parts += read_partitions(cursor)
            start = cursor.at
            break
        cursor.skip()
    cursor.omit(start)
    return found


def read_partitions(cursor: Cursor) -> list[Partition]:
    """MySQL's list of partitions. What follows a bound may name a folder or a server."""
    parts = []
    for item in cursor.group().items():
        item.take("PARTITION")
        name = item.name().key
        item.take("VALUES")
        start = item.at
        if item.take("LESS THAN", "IN"):
            item.skip()
        item.take("DEFAULT")
        parts.append(Partition(name, item.since(start)))
        item.omit_rest()
    return parts


def read_bound(cursor: Cursor) -> str:
    """The values that a partition of PostgreSQL takes."""
    cursor.take("FOR VALUES")
    start = cursor.at
    while cursor.word(1) == "(" and cursor.take(*(("TO",) if cursor.at > start else _BOUNDS)):
        cursor.skip()
    cursor.take("DEFAULT")
    return cursor.since(start)


def attach(catalog: Catalog, parent: Table, table: Table, bound: str) -> None:
    """Makes a table a partition of another."""
    if parent.partitioning:
        parent.partitioning.parts.append(Partition(table.name.key, bound, table.partitioning))
    table.parents = (parent.name.key,)
    parent.seeded |= table.seeded
    catalog.tables.pop(table.name.key, None)
    catalog.partitions[table.name.key] = table


def detach(catalog: Catalog, parent: Table, key: str) -> None:
    """Takes a partition out of a table. PostgreSQL's becomes a table of its own."""
    if parent.partitioning:
        parent.partitioning.parts[:] = [p for p in parent.partitioning.parts if p.name != key]
    if table := catalog.partitions.pop(key, None):
        own = {key.columns for key in table.keys}
        table.constraints += [key for key in parent.keys if key.columns not in own]
        table.parents = ()
        catalog.tables[key] = table
