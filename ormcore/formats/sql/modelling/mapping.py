"""Where the facts of a schema are stored: the link between its elements and the columns."""

from dataclasses import dataclass, field
from typing import Literal

from ormcore.caching import cached_property
from ormcore.formats.sql.catalog import Catalog, ForeignKey, Table, TableConstraint
from ormcore.formats.sql.modelling.names import Words, without_prefix, words_of

FieldKind = Literal["value", "reference", "supertype", "true", "false", "null"]
_ESCAPES = {ord(mark): f"%{ord(mark):X}" for mark in "%/+:"}


def element_id(table: str, *columns: str) -> str:
    """An id made of the names in the database alone, so that it outlives changes to the script.

    >>> element_id("orders"), element_id("orders", "a", "b/c")
    ('orders', 'orders/a+b%2Fc')
    """
    parts = "+".join(column.translate(_ESCAPES) for column in columns)
    return table.translate(_ESCAPES) + (f"/{parts}" if columns else "")


@dataclass(frozen=True)
class Field:
    """Some columns that store one thing about a row.

    value, reference: a binary fact type, or a role of the fact type that the table is (`linked`).
    supertype: a subtyping. true, false, null: a unary that holds where the column is so.
    """

    id: str
    table: str
    columns: tuple[str, ...]
    kind: FieldKind
    player: str = ""  # the type that the columns name an instance of
    reference: ForeignKey | None = None  # on exactly `columns`
    linked: bool = False

    @property
    def is_unary(self) -> bool:
        return self.kind in ("true", "false", "null")

    @property
    def fact(self) -> str:
        return f"{element_id(self.table)}:link" if self.linked else self.id

    @property
    def near(self) -> str:
        """The role that the row plays. A linked field has none."""
        return f"{self.id}:0"

    @property
    def far(self) -> str:
        """The role that the value or the referred row plays."""
        return f"{self.id}:1"


@dataclass
class TableModel:
    """How one table is modelled."""

    table: Table
    identifier: tuple[str, ...] = ()  # the columns that tell its rows apart
    fields: list[Field] = field(default_factory=list)
    references: list[tuple[Field, ForeignKey]] = field(default_factory=list)  # as declared
    cyclic: set[str] = field(default_factory=set)  # references that cannot identify the row
    words: Words = field(default_factory=list)  # its name, in the singular
    value_types: dict[str, str] = field(default_factory=dict)  # by column, if it needs one
    is_entity: bool = True  # false for a link table that is only a fact type

    @cached_property
    def id(self) -> str:
        return element_id(self.table.name.key)

    @property
    def links(self) -> list[Field]:
        return [field for field in self.fields if field.linked]

    def column_words(self, column: str) -> Words:
        """The words of a column's name, without those of the table unless they tell it apart."""
        spelt = words_of(self.table.columns[column].name.text)
        short = without_prefix(spelt, self.words)
        return spelt if "_".join(short) in self.table.columns else short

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

    @cached_property
    def entities(self) -> dict[str, TableModel]:
        """The table of each entity type."""
        return {model.id: model for model in self.tables.values() if model.is_entity}

    @cached_property
    def facts(self) -> dict[str, list[Field]]:
        """The one field of each fact type or subtyping; for a link table, one for each role."""
        found: dict[str, list[Field]] = {}
        for model in self.tables.values():
            for part in model.fields:
                found.setdefault(part.fact, []).append(part)
        return found

    def target_of(self, field: Field, column: str) -> tuple[TableModel, str] | None:
        """The table and the column that a column of a reference names."""
        if (reference := field.reference) is None:
            return None
        target_column = reference.target_columns[reference.columns.index(column)]
        return self.tables[reference.target.key], target_column
