"""The grid that an imported model starts with."""

from dataclasses import replace

from ormcore.document import Document
from ormcore.forest.offers import grid_roots
from ormcore.forest.relevance import c_weights
from ormcore.grid_edits import new_grid


def with_first_grid(document: Document) -> Document:
    """The document with a grid on its most relevant entity type, unless it has grids."""
    schema = document.schema
    roots = grid_roots(schema) or list(schema.types)
    if document.grids or not roots:
        return document
    weights = c_weights(schema)
    root = min(roots, key=lambda type_id: (schema.types[type_id].kind == "value", weights[type_id]))
    return replace(document, grids=(new_grid(schema, root),))
