"""Fills the header of a table with rows."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import zip_longest

from ormcore.schema.cases import repeat_sets
from ormcore.schema.model import Schema
from ormcore.schema.population import Population
from ormcore.tables.cells import CellMaker
from ormcore.tables.listing import Listing
from ormcore.tables.model import BLANK, Band, Cell, Column, FactRef, Group, Table, Unused
from ormcore.tables.order import in_natural_order, root_order
from ormcore.values.meaning import is_measure, style_of_type

Lines = list[list[Cell]]
"""The list that one group shows in one band: a line of cells for each fact."""


def filled_table(listing: Listing, maker: CellMaker, places: Mapping[str, int]) -> Table:
    """A listing's table with its rows. `places` gives the order in which instances were met."""
    table, roots = listing.table, root_order(listing, maker.captions, places)
    root, beside_subtypes = table.columns[0], any(column.subtypes for column in table.columns)
    lists = [[[maker.root_cells(root, key, beside_subtypes)] for key in roots]]
    for group, by_root in zip(table.groups[1:], listing.facts[1:], strict=True):
        if group.fact:
            facts = {
                key: _ordered(listing, maker, group, by_root.get(key, []), places) for key in roots
            }
            lists.append(_fact_lists(listing, maker, group, facts))
        else:
            lists.append([[[c] for c in maker.subtype_cells(group.columns[0], k)] for k in roots])
    bands: list[tuple[str | None, list[Lines]]] = [
        (key, [_marked_if_several(lines) for lines in band])
        for key, *band in zip(roots, *lists, strict=True)
    ]
    if any(unused := [_unused_lines(listing, maker, group) for group in table.groups[1:]]):
        bands.append((None, [[maker.cells(root, None)], *unused]))
    filled = with_bands(table, bands)
    return replace(filled, unused=tuple(_footer(filled, maker, listing.is_whole)))


def with_bands(table: Table, bands: list[tuple[str | None, list[Lines]]]) -> Table:
    """The table with rows in which the groups' lists stand side by side, never crossed."""
    blanks = [[BLANK] * len(span) for span in table.group_spans]
    rows: list[tuple[Cell, ...]] = []
    placed: list[Band] = []
    for key, lists in bands:
        start = len(rows)
        for lines in zip_longest(*lists):
            padded = (line or blank for line, blank in zip(lines, blanks, strict=True))
            rows.append(tuple(cell for line in padded for cell in line))
        placed.append(Band(key, range(start, len(rows))))
    return replace(table, rows=tuple(rows), bands=tuple(placed))


def _ordered(
    listing: Listing,
    maker: CellMaker,
    group: Group,
    facts: list[FactRef],
    places: Mapping[str, int],
) -> list[FactRef]:
    """The facts of one root instance, in the natural order of their columns."""
    for column in reversed(group.columns) if len(facts) > 1 else ():
        if column.role:
            shown = {fact: listing.instance_in(column, fact) or "" for fact in facts}
            order = in_natural_order(dict.fromkeys(shown.values()), maker.captions, places)
            rank = {fact: order.index(key) for fact, key in shown.items()}
            facts = sorted(facts, key=rank.__getitem__)
    return facts


def _fact_lists(
    listing: Listing, maker: CellMaker, group: Group, facts: dict[str, list[FactRef]]
) -> list[Lines]:
    """The list of each root instance in one group."""
    in_order = [fact for own in facts.values() for fact in own]
    shared = shared_values(maker.view, maker.population, group, in_order)
    nils = [cell for column in group.columns for cell in maker.cells(column, None)]

    def cells(column: Column, root: str, fact: FactRef) -> list[Cell]:
        made = maker.cells(column, listing.instance_in(column, fact) or root, fact)
        marked = (fact, column.role) in shared
        return [cell._replace(shared=True) for cell in made] if marked else made

    return [
        [[cell for column in group.columns for cell in cells(column, key, f)] for f in own]
        # Where the role does not apply, a nil would wrongly say "optional".
        or [nils] * maker.has(listing.near_type(group), key)
        for key, own in facts.items()
    ]


