"""The tables that Rmap gives for a schema, with the rules that they do and do not enforce."""

from collections.abc import Collection
from dataclasses import dataclass, replace

from ormcore.document import Dialect
from ormcore.language.english import listing
from ormcore.relational.catalog import TableConstraint
from ormcore.relational.mapping import Mapping, TableModel
from ormcore.relational.rmap.column_types import KEY_LENGTH, column_type, retyped, with_data_types
from ormcore.relational.rmap.grouping import Grouping
from ormcore.relational.rmap.layout import Layout, data_type_in
from ormcore.relational.rmap.rules import Enforcement, Unchecked
from ormcore.schema.elements import DataType
from ormcore.schema.model import Schema

# In characters of four bytes, with room for the columns that hold no text.
_MYSQL_KEY, _MYSQL_ROW, _MYSQL_NUMBER = 768, 15_000, 4


@dataclass(frozen=True)
class Design:
    """A relational design. The schema of its mapping has the data types that the columns have."""

    mapping: Mapping
    sentences: dict[tuple[str, TableConstraint], list[str]]  # what a table's constraint says
    unchecked: tuple[Unchecked, ...]
    notes: tuple[str, ...]  # where the tables had to depart from the schema


def design_tables(schema: Schema, dialect: Dialect, separate: Collection[str] = ()) -> Design:
    """Maps a schema to tables. Its subtypes are absorbed, but for those that are `separate`."""
    grouping = Grouping(schema, separate)
    if bare := grouping.mere_names():
        types = (t.but(kind="value") if t.id in bare else t for t in schema.object_types)
        schema = schema.but(object_types=tuple(types))
        grouping = Grouping(schema, separate)
    typed = with_data_types(schema, filter(grouping.is_value, schema.types))
    layout = Layout(typed, grouping, dialect)
    enforcement = Enforcement(layout)
    mapping = layout.mapping
    notes = [
        f"{schema.name_of(model.id)} has no identifier that can be a primary key, so its rows are "
        f"numbered in {model.identifier[0]}."
        for model in mapping.tables.values()
        if model.id in grouping.numbered
    ]
    if bare:
        named = listing(sorted(map(schema.name_of, bare)))
        notes.append(f"Stored as plain values, for want of an identifier or any fact: {named}.")
    if dialect == "mysql" and (shortened := _fitting_keys(mapping)):
        mapping.schema = retyped(typed, shortened)
        notes += [
            f"{schema.name_of(type_id)} is limited to {data_type.length} characters, since a key "
            f"in MySQL holds at most {_MYSQL_KEY}."
            for type_id, data_type in shortened.items()
        ]
    for model in mapping.tables.values():
        _settle_types(mapping, model)
    return Design(mapping, enforcement.sentences, tuple(enforcement.unchecked), tuple(notes))


def _indexed(model: TableModel) -> list[tuple[str, ...]]:
    table = model.table
    return [*(key.columns for key in table.keys), *(key.columns for key in table.foreign_keys)]


def _fitting_keys(mapping: Mapping) -> dict[str, DataType]:
    """Shorter data types for the longest texts of each key that is too wide for MySQL."""
    types, lengths = mapping.schema.types, dict[str, int]()

    def length(type_id: str) -> int:
        return lengths.get(type_id) or types[type_id].data_type.length or KEY_LENGTH

    for model in mapping.tables.values():
        for columns in _indexed(model):
            held = (model.value_types.get(name) for name in columns)
            texts = [t for t in held if t and types[t].data_type.kind in ("text", "binary")]
            room = _MYSQL_KEY - sum(
                36 if model.table.columns[name].type.name == "char" else _MYSQL_NUMBER
                for name in columns
                if model.value_types.get(name) not in texts
            )
            fits = (
                most
                for most in (*range(760, 10, -10), 1)
                if sum(min(length(t), most) for t in texts) <= room - _MYSQL_NUMBER
            )
            if sum(map(length, texts)) > room - 1:
                most = next(fits, 1)
                lengths |= {t: most for t in texts if length(t) > most}
    return {t: types[t].data_type.but(length=most) for t, most in lengths.items()}


def _settle_types(mapping: Mapping, model: TableModel) -> None:
    """Only now is it known which columns lie in a key, and so need a length."""
    dialect, columns = mapping.catalog.dialect, model.table.columns
    keyed = {name for key in _indexed(model) for name in key}
    held = {name: data_type_in(mapping.schema, model, name) for name in columns}
    texts = [name for name in columns if held[name].kind in ("text", "binary")]

    def width(name: str) -> int:
        return held[name].length or KEY_LENGTH * (name in keyed)

    for name in sorted(texts, key=width, reverse=True) if dialect == "mysql" else ():
        if name not in keyed and sum(map(width, texts)) > _MYSQL_ROW and width(name) <= _MYSQL_ROW:
            held[name] = held[name].but(length=None)
    for name, column in columns.items():
        stated = column_type(held[name], dialect, name in keyed, bool(column.numbered))
        columns[name] = replace(column, type=stated)
