"""A relational mapping says in which table and columns each fact of a schema is stored.

It is a plain value, made from tables (`modelling/`) or from a schema (`rmap/`). The SQL for a
rule, migrations and test data go by it alone, and take no meaning from how an id is spelt.
"""

from dataclasses import dataclass, field
from typing import Literal

from ormcore.caching import cached_property
from ormcore.relational.catalog import Catalog, ForeignKey, Table, TableConstraint
from ormcore.schema.constraints import Condition
from ormcore.schema.model import Schema, grouped_by_key

FieldKind = Literal["value", "reference", "supertype", "true", "false", "null"]
Sharing = Literal["name", "enum", "moment"]
"""What the columns of a value type have in common: their name, an enum, or being dates or times."""


@dataclass(frozen=True)
class Field:
    """Some columns that store one thing about a row.

    value, reference: a binary fact type, or a role of the fact type that the table is (`linked`).
    supertype: a subtyping. true: a unary that holds where the column is true.
    false, null: a unary for where it is not, or is NULL. Only documents of version 2 have these.

    Two fields have a type for their `fact`: a subtype's flag, and a value type's own column.
    """

    id: str
    table: str
    columns: tuple[str, ...]
    kind: FieldKind
    fact: str  # the fact type or the subtyping
    near: str  # the role that the row plays, unless the field is linked or a subtyping
    far: str  # the role that the value or the referred row plays, if there is one
    player: str = ""  # the type that the columns name an instance of
    reference: ForeignKey | None = None  # on exactly `columns`
    linked: bool = False
    optional: tuple[str, ...] = ()  # columns for the parts that the thing in them may lack

    @property
    def is_unary(self) -> bool:
        return self.kind in ("true", "false", "null")


@dataclass
class TableModel:
    """A table, with the type that its rows are and the facts that its columns hold."""

    id: str  # of the entity type, if the table is one
    table: Table
    identifier: tuple[str, ...] = ()  # the columns that tell its rows apart
    fields: list[Field] = field(default_factory=list)
    references: list[tuple[Field, ForeignKey]] = field(default_factory=list)  # as declared
    cyclic: set[str] = field(default_factory=set)  # references that cannot identify the row
    words: list[str] = field(default_factory=list)  # its name, in the singular
    value_types: dict[str, str] = field(default_factory=dict)  # by column, if it needs one
    flags: set[str] = field(default_factory=set)  # the columns that hold a yes or a no
    is_entity: bool = True  # false for a link table that is only a fact type
    absorbed: dict[str, Condition] = field(default_factory=dict)  # other types, and their rows

    @property
    def links(self) -> list[Field]:
        return [field for field in self.fields if field.linked]

    def optional_columns(self, field: Field) -> set[str]:
        return set(filter(self.table.is_nullable, field.columns))

    def owner(self, column: str) -> Field | None:
        """The field that a column's value is read from. A link table's own number has none."""
        holders = (
            f for f in self.fields if column in f.columns and f.kind not in ("false", "null")
        )
        identifying = self.fields_of(self.identifier) if column in self.identifier else []
        return min(
            holders,
            key=lambda f: (f not in identifying, bool(self.optional_columns(f)), len(f.columns)),
            default=None,
        )

    def fields_of(self, columns: tuple[str, ...]) -> list[Field]:
        """The fewest fields that lie within some columns and cover what they can of them."""
        within = [f for f in self.fields if not f.is_unary and set(f.columns) <= set(columns)]
        within.sort(key=lambda f: (f.id in self.cyclic, not f.linked, -len(f.columns)))
        chosen: list[Field] = []
        for candidate in within:
            if not set(candidate.columns) <= {c for field in chosen for c in field.columns}:
                chosen.append(candidate)
        return sorted(chosen, key=lambda f: max(map(columns.index, f.columns)))


@dataclass(frozen=True)
class Origin:
    """What in the database a constraint came from."""

    table: str
    rule: TableConstraint | Literal["not null", "enum", "structure"]
    columns: tuple[str, ...] = ()
    sql: str = ""  # the part of a CHECK that an unenforced rule stands for


@dataclass
class Mapping:
    """Which table, column or SQL constraint each element of the schema came from."""

    catalog: Catalog
    tables: dict[str, TableModel]
    origins: dict[str, list[Origin]] = field(default_factory=dict)  # by constraint
    schema: Schema = field(default_factory=Schema)  # with the rules that the tables have
    shared_types: dict[str, Sharing] = field(default_factory=dict)  # value types of many columns
    # Types without a table, by their key. Each has the columns that a mention of it has.
    embedded: dict[str, TableModel] = field(default_factory=dict)
    is_designed: bool = False  # whether the schema came first, and was not read from the tables

    def model(self, key: str) -> TableModel:
        """A table, or an embedded type."""
        return self.tables.get(key) or self.embedded[key]

    def is_embedded(self, model: TableModel | None) -> bool:
        return model is not None and self.embedded.get(model.table.name.key) is model

    def routes_to(self, embedded: TableModel) -> list[tuple[Field, ...]]:
        """Each place that mentions an embedded type: a table's field, then the parts within it."""
        players = self.schema.descendants(embedded.id)
        routes: list[tuple[Field, ...]] = []
        for mention in (part for player in players for part in self._mentions.get(player, ())):
            if mention.table in self.tables:
                routes.append((mention,))
            elif mention.far:
                routes += [(*way, mention) for way in self.routes_to(self.embedded[mention.table])]
        return routes

    @cached_property
    def _models(self) -> list[TableModel]:
        return [*self.tables.values(), *self.embedded.values()]

    @cached_property
    def _mentions(self) -> dict[str, list[Field]]:
        return grouped_by_key((part.player, part) for m in self._models for part in m.fields)

    @cached_property
    def entities(self) -> dict[str, TableModel]:
        """The table of each object type that has its own, or is absorbed into another's."""
        models = (model for model in self.tables.values() if model.is_entity)
        return {type_id: model for model in models for type_id in (model.id, *model.absorbed)}

    @cached_property
    def embedded_types(self) -> dict[str, TableModel]:
        return {model.id: model for model in self.embedded.values()}

    @cached_property
    def facts(self) -> dict[str, list[Field]]:
        """The one field of each fact type or subtyping; for a link table, one for each role."""
        found: dict[str, list[Field]] = {}
        for model in self._models:
            for part in model.fields:
                found.setdefault(part.fact, []).append(part)
        return found

    @cached_property
    def roles(self) -> dict[str, Field]:
        """The field that holds each role."""
        parts = (part for fields in self.facts.values() for part in fields)
        return {role: p for p in parts for role in (p.near, p.far) if role in self.schema.roles}

    def target_of(self, field: Field, column: str) -> tuple[TableModel, str] | None:
        """The table and the column that a column of a reference names."""
        if (reference := field.reference) is None:
            return None
        target_column = reference.target_columns[reference.columns.index(column)]
        return self.model(reference.target.key), target_column
