"""The column type that holds the values of a value type, in each dialect."""

import re
from collections.abc import Iterable

from ormcore.document import Dialect
from ormcore.relational.catalog import ColumnType
from ormcore.schema.constraints import value_tests
from ormcore.schema.elements import DataKind, DataType
from ormcore.schema.identification import value_type_of
from ormcore.schema.model import Schema, grouped_by_key
from ormcore.values.domains.data_types import canonical, data_type_of
from ormcore.values.invented.clues import clues_for
from ormcore.values.meaning import spelled_span, style_of

KEY_LENGTH = 255  # of a text in a key, where the dialect needs a length and the model has none
_DIALECTS = ("postgresql", "mysql", "sqlserver", "sqlite")
_FIXED: dict[DataKind, tuple[str, str, str, str]] = {
    "float": ("DOUBLE PRECISION", "DOUBLE", "FLOAT", "REAL"),
    "boolean": ("BOOLEAN", "BOOLEAN", "BIT", "BOOLEAN"),
    "date": ("DATE", "DATE", "DATE", "DATE"),
    "time": ("TIME", "TIME", "TIME", "TIME"),
    "datetime": ("TIMESTAMP", "DATETIME", "DATETIME2", "DATETIME"),
    "uuid": ("UUID", "CHAR(36)", "UNIQUEIDENTIFIER", "CHAR(36)"),
    "text": ("TEXT", "TEXT", "NVARCHAR(MAX)", "TEXT"),
    "binary": ("BYTEA", "LONGBLOB", "VARBINARY(MAX)", "BLOB"),
}
_LONGEST_TEXT = {"postgresql": 10_485_760, "mysql": 4000, "sqlserver": 4000, "sqlite": 10**9}
_MOST_DIGITS = {"postgresql": 1000, "mysql": 65, "sqlserver": 38, "sqlite": 1000}


def with_data_types(schema: Schema, value_types: Iterable[str]) -> Schema:
    """The schema with a data type for each of some value types, stated, inherited or inferred."""
    tests = (test for rule in schema.constraints for test in value_tests(rule))
    stated = grouped_by_key(
        (
            schema.family.get(value_type_of(schema, schema.player.get(t.subject, t.subject)) or ""),
            end,
        )
        for t in tests
        for bounds in t.ranges
        for end in (bounds.low, bounds.high)
        if end is not None
    )
    found = {}
    for type_id in value_types:
        found[type_id] = data_type_of(schema, type_id)
        if found[type_id].kind == "unspecified":
            top = schema.family[type_id]
            kind = _inferred(schema, top, stated.get(top, []))
            found[type_id] = DataType(
                kind=kind, length=found[type_id].length if kind == "text" else None
            )
    return retyped(schema, found)


def retyped(schema: Schema, data_types: dict[str, DataType]) -> Schema:
    types = (
        t.but(data_type=data_types[t.id]) if t.id in data_types else t for t in schema.object_types
    )
    return schema.but(object_types=tuple(types))


def _inferred(schema: Schema, type_id: str, bounds: list[str]) -> DataKind:
    """By the values that rules name, or else by a name for dates or amounts. Text takes all."""
    values, clues = [*bounds, *schema.types[type_id].examples], clues_for(schema, type_id, None)
    if bounds and all(re.fullmatch(r"-?(0|[1-9]\d{0,8})(\.\d+)?", value) for value in values):
        return "decimal" if "." in "".join(values) else "integer"
    kind: DataKind = "text"
    if (span := spelled_span(clues, DataType())) and span.line != "number":
        kind = "time" if span.line == "time" else "datetime" if span.step == 1 else "date"
    elif span and style_of(clues, DataType()) == "amount":
        kind = "decimal"
    return kind if all(canonical(DataType(kind=kind), value) for value in values) else "text"


def column_type(data_type: DataType, dialect: Dialect, keyed: bool, counts: bool) -> ColumnType:
    """The type of a column, which may lie in a key, and may be one that the database counts up.

    >>> column_type(DataType(kind="money"), "mysql", False, False).sql
    'DECIMAL(19, 4)'
    """
    sql = _type_sql(data_type, dialect, keyed, counts)
    name, *arguments = re.findall(r"[A-Z][A-Z2 ]*|\d+", sql)
    return ColumnType(name.lower(), sql, tuple(arguments))


def _type_sql(data_type: DataType, dialect: Dialect, keyed: bool, counts: bool) -> str:
    kind, length = data_type.kind, data_type.length
    if kind in ("integer", "counter"):
        bits = (data_type.bits or 32) + (data_type.unsigned and data_type.bits is not None)
        if dialect == "sqlite":  # there a key that is an INTEGER numbers itself
            return "INTEGER" if counts else "INT"
        return "SMALLINT" if bits <= 16 else "INTEGER" if bits <= 32 else "BIGINT"
    if kind in ("decimal", "money"):
        name = "NUMERIC" if dialect == "postgresql" else "DECIMAL"
        if data_type.scale is None and kind == "decimal" and dialect in ("postgresql", "sqlite"):
            return name
        scale = min(
            30, {"money": 4, "decimal": 10}[kind] if data_type.scale is None else data_type.scale
        )
        whole = length - (data_type.scale or 0) if length else 15 if kind == "money" else 18
        return f"{name}({min(max(whole, 0) + scale, _MOST_DIGITS[dialect]) or 1}, {scale})"
    if keyed and dialect in ("mysql", "sqlserver"):
        length = min(length or KEY_LENGTH, _LONGEST_TEXT[dialect])
    if length and length <= _LONGEST_TEXT[dialect]:
        if kind == "text":  # never CHAR, whose padding differs among engines
            return f"{'N' * (dialect == 'sqlserver')}VARCHAR({length})"
        if kind == "binary" and dialect in ("mysql", "sqlserver"):
            return f"VARBINARY({length})"
    if kind == "text" and dialect == "mysql" and (length or 0) > 16_000:
        return "LONGTEXT"
    return _FIXED[kind][_DIALECTS.index(dialect)]
