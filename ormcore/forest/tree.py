"""The tree of a grid: the report's Nodes, EOut, Obj, Order and NRefSch."""

from ormcore.caching import cached_property
from ormcore.frozen import Frozen
from ormcore.schema.model import Schema, reachable


class Link(Frozen):
    """A role, leading from its player to its fact type, or reversed, leading back to the player."""

    role: str
    reverse: bool = False

    def start(self, schema: Schema) -> str:
        return schema.fact_of[self.role].id if self.reverse else schema.player[self.role]

    def end(self, schema: Schema) -> str:
        return schema.player[self.role] if self.reverse else schema.fact_of[self.role].id


class Node(Frozen):
    """One occurrence of a type in a tree."""

    id: int
    type: str  # the report's Obj: an object type, or the fact type that a role leads to
    shown: bool = False  # makes the objects of an objectified fact type a column
    subtypes: bool = False  # gives its table a column that says which subtypes an instance is in


class Edge(Frozen):
    """A link that leads from one node to another."""

    parent: int
    link: Link
    child: int


class Identification(Frozen):
    """The report's NRefSch at one node: a node for each part of its reference scheme."""

    node: int
    parts: tuple[int, ...]


class Tree(Frozen):
    """The types of a grid, joined by roles. Every node has one path to it from the root."""

    nodes: tuple[Node, ...]
    edges: tuple[Edge, ...] = ()  # in the order in which they were added
    identifications: tuple[Identification, ...] = ()
    order: tuple[int, ...]  # the report's Order, over the root and the children of edges

    @cached_property
    def node(self) -> dict[int, Node]:
        return {node.id: node for node in self.nodes}

    @cached_property
    def e_in(self) -> dict[int, Edge]:
        """The report's EIn: the edge into each node but the root."""
        return {edge.child: edge for edge in self.edges}

    @cached_property
    def _outgoing(self) -> dict[int, list[Edge]]:
        outgoing: dict[int, list[Edge]] = {}
        for edge in self.edges:
            outgoing.setdefault(edge.parent, []).append(edge)
        return outgoing

    def e_out(self, node: int) -> list[Edge]:
        """The report's EOut: the edges that leave a node."""
        return self._outgoing.get(node, [])

    @cached_property
    def idf_nodes(self) -> dict[int, tuple[int, ...]]:
        """The report's IdfNodes: the nodes that directly identify a node."""
        return {scheme.node: scheme.parts for scheme in self.identifications}

    @cached_property
    def root(self) -> Node:
        return self.node[next(node for node in self.order if node not in self.e_in)]

    def below(self, *nodes: int) -> list[int]:
        """The nodes and all that hangs from them, identification included."""
        return reachable(
            nodes, lambda n: [*(edge.child for edge in self.e_out(n)), *self.idf_nodes.get(n, ())]
        )


def object_type_of(schema: Schema, node: Node) -> str | None:
    """The type of a node's instances: None for a fact type that is not objectified."""
    if node.type in schema.types:
        return node.type
    return schema.objectifier[node.type].id if node.type in schema.objectifier else None


def type_related(schema: Schema, one: str, other: str) -> bool:
    """The report's type relatedness, in which a fact type counts as the type objectifying it."""

    def family(type_id: str) -> str:
        nesting = schema.objectifier.get(type_id)
        return schema.family.get(nesting.id if nesting else type_id, type_id)

    return family(one) == family(other)
