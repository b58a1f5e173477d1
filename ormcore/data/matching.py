"""Which tables and columns of a database hold the facts of a model."""

from dataclasses import dataclass, replace

from ormcore.data.names import paired
from ormcore.data.orm_matching import OrmMatcher
from ormcore.data.sources.database import Database
from ormcore.data.views import Views
from ormcore.document import DataMatch, Document
from ormcore.errors import InputError
from ormcore.relational.catalog import Table
from ormcore.relational.data_types import data_type_for
from ormcore.relational.mapping import Field, Mapping, TableModel
from ormcore.relational.stored import mapping_of
from ormcore.schema.model import Schema


@dataclass(frozen=True)
class Match:
    """A model laid over an open database.

    Tables and columns have the keys of the model's catalogue if it was read from SQL, and else
    those of the database's.
    """

    schema: Schema
    views: Views
    mapping: Mapping  # of the facts that the database holds, onto the views
    declared: Mapping | None = None  # of a model that was read from SQL

    def pairs(self) -> tuple[DataMatch, ...]:
        """The table of each type and the columns of each role, in the form of corrections."""
        found: list[DataMatch] = []
        for key, model in self.mapping.tables.items():
            table, columns = self.views.stored[key].name.key, model.table.columns
            found.append(DataMatch(element=_element(model), table=table))
            for field in model.fields:
                names = tuple(columns[column].name.text for column in field.columns)
                found.append(DataMatch(element=_role(field), table=table, columns=names))
        return tuple(found)


def match(document: Document, database: Database) -> Match:
    """Matches by name, but for the document's corrections. A stale one is an `InputError`."""
    corrections = {each.element: each for each in document.data.matches} if document.data else {}
    for each in corrections.values():
        table = database.catalog.tables.get(each.table or "")
        if each.table is not None and (table is None or set(each.columns) - set(table.columns)):
            named = ".".join([each.table, *each.columns[:1]])
            cause = f"the document matches something to {named}, which is not there."
            raise InputError(database.location, cause)
    if (declared := mapping_of(document)) is None:
        views, mapping = OrmMatcher(document.schema, database, corrections).result()
        return Match(document.schema, views, mapping)
    # What a rule means in its own engine depends on the collations there.
    views = Views(database, declared.catalog.dialect == database.dialect)
    tables = _matched_tables(declared, database, corrections)
    for key, stored in tables.items():
        _add_view(views, declared, declared.tables[key], stored, corrections)
    models = {key: _narrowed(declared.tables[key], views) for key in tables}
    mapping = Mapping(views.catalog, models, schema=declared.schema)
    return Match(document.schema, views, mapping, declared)


def _element(model: TableModel) -> str:
    return model.id if model.is_entity or not model.links else model.links[0].fact


def _role(field: Field) -> str:
    return field.fact if field.kind == "supertype" else field.far or field.near


def _matched_tables(
    declared: Mapping, database: Database, corrections: dict[str, DataMatch]
) -> dict[str, Table]:
    stored = database.catalog.tables
    models = declared.tables
    stated = {
        k: corrections[_element(m)].table for k, m in models.items() if _element(m) in corrections
    }
    names = {key: model.table.name for key, model in models.items() if key not in stated}
    free = [key for key in stored if key not in stated.values()]
    found = paired({key: [name.key] for key, name in names.items()}, {key: key for key in free})
    rest = {key: [name.text] for key, name in names.items() if key not in found}
    found |= paired(rest, {key: stored[key].name.text for key in free if key not in found.values()})
    return {key: stored[table] for key in models if (table := stated.get(key) or found.get(key))}


def _add_view(
    views: Views,
    declared: Mapping,
    model: TableModel,
    stored: Table,
    corrections: dict[str, DataMatch],
) -> None:
    own, stated = model.table.columns, dict[str, str | None]()
    for field in model.fields:
        if correction := corrections.get(_role(field)):
            given = (name for name in correction.columns if name in stored.columns)
            stated |= {column: next(given, None) for column in field.columns}
    wanted = {key: [column.name.text] for key, column in own.items() if key not in stated}
    found = paired(wanted, {key: key for key in stored.columns if key not in stated.values()})
    columns = {
        key: (stored.columns[name], data_type_for(column.type, declared.catalog.dialect).kind)
        for key, column in own.items()
        if (name := stated.get(key) or found.get(key))
    }
    views.add(model.table.name.key, stored, columns, model.table.primary_key)


def _narrowed(model: TableModel, views: Views) -> TableModel:
    """A table's model without the facts whose columns, or whose target, the database lacks."""
    tables = views.catalog.tables
    table = tables[model.table.name.key]

    def is_stored(field: Field) -> bool:
        key = field.reference
        target = tables.get(key.target.key) if key else None
        is_reached = not key or bool(target and set(key.target_columns) <= set(target.columns))
        return is_reached and set(field.columns) <= set(table.columns)

    is_whole = all(map(is_stored, model.links))
    fields = [f for f in model.fields if is_stored(f) and (is_whole or not f.linked)]
    identifier = model.identifier if set(model.identifier) <= set(table.columns) else ()
    return replace(model, table=table, fields=fields, identifier=identifier, references=[])
