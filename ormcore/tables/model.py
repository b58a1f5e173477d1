"""Tables as every view and export draws them."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal, NamedTuple

from ormcore.caching import cached_property

NIL = "—"
YES = "✓"
UNSHOWN = "*"  # after words on cardinality that the rows do not bear out
UNSHOWN_NOTE = f"{UNSHOWN} allowed, but not shown in these rows"
LEGEND = {"shared": "the pair that shows sharing", "several": "several for one", "nil": "none"}


class FactRef(NamedTuple):
    """One fact of the population."""

    fact: str
    row: int  # its place in the population


class CellRef(NamedTuple):
    """One cell of a grid."""

    table: int  # its place among the grid's tables
    row: int
    leaf: int  # its place among the table's leaves


class Aids(NamedTuple):
    """Which aids to reading are drawn: marks on the evidence, and cardinality in words."""

    marks: bool = True
    words: bool = True


ALL_AIDS = Aids()


class Bar(NamedTuple):
    """The line over role boxes by which ORM draws a uniqueness constraint."""

    constraint: str
    roles: tuple[str, ...]
    deontic: bool = False


class RoleBox(NamedTuple):
    """A role in a header, with its mandatory dot."""

    role: str
    mandatory: Literal["no", "stated", "implied", "deontic"]


@dataclass(frozen=True, slots=True)
class Column:
    """The header over the instances of one type, or over one part of their identifier."""

    node: int | None  # None in the table of a derived fact type
    type: str  # an object type, or the fact type of a unary
    title: str
    reference: str = ""  # "(.nr)", or "(Order, Product)" for a composite identifier
    role: str | None = None  # the role that it plays in its group's fact type
    parts: tuple["Column", ...] = ()  # its identifier's columns, when it is exploded
    subtypes: tuple[str, ...] = ()  # the direct ones of `type`, in a column of subtypes
    count: str = ""  # how many a root instance has: "at most one"
    sharing: str = ""  # how many root instances have the same: "may be shared"
    warning: str = ""  # that a derivation rule is not evaluated
    can_extend: bool = False
    can_explode: bool = False
    can_remove: bool = False

    @property
    def leaves(self) -> tuple["Column", ...]:
        return tuple(leaf for part in self.parts for leaf in part.leaves) or (self,)


@dataclass(frozen=True, slots=True)
class Group:
    """The columns of one fact type. The root column and that of subtypes have no fact type."""

    columns: tuple[Column, ...]
    fact: str | None = None  # a fact type or a derived fact type
    reading: str = ""
    boxes: tuple[RoleBox, ...] = ()  # the root's role first, then in the order of the columns
    bars: tuple[Bar, ...] = ()
    near: str | None = None  # the role of the root; None where the root objectifies the fact type
    hidden_objects: int | None = None  # the node that `show_objects` would make a column


class Cell(NamedTuple):
    """What a column shows in one row. An exploded column has a cell for each leaf, or last part.

    A nil says that there is no such fact. A blank is only room beside a longer list.
    """

    kind: Literal["value", "yes", "subtype", "nil", "blank"]
    text: str = ""  # the caption, which tells it from all others of its type
    key: str | None = None  # the instance shown
    owner: str | None = None  # the instance of the whole column; `key` unless that is exploded
    fact: FactRef | None = None
    note: str = ""  # the subtypes in view that it belongs to
    label: str = ""  # the identifier
    name: str = ""  # the caption without its short id, where it has one
    short_id: str = ""
    by_parts: bool = False  # the caption lists the parts of a composite identifier
    subtypes: tuple[str, ...] = ()  # the ids of those that a cell in a column of subtypes names
    shared: bool = False  # it is one of the pair that shows sharing
    several: bool = False  # it starts a line in a list of several for one root instance
    more: int = 0  # the real facts that a list leaves out, in its last cell


BLANK = Cell("blank")


class Band(NamedTuple):
    """The rows of one root instance, which stands in the first of them only.

    The band without a key holds instances that no root instance has. As rows they would seem to
    go together, so views and exports leave it out, and list `Table.unused` in a footer.
    """

    key: str | None  # empty for rows that only stand in for examples
    rows: range


class Unused(NamedTuple):
    """A value that no root instance has. It stands in the footer, in a band without a key."""

    text: str
    row: int
    leaf: int


@dataclass(frozen=True)
class Table:
    """One table of a grid: the instances of a node, with their facts in the fact types below it."""

    id: str  # its node's number, perhaps with a subtype; or the constraint of a derived fact type
    parent: int | None  # the place of the table in which its root is a column
    groups: tuple[Group, ...]
    rows: tuple[tuple[Cell, ...], ...] = ()  # a cell for each leaf
    bands: tuple[Band, ...] = ()
    unused: tuple[Unused, ...] = ()

    @cached_property
    def columns(self) -> tuple[Column, ...]:
        return tuple(column for group in self.groups for column in group.columns)

    @cached_property
    def leaves(self) -> tuple[Column, ...]:
        return tuple(leaf for column in self.columns for leaf in column.leaves)

    @cached_property
    def spans(self) -> tuple[range, ...]:
        """For each of `columns`, the places of its leaves."""
        return _consecutive([len(column.leaves) for column in self.columns])

    @cached_property
    def group_spans(self) -> tuple[range, ...]:
        """For each of `groups`, the places of its leaves."""
        return _consecutive([sum(len(c.leaves) for c in group.columns) for group in self.groups])

    @property
    def derived(self) -> bool:
        """Whether it shows a derived fact type, and so hangs outside the tree."""
        return self.columns[0].node is None

    @property
    def footer_label(self) -> str:
        return f"With no {self.columns[0].title}:"

    def column_at(self, leaf: int) -> int:
        """The place in `columns` of the column that a leaf belongs to."""
        return next(at for at, span in enumerate(self.spans) if leaf in span)

    def group_at(self, leaf: int) -> int:
        """The place in `groups` of the group that a leaf belongs to."""
        return next(at for at, span in enumerate(self.group_spans) if leaf in span)

    def band_at(self, row: int) -> Band:
        return next(band for band in self.bands if row in band.rows)

    def column_of(self, child: "Table") -> int:
        """The place in `columns` of the column that a child table hangs from."""
        return [column.node for column in self.columns].index(child.columns[0].node, 1)


def has_unshown_words(tables: Iterable[Table], aids: Aids) -> bool:
    """Whether the words in some header need `UNSHOWN_NOTE`."""
    words = (w for table in tables for c in table.columns for w in (c.count, c.sharing))
    return aids.words and any(text.endswith(UNSHOWN) for text in words)


def _consecutive(lengths: list[int]) -> tuple[range, ...]:
    spans: list[range] = []
    for length in lengths:
        start = spans[-1].stop if spans else 0
        spans.append(range(start, start + length))
    return tuple(spans)


@dataclass(frozen=True, slots=True)
class Preview:
    """The tables of a grid with a forbidden example in them, and the cells to cross out."""

    tables: tuple[Table, ...]
    struck: frozenset[CellRef]
    lit: frozenset[CellRef] = frozenset()  # cells to light up without crossing them out
    came: frozenset[CellRef] = frozenset()  # cells to mark as newly allowed
    title: str = ""  # what the tables are, where that is not plain from the place that was clicked
