"""A value as a literal of some dialect."""

import re

from ormcore.document import Dialect
from ormcore.relational.dialects import quoted_text
from ormcore.schema.elements import DataType
from ormcore.values.domains.data_types import canonical

_NUMBERS = ("integer", "counter", "decimal", "money", "float")


def plain_value(value: str, data_type: DataType) -> str:
    """A value as databases write it: a time has its seconds.

    >>> plain_value("2026-03-02 09:30", DataType(kind="datetime"))
    '2026-03-02 09:30:00'
    """
    if data_type.kind in ("text", "unspecified", "binary"):
        return value
    value = canonical(data_type, value) or value
    return value + ":00" * (data_type.kind in ("time", "datetime") and value.count(":") == 1)


def literal(value: str, data_type: DataType, dialect: Dialect) -> str:
    value = plain_value(value, data_type)
    if data_type.kind == "boolean":
        return truth_literal(value == "true", dialect)
    if data_type.kind == "integer" and value in ("true", "false"):  # a number that is a flag
        return str(int(value == "true"))
    if data_type.kind in _NUMBERS and re.fullmatch(r"-?\d+(\.\d+)?", value):
        return value
    if data_type.kind == "binary":
        digits = value.encode().hex()
        return {"postgresql": f"'\\x{digits}'", "sqlserver": f"0x{digits}"}.get(
            dialect, f"X'{digits}'"
        )
    if data_type.kind == "datetime" and dialect == "sqlserver":
        value = value.replace(" ", "T")  # with a space, it is read by the language of the login
    return quoted_text(value, dialect)


def truth_literal(value: bool, dialect: Dialect) -> str:
    return str(int(value)) if dialect == "sqlserver" else str(value).upper()
