import pytest

from ormcore.forest.axioms import AXIOMS, AxiomError, check_axioms
from ormcore.forest.tree import Edge, Identification, Link, Node, Tree
from support.build import Build

SCHEMA = (
    Build()
    .value("A")
    .value("B")
    .entity("Named", "nr")
    .fact("f", "A", "B")
    .fact("g", "Named", "B")
    .done()
)
THERE, BACK = Link(role="f.0"), Link(role="f.0", reverse=True)


def tree(types, edges=(), parts=None, order=None):
    return Tree(
        nodes=tuple(Node(id=at, type=name) for at, name in enumerate(types.split())),
        edges=tuple(Edge(parent=a, link=link, child=b) for a, link, b in edges),
        identifications=tuple(Identification(node=n, parts=p) for n, p in (parts or {}).items()),
        order=order or tuple(range(1 + len({child for _, _, child in edges}))),
    )


BROKEN = {
    "nodes_typed": (tree("Nothing"), "node 0 has no type"),
    "edges_well_formed": (tree("B f", [(0, THERE, 1)]), "f does not start at B"),
    "single_parent": (tree("A f A", [(0, THERE, 1), (1, BACK, 2), (2, THERE, 1)]), "2 parents"),
    "unique_root": (tree("A A f", [(1, THERE, 2), (2, BACK, 1)]), "cycle apart from the root"),
    "link_used_once": (tree("A f f", [(0, THERE, 1), (0, THERE, 2)]), "role of f twice"),
    "order_total": (tree("A f", [(0, THERE, 1)], order=(0,)), "each node exactly once"),
    "identification_typed": (tree("Named", parts={0: (7,)}), "node 7 has no type"),
    "identification_acyclic": (tree("Named A", parts={0: (1,), 1: (1,)}), "its own identification"),
    "identification_apart": (tree("A f", [(0, THERE, 1)], {0: (1,)}), "both a column and a part"),
    "identification_rooted": (tree("A Named Named_nr", parts={1: (2,)}), "hangs from nothing"),
    "identification_conforms": (tree("Named A", parts={0: (1,)}), "not identified as in"),
    "simple_identification_added": (tree("Named"), "Named lacks its simple identification"),
}


@pytest.mark.parametrize("axiom", [axiom.__name__ for axiom in AXIOMS])
def test_each_axiom_says_what_broke(axiom):
    broken, words = BROKEN[axiom]
    with pytest.raises(AxiomError, match=words) as raised:
        check_axioms(SCHEMA, broken)
    assert raised.value.axiom == axiom
