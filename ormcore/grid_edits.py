"""Making the grids of a document, and keeping them when its schema changes."""

from dataclasses import replace

from ormcore.document import DEFAULT_SIZE, Document, GridSpec
from ormcore.forest.normalise import normalise_tree
from ormcore.forest.offers import grid_roots
from ormcore.forest.relevance import c_weights
from ormcore.forest.spider import spider
from ormcore.forest.steps import new_tree
from ormcore.schema.derived import derived_fact_type
from ormcore.schema.model import Schema


def new_grid(schema: Schema, type_id: str, depth: int = 1, size: int = DEFAULT_SIZE) -> GridSpec:
    """A grid rooted at an object type and spidered to a depth."""
    tree = new_tree(schema, type_id)
    return GridSpec(
        name=schema.name_of(type_id), tree=spider(schema, tree, tree.root.id, depth), size=size
    )


def carried_over(schema: Schema, spec: GridSpec) -> GridSpec | None:
    """As much of a grid as a changed schema supports; None if its root is gone."""
    if spec.tree.root.type not in schema.types:
        return None
    derived = tuple(
        opened
        for opened in spec.derived
        if opened in schema.constraint and derived_fact_type(schema, schema.constraint[opened])
    )
    return spec.but(tree=normalise_tree(schema, spec.tree), derived=derived)


def with_schema(document: Document, schema: Schema) -> Document:
    """The document with another schema, and with what remains of its grids."""
    grids = (carried_over(schema, spec) for spec in document.grids)
    return replace(document, schema=schema, grids=tuple(spec for spec in grids if spec))


def with_grid(document: Document, index: int, spec: GridSpec) -> Document:
    """The document with another grid in the place of one."""
    grids = document.grids
    return replace(document, grids=(*grids[:index], spec, *grids[index + 1 :]))


def with_first_grid(document: Document) -> Document:
    """The document with a grid on its most relevant entity type, unless it has grids."""
    schema = document.schema
    roots = grid_roots(schema) or list(schema.types)
    if document.grids or not roots:
        return document
    weights = c_weights(schema)
    root = min(roots, key=lambda type_id: (schema.types[type_id].kind == "value", weights[type_id]))
    return replace(document, grids=(new_grid(schema, root),))
