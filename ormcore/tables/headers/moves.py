"""Where a dragged column lands."""

from ormcore.tables.model import Table


def movable_nodes(table: Table) -> list[int]:
    """The nodes of the columns that can change places: those of the fact types."""
    return [column.node or 0 for group in table.groups if group.fact for column in group.columns]


def moved(table: Table, node: int, gap: int) -> list[int]:
    """The movable nodes after one is dropped in the gap before column `gap`.

    The root and its subtypes stay first. A column that leaves its fact type takes the others along.
    """
    lists = [[c.node or 0 for c in group.columns] for group in table.groups if group.fact]
    own = next((nodes for nodes in lists if node in nodes), None)
    flat = movable_nodes(table)
    if own is None:
        return flat
    before = flat[: max(gap - (len(table.columns) - len(flat)), 0)]
    start = flat.index(own[0])
    if start <= len(before) <= start + len(own):
        ahead = [other for other in before if other != node]
        return [*ahead, node, *(other for other in flat[len(before) :] if other != node)]
    others = [nodes for nodes in lists if nodes is not own]
    at = sum(nodes[0] in before for nodes in others)
    return [other for nodes in (*others[:at], own, *others[at:]) for other in nodes]
