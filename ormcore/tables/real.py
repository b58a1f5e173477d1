"""The tables of a few real rows.

An invented population is whole. These rows are part of a larger one, so a table lists only the
instances whose facts were looked up for it, and has a nil only where the data has no such fact.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace

from ormcore.examples.outcome import NotShown
from ormcore.schema.model import Schema
from ormcore.schema.population import Population
from ormcore.tables.listing import Listing
from ormcore.tables.model import BLANK, Cell, Column, FactRef, Group, Table

STRAY = "no such row"
REQUIRED = "breaks a rule"
NO_COLUMN = "no matching column in the data"
NO_TABLE = "no matching table in the data"


@dataclass
class Picked:
    """What one table shows. Its groups go by their place."""

    roots: list[str] = field(default_factory=list)
    rows: dict[tuple[int, str], list[int]] = field(default_factory=dict)  # by group and root
    totals: dict[tuple[int, str], int] = field(default_factory=dict)  # the same, where it is known
    unused: dict[str | None, str] = field(default_factory=dict)  # by role
    unread: dict[int, str] = field(default_factory=dict)  # why a group has no rows


@dataclass(frozen=True)
class RealRows:
    """Where the rows of a grid are from, and what is wrong with them."""

    source: str  # never with a password
    unread: tuple[tuple[str, str], ...] = ()  # a type or a fact type without rows, and why
    broken: tuple[str, ...] = ()  # rules that the rows on show are seen to break


class PickedListing(Listing):
    """The instances and facts that were picked for a table."""

    def __init__(self, view: Schema, population: Population, table: Table, picked: Picked) -> None:
        self.view, self.population, self.table = view, population, table
        self.roots = picked.roots
        self.facts = [
            {
                root: [FactRef(group.fact, row) for row in picked.rows[at, root]]
                for root in picked.roots
                if group.fact and (at, root) in picked.rows
            }
            for at, group in enumerate(table.groups)
        ]
        vars(self)["unused"] = picked.unused


def with_findings(table: Table, picked: Picked, not_shown: list[NotShown]) -> Table:
    """A header that says which cases the data lacks, and which columns."""

    def worded(at: int, group: Group, column: Column) -> Column:
        own = [missing for missing in not_shown if missing.case.fact == group.fact]
        said = [picked.unread[at]] if at in picked.unread else []
        for verdict, start in (("never", "data: never "), ("unknown", "not known if ever ")):
            words = (_word(group, column, each) for each in own if each.verdict == verdict)
            if (
                listed := " or ".join(dict.fromkeys(filter(None, words)))
            ) and at not in picked.unread:
                said.append(start + listed)
        return replace(column, warning="; ".join(said))

    groups = (
        replace(group, columns=tuple(worded(at, group, column) for column in group.columns))
        for at, group in enumerate(table.groups)
    )
    return replace(table, groups=tuple(groups))


def _word(group: Group, column: Column, missing: NotShown) -> str:
    """A case in a word or two, if it belongs under a column."""
    case, first = missing.case, next((c for c in group.columns if c.role), group.columns[0])
    last = next((c for c in reversed(group.columns) if c.role in case.roles), first)
    if column is not last:
        return ""
    if case.kind == "absent":
        return "unused" if column.role in case.roles else "missing" if column.role else "no"
    if case.kind != "repeat":
        return f"exactly {case.count}"
    if len(group.boxes) > 2 and len(case.roles) > 1:
        others = (c.title for c in group.columns if c.role in case.roles and c is not column)
        return " with ".join(["repeated", *others, *["its root"] * (group.near in case.roles)])
    if not case.roles:
        return "two" if column.role else "twice yes"
    return "shared" if column.role in case.roles else "several"


def truthful(table: Table, picked: Picked, view: Schema, strays: Mapping[str, str]) -> Table:
    """A filled table without the nils that the data does not bear out, and with what it omits."""
    rows = [list(row) for row in table.rows]
    for band in table.bands:
        for at, span in enumerate(table.group_spans):
            place, near = (at, band.key or ""), table.groups[at].near
            total, shown = picked.totals.get(place), len(picked.rows.get(place, ()))
            for row, leaf in ((row, leaf) for row in band.rows for leaf in span):
                cell = rows[row][leaf]
                if cell.kind == "nil" and band.key is not None and (cell.owner or total != 0):
                    cell = BLANK._replace(owner=cell.owner, fact=cell.fact)
                notes = list(_notes(cell, strays))
                if cell.kind == "nil" and band.key and leaf == span.start:
                    notes += [REQUIRED] * bool(near and view.is_mandatory(near))
                if (
                    total
                    and total > shown
                    and (row, leaf) == (band.rows.start + shown - 1, span[-1])
                ):
                    notes.append(f"and {total - shown:,} more")
                    cell = cell._replace(more=total - shown)
                rows[row][leaf] = cell._replace(note=", ".join(notes))
    return replace(table, rows=tuple(map(tuple, rows)))


def _notes(cell: Cell, strays: Mapping[str, str]) -> Iterator[str]:
    yield from filter(None, [strays.get(cell.key or "", cell.note)])
