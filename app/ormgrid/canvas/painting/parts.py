"""The parts of a table that can be hovered, focused or clicked."""

from dataclasses import dataclass, field
from typing import Literal

from PySide6.QtCore import QRectF

from ormcore.schema.model import Schema
from ormcore.tables.model import Column, Group

Button = Literal["extend", "explode", "collapse", "remove", "objects", "external", "close"]
Mark = Literal["bar", "new_bar", "dot"]
Cardinality = Literal["count", "sharing"]


@dataclass(frozen=True, slots=True)
class TablePart:
    """A cell or a piece of a header. Two are equal if they stand for the same in one strip."""

    kind: Literal["cell", "title", "reading"] | Button | Mark | Cardinality
    strip: str
    rect: QRectF = field(compare=False)  # within its strip
    group: Group = field(compare=False)
    column: Column | None = field(default=None, compare=False)
    leaf: int = field(default=0, compare=False)  # the first that a cell or a title spans
    row: int = -1
    subject: tuple[int | str | None, ...] = ()  # tells it from others of its kind in the strip
    roles: tuple[str, ...] = ()  # of a bar or a dot
    constraint: str = ""  # of a bar that is there, or of an external uniqueness constraint

    @property
    def node(self) -> int | None:
        return self.column.node if self.column else None


def column_subject(column: Column) -> tuple[int | str | None, ...]:
    """What tells a column from the others in its table, whatever they are called."""
    return (column.node, "subtypes" if column.subtypes else column.role)


def subject_of(schema: Schema, part: TablePart, closer: bool) -> str:
    """What a part selects: its fact type if it has one, or at a closer look its title's type."""
    if part.group.fact in schema.facts and not (closer and part.kind == "title"):
        return part.group.fact
    return (part.column or part.group.columns[0]).type
