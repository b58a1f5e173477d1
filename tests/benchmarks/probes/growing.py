"""Grids of a given extent, grown as a modeller would: by the nearest roles first."""

from ormcore.document import GridSpec
from ormcore.forest.offers import offers
from ormcore.forest.steps import extend, new_tree
from ormcore.forest.umbrellas import types_in_tree, umbrella_roots
from ormcore.schema.identification import is_reference_fact
from ormcore.schema.view import restrict


def type_named(schema, name):
    return next(found.id for found in schema.object_types if found.name == name)


def facts_in_view(schema, tree):
    """As the status bar counts them: with those that identify, but without reference modes."""
    view = restrict(schema, types_in_tree(schema, tree))
    return sum(not is_reference_fact(view, fact.id) for fact in view.fact_types)


def growth(schema, root):
    """Ever larger grids at a root, each with the node and the link that were added last."""
    tree, at = new_tree(schema, root), 0
    while at < len(tree.nodes):
        node, at = tree.nodes[at].id, at + 1
        while links := _links(schema, tree, node, unused_only=True):
            tree = extend(schema, tree, [(node, links[0])])
            yield GridSpec(name=schema.name_of(root), tree=tree), node, links[0]


def with_tables(schema, root, count):
    """A grid of so many tables of up to three fact types. A fact type may be in several."""
    tree, at = new_tree(schema, root), 0
    while len(umbrella_roots(schema, tree)) < count:
        node, at = tree.nodes[at].id, at + 1
        links = _links(schema, tree, node, unused_only=True) or _links(schema, tree, node, False)
        tree = extend(schema, tree, [(node, link) for link in links[:3]])
    return GridSpec(name=schema.name_of(root), tree=tree)


def _links(schema, tree, node, unused_only):
    if node not in tree.order:  # it has no column
        return []
    used = {schema.fact_of[edge.link.role].id for edge in tree.edges if unused_only}
    links = (offer.link for offer in offers(schema, tree, node))
    return [link for link in links if schema.fact_of[link.role].id not in used]
