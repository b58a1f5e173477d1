"""How a tree falls into tables.

An umbrella is a node with the fact types that hang directly from it, and their other players. Each
umbrella is one table. An implicit node is a fact type that gets no column of its own.
"""

from ormcore.forest.tree import Edge, Tree, object_type_of
from ormcore.schema.model import Schema


def is_implicit(tree: Tree, node: int) -> bool:
    """The report's ImplNodes: a fact type that is only passed through, and so has no column.

    Its two lemmas follow: no two neighbours are implicit, and all links at an implicit node
    belong to its fact type.
    """
    arrival, onward = tree.e_in.get(node), tree.e_out(node)
    passes = bool(onward) and all(edge.link.reverse for edge in onward)
    return arrival is not None and not arrival.link.reverse and passes and not tree.node[node].shown


def fact_edges(schema: Schema, tree: Tree, node: int) -> list[Edge]:
    """The edges from the node of a fact type to the players of its other roles."""
    own = tree.node[node].type
    return [e for e in tree.e_out(node) if e.link.reverse and e.link.start(schema) == own]


def child_edges(schema: Schema, tree: Tree, node: int) -> list[Edge]:
    """The edges that a node's own table shows. A fact type's players stand in the table above."""
    above = fact_edges(schema, tree, node)
    return [edge for edge in tree.e_out(node) if edge not in above]


def shown_subtypes(schema: Schema, tree: Tree, node: int) -> list[str]:
    """The types in a node's column of subtypes, nearest first; none if it has no such column."""
    type_id = object_type_of(schema, tree.node[node]) if tree.node[node].subtypes else None
    return schema.descendants(type_id)[1:] if type_id else []


def subtype_edges(schema: Schema, tree: Tree, node: int) -> list[Edge]:
    """The edges from a node that start at a type in its column of subtypes."""
    subtypes = set(shown_subtypes(schema, tree, node))
    return [edge for edge in tree.e_out(node) if edge.link.start(schema) in subtypes]


def umbr(schema: Schema, tree: Tree, node: int) -> list[int]:
    """The report's Umbr: the children of a node, and the players beyond its fact types."""
    found: list[int] = []
    for edge in child_edges(schema, tree, node):
        found += [edge.child, *(player.child for player in fact_edges(schema, tree, edge.child))]
    return found


def rel_set(schema: Schema, tree: Tree, node: int) -> list[str]:
    """The report's RelSet: the fact types of an umbrella."""
    return list(
        dict.fromkeys(schema.fact_of[e.link.role].id for e in child_edges(schema, tree, node))
    )


def umbrella_roots(schema: Schema, tree: Tree) -> list[int]:
    """The nodes that have a table, each after the one whose table shows it."""
    roots = [tree.root.id]
    place = {node: at for at, node in enumerate(tree.order)}
    for root in roots:
        below = sorted(umbr(schema, tree, root), key=place.__getitem__)
        roots += [n for n in below if tree.node[n].subtypes or child_edges(schema, tree, n)]
    return roots


def types_in_tree(schema: Schema, tree: Tree) -> list[str]:
    """The object types and fact types that a tree shows, as they came; the subtypes last."""
    found = [tree.root.type]
    for edge in tree.edges:
        child = tree.node[edge.child]
        found += [schema.fact_of[edge.link.role].id, child.type]
        if child.shown:
            found.append(schema.objectifier[child.type].id)
    for node in tree.nodes:
        found += shown_subtypes(schema, tree, node.id)
    return list(dict.fromkeys(found))
