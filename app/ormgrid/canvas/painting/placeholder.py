"""What stands on the canvas until a grid has its first examples."""

from ormcore.forest.tree import Tree
from ormcore.forest.umbrellas import umbrella_roots
from ormcore.schema.model import Schema
from ormcore.tables.cells import BLANK
from ormcore.tables.headers import groups_of
from ormcore.tables.model import Band, Table

_ROWS = 5


def outline_of(schema: Schema, tree: Tree) -> list[Table]:
    """The tables of a tree with their headers, over blank rows."""
    tables: list[Table] = []
    for root in umbrella_roots(schema, tree):
        groups = groups_of(schema, tree, root)
        row = tuple(BLANK for group in groups for column in group.columns for _ in column.leaves)
        bands = tuple(Band(None, range(at, at + 1)) for at in range(_ROWS))
        tables.append(Table(str(root), None, groups, (row,) * _ROWS, bands))
    return tables
