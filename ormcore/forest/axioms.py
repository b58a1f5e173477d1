"""The conditions that make a tree well formed: the report's axioms, each as a named check."""

from collections import Counter
from collections.abc import Callable, Iterator

from ormcore.errors import OrmgridError
from ormcore.forest.tree import Tree, object_type_of, type_related
from ormcore.schema.identification import idf_objs
from ormcore.schema.model import Schema, reachable

Violations = Iterator[str]


class AxiomError(OrmgridError):
    """A tree breaks the axiom whose name is in `axiom`."""

    def __init__(self, axiom: str, violation: str) -> None:
        super().__init__(f"The grid breaks the axiom {axiom}: {violation}.")
        self.axiom = axiom


def check_axioms(schema: Schema, tree: Tree) -> None:
    """Raises `AxiomError` for the first axiom that a tree breaks."""
    for axiom in AXIOMS:
        for violation in axiom(schema, tree):
            raise AxiomError(axiom.__name__, violation)


def _grid_nodes(tree: Tree) -> list[int]:
    ends = (node for edge in tree.edges for node in (edge.parent, edge.child))
    return list(dict.fromkeys([*tree.order, *ends]))


def _part_nodes(tree: Tree) -> list[int]:
    return [part for scheme in tree.identifications for part in scheme.parts]


def _untyped(schema: Schema, tree: Tree, nodes: list[int]) -> Violations:
    for node in nodes:
        type_id = tree.node[node].type if node in tree.node else None
        if type_id not in schema.types and type_id not in schema.facts:
            yield f"node {node} has no type in the schema"


def _identifying_types(schema: Schema, tree: Tree, node: int) -> tuple[str, ...]:
    return idf_objs(schema, object_type_of(schema, tree.node[node]) or "")


def nodes_typed(schema: Schema, tree: Tree) -> Violations:
    """Every node of the tree has one type."""
    if len(tree.node) != len(tree.nodes):
        yield "two nodes have the same number"
    yield from _untyped(schema, tree, _grid_nodes(tree))


def edges_well_formed(schema: Schema, tree: Tree) -> Violations:
    """An edge starts at a type related to its link's start, and ends at the link's end."""
    for edge in tree.edges:
        fact = schema.fact_of.get(edge.link.role)
        parent, child = tree.node[edge.parent].type, tree.node[edge.child].type
        if fact is None or not fact.complete:
            yield f"the edge to node {edge.child} has no role of a complete fact type"
        elif not type_related(schema, edge.link.start(schema), parent):
            yield f"{fact.name} does not start at {schema.name_of(parent)}"
        elif edge.link.end(schema) != child:
            yield f"{fact.name} does not lead to {schema.name_of(child)}"


def single_parent(schema: Schema, tree: Tree) -> Violations:
    """No node has two incoming edges."""
    for node, count in Counter(edge.child for edge in tree.edges).items():
        if count > 1:
            yield f"node {node} has {count} parents"


def unique_root(schema: Schema, tree: Tree) -> Violations:
    """One node has no parent, and it reaches all the others."""
    nodes = _grid_nodes(tree)
    roots = [node for node in nodes if node not in tree.e_in]
    reached = reachable(roots, lambda node: [edge.child for edge in tree.e_out(node)])
    if len(roots) != 1:
        yield f"it has {len(roots)} roots"
    elif tree.node[roots[0]].type not in schema.types:
        yield "its root is no object type"
    elif len(reached) != len(nodes):
        import networkx as nx  # only here: every tree is checked on the way to the first grid

        cycle = nx.find_cycle(nx.DiGraph((edge.parent, edge.child) for edge in tree.edges))
        yield f"node {min(parent for parent, _ in cycle)} lies on a cycle apart from the root"


def link_used_once(schema: Schema, tree: Tree) -> Violations:
    """A node uses a link for one outgoing edge at most."""
    for (node, link), count in Counter((e.parent, e.link) for e in tree.edges).items():
        if count > 1:
            yield f"node {node} uses a role of {schema.fact_of[link.role].name} twice"


def order_total(schema: Schema, tree: Tree) -> Violations:
    """Order gives each node of the tree its own place."""
    if sorted(tree.order) != sorted(_grid_nodes(tree)):
        yield "the order does not hold each node exactly once"


def identification_typed(schema: Schema, tree: Tree) -> Violations:
    """Every node of an identification tree has a type."""
    yield from _untyped(schema, tree, [*tree.idf_nodes, *_part_nodes(tree)])


def identification_acyclic(schema: Schema, tree: Tree) -> Violations:
    """Identification forms trees."""
    for node, parts in tree.idf_nodes.items():
        if node in reachable(parts, lambda part: tree.idf_nodes.get(part, ())):
            yield f"node {node} takes part in its own identification"
    if len(set(_part_nodes(tree))) != len(_part_nodes(tree)):
        yield "a node is a part of two identifications"


def identification_apart(schema: Schema, tree: Tree) -> Violations:
    """Identification trees share only their roots with the grid's tree."""
    for node in sorted(set(_part_nodes(tree)) & set(_grid_nodes(tree))):
        yield f"node {node} is both a column and a part of an identifier"


def identification_rooted(schema: Schema, tree: Tree) -> Violations:
    """The root of each identification tree is in the grid's tree."""
    for node in sorted(set(tree.node) - set(_part_nodes(tree)) - set(_grid_nodes(tree))):
        yield f"node {node} hangs from nothing"


def identification_conforms(schema: Schema, tree: Tree) -> Violations:
    """The parts of a node are those of its type's reference scheme."""
    for node, parts in tree.idf_nodes.items():
        if tuple(tree.node[part].type for part in parts) != _identifying_types(schema, tree, node):
            yield f"{schema.name_of(tree.node[node].type)} is not identified as in the schema"


def simple_identification_added(schema: Schema, tree: Tree) -> Violations:
    """A reference scheme of one part is always followed."""
    for node in tree.nodes:
        if node.id not in tree.idf_nodes and len(_identifying_types(schema, tree, node.id)) == 1:
            yield f"{schema.name_of(node.type)} lacks its simple identification"


# Each check may rely on those before it.
AXIOMS: tuple[Callable[[Schema, Tree], Violations], ...] = (
    nodes_typed,
    edges_well_formed,
    single_parent,
    unique_root,
    link_used_once,
    order_total,
    identification_typed,
    identification_acyclic,
    identification_apart,
    identification_rooted,
    identification_conforms,
    simple_identification_added,
)
