"""Tables as every view and export draws them."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

NIL = "—"
YES = "✓"


class FactRef(NamedTuple):
    fact: str
    row: int  # its place in the population


class CellRef(NamedTuple):
    table: int  # its place among the grid's tables
    row: int
    leaf: int  # its place among the table's leaves


@dataclass(frozen=True, slots=True)
class Bar:
    """A uniqueness bar over some of a group's role boxes."""

    constraint: str
    roles: tuple[str, ...]
    deontic: bool = False


@dataclass(frozen=True, slots=True)
class RoleBox:
    role: str
    mandatory: Literal["no", "stated", "implied", "deontic"]


@dataclass(frozen=True, slots=True)
class Column:
    node: int | None  # None in the table of a derived fact type
    type: str  # an object type, or the fact type of a unary
    title: str
    reference: str = ""  # "(.nr)", or "(Order, Product)" for a composite identifier
    role: str | None = None  # the role that it plays in its group's fact type
    parts: tuple["Column", ...] = ()  # its identifier's columns, when it is exploded
    can_extend: bool = False
    can_explode: bool = False
    can_remove: bool = False

    @property
    def leaves(self) -> tuple["Column", ...]:
        return tuple(leaf for part in self.parts for leaf in part.leaves) or (self,)


@dataclass(frozen=True, slots=True)
class Group:
    """The columns of one fact type. A table's first group is its root column, with no fact type."""

    columns: tuple[Column, ...]
    fact: str | None = None  # a fact type or a derived fact type
    reading: str = ""
    boxes: tuple[RoleBox, ...] = ()  # the root's role first, then in the order of the columns
    bars: tuple[Bar, ...] = ()
    near: str | None = None  # the role of the root; None where the root objectifies the fact type
    hidden_objects: int | None = None  # the node that `show_objects` would make a column


@dataclass(frozen=True, slots=True)
class Cell:
    """A nil says that there is no such fact. A blank is only room beside a longer list."""

    kind: Literal["value", "yes", "nil", "blank"]
    text: str = ""
    key: str | None = None  # the instance shown
    owner: str | None = None  # the instance of the whole column; `key` unless that is exploded
    fact: FactRef | None = None
    note: str = ""  # the subtypes in view that it belongs to


@dataclass(frozen=True, slots=True)
class Band:
    """The rows of one root instance, which stands in the first of them only."""

    key: str | None  # None for the last band, which holds instances that no root instance has
    rows: range


@dataclass(frozen=True)
class Table:
    id: str  # its node's number, or the constraint of a derived fact type
    parent: int | None  # the place of the table in which its root is a column
    groups: tuple[Group, ...]
    rows: tuple[tuple[Cell, ...], ...]  # a cell for each leaf
    bands: tuple[Band, ...]

    @cached_property
    def columns(self) -> tuple[Column, ...]:
        return tuple(column for group in self.groups for column in group.columns)

    @cached_property
    def leaves(self) -> tuple[Column, ...]:
        return tuple(leaf for column in self.columns for leaf in column.leaves)

    @cached_property
    def spans(self) -> tuple[range, ...]:
        """For each of `columns`, the places of its leaves."""
        spans: list[range] = []
        for column in self.columns:
            start = spans[-1].stop if spans else 0
            spans.append(range(start, start + len(column.leaves)))
        return tuple(spans)

    def column_at(self, leaf: int) -> int:
        """The place in `columns` of the column that a leaf belongs to."""
        return next(at for at, span in enumerate(self.spans) if leaf in span)

    def band_at(self, row: int) -> Band:
        return next(band for band in self.bands if row in band.rows)


@dataclass(frozen=True, slots=True)
class Preview:
    """The tables of a grid with a forbidden example in them, and the cells to cross out."""

    tables: tuple[Table, ...]
    struck: frozenset[CellRef]
    lit: frozenset[CellRef] = frozenset()  # cells to light up without crossing them out
