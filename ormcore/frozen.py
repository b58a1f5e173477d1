"""The base of every immutable value that a document stores."""

from collections.abc import Container, Mapping
from typing import Any, Self, TypeVar

from pydantic import BaseModel, ConfigDict

from ormcore.caching import cached_property

Value = TypeVar("Value")


class Frozen(BaseModel):
    """An immutable pydantic model that rejects unknown fields."""

    model_config = ConfigDict(
        frozen=True, extra="forbid", defer_build=True, ignored_types=(cached_property,)
    )

    def but(self, **changes: object) -> Self:
        """A copy with some fields changed. `model_copy` would carry stale cached look-ups along."""
        fields = {name: getattr(self, name) for name in type(self).model_fields}
        return type(self)(**(fields | changes))


def with_texts(value: Value, texts: Mapping[str, str], only: Container[str] | None = None) -> Value:
    """A stored value with some whole texts, such as ids, replaced in all fields or `only` some."""

    def changed(part: Any, field: str) -> Any:
        if isinstance(part, Frozen):
            old = {name: getattr(part, name) for name in type(part).model_fields}
            new = {name: changed(each, name) for name, each in old.items()}
            return part if new == old else part.but(**new)
        if isinstance(part, tuple):
            return tuple(changed(item, field) for item in part)
        is_due = isinstance(part, str) and (only is None or field in only)
        return texts.get(part, part) if is_due else part

    result: Value = changed(value, "")
    return result
