"""The steps that change a tree. Each returns a new tree that has passed the axioms."""

from collections.abc import Iterable, Sequence

from ormcore.errors import EditError
from ormcore.forest.normalise import normalise_tree
from ormcore.forest.offers import offers
from ormcore.forest.tree import Edge, Link, Node, Tree, object_type_of
from ormcore.forest.umbrellas import subtype_edges
from ormcore.schema.identification import idf_objs
from ormcore.schema.model import Schema


def new_tree(schema: Schema, type_id: str) -> Tree:
    """The tree that is one object type."""
    return normalise_tree(schema, Tree(nodes=(Node(id=0, type=type_id),), order=(0,)))


def extend(schema: Schema, tree: Tree, picks: Iterable[tuple[int, Link]]) -> Tree:
    """The tree with an edge for each pick: a node, and a link that it offers."""
    nodes, edges = list(tree.nodes), list(tree.edges)
    offered: dict[int, set[Link]] = {}
    for child, (node, link) in enumerate(dict.fromkeys(picks), start=max(tree.node) + 1):
        if node not in offered:
            offered[node] = {offer.link for offer in offers(schema, tree, node)}
        if node not in tree.order or link not in offered[node]:
            raise EditError(f"{schema.name_of(tree.node[node].type)} does not offer that role.")
        nodes.append(Node(id=child, type=link.end(schema)))
        edges.append(Edge(parent=node, link=link, child=child))
    return normalise_tree(schema, tree.but(nodes=tuple(nodes), edges=tuple(edges)))


def remove(schema: Schema, tree: Tree, node: int) -> Tree:
    """The tree without a column and all below it. The other columns of its fact type go too."""
    edge = tree.e_in.get(node)
    if edge is None:
        raise EditError("The root of a grid cannot be removed.")
    if tree.node[node].shown and any(onward.link.reverse for onward in tree.e_out(node)):
        return _hide_objects(schema, tree, node)
    if edge.link.reverse and tree.node[edge.parent].type == edge.link.start(schema):
        edge = tree.e_in[edge.parent]
    return normalise_tree(
        schema, tree.but(edges=_without(tree, tree.below(edge.child)), order=_root_first(tree))
    )


def _root_first(tree: Tree) -> tuple[int, ...]:
    """The order with the root first, so that a node cut loose is not taken for the root."""
    return (tree.root.id, *(node for node in tree.order if node != tree.root.id))


def _without(tree: Tree, nodes: list[int]) -> tuple[Edge, ...]:
    gone = set(nodes)
    return tuple(edge for edge in tree.edges if edge.child not in gone)


def show_objects(schema: Schema, tree: Tree, node: int) -> Tree:
    """The tree in which the objects of an objectified fact type are a column of their own."""
    if tree.node[node].type not in schema.objectifier:
        raise EditError(f"{schema.name_of(tree.node[node].type)} is not objectified.")
    return normalise_tree(schema, tree.but(nodes=_replaced(tree, tree.node[node].but(shown=True))))


def _hide_objects(schema: Schema, tree: Tree, node: int) -> Tree:
    own = (e.child for e in tree.e_out(node) if e.link.start(schema) != tree.node[node].type)
    outline = tree.but(
        nodes=_replaced(tree, tree.node[node].but(shown=False, subtypes=False)),
        edges=_without(tree, tree.below(*own)),
        identifications=tuple(scheme for scheme in tree.identifications if scheme.node != node),
        order=_root_first(tree),
    )
    return normalise_tree(schema, outline)


def show_subtypes(schema: Schema, tree: Tree, node: int, shown: bool = True) -> Tree:
    """The tree in which a node's table has, or has not, a column for its subtypes.

    The roles of the subtypes hang from that column, and so go with it.
    """
    below = [edge.child for edge in subtype_edges(schema, tree, node) if not shown]
    outline = tree.but(
        nodes=_replaced(tree, tree.node[node].but(subtypes=shown)),
        edges=_without(tree, tree.below(*below)),
        order=_root_first(tree),
    )
    return normalise_tree(schema, outline)


def _replaced(tree: Tree, node: Node) -> tuple[Node, ...]:
    return tuple(node if other.id == node.id else other for other in tree.nodes)


def composite_node(schema: Schema, tree: Tree, node: int) -> int | None:
    """The node at which a column explodes: the end of its simple identification, if composite."""
    while len(parts := tree.idf_nodes.get(node, ())) == 1:
        node = parts[0]
    types = idf_objs(schema, object_type_of(schema, tree.node[node]) or "")
    return node if len(types) > 1 else None


def explode(schema: Schema, tree: Tree, node: int) -> Tree:
    """The tree in which a column is split into the parts of its identifier."""
    composite = composite_node(schema, tree, node)
    if composite is None:
        raise EditError(f"{schema.name_of(tree.node[node].type)} has no composite identifier.")
    return normalise_tree(schema, tree, exploding=[composite])


def collapse(schema: Schema, tree: Tree, node: int) -> Tree:
    """The tree in which an exploded column is one column again."""
    composite = composite_node(schema, tree, node)
    kept = tuple(scheme for scheme in tree.identifications if scheme.node != composite)
    return normalise_tree(schema, tree.but(identifications=kept))


def reorder(schema: Schema, tree: Tree, nodes: Sequence[int]) -> Tree:
    """The tree in which these nodes share their places in the order given."""
    moving, queue = set(nodes), iter(nodes)
    if len(moving) != len(nodes) or not moving <= set(tree.order):
        raise EditError("Only the columns of the grid can be ordered, each once.")
    order = tuple(next(queue) if node in moving else node for node in tree.order)
    return normalise_tree(schema, tree.but(order=order))


def reroot(schema: Schema, tree: Tree, node: int) -> Tree:
    """The same fact types hung from another column. A part of an identifier starts a new tree."""
    type_id = object_type_of(schema, tree.node[node])
    if type_id is None:
        raise EditError("Only an object type can be the root of a grid.")
    if node not in tree.order:
        return new_tree(schema, type_id)
    nodes = tree.node | {node: tree.node[node].but(type=type_id, shown=False)}
    turned: list[Edge] = []
    at = node
    while edge := tree.e_in.get(at):
        back = Link(role=edge.link.role, reverse=not edge.link.reverse)
        turned.append(Edge(parent=at, link=back, child=edge.parent))
        at = edge.parent
        if nodes[at].type in schema.types and not back.reverse:
            nodes[at] = nodes[at].but(shown=True)
    others = _without(tree, [edge.parent for edge in turned])
    outline = tree.but(
        nodes=tuple(nodes.values()),
        edges=(*turned, *others),
        order=(node, *(other for other in tree.order if other != node)),
    )
    return normalise_tree(schema, outline)
