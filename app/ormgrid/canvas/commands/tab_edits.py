"""Changes to a document's list of grids."""

import re
from dataclasses import replace
from itertools import count

from ormcore.document import Document, GridSpec
from ormcore.forest.steps import reroot
from ormcore.forest.tree import Tree
from ormcore.grid_edits import new_grid, with_grid


def showing(document: Document, current: int, type_id: str) -> tuple[Document, int]:
    """The document with a grid of a type, and that grid's place.

    One that is there will do. Otherwise the new one takes the place of a grid that was only looked
    at, so that browsing piles up no tabs and loses no work.
    """
    places = sorted(range(len(document.grids)), key=lambda at: at != current)
    for at in places:
        if document.grids[at].tree.root.type == type_id:
            return document, at
    spec = new_grid(document.schema, type_id)
    for at in places:
        if document.grids[at] == new_grid(document.schema, document.grids[at].tree.root.type):
            return with_grid(document, at, spec), at
    return replace(document, grids=(*document.grids, spec)), len(document.grids)


def kept_grid(document: Document, type_id: str) -> GridSpec:
    """A new grid, which its name keeps from being taken for one that was only looked at."""
    spec = new_grid(document.schema, type_id)
    taken = {grid.name for grid in document.grids}
    names = (f"{spec.name} {number}" for number in count(1 + (spec.name in taken)))
    return spec.but(name=next(name for name in names if name not in taken))


def without_grid(document: Document, index: int) -> Document:
    """The document without one of its grids."""
    return replace(document, grids=(*document.grids[:index], *document.grids[index + 1 :]))


def with_grid_moved(document: Document, index: int, to: int) -> Document:
    """The document with one of its grids in another place."""
    grids = list(document.grids)
    grids.insert(to, grids.pop(index))
    return replace(document, grids=tuple(grids))


def with_tree(spec: GridSpec, tree: Tree) -> GridSpec:
    """The grid with another tree, and no places for nodes that are gone: numbers are reused."""
    present = {*map(str, tree.order), *spec.derived}
    placements = tuple(
        placement
        for placement in spec.placements
        if re.split("[:+]", placement.table)[0] in present or placement.table in present
    )
    return spec.but(tree=tree, placements=placements)


def rerooted(document: Document, spec: GridSpec, node: int) -> GridSpec:
    """The grid hung from another node. If it was named after its root, it is renamed."""
    schema = document.schema
    if node == spec.tree.root.id:
        return spec
    tree = reroot(schema, spec.tree, node)
    named_so = spec.name == schema.name_of(spec.tree.root.type)
    name = schema.name_of(tree.root.type) if named_so else spec.name
    return spec.but(name=name, tree=tree, placements=())