def _marked_if_several(lines: Lines) -> Lines:
    if len(lines) < 2:
        return lines
    return [[first._replace(several=True), *others] for first, *others in lines]


def _unused_lines(listing: Listing, maker: CellMaker, group: Group) -> Lines:
    return [
        [cell for c in group.columns for cell in maker.cells(c, key if c is column else None)]
        for column in group.columns
        if (key := listing.unused.get(column.role))
    ]


def _footer(table: Table, maker: CellMaker, folds: bool) -> Iterator[Unused]:
    """The unused instances, but for dates and amounts, and those that have a nil in the table."""
    rows = [row for band in table.bands if band.key is None for row in band.rows]
    with_nil = {group.near for group in table.groups}
    for column, span in zip(table.columns[1:], table.spans[1:], strict=True):
        for row in rows:
            key = table.rows[row][span.start].owner
            if not key or column.role in with_nil:
                continue
            if not (folds and _is_folded(table, maker, column, key)):
                yield Unused(_entry(table, maker, span.start, key), row, span.start)


def _is_folded(table: Table, maker: CellMaker, column: Column, key: str) -> bool:
    """Whether an unused instance tells nobody anything.

    So it is with a date, an amount or an ordinal, and with a given name that is no family name.
    """
    view, type_id = maker.view, column.type
    if view.types[type_id].kind == "value" and _stands_elsewhere(table, key):
        return True
    return is_measure(view, type_id) or style_of_type(view, type_id) == "number"


def _stands_elsewhere(table: Table, key: str) -> bool:
    cells = (cell for row in table.rows for cell in row[len(table.spans[0]) :] if cell.fact)
    return any(cell.owner == key for cell in cells)


def _entry(table: Table, maker: CellMaker, leaf: int, key: str) -> str:
    """An unused instance after its column's title, and its reading if the title is not enough."""
    view, column = maker.view, table.columns[table.column_at(leaf)]
    text = maker.captions[key].text
    name = view.name_of(column.type)
    if column.parts and maker.captions[key].kind == "surrogate":  # it stands nowhere in view
        text = maker.captions.described(key, column.type)
    if text.startswith(f"{name} ") and name in column.title:
        text = column.title.replace(name, text, 1)
    else:
        quoted = " " in text and maker.captions[key].kind in ("value", "parts")
        text = f"{column.title} ‘{text}’" if quoted else f"{column.title} {text}"
    # It may well stand in another column, of which this entry says nothing.
    ambiguous = column.title == name and _stands_elsewhere(table, key)
    return f"{text} ({table.groups[table.group_at(leaf)].reading})" if ambiguous else text


def shared_values(
    view: Schema, population: Population, group: Group, facts: Sequence[FactRef]
) -> set[tuple[FactRef, str]]:
    """The facts and roles to mark in a group, whose facts are given from top to bottom.

    Each role that may repeat gets one pair: of two root instances if that can be, and with a
    combination that occurs as seldom as possible.
    """
    fact = view.facts[group.fact or ""]
    repeats = repeat_sets(fact.role_ids, view.keys(fact.id))
    marked: set[tuple[FactRef, str]] = set()
    for roles in sorted(repeats, key=lambda roles: group.near in roles):
        alike: dict[tuple[str, ...], list[FactRef]] = {}
        for ref in facts:
            row = population.facts[fact.id][ref.row]
            alike.setdefault(tuple(row[view.position[role]] for role in roles), []).append(ref)
        pair = min((refs for refs in alike.values() if len(refs) > 1), key=len, default=[])[:2]
        unmarked = set(roles) - {group.near, *(role for _, role in marked)}
        marked.update((ref, role) for ref in pair for role in unmarked)
    return marked
