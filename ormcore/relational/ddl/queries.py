"""What a query says about structure: the columns of a table made from it, and a key on a view.

A query may hold rows, so each of these is restated as plain DDL, and only that is stored.
"""

from collections.abc import Iterator
from dataclasses import replace

import sqlglot
from sqlglot import exp
from sqlglot.errors import SqlglotError

from ormcore.document import Dialect
from ormcore.relational.catalog import Catalog, Column, ColumnType, Name, Table
from ormcore.relational.ddl.cursor import Cursor, Unreadable
from ormcore.relational.ddl.tables import find_table
from ormcore.relational.dialects import SQLGLOT_NAMES, quoted_name

_UNNAMED = Name("", "", "")
_QUERY_STARTS = ("AS", "SELECT", "WITH RECURSIVE", "( SELECT")


class Queries:
    """The views of a script so far, and the columns that a query over them and its tables has."""

    def __init__(self, catalog: Catalog, views: dict[str, str], schema: str) -> None:
        self._catalog, self._views, self._schema = catalog, views, schema
        self._dialect = catalog.dialect
        self._has_rows = False

    def table_statements(self, cursor: Cursor) -> list[str] | None:
        """CREATE TABLE AS or SELECT INTO as plain statements; None for any other statement."""
        if cursor.sees("SELECT", "WITH"):
            return self._select_into(cursor)
        cursor.take("CREATE OR REPLACE", "CREATE")
        if not cursor.take("TABLE", "UNLOGGED TABLE"):
            return None
        cursor.take("IF NOT EXISTS")
        name, head = cursor.qualified(), cursor.since(0)
        listed = cursor.group().items() if cursor.sees("(") and not cursor.sees("( SELECT") else []
        start = cursor.at
        if not cursor.skip_to(*_QUERY_STARTS, "CREATE") or cursor.sees("CREATE"):
            return None
        options = cursor.since(start)
        cursor.take("AS")
        start = cursor.at
        is_empty = cursor.skip_to("WITH NO DATA", "WITH DATA") == "WITH NO DATA"
        query = cursor.since(start)
        if cursor.tokens[start:] and cursor.tokens[start].word == "TABLE":
            query = f"SELECT * FROM {query[5:]}"
        columns, own = self._columns(_parsed(query, self._dialect), {}), []
        if self._dialect == "mysql":  # its list adds columns and keys, where others rename
            defined = {item.tokens[0].text.lower() for item in listed}
            columns = [column for column in columns if column.name.key not in defined]
            own = [item.rest() for item in listed]
        else:
            columns = _renamed(columns, [item.name() for item in listed])
        body = ", ".join([*own, *self._definitions(columns, cursor)])
        return [f"{head} ({body}) {options}", *self._filling(name, is_empty)]

    def _select_into(self, cursor: Cursor) -> list[str] | None:
        if self._dialect in ("mysql", "sqlite") or not cursor.skip_to("INTO"):
            return None
        before = cursor.since(0)
        is_insert = cursor.tokens[cursor.at - 1].word in ("INSERT", "MERGE")
        cursor.next()
        if is_insert or (cursor.word().startswith(("#", "@", "TEMP")) and cursor.word(1) != "FROM"):
            return None
        cursor.take("UNLOGGED")
        cursor.take("TABLE")
        name = cursor.qualified()
        if name.text.startswith("#"):
            return None
        columns = self._columns(_parsed(f"{before} {cursor.rest()}", self._dialect), {})
        body = ", ".join(self._definitions(columns, cursor))
        return [f"CREATE TABLE {name.sql} ({body})", *self._filling(name, False)]

    def _filling(self, name: Name, is_empty: bool) -> list[str]:
        return [f"ROWS IN {name.sql}"] * (self._has_rows and not is_empty)

    def _definitions(self, columns: list[Column], cursor: Cursor) -> Iterator[str]:
        """MySQL and SQL Server carry NOT NULL over, and SQL Server an identity too."""
        for column in columns:
            if column.name is _UNNAMED:
                cursor.report("A column of a query", "it has no name")
                continue
            required = column.not_null and self._dialect in ("mysql", "sqlserver")
            counted = column.numbered == "always" and self._dialect == "sqlserver"
            parts = [column.name.sql, column.type.sql, "IDENTITY" * counted, "NOT NULL" * required]
            yield " ".join(filter(None, parts))

    def _columns(self, query: exp.Expr, named: dict[str, list[Column]]) -> list[Column]:
        """The columns of a query. `named` has those of the WITH queries around it."""
        for cte in query.ctes if isinstance(query, exp.Query) else ():
            named = named | {cte.alias.lower(): self._aliased(cte, self._columns(cte.this, named))}
        if isinstance(query, exp.Subquery):
            return self._columns(query.this, named)
        if isinstance(query, exp.SetOperation):
            first = self._columns(query.this, named)
            return [replace(column, not_null=False, numbered="") for column in first]
        if isinstance(query, exp.Values):
            self._has_rows, row = True, query.expressions[0].expressions
            names = (self._name(f"column{number + 1}") for number in range(len(row)))
            return [Column(n, self._type_of(v)) for n, v in zip(names, row, strict=True)]
        if not isinstance(query, exp.Select):
            raise Unreadable("its columns depend on running it")
        sources = self._sources(query, named)
        self._has_rows |= not sources
        return [c for output in query.selects for c in self._selected(output, sources)]

    def _sources(
        self, query: exp.Select, named: dict[str, list[Column]]
    ) -> dict[str, list[Column] | None]:
        """The columns of each thing after FROM, by its alias; None where they are not known."""
        found: dict[str, list[Column] | None] = {}
        joins = query.args.get("joins") or []
        is_outer = any(join.side for join in joins)
        for clause in filter(None, [query.args.get("from_"), *joins]):
            source, columns = clause.this, None
            if not isinstance(source, exp.Table):
                is_query = isinstance(source, exp.Subquery | exp.Values)
                columns = self._columns(source, named) if is_query else None
            elif source.name.lower() in named:
                columns = named[source.name.lower()]
            elif table := self._table(source):
                self._has_rows |= table.seeded
                columns = [
                    replace(column, not_null=not table.is_nullable(key))
                    for key, column in table.columns.items()
                ]
            elif source.name and (key := self._qualified(source).key) in self._views:
                others = {name: text for name, text in self._views.items() if name != key}
                names, inner = _view_parts(self._views[key], self._dialect)
                inside = Queries(self._catalog, others, self._schema)
                columns = _renamed(inside._columns(inner, {}), names)
            self._has_rows |= columns is None
            if columns and joins:
                columns = [
                    replace(c, not_null=c.not_null and not is_outer, numbered="") for c in columns
                ]
            found[source.alias_or_name.lower()] = columns and self._aliased(source, columns)
        return found

    def _selected(self, output: exp.Expr, sources: dict[str, list[Column] | None]) -> list[Column]:
        value = output.unalias()
        owner = value.table.lower() if isinstance(value, exp.Column) else ""
        within = [columns for alias, columns in sources.items() if owner in ("", alias)]
        offered = [column for columns in within for column in columns or ()]
        if value.is_star and isinstance(value, exp.Star | exp.Column):
            if None in within or not within:
                raise Unreadable("its columns come from something that has not been defined")
            return list({column.name.key: column for column in offered}.values())
        inner = value.this if isinstance(value, exp.Cast) else value
        label = output.args.get("alias") or (inner.this if isinstance(inner, exp.Column) else None)
        name = self._name(label.sql(SQLGLOT_NAMES[self._dialect])) if label else _UNNAMED
        if not label and self._dialect == "postgresql" and isinstance(value, exp.AggFunc):
            name = self._name(value.sql_name().lower())
        is_typed = isinstance(
            value, exp.Column | exp.Min | exp.Max | exp.Sum | exp.Coalesce | exp.Binary
        )
        used = value.find(exp.Column) if is_typed and not isinstance(value, exp.Predicate) else None
        for column in offered if used else ():
            if used and column.name.text.lower() == used.name.lower():
                return [replace(column, name=name) if used is value else Column(name, column.type)]
        return [Column(name, self._type_of(value))]

    def _type_of(self, value: exp.Expr) -> ColumnType:
        """The type of a computed value, as far as sqlglot can tell."""
        from sqlglot.optimizer.annotate_types import annotate_types

        found = annotate_types(value.copy(), dialect=SQLGLOT_NAMES[self._dialect]).type
        if found is None or found.is_type("unknown", "null"):
            return ColumnType()
        is_text = found.is_type("varchar") and not found.expressions
        return ColumnType(sql="text" if is_text else found.sql(SQLGLOT_NAMES[self._dialect]))

    def _aliased(self, source: exp.Expr, columns: list[Column]) -> list[Column]:
        return _renamed(columns, [self._name(name) for name in source.alias_column_names])

    def _name(self, sql: str) -> Name:
        is_one = sql.isidentifier() or sql[:1] in "\"`['"
        return Cursor.over(sql if is_one else quoted_name(sql, self._dialect), self._dialect).name()

    def _qualified(self, table: exp.Table) -> Name:
        sql = ".".join(part.sql(SQLGLOT_NAMES[self._dialect]) for part in table.parts)
        return Cursor.over(sql, self._dialect, self._schema).qualified()

    def _table(self, source: exp.Expr) -> Table | None:
        is_named = isinstance(source, exp.Table) and isinstance(source.this, exp.Identifier)
        return find_table(self._catalog, self._qualified(source)) if is_named else None  # type: ignore[arg-type]

    def filtered_table(self, view: Name) -> tuple[Table, dict[str, Column], str] | None:
        """For a view that only picks rows and columns: the table, its columns by their names in
        the view, and the filter. None for any other view."""
        names, query = _view_parts(self._views[view.key], self._dialect)
        parts = {part for part, value in query.args.items() if value}
        if not isinstance(query, exp.Select) or not {"from_"} <= parts <= {
            "expressions",
            "from_",
            "where",
        }:
            return None
        if not (table := self._table(query.args["from_"].this)) or query.find(
            exp.AggFunc, exp.Subquery
        ):
            return None
        columns = {}
        for at, output in enumerate(query.selects):
            value = output.unalias()
            if isinstance(value, exp.Column) and value.name.lower() in table.columns:
                own = names[at].key if names[at:] else output.alias_or_name.lower()
                columns[own] = table.columns[value.name.lower()]
        for column in query.find_all(exp.Column):
            for part in ("table", "db", "catalog"):
                column.set(part, None)
        where = query.args.get("where")
        return table, columns, where.this.sql(SQLGLOT_NAMES[self._dialect]) if where else ""


def _view_parts(statement: str, dialect: Dialect) -> tuple[list[Name], exp.Expr]:
    """The names that a view gives its columns, and its query."""
    cursor = Cursor.over(statement, dialect)
    cursor.skip_to("VIEW")
    names = (
        [item.name() for item in cursor.group().items()] if cursor.skip_to("(", "AS") == "(" else []
    )
    cursor.skip_to("AS")
    cursor.expect("AS")
    return names, _parsed(cursor.rest(), dialect)


def _parsed(query: str, dialect: Dialect) -> exp.Expr:
    """Only a query goes to sqlglot, which would log the text of a command that it does not know."""
    if not query.lstrip("( \t\n").upper().startswith(("SELECT", "WITH", "VALUES")):
        raise Unreadable("its columns depend on running it")
    try:
        return sqlglot.parse_one(query, SQLGLOT_NAMES[dialect])
    except (SqlglotError, RecursionError):
        raise Unreadable("ormgrid does not know the syntax of its query") from None


def _renamed(columns: list[Column], names: list[Name]) -> list[Column]:
    first = [replace(column, name=name) for column, name in zip(columns, names, strict=False)]
    return first + columns[len(names) :]
