"""Turns an outline of nodes and edges into a tree that obeys the axioms."""

from collections.abc import Iterable
from itertools import count

from ormcore.errors import EditError
from ormcore.forest.axioms import check_axioms
from ormcore.forest.tree import Edge, Identification, Link, Node, Tree, object_type_of, type_related
from ormcore.limits import MAX_GRID_NODES
from ormcore.schema.identification import idf_objs, is_reference_fact
from ormcore.schema.model import Schema


def normalise_tree(schema: Schema, outline: Tree, exploding: Iterable[int] = ()) -> Tree:
    """The tree with what the schema still supports and what the axioms add, checked by them.

    It drops the edges that no longer fit, gives each fact type a node for each of its other
    roles, and follows simple identification. Nodes keep their numbers. The root's type must exist.
    """
    builder = _TreeBuilder(schema, outline, set(exploding))
    for edge in outline.edges:
        builder.keep(edge)
    for edge in list(builder.edges):
        builder.complete_fact(edge)
    placed = dict.fromkeys(node for node in outline.order if node in builder.nodes)
    order = tuple(placed | dict.fromkeys(builder.nodes))
    for node in order:
        builder.identify(builder.nodes[node], ())
    tree = Tree(
        nodes=tuple(sorted(builder.nodes.values(), key=lambda node: node.id)),
        edges=tuple(builder.edges),
        identifications=tuple(sorted(builder.identifications, key=lambda scheme: scheme.node)),
        order=order,
    )
    check_axioms(schema, tree)
    return tree


class _TreeBuilder:
    """Collects the nodes, edges and identifications of a normalised tree."""

    def __init__(self, schema: Schema, outline: Tree, exploding: set[int]) -> None:
        self.schema, self.outline, self.exploding = schema, outline, exploding
        self.nodes = {outline.root.id: self._retyped(outline.root, outline.root.type, False)}
        self.edges: list[Edge] = []
        self.identifications: list[Identification] = []
        self._used: set[tuple[int, Link]] = set()
        self._numbers = count(max(outline.node) + 1)
        self._waiting: dict[int, list[Edge]] = {}

    def keep(self, edge: Edge) -> None:
        """Adds an edge of the outline if it still fits, once its parent is there."""
        parent, link = self.nodes.get(edge.parent), edge.link
        if parent is None:
            self._waiting.setdefault(edge.parent, []).append(edge)
            return
        fact = self.schema.fact_of.get(link.role)
        if fact is None or not fact.complete or is_reference_fact(self.schema, fact.id):
            return
        starts_here = type_related(self.schema, link.start(self.schema), parent.type)
        if starts_here and (parent.id, link) not in self._used:
            end, old = link.end(self.schema), self.outline.node[edge.child]
            extended = any(not onward.link.reverse for onward in self.outline.e_out(old.id))
            shown = end in self.schema.objectifier and (old.shown or old.subtypes or extended)
            self._attach(edge, self._retyped(old, end, shown))
            for later in self._waiting.pop(old.id, []):
                self.keep(later)

    def complete_fact(self, edge: Edge) -> None:
        """Adds the missing roles of a fact type, without which its keys would be misread."""
        if edge.link.reverse:
            return
        for role in self.schema.fact_of[edge.link.role].roles:
            link = Link(role=role.id, reverse=True)
            if role.id != edge.link.role and (edge.child, link) not in self._used:
                child = Node(id=next(self._numbers), type=role.player)
                self._attach(Edge(parent=edge.child, link=link, child=child.id), child)

    def identify(self, node: Node, above: tuple[str, ...]) -> None:
        """Adds the parts of a node's identifier, if it is simple or exploded."""
        types = idf_objs(self.schema, object_type_of(self.schema, node) or "")
        old = [self.outline.node[part] for part in self.outline.idf_nodes.get(node.id, ())]
        if old and tuple(part.type for part in old) == types:
            parts = old
        elif node.id in self.exploding or (len(types) == 1 and node.type not in above):
            parts = [Node(id=next(self._numbers), type=type_id) for type_id in types]
        else:
            return
        self.identifications.append(Identification(node=node.id, parts=tuple(p.id for p in parts)))
        for part in parts:
            self._add(part)
            self.identify(part, (*above, node.type) if len(parts) == 1 else ())

    def _retyped(self, old: Node, type_id: str, shown: bool) -> Node:
        """The node with the type that it has now, and with a column of subtypes only if any."""
        node = Node(id=old.id, type=type_id, shown=shown)
        if old.subtypes and self.schema.subtypes(object_type_of(self.schema, node) or ""):
            return node.but(subtypes=True)
        return node

    def _attach(self, edge: Edge, child: Node) -> None:
        self._add(child)
        self.edges.append(edge)
        self._used.add((edge.parent, edge.link))

    def _add(self, node: Node) -> None:
        if len(self.nodes) >= MAX_GRID_NODES:
            raise EditError(f"A grid holds at most {MAX_GRID_NODES} nodes. Start another grid.")
        self.nodes[node.id] = node
