"""What a reader sees for one instance."""

from collections.abc import Iterable
from typing import Literal, NamedTuple

Order = Iterable[tuple[str, str]]
"""Instance keys as a reader meets them, each with the type of its column."""


class Caption(NamedTuple):
    """The text of an instance in tables, sentences, cards and arrows."""

    name: str
    kind: Literal["value", "name", "handle", "parts", "surrogate"]
    type: str  # the type that it is captioned as
    id: str = ""  # the handle that stands beside a name
    shared: bool = False  # whether another instance has the same name
    facts: tuple[str, ...] = ()  # the name facts that the name comes from

    @property
    def text(self) -> str:
        """The caption as one string that no other instance of its type has."""
        return f"{self.name} ({self.id})" if self.shared else self.name

    @property
    def handle(self) -> str:
        """The instance's handle, beside its name or in place of one; empty if it has none."""
        return self.name if self.kind == "handle" else self.id
