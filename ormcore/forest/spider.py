"""Spidering: extending a node by all its roles at once, and then the new nodes likewise."""

from ormcore.forest.offers import offers
from ormcore.forest.steps import extend, show_subtypes
from ormcore.forest.tree import Link, Tree, object_type_of
from ormcore.forest.umbrellas import shown_subtypes
from ormcore.schema.model import Schema


def spider(schema: Schema, tree: Tree, node: int, depth: int) -> Tree:
    """The tree with a node extended by its own and inherited roles, and so on to a depth.

    A fact type enters once. The one exception is the start node, which takes each of its own
    roles in a ring. It also gets a column of its subtypes. Those of the further types would bring
    many more constraints into view, so they wait to be asked for.
    """
    frontier = [node]
    for level in range(depth):
        used = {schema.fact_of[edge.link.role].id for edge in tree.edges}
        picks: list[tuple[int, Link]] = []
        for column in frontier:
            taken: set[str] = set()
            for offer in offers(schema, tree, column):
                fact = schema.fact_of[offer.link.role].id
                again = fact in taken and level > 0 and not offer.link.reverse
                if offer.origin != "related" and fact not in used and not again:
                    picks.append((column, offer.link))
                    taken.add(fact)
            used |= taken
        if picks:
            tree = extend(schema, tree, picks)
        if level == 0:
            tree = _with_subtypes(schema, tree, node)
        frontier = [below for column in frontier for below in _columns_below(schema, tree, column)]
        if not frontier:
            break
    return tree


def _with_subtypes(schema: Schema, tree: Tree, node: int) -> Tree:
    subtypes = schema.subtypes(object_type_of(schema, tree.node[node]) or "")
    shown = (type_id for other in tree.order for type_id in shown_subtypes(schema, tree, other))
    if subtypes and not set(subtypes) <= set(shown):
        return show_subtypes(schema, tree, node)
    return tree


def _columns_below(schema: Schema, tree: Tree, node: int) -> list[int]:
    """The nodes of the umbrella at a node. Those of a fact type belong to the umbrella above."""
    own = tree.node[node].type
    found: list[int] = []
    for edge in tree.e_out(node):
        if not edge.link.reverse:
            inner = (e for e in tree.e_out(edge.child) if e.link.reverse)
            found += [*(player.child for player in inner), edge.child]
        elif edge.link.start(schema) != own:
            found.append(edge.child)
    return found
