"""Which tables and columns of a database stand for those of a mapping: read from SQL, or Rmap's."""

from collections.abc import Mapping as Lookup
from dataclasses import dataclass, replace

from ormcore.data.names import paired
from ormcore.data.sources.database import Database
from ormcore.data.views import Views
from ormcore.document import DataMatch
from ormcore.relational.catalog import ForeignKey, Table
from ormcore.relational.data_types import data_type_for
from ormcore.relational.mapping import Field, Mapping, TableModel
from ormcore.relational.rmap.column_types import with_data_types
from ormcore.relational.rmap.grouping import Grouping, separable
from ormcore.relational.rmap.identifiers import Namespace
from ormcore.relational.rmap.layout import Layout, data_type_in
from ormcore.relational.rmap.names import type_words
from ormcore.schema.model import Schema

Corrections = Lookup[str, DataMatch]


@dataclass(frozen=True)
class Slot:
    """A fact that a table may hold, in `width` columns."""

    fact: str  # or a subtyping; or a subtype, for its flag
    near: str
    far: str
    player: str
    linked: bool = False
    width: int = 1

    @property
    def role(self) -> str:
        """What a correction calls it."""
        return self.far or self.near or self.fact


def element_of(model: TableModel) -> str:
    """What a correction calls a table."""
    return model.id if model.is_entity or not model.links else model.links[0].fact


def slot_of(field: Field) -> Slot:
    roles = ("", "") if field.kind == "supertype" else (field.near, field.far)
    return Slot(field.fact, *roles, field.player, field.linked, len(field.columns))


def designed_for(schema: Schema, database: Database, corrections: Corrections) -> Mapping:
    """The tables that `ormgrid ddl` gives, with each subtype apart that has a table here."""
    names = {key: table.name.text for key, table in database.catalog.tables.items()}
    subtypes = {
        t.id: [t.name, Namespace(database.dialect).take(type_words(schema, t.id)).text]
        for t in separable(schema)
    }
    stated = (t for t in subtypes if t in corrections and corrections[t].table)
    grouping = Grouping(schema, {*paired(subtypes, names), *stated})
    typed = with_data_types(schema, filter(grouping.is_value, schema.types))
    return Layout(typed, grouping, database.dialect).mapping


