"""Lays a population out as one table for each umbrella of a tree."""

from itertools import zip_longest

from ormcore.forest.tree import Tree
from ormcore.forest.umbrellas import umbr, umbrella_roots
from ormcore.schema.model import Schema
from ormcore.schema.population import Population
from ormcore.tables.cells import BLANK, CellMaker
from ormcore.tables.headers import groups_of
from ormcore.tables.model import Band, Cell, FactRef, Group, Table

Lines = list[list[Cell]]
"""The list that one group shows in one band: a line of cells for each fact."""


def build_tables(schema: Schema, view: Schema, tree: Tree, population: Population) -> list[Table]:
    """The tables of a tree, each after the table that holds its root as a column."""
    maker = CellMaker(view, population)
    roots = umbrella_roots(schema, tree)
    holder = {node: at for at, root in enumerate(roots) for node in umbr(schema, tree, root)}
    return [
        _table(maker, str(root), holder.get(root), groups_of(schema, tree, root)) for root in roots
    ]


def re_order(instances: list[str], facts_of: dict[str, set[FactRef]]) -> list[str]:
    """The report's ReOrder: the instances that take part in most facts come first."""
    return sorted(instances, key=lambda key: -len(facts_of.get(key, ())))


def _table(maker: CellMaker, name: str, parent: int | None, groups: tuple[Group, ...]) -> Table:
    root, others = groups[0].columns[0], groups[1:]
    by_root = [_facts_by_root(maker, group) for group in others]
    facts_of: dict[str, set[FactRef]] = {}
    for each in by_root:
        for key, facts in each.items():
            facts_of.setdefault(key, set()).update(facts)
    instances = list(dict.fromkeys([*maker.population.instances[root.type], *facts_of]))
    for group, each in zip(others, by_root, strict=True):
        players = maker.population.instances[_near_type(maker.view, group)]
        idle = [key for key in players if key not in each]
        if idle and not set(idle) & set(instances):
            instances.append(idle[0])
    bands: list[tuple[str | None, list[Lines]]] = [
        (
            key,
            [_lines(maker, g, key, each.get(key)) for g, each in zip(others, by_root, strict=True)],
        )
        for key in re_order(instances, facts_of)
    ]
    if any(unattached := [_unattached(maker, group) for group in others]):
        bands.append((None, unattached))
    return banded(name, parent, groups, [(k, [[maker.cells(root, k)], *b]) for k, b in bands])


def banded(
    name: str,
    parent: int | None,
    groups: tuple[Group, ...],
    bands: list[tuple[str | None, list[Lines]]],
) -> Table:
    """A table in which the groups' lists stand side by side, never as a cross product."""
    widths = [sum(len(column.leaves) for column in group.columns) for group in groups]
    rows: list[tuple[Cell, ...]] = []
    placed: list[Band] = []
    for key, lists in bands:
        start = len(rows)
        for lines in zip_longest(*lists):
            padded = (line or [BLANK] * width for line, width in zip(lines, widths, strict=True))
            rows.append(tuple(cell for line in padded for cell in line))
        placed.append(Band(key, range(start, len(rows))))
    return Table(name, parent, groups, tuple(rows), tuple(placed))


def _near_type(view: Schema, group: Group) -> str:
    return view.player[group.near] if group.near else view.objectifier[group.fact or ""].id


def _facts_by_root(maker: CellMaker, group: Group) -> dict[str, list[FactRef]]:
    fact = group.fact or ""
    if group.near:
        at = maker.view.position[group.near]
        keys = tuple(row[at] for row in maker.population.facts[fact])
    else:
        keys = maker.population.objects[fact]
    found: dict[str, list[FactRef]] = {}
    for row, key in enumerate(keys):
        found.setdefault(key, []).append(FactRef(fact, row))
    return found


def _lines(maker: CellMaker, group: Group, key: str, facts: list[FactRef] | None) -> Lines:
    if facts:
        return [_fact_line(maker, group, key, fact) for fact in facts]
    if not maker.has(_near_type(maker.view, group), key):
        return []  # the role does not apply to it, so a nil would wrongly say "optional"
    return [[cell for column in group.columns for cell in maker.cells(column, None)]]


def _fact_line(maker: CellMaker, group: Group, root: str, fact: FactRef) -> list[Cell]:
    line: list[Cell] = []
    for column in group.columns:
        if column.role:
            key = maker.population.facts[fact.fact][fact.row][maker.view.position[column.role]]
        elif column.type in maker.view.types:
            key = maker.population.objects[fact.fact][fact.row]
        else:
            key = root
        line += maker.cells(column, key, fact)
    return line


def _unattached(maker: CellMaker, group: Group) -> Lines:
    """For each far role, one instance that does not play it. More would say nothing new."""
    lines: Lines = []
    for column in group.columns:
        if column.role is None:
            continue
        at = maker.view.position[column.role]
        playing = {row[at] for row in maker.population.facts[group.fact or ""]}
        idle = (key for key in maker.population.instances[column.type] if key not in playing)
        if key := next(idle, None):
            keys = [key if each is column else None for each in group.columns]
            pairs = zip(group.columns, keys, strict=True)
            lines.append([cell for each, shown in pairs for cell in maker.cells(each, shown)])
    return lines
