"""Types whose rows lie within another type's table, as customers do in a sheet of orders.

A document says so by a match of the type that has columns: there is one instance for each value in
them. Such a part gets a table of its own in the files' engine, with the values that most of its
rows have. The rows that have others break the rule that it has only one.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, cast

from ormcore.data.in_use import is_from_sheets
from ormcore.data.names import paired
from ormcore.data.searches import Excerpt, as_text
from ormcore.document import DataMatch, Document, RowCounts
from ormcore.schema.model import Schema

if TYPE_CHECKING:
    from ormcore.data.checking import Verdict
    from ormcore.data.matching import Match
    from ormcore.data.sources.database import Database
    from ormcore.data.sources.files import Files
    from ormcore.relational.catalog import Table

POSITION = "(position)"
"""The column that numbers the rows of a sheet which has no identifier."""


def corrections_for(document: Document, database: Database) -> dict[str, DataMatch]:
    """A document's matches by element. The tables and columns that they call for are added."""
    stated = document.data.matches if document.data else ()
    if not is_from_sheets(document):
        return {each.element: each for each in stated}
    schema = document.schema
    files = cast("Files", database) if database.is_files else None
    if files:
        files.forget_additions()
    found = _on_these_tables(stated, database)
    for each in list(found.values()):
        is_part = each.element in schema.types and bool(each.columns)
        if each.table is None or not (is_part or POSITION in each.columns):
            continue
        if files is None:
            found[each.element] = DataMatch(element=each.element)
        elif not is_part:
            files.add_positions(each.table, POSITION)
        else:
            own = [found[role] for role in held_roles(schema, each.element) if role in found]
            columns = [name for role in own if role.table == each.table for name in role.columns]
            part = files.add_part(schema.name_of(each.element), each.table, each.columns, columns)
            found[each.element] = DataMatch(element=each.element, table=part)
            found |= {r.element: r.but(table=part) for r in own if r.table == each.table}
    return found


def held_roles(schema: Schema, type_id: str) -> list[str]:
    """The roles that stand for the columns of a type's table: those opposite its own."""
    return [
        other
        for role in schema.roles_of(type_id)
        for other in schema.fact_of[role.id].role_ids
        if other != role.id or len(schema.fact_of[role.id].roles) == 1
    ]


def _on_these_tables(stated: tuple[DataMatch, ...], database: Database) -> dict[str, DataMatch]:
    """Next month's file has another name, and may lack a column. What is not there is left out."""
    tables = database.catalog.tables
    wanted = {each.table: [each.table] for each in stated if each.table}
    names = paired(wanted, {key: key for key in tables})
    if len(wanted) == len(tables) == 1:
        names = dict(zip(wanted, tables, strict=True))
    found = {each.element: each for each in stated if each.table is None}
    for old, new in names.items():
        own = [each for each in stated if each.table == old]
        spelt = {name: [name] for each in own for name in each.columns}
        columns = paired(spelt, {key: key for key in tables[new].columns}) | {POSITION: POSITION}
        for each in (each for each in own if set(each.columns) <= set(columns)):
            renamed = tuple(columns[name] for name in each.columns)
            found[each.element] = each.but(table=new, columns=renamed)
    return found


def as_seen(table: Table, column: str) -> str:
    """A column's value in SQL, without the differences in its spaces that nobody can see."""
    cell, is_text = table.columns[column].name.sql, table.columns[column].type.name == "text"
    return f"trim(translate({cell}, '\u00a0\u202f', '  '))" if is_text else cell


def usual_values(table: Table, key: str, column: str) -> str:
    """A query for a table's rows with a `column`: its `key`, `value`, and the key's `usual` one."""
    name, value = table.columns[key].name.sql, as_seen(table, column)
    usual = f"SELECT {name} AS k, mode({value} ORDER BY {value}) AS u FROM {table.name.sql}"
    first = next(iter(table.columns.values())).name.sql
    own = f"SELECT {first} AS first, {name} AS key, {value} AS value FROM {table.name.sql}"
    return (
        f"SELECT t.*, g.u AS usual FROM ({own}) AS t "
        f"LEFT JOIN ({usual} GROUP BY 1) AS g ON g.k = t.key WHERE t.value IS NOT NULL"
    )


def disagreements(match: Match, shown: int) -> Iterator[Verdict]:
    """For each column of a part, the verdict on the rule that an instance has one value in it."""
    from ormcore.data.checking import Verdict  # which needs this module

    database = match.views.database
    parts = cast("Files", database).parts if database.is_files else {}
    for name, model in match.mapping.tables.items():
        if (part := parts.get(match.views.stored[name].name.key)) is None:
            continue
        table, (key, *_) = database.catalog.tables[part[0]], part[1]
        thing = match.schema.name_of(model.id)
        for field in (field for field in model.fields if field.columns[0] != key):
            column = field.columns[0]
            rows, step = usual_values(table, key, column), f"Comparing {column} by {key}"
            odd = "value IS DISTINCT FROM usual"
            ((total, against),) = database.query(
                f"SELECT COUNT(*), COUNT(CASE WHEN {odd} THEN 1 END) FROM ({rows})", step
            )
            query = f"SELECT * FROM ({rows}) WHERE {odd} ORDER BY ALL LIMIT {shown}"
            found = database.query(query, step) if against and shown else []
            heads = (next(iter(table.columns)), key, column, f"{column} in its other rows")
            start = int(heads[0] in heads[1:3])
            cells = tuple(tuple(map(as_text, row[start:])) for row in found)
            single = match.schema.constraints_on(field.near)
            rule = next((c.id for c in single if c.kind == "uniqueness"), "")
            words = f"All rows of one {thing} have the same {column}."
            excerpts = (Excerpt(table.name.text, heads[start:], cells),) * bool(cells)
            counts = RowCounts(rows=total, against=against)
            yield Verdict(words, counts, rule, (table.name.text,), excerpts)
