"""JSON laid out for diffs: one element to a line, in a fixed order, without defaults."""

import json
from collections.abc import Iterator
from functools import cache, lru_cache

from pydantic import BaseModel

from ormcore.schema.model import Schema

WIDTH = 100
_scalar = json.JSONEncoder(ensure_ascii=False).encode


def laid_out(model: BaseModel) -> str:
    """The JSON text of a stored model."""
    return _text(model, "") + "\n"


@cache
def _fields(model: type[BaseModel]) -> list[tuple[str, str, object]]:
    """Name, key and default of each field. A `kind` is always written: it selects the model."""
    fields = [
        (
            name,
            _scalar(field.alias or name),
            None if name == "kind" else field.get_default(call_default_factory=True),
        )
        for name, field in model.model_fields.items()
    ]
    return sorted(fields, key=lambda field: field[0] not in ("id", "kind"))


def _members(model: BaseModel, indent: str) -> Iterator[str]:
    for name, key, default in _fields(type(model)):
        if (value := getattr(model, name)) != default:
            yield f"{key}: {_text(value, indent)}"


def _model_text(model: BaseModel, indent: str) -> str:
    return _enclosed("{}", list(_members(model, indent + "  ")), indent, may_join=bool(indent))


# The journal writes after every click, and most clicks leave both schemas of a document alone.
_schema_text = lru_cache(maxsize=3)(_model_text)


def _text(value: object, indent: str) -> str:
    if isinstance(value, BaseModel):
        return (_schema_text if isinstance(value, Schema) else _model_text)(value, indent)
    if isinstance(value, tuple):
        plain = not any(isinstance(item, BaseModel | tuple) for item in value)
        return _enclosed(
            "[]", [_text(item, indent + "  ") for item in value], indent, may_join=plain
        )
    return _scalar(value)


def _enclosed(brackets: str, parts: list[str], indent: str, may_join: bool) -> str:
    joined = ", ".join(parts)
    if not parts or (may_join and len(indent + joined) <= WIDTH and "\n" not in joined):
        return brackets[0] + joined + brackets[1]
    lines = ",\n".join(f"{indent}  {part}" for part in parts)
    return f"{brackets[0]}\n{lines}\n{indent}{brackets[1]}"
