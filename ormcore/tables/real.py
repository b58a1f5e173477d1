"""The tables of a few real rows.

An invented population is whole. These rows are part of a larger one, so a table lists only the
instances whose facts were looked up for it, and has a nil only where the data has no such fact.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace

from ormcore.captions.assignment import Captions
from ormcore.examples.outcome import NotShown
from ormcore.language.english import with_article
from ormcore.schema.model import Schema
from ormcore.schema.population import Population
from ormcore.tables.listing import Listing
from ormcore.tables.model import BLANK, Band, Cell, Column, FactRef, Group, Table

STRAY = "no such row"
UNKNOWN = "?"
REQUIRED = "breaks a rule"
NO_COLUMN = "no matching column in the data"
NO_ROWS = "no rows in the data"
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
    broken: tuple[str, ...] = ()  # rules that the rows on show seem to break, and the data does
    unchecked: tuple[tuple[str, str], ...] = ()  # a rule that they may break, and why none knows


class PickedListing(Listing):
    """The instances and facts that were picked for a table."""

    is_whole = False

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

    root = table.columns[0]

    def worded(at: int, group: Group, column: Column) -> Column:
        own = [missing for missing in not_shown if missing.case.fact == group.fact]
        said = [picked.unread[at]] if at in picked.unread else []
        if not (at or said or picked.roots or table.parent is not None):
            said = [NO_ROWS]
        for verdict, start in (("never", "data: never "), ("unknown", "not known if ever ")):
            words = (_word(root, group, column, each) for each in own if each.verdict == verdict)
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


def _word(root: Column, group: Group, column: Column, missing: NotShown) -> str:
    """A case in a word or two, if it belongs under a column."""
    case, first = missing.case, next((c for c in group.columns if c.role), group.columns[0])
    last = next((c for c in reversed(group.columns) if c.role in case.roles), first)
    if column is not last:
        return ""
    if case.kind == "absent" and column.role in case.roles:
        return "unused" if column.type == root.type else f"without {with_article(root.title)}"
    if case.kind == "absent":
        return "missing" if column.role else "no"
    if case.kind != "repeat":
        return f"exactly {case.count}"
    if len(group.boxes) > 2 and len(case.roles) > 1:
        others = (c.title for c in group.columns if c.role in case.roles and c is not column)
        return " with ".join(["repeated", *others, *[root.title] * (group.near in case.roles)])
    if not case.roles:
        return "two" if column.role else "yes twice"
    return "shared" if column.role in case.roles else "several"


def truthful(
    table: Table,
    picked: Picked,
    captions: Captions,
    strays: Mapping[str, str],
    has_parts: Callable[[str, str], bool],
) -> Table:
    """A filled table without the nils that the data does not bear out, and with what it omits.

    `strays` has a remark for each instance without a row, and `has_parts` says whether the
    identifier of an instance of a type was read.
    """

    def checked(cell: Cell, band: Band, row: int, leaf: int) -> Cell:
        at, column = table.group_at(leaf), table.column_at(leaf)
        place, span, near = (at, band.key or ""), table.group_spans[at], table.groups[at].near
        total, shown = picked.totals.get(place), len(picked.rows.get(place, ()))
        if cell.kind == "nil" and cell.owner:
            if not has_parts(cell.owner, table.columns[column].type):
                is_first = leaf == table.spans[column].start
                text = captions[cell.owner].text if is_first else UNKNOWN
                note = strays.get(cell.owner, "parts not known") * is_first
                cell = cell._replace(kind="value", text=text, label=text, note=note)
        elif cell.kind == "nil" and band.key and total != 0:
            return BLANK
        elif cell.kind == "nil" and band.key and leaf == span.start:
            return cell._replace(note=REQUIRED * is_required(captions.view, near))
        if total and total > shown == 1 and (row, leaf) == (band.rows.start, span.start):
            cell = cell._replace(several=True)
        notes = [strays.get(cell.key or "", cell.note)]
        if total and total > shown and (row, leaf) == (band.rows.start + shown - 1, span[-1]):
            notes.append(f"and {total - shown:,} more")
            cell = cell._replace(more=total - shown)
        return cell._replace(note=", ".join(filter(None, notes)))

    rows = (
        tuple(checked(cell, band, row, leaf) for leaf, cell in enumerate(table.rows[row]))
        for band in table.bands
        for row in band.rows
    )
    return replace(table, rows=tuple(rows))


def is_required(view: Schema, role: str | None) -> bool:
    """Whether a nil in a role breaks a stated rule."""
    return any(not (rule.deontic or rule.implied) for rule in view.mandatory_on(role or ""))
