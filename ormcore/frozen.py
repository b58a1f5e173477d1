"""The base of every immutable value that a document stores."""

from typing import Self

from pydantic import BaseModel, ConfigDict

from ormcore.caching import cached_property


class Frozen(BaseModel):
    """An immutable pydantic model that rejects unknown fields."""

    model_config = ConfigDict(
        frozen=True, extra="forbid", defer_build=True, ignored_types=(cached_property,)
    )

    def but(self, **changes: object) -> Self:
        """A copy with some fields changed. `model_copy` would carry stale cached look-ups along."""
        fields = {name: getattr(self, name) for name in type(self).model_fields}
        return type(self)(**(fields | changes))
