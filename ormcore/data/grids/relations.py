"""The instances of a type and the facts of a fact type, as SQL on the tables that hold them.

Unlike the joins of a rule, these keep a row whose reference leads nowhere: it is no nil.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import count
from typing import NamedTuple

from ormcore.data.counting import truth_of
from ormcore.data.matching import Match
from ormcore.data.sources.database import QueryFailed
from ormcore.data.views import Views
from ormcore.relational.catalog import Column, ColumnType, Name, Table
from ormcore.relational.mapping import Field, TableModel
from ormcore.relational.rules.selects import NotStored, Select, sql_of
from ormcore.schema.constraints import JoinPath, PathStep
from ormcore.schema.elements import DataKind
from ormcore.schema.identification import ref_sch

ROW_NUMBER = "ormgrid row"
LACKING = "\x01"  # stands for a part that an identifier may lack, since NULL equals nothing


class Term(NamedTuple):
    """An expression for a value."""

    sql: str
    kind: DataKind


@dataclass(frozen=True)
class End:
    """The instance that a row has in one role."""

    space: str  # the type whose identifier the terms are; only ends of one space can be compared
    terms: tuple[Term, ...]  # NULL where the reference leads nowhere
    written: tuple[Term, ...] = ()  # the columns of a reference

    @property
    def known(self) -> str:
        return " AND ".join(f"{term.sql} IS NOT NULL" for term in self.terms)

    def meets(self, other: "End") -> bool:
        return (self.space, len(self.terms)) == (other.space, len(other.terms))


@dataclass(frozen=True)
class Relation:
    """Some rows, with the instances that each relates."""

    source: str
    where: str
    ends: Mapping[str, End]  # by role, and by the fact type for its object; "" for an instance
    own: str = ""  # the role that the row itself plays
    table: str = ""  # the source without its joins, which is enough for the columns as written


class Relations:
    """The relations of a model in the database that it is matched to."""

    def __init__(self, match: Match) -> None:
        self.schema, self.database = match.schema, match.views.database
        declared = match.declared.catalog.dialect if match.declared else None
        self._own_collations = declared == self.database.dialect
        self.views = Views(self.database, self._own_collations)
        for key in match.views.catalog.tables:
            self._add_view(match, key)
        tables = self.views.catalog.tables
        models = {key: replace(m, table=tables[key]) for key, m in match.mapping.tables.items()}
        self.mapping = replace(match.mapping, catalog=self.views.catalog, tables=models)
        self._extents: dict[str, list[Relation]] = {}
        self._facts: dict[str, Relation | None] = {}

    def _add_view(self, match: Match, key: str) -> None:
        """Like the match's view, but with the cells that are not of their type, and row numbers."""
        table, stored = match.views.catalog.tables[key], match.views.stored[key]
        model = match.mapping.tables.get(key)
        flags = {field.columns[0] for field in model.fields if field.is_unary} if model else set()
        texts = {name for at, name, _ in match.views.converted if at == key} - flags
        wanted = {
            name: (stored.columns[c.name.text], "text" if name in texts else self._kind(c))
            for name, c in table.columns.items()
        }
        primary = match.views.identifier(key)
        if (
            model
            and model.is_entity
            and not (model.identifier or primary)
            and self._numbers(stored)
        ):
            number = Column(Name("rowid", "rowid", "rowid"), ColumnType("bigint", "bigint"))
            wanted[ROW_NUMBER] = (number, "unspecified")
        self.views.add(key, stored, wanted, primary)

    def _kind(self, column: Column) -> DataKind:
        return self.database.kind_of(column)

    def _numbers(self, stored: Table) -> bool:
        """Whether the engine numbers a table's rows itself, which saves sorting them."""
        if not (self.database.is_files or self.database.dialect == "sqlite"):
            return False
        try:
            self.database.query(
                f"SELECT rowid FROM {stored.name.sql} LIMIT 0", "Listing the tables"
            )
        except QueryFailed:
            return False
        return "rowid" not in map(str.lower, stored.columns)

    def has_table(self, type_id: str) -> bool:
        """Whether some rows are the instances of a type, and do not just mention them."""
        nested = self.schema.types[type_id].objectifies
        return type_id in self.mapping.entities or bool(nested and self.facts(nested))

    def is_known(self, type_id: str) -> bool:
        """Whether the data says which instances a type has. A mention does not, for a subtype."""
        is_top = not self.schema.supertypes(type_id)
        return bool(self.instances(type_id)) and (is_top or self.has_table(type_id))

    def is_numbered(self, type_id: str) -> bool:
        """Whether a type's rows have no key, and so go by their number."""
        model = self.mapping.entities.get(type_id)
        return bool(model and not (model.identifier or self.views.identifier(model.table.name.key)))

    def space(self, type_id: str) -> str:
        """The type by whose identifier the instances of a type are told apart."""
        if self.schema.types[type_id].kind == "value":
            return self.schema.family[type_id]
        model = self.mapping.entities.get(type_id)
        if model and model.id != type_id:
            return self.space(model.id)
        if model and (arrow := self.arrow(model)):
            return self.space(arrow.player)
        scheme = ref_sch(self.schema, type_id)
        is_inherited = scheme is not None and scheme.kind == "supertype"
        return self.space(scheme.parts[0].type) if scheme and is_inherited else type_id

    def arrow(self, model: TableModel) -> Field | None:
        arrows = self.schema.subtyping
        stored = (f for f in model.fields if f.kind == "supertype" and f.fact in arrows)
        return min(stored, key=lambda field: not arrows[field.fact].identifies, default=None)

    def instances(self, type_id: str) -> list[Relation]:
        """The rows of a type's table, or else all the places that mention an instance of it."""
        if type_id not in self._extents:
            try:
                self._extents[type_id] = list(self._instances(type_id))
            except NotStored:
                self._extents[type_id] = []
        return self._extents[type_id]

    def _instances(self, type_id: str) -> Iterator[Relation]:
        schema = self.schema
        if model := self.mapping.entities.get(type_id):
            rows = _Rows(self, model)
            end = rows.itself()
            yield Relation(rows.source, self._absorbed(model, type_id), {"": end})
            return
        nested = schema.types[type_id].objectifies or ""
        if relation := self.facts(nested):
            yield replace(relation, ends={"": relation.ends[nested]}, own="")
            return
        for below in schema.descendants(type_id):
            if below in self.mapping.entities and self.space(below) == self.space(type_id):
                yield from self.instances(below)
            for role in schema.roles_of(below):
                relation = self.facts(schema.fact_of[role.id].id)
                if relation and relation.ends[role.id].space == self.space(type_id):
                    yield replace(relation, ends={"": relation.ends[role.id]}, own="")

    def _absorbed(self, model: TableModel, type_id: str) -> str:
        """Which rows of a table are of a type."""
        if type_id not in model.absorbed:
            return "1 = 1"
        select = Select(self.mapping, schema=self.schema)
        path = JoinPath(steps=(PathStep(predicate=type_id, variables=(0,)),), outputs=(0,))
        select.join(path, [select.new_row(model)])
        select.has_subquery = True  # so that the row keeps its alias
        return f"({select.finished(sql_of(select.condition))})"

    def facts(self, fact_id: str) -> Relation | None:
        """The rows that hold a fact type; None if the data has no columns for all its roles."""
        if fact_id not in self._facts:
            try:
                self._facts[fact_id] = self._facts_of(fact_id)
            except NotStored:
                self._facts[fact_id] = None
        return self._facts[fact_id]

    def _facts_of(self, fact_id: str) -> Relation | None:
        fields, fact = self.mapping.facts.get(fact_id), self.schema.facts.get(fact_id)
        if not fields or fact is None:
            return None
        own = "" if fields[0].linked else fields[0].near
        played = {field.far: field for field in fields if not field.is_unary}
        if {own, *played} - {""} != set(fact.role_ids):
            return None
        model = self.mapping.model(fields[0].table)
        if own and model.id not in self.schema.types:
            return None
        rows = _Rows(self, model)
        ends = {
            role.id: rows.itself() if role.id == own else rows.held(played[role.id], role.player)
            for role in fact.roles
        }
        if nesting := self.schema.objectifier.get(fact_id):
            parts = [ends[own]] if own else list(ends.values())
            terms = tuple(term for part in parts for term in part.terms)
            is_row = self.mapping.entities.get(nesting.id) is model
            ends[fact_id] = rows.itself() if is_row else End(self.space(nesting.id), terms)
        return Relation(rows.source, " AND ".join(map(rows.has, fields)), ends, own, rows.table)

    def term(self, alias: str, column: Column, exact: bool = False) -> Term:
        """A column as a value that can be sorted, compared, and named in a later query."""
        database, kind, cell = self.database, self._kind(column), f"{alias}.{column.name.sql}"
        if database.dialect != "sqlite" and (
            kind == "unspecified" or (kind == "float" and database.dialect == "mysql")
        ):
            cell, kind = database.as_text(cell), "text"
        if kind == "text" and exact and self._own_collations:
            cell = database.exactly(replace(column, name=replace(column.name, sql=cell)))
        return Term(cell, kind)

    def equal(self, first: Sequence[Term], second: Sequence[Term]) -> str:
        """That two lists of values agree, also where one column has its numbers as text."""
        tests = (
            self.database.equal(one.sql, other.sql, (one.kind == "text") != (other.kind == "text"))
            for one, other in zip(first, second, strict=True)
        )
        return " AND ".join(tests) or "1 = 1"


