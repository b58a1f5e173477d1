"""The data type that a column's type stands for."""

from functools import lru_cache

from ormcore.document import Dialect
from ormcore.relational.catalog import ColumnType
from ormcore.relational.shapes import shape_pattern
from ormcore.schema.elements import DataKind, DataType

_INTEGER_BITS = {
    "tinyint": 8, "int1": 8, "smallint": 16, "int2": 16, "mediumint": 24, "int": 32, "integer": 32,
    "int4": 32, "oid": 32, "bigint": 64, "int8": 64,
}  # fmt: skip
_KINDS: dict[DataKind, str] = {
    "text": "char character nchar bpchar varchar nvarchar varchar2 nvarchar2 national text ntext "
    "tinytext mediumtext longtext long citext clob string name sysname enum set",
    "decimal": "decimal numeric dec fixed number",
    "money": "money smallmoney",
    "float": "float float4 float8 real double",
    "boolean": "boolean bool",
    "date": "date",
    "time": "time timetz",
    "datetime": "timestamp timestamptz datetime datetime2 smalldatetime datetimeoffset",
    "uuid": "uuid uniqueidentifier",
    "binary": "bytea blob tinyblob mediumblob longblob binary varbinary image rowversion",
}
_KIND_OF = {name: kind for kind, names in _KINDS.items() for name in names.split()}
_FIXED = ("char", "character", "nchar", "bpchar", "national char", "national character")
# Types with a syntax of their own, and how their n-th example is written.
_PATTERNS = {
    "json jsonb": '{{"n": {n}}}',
    "xml": "<n>{n}</n>",
    "inet inet4": "192.0.2.{n}",
    "inet6": "2001:db8::{n}",
    "cidr": "10.{n}.0.0/16",
    "macaddr": "08:00:2b:01:02:{n:02}",
    "interval": "{n} days",
    "tsvector tsquery ltree": "word{n}",
    "hstore": "n=>{n}",
    "int4range int8range numrange": "[{n}0,{n}5)",
    "daterange tsrange tstzrange": "[20{n:02}-01-01,20{n:02}-02-01)",
    "point": "({n},{n})",
    "box line lseg path polygon": "((0,0),({n},1))",
    "circle": "<(0,0),{n}>",
    "hierarchyid": "/{n}/",
    "year": "20{n:02}",
}
_PATTERN_OF = {name: pattern for names, pattern in _PATTERNS.items() for name in names.split()}
_VECTORS = ("vector", "halfvec")  # of pgvector
_MOST_DIMENSIONS = 16_000
_EXAMPLES = 40


@lru_cache(maxsize=1024)
def data_type_for(stated: ColumnType, dialect: Dialect) -> DataType:
    """The data type of a column. It is unspecified for a type that ormgrid does not know."""
    first = stated.name.partition(" ")[0]
    sizes = [int(size) for size in stated.arguments if size.isdecimal() and len(size) < 10]
    has_syntax = first in _PATTERN_OF or bool(shape_pattern(stated, dialect))
    has_syntax = has_syntax or (first in _VECTORS and dialect == "postgresql")
    if stated.array or (has_syntax and first != "year" and dialect != "sqlite"):
        return DataType(kind="text")
    if (first == "bit" and sizes in ([], [1]) and dialect != "postgresql") or (
        first == "tinyint" and sizes == [1]
    ):
        return DataType(kind="boolean")
    if first in ("bit", "varbit") and dialect == "postgresql":
        return DataType(kind="text")
    if first == "year" or (dialect == "sqlite" and "int" in stated.name):
        return DataType(kind="integer", bits=64)
    if first in _INTEGER_BITS or first == "bit":
        unsigned = stated.unsigned or first == "bit" or (first, dialect) == ("tinyint", "sqlserver")
        bits = _INTEGER_BITS.get(first) or max(sizes, default=1)
        return DataType(kind="integer", bits=bits, unsigned=unsigned)
    kind = "binary" if is_row_version(stated, dialect) else _KIND_OF.get(first, "unspecified")
    if kind == "text" and first not in ("enum", "set"):
        fixed = stated.name in _FIXED
        lengths = sizes or [1] * (fixed and dialect != "sqlite" and first != "bpchar")
        sized = lengths and "text" not in first
        return DataType(kind=kind, length=lengths[0] if sized else None, fixed_length=fixed)
    if kind == "float" and len(sizes) == 2:  # MySQL's FLOAT(4, 2)
        kind = "decimal"
    if kind == "decimal":
        digits = sizes or {"mysql": [10], "sqlserver": [18]}.get(dialect, [])
        length, scale = [*digits, 0][:2] if digits else (None, None)
        return DataType(kind=kind, length=length, scale=scale, unsigned=stated.unsigned)
    if kind == "unspecified" and dialect == "sqlite" and first in ("json", "jsonb"):
        return DataType(kind="text")
    return DataType(kind=kind, unsigned=stated.unsigned)


def is_row_version(stated: ColumnType, dialect: Dialect) -> bool:
    return dialect == "sqlserver" and stated.name in ("timestamp", "rowversion")


def examples_for(stated: ColumnType, dialect: Dialect) -> tuple[str, ...]:
    """Values of a type that has a syntax of its own, such as JSON; none for any other."""
    first, numbers = stated.name.partition(" ")[0], range(1, _EXAMPLES + 1)
    if stated.array:
        element = ColumnType(stated.name, arguments=stated.arguments)
        kind = data_type_for(element, dialect).kind
        takes_digits = kind in ("text", "integer", "decimal", "float") and first != "enum"
        if takes_digits and not examples_for(element, dialect):
            return tuple(f"{{{n}}}" for n in numbers)
        return tuple("{" + ",".join(["NULL"] * n) + "}" for n in range(_EXAMPLES // 2))
    if first == "set":
        return stated.arguments
    if first in ("bit", "varbit") and dialect == "postgresql":
        width = (
            int(stated.arguments[0]) if stated.arguments and stated.arguments[0].isdecimal() else 1
        )
        return tuple(f"{n:0{width}b}" for n in range(min(_EXAMPLES, 2 ** min(width, 8))))
    if first in _VECTORS and dialect == "postgresql":
        size = "".join(stated.arguments)
        rest = ",0" * (min(int(size[:9]), _MOST_DIMENSIONS) - 1 if size.isdecimal() else 2)
        return tuple(f"[{n}{rest}]" for n in numbers)
    pattern = shape_pattern(stated, dialect) or _PATTERN_OF.get(first)
    return tuple(pattern.format(n=n) for n in numbers) if pattern else ()