class TableMatcher:
    """Pairs the tables of a mapping, and their columns, with those of a database by name."""

    def __init__(self, mapping: Mapping, database: Database, corrections: Corrections) -> None:
        self._mapping, self._database, self._corrections = mapping, database, corrections
        self._tables = self._match_tables()
        self._columns = {key: self._match_columns(key) for key in self._tables}

    @property
    def slots(self) -> dict[str, list[Slot]]:
        models = self._mapping.tables.values()
        return {element_of(model): list(map(slot_of, model.fields)) for model in models}

    @property
    def is_complete(self) -> bool:
        """Whether the database has every table and column."""
        return all(
            len(self._columns.get(key, ())) == len(model.table.columns)
            for key, model in self._mapping.tables.items()
        )

    def under_own_keys(self) -> tuple[Views, Mapping]:
        """The part of the mapping that the database holds, with the mapping's keys."""
        mapping, dialect = self._mapping, self._mapping.catalog.dialect
        # What a rule means in its own engine depends on the collations there.
        views = Views(self._database, dialect == self._database.dialect)
        for key, stored in self._tables.items():
            own = mapping.tables[key].table
            wanted = {
                ours: (stored.columns[theirs], data_type_for(own.columns[ours].type, dialect).kind)
                for ours, theirs in self._columns[key].items()
            }
            views.add(key, stored, wanted, own.primary_key)
        same = {key: (key, {name: name for name in found}) for key, found in self._columns.items()}
        return views, self._carried(views, same, mapping.schema)

    def under_stored_keys(self, schema: Schema) -> tuple[Views, Mapping]:
        """The same with the database's keys, and a view of each of its tables."""
        views, models = Views(self._database), self._mapping.tables
        keys = {key: (table.name.key, self._columns[key]) for key, table in self._tables.items()}
        views.add_all(
            {
                (table, theirs): data_type_in(schema, models[key], ours).kind
                for key, (table, columns) in keys.items()
                for ours, theirs in columns.items()
            }
        )
        return views, self._carried(views, keys, schema)

    def _match_tables(self) -> dict[str, Table]:
        stored, models = self._database.catalog.tables, self._mapping.tables
        corrections = {key: self._corrections.get(element_of(m)) for key, m in models.items()}
        stated = {key: each.table for key, each in corrections.items() if each}
        names = {key: model.table.name for key, model in models.items() if key not in stated}
        free = [key for key in stored if key not in stated.values()]
        found = paired({key: [name.key] for key, name in names.items()}, {key: key for key in free})
        rest = {key: [name.text] for key, name in names.items() if key not in found}
        left = {key: stored[key].name.text for key in free if key not in found.values()}
        found |= paired(rest, left)
        return {k: stored[table] for k in models if (table := stated.get(k) or found.get(k))}

    def _match_columns(self, table: str) -> dict[str, str]:
        model, stored = self._mapping.tables[table], self._tables[table]
        own, stated = model.table.columns, dict[str, str | None]()
        for field in model.fields:
            if correction := self._corrections.get(slot_of(field).role):
                given = (name for name in correction.columns if name in stored.columns)
                stated |= {column: next(given, None) for column in field.columns}
        wanted = {key: [column.name.text] for key, column in own.items() if key not in stated}
        found = paired(wanted, {key: key for key in stored.columns if key not in stated.values()})
        return {key: name for key in own if (name := stated.get(key) or found.get(key))}

    def _carried(
        self, views: Views, keys: dict[str, tuple[str, dict[str, str]]], schema: Schema
    ) -> Mapping:
        """The mapping under other keys, without the facts whose columns or target are lacking."""
        mapping = self._mapping
        tables = {key: views.catalog.tables[new] for key, (new, _) in keys.items()}
        tables |= {key: model.table for key, model in mapping.embedded.items()}
        names = {key: columns for key, (_, columns) in keys.items()}
        names |= {key: {c: c for c in tables[key].columns} for key in mapping.embedded}

        def columns(table: str, own: tuple[str, ...]) -> tuple[str, ...]:
            return tuple(names[table][name] for name in own)

        def reference(table: str, key: ForeignKey) -> ForeignKey:
            target = key.target.key
            return replace(
                key,
                columns=columns(table, key.columns),
                target=tables[target].name,
                target_columns=columns(target, key.target_columns),
            )

        def has(table: str, own: tuple[str, ...], key: ForeignKey | None = None) -> bool:
            is_reached = key is None or has(key.target.key, key.target_columns)
            return is_reached and table in names and set(own) <= names[table].keys()

        def carried(table: str, model: TableModel) -> TableModel:
            is_whole = all(has(table, link.columns, link.reference) for link in model.links)
            fields = {
                field: replace(
                    field,
                    table=tables[table].name.key,
                    columns=columns(table, field.columns),
                    reference=field.reference and reference(table, field.reference),
                    optional=columns(table, field.optional),
                )
                for field in model.fields
                if has(table, field.columns, field.reference) and (is_whole or not field.linked)
            }
            flags = {field.fact for field in model.fields} - {field.fact for field in fields}
            return replace(
                model,
                id=model.id if is_whole else element_of(model),
                table=tables[table],
                identifier=columns(table, model.identifier) if has(table, model.identifier) else (),
                fields=list(fields.values()),
                references=[
                    (fields[field], reference(table, key))
                    for field, key in model.references
                    if mapping.is_designed and field in fields and has(table, key.columns, key)
                ],
                value_types={
                    names[table][c]: t for c, t in model.value_types.items() if c in names[table]
                },
                flags={names[table][name] for name in model.flags if name in names[table]},
                absorbed={t: told for t, told in model.absorbed.items() if t not in flags},
            )

        return Mapping(
            views.catalog,
            {new: carried(key, mapping.tables[key]) for key, (new, _) in keys.items()},
            schema=schema,
            embedded={key: carried(key, model) for key, model in mapping.embedded.items()},
            is_designed=mapping.is_designed,
        )