class _Rows:
    """A table as t1, and the tables that its references lead to."""

    def __init__(self, relations: Relations, model: TableModel) -> None:
        self._relations, self._model = relations, model
        self._numbers = count(2)
        self.source = self.table = f"{self._table(model)} AS t1"

    def _table(self, model: TableModel) -> str:
        relations, table = self._relations, model.table
        if relations.mapping.is_embedded(model):
            select = Select(relations.mapping, schema=relations.schema)
            select.new_row(model)
            return select.finished(f"(SELECT * {select.source()})")
        if not (model.is_entity and relations.is_numbered(model.id)) or ROW_NUMBER in table.columns:
            return table.name.sql
        order = ", ".join(relations.term("n", c, exact=True).sql for c in table.columns.values())
        number = f"ROW_NUMBER() OVER ({order and 'ORDER BY ' + order})"
        name = relations.database.quoted(ROW_NUMBER)
        return f"(SELECT n.*, {number} AS {name} FROM {table.name.sql} AS n)"

    def itself(self) -> End:
        """The instance that the row is."""
        return self._identity(self._model, "t1")

    def held(self, field: Field, player: str) -> End:
        """The instance that some columns of the row name."""
        return self._held(self._model, "t1", field, player)

    def _identity(self, model: TableModel, alias: str) -> End:
        relations, table = self._relations, model.table
        if arrow := relations.arrow(model):
            return self._held(model, alias, arrow, arrow.player)
        space = relations.space(model.id)
        if key := model.identifier or relations.views.identifier(table.name.key):
            terms = {name: relations.term(alias, table.columns[name]) for name in key}
            return End(space, self._with_gaps(model, terms))
        number = f"{alias}.{relations.database.quoted(ROW_NUMBER)}"
        if ROW_NUMBER in table.columns:  # DuckDB counts from 0
            number = f"({alias}.rowid + 1)" if relations.database.is_files else f"{alias}.rowid"
        return End(space, (Term(number, "integer"),))

    def _with_gaps(self, model: TableModel, terms: dict[str, Term]) -> tuple[Term, ...]:
        """The terms of an identifier. That of a type without a table may have optional parts."""
        relations = self._relations
        return tuple(
            Term(f"COALESCE({relations.database.as_text(term.sql)}, '{LACKING}')", "text")
            if relations.mapping.is_embedded(model) and model.table.is_nullable(name)
            else term
            for name, term in terms.items()
        )

    def _held(self, model: TableModel, alias: str, field: Field, player: str) -> End:
        relations, key = self._relations, field.reference
        columns = [model.table.columns[name] for name in field.columns]
        target = relations.mapping.model(key.target.key) if key else None
        if key is None or target is None:
            named = relations.mapping.entities.get(relations.space(player))
            if named and not named.identifier:  # nothing says which of those rows is meant
                raise NotStored
            return End(relations.space(player), (relations.term(alias, columns[0], exact=True),))
        written = tuple(relations.term(alias, column) for column in columns)
        if target.id not in relations.schema.types:
            raise NotStored
        if relations.mapping.is_embedded(target):
            parts = dict(zip(key.target_columns, written, strict=True))
            terms = {name: parts[name] for name in target.identifier if name in parts} or parts
            return End(relations.space(player), self._with_gaps(target, terms))
        other = f"t{next(self._numbers)}"
        theirs = [relations.term(other, target.table.columns[name]) for name in key.target_columns]
        equal = relations.equal(theirs, written)
        self.source += f" LEFT JOIN {self._table(target)} AS {other} ON {equal}"
        return replace(self._identity(target, other), written=written)

    def has(self, field: Field) -> str:
        """That a field holds a fact. It is never unknown."""
        columns = self._model.table.columns
        cells = {name: f"t1.{columns[name].name.sql}" for name in field.columns}
        if not field.is_unary:
            needed = [f"{cells[name]} IS NOT NULL" for name in cells if name not in field.optional]
            some = " OR ".join(f"{cell} IS NOT NULL" for cell in cells.values())
            return " AND ".join(needed) or f"({some})"
        column, cell = columns[field.columns[0]], cells[field.columns[0]]
        if field.kind == "null":
            return f"{cell} IS NULL"
        return f"{truth_of(column, cell)} IS {'TRUE' if field.kind == 'true' else 'NOT TRUE'}"
