"""What an edit to the schema does to the grids."""

from dataclasses import replace

from ormcore.document import Document, GridSpec
from ormcore.forest.offers import offers
from ormcore.forest.steps import extend, new_tree, reroot
from ormcore.forest.tree import Link, Tree, object_type_of
from ormcore.forest.umbrellas import types_in_tree
from ormcore.grid_edits import carried_over, with_grid, with_schema
from ormcore.language.readings import fact_phrase, reading_from, spoken_roles
from ormcore.schema.identification import is_reference_fact
from ormcore.schema.model import Schema


def edited(document: Document, schema: Schema) -> Document:
    """The document with another schema. A grid follows the name of its root, or finds a new one."""
    grids = (_surviving(document.schema, schema, spec) for spec in document.grids)
    return with_schema(replace(document, grids=tuple(filter(None, grids))), schema)


def _surviving(before: Schema, after: Schema, spec: GridSpec) -> GridSpec | None:
    tree = spec.tree
    automatic = spec.name == before.name_of(tree.root.type)
    found: GridSpec | None = spec
    if tree.root.type not in after.types:
        new_roots = (n for n in tree.order if object_type_of(before, tree.node[n]) in after.types)
        moved = (spec.but(tree=reroot(before, tree, node), placements=()) for node in new_roots)
        left = [
            candidate
            for candidate in (carried_over(after, m) for m in moved)
            if candidate and candidate.tree.edges
        ]
        found = max(left, key=lambda candidate: len(candidate.tree.edges), default=None)
    return found.but(name=after.name_of(found.tree.root.type)) if found and automatic else found


def grid_losses(document: Document, schema: Schema) -> list[str]:
    """The grids that another schema closes, and the fact types that it cuts off from the rest."""
    lines: list[str] = []
    for spec in document.grids:
        left = edited(replace(document, grids=(spec,)), schema).grids
        kept = types_in_tree(schema, left[0].tree) if left else []
        cut_off = [
            f"“{fact_phrase(schema, fact_id)}”"
            for fact_id in types_in_tree(document.schema, spec.tree)
            if fact_id in schema.facts and fact_id not in kept
        ]
        if not left:
            lines.append(f"The grid {spec.name}")
        elif cut_off:
            lines.append(f"The columns for {', '.join(cut_off)} in the grid {spec.name}")
    return lines


def showing(document: Document, current: int, subject: str) -> tuple[Document, int]:
    """The document with a type or a fact type in view, and the grid that shows it.

    A fact type extends the current grid where it can hang from a column, or else starts a grid.
    A bare type has no rows to show, so it starts a grid only if there is none.
    """
    schema = document.schema
    spec = document.grids[current] if document.grids else None
    fact = schema.facts.get(subject)
    if fact is None or is_reference_fact(schema, subject):
        root = fact.roles[0].player if fact else subject
        return (document, current) if spec else _with_new_grid(document, new_tree(schema, root))
    if spec and subject in types_in_tree(schema, spec.tree):
        return document, current
    roles = list(dict.fromkeys(spoken_roles(reading_from(fact))))
    if spec and (pick := _place_for(schema, spec.tree, roles)):
        grown = spec.but(tree=extend(schema, spec.tree, [pick]))
        return with_grid(document, current, grown), current
    tree = new_tree(schema, schema.player[roles[0]])
    return _with_new_grid(document, extend(schema, tree, [(tree.root.id, Link(role=roles[0]))]))


def _place_for(schema: Schema, tree: Tree, roles: list[str]) -> tuple[int, Link] | None:
    """The column to extend: one of the player itself if possible, and the subject's first."""
    places = [
        (offer.origin == "related", roles.index(offer.link.role), at, node, offer.link)
        for at, node in enumerate(tree.order)
        for offer in offers(schema, tree, node)
        if offer.link.role in roles and not offer.link.reverse
    ]
    return min(places, key=lambda place: place[:3])[3:] if places else None


def _with_new_grid(document: Document, tree: Tree) -> tuple[Document, int]:
    spec = GridSpec(name=document.schema.name_of(tree.root.type), tree=tree)
    return replace(document, grids=(*document.grids, spec)), len(document.grids)
