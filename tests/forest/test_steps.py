import networkx as nx
import pytest
from hypothesis import given, settings

from ormcore.errors import EditError
from ormcore.forest import steps
from ormcore.forest.axioms import AxiomError, check_axioms
from ormcore.forest.normalise import normalise_tree
from ormcore.forest.offers import can_extend, grid_roots, offers
from ormcore.forest.relevance import c_weights, order_by_relevance
from ormcore.forest.spider import spider
from ormcore.forest.tree import Link, object_type_of
from ormcore.forest.umbrellas import is_implicit, rel_set, types_in_tree, umbr, umbrella_roots
from ormcore.grid_edits import new_grid
from support.build import Build, orders
from support.clicks import click_trails


def node_of(tree, type_id):
    return next(node.id for node in tree.nodes if node.type == type_id)


def facts_in(schema, tree):
    return sorted(schema.fact_of[edge.link.role].id for edge in tree.edges)


def staff():
    return (
        Build()
        .entity("Person", "name")
        .entity("Company", "name")
        .value("Date", "date")
        .subtype("Employee", "Person")
        .subtype("Manager", "Employee")
        .fact("born", "Person", "Date", unique="0")
        .fact("leads", "Manager", "Company")
        .fact("works", "Employee", "Company")
        .entity("Job", objectifies="works")
        .fact("began", "Job", "Date", unique="0")
        .done()
    )


@settings(max_examples=150)
@given(click_trails(most=8))
def test_every_click_keeps_the_axioms_and_both_lemmas(case):
    schema, trail = case
    for tree in trail:
        check_axioms(schema, tree)
        graph = nx.DiGraph((edge.parent, edge.child) for edge in tree.edges)
        graph.add_nodes_from(tree.order)
        assert nx.is_arborescence(graph)
        assert normalise_tree(schema, tree) == tree
        for edge in tree.edges:
            assert not (is_implicit(tree, edge.parent) and is_implicit(tree, edge.child))
            for end in (edge.parent, edge.child):
                if is_implicit(tree, end):
                    assert schema.fact_of[edge.link.role].id == tree.node[end].type


@given(click_trails())
def test_the_umbrellas_hold_each_node_once(case):
    schema, trail = case
    tree = trail[-1]
    below = [node for root in umbrella_roots(schema, tree) for node in umbr(schema, tree, root)]
    assert sorted([tree.root.id, *below]) == sorted(tree.order)


@given(click_trails())
def test_rerooting_keeps_every_fact_type(case):
    schema, trail = case
    tree = trail[-1]
    for node in tree.order:
        if type_id := object_type_of(schema, tree.node[node]):
            turned = steps.reroot(schema, tree, node)
            assert turned.root.type == type_id
            assert set(facts_in(schema, turned)) == set(facts_in(schema, tree))


@given(click_trails())
def test_the_order_by_relevance_ascends_with_the_weight(case):
    schema, trail = case
    tree, weights = order_by_relevance(schema, trail[-1]), c_weights(schema)
    types = [object_type_of(schema, tree.node[node]) for node in tree.order]
    ranks = [weights[name] for name in types if name]
    assert ranks == sorted(ranks)


def test_the_type_that_anchors_most_roles_ranks_first():
    weights = c_weights(orders())
    assert weights["Line Info"] == 1
    assert weights["Line Info"] < weights["Order"] < weights["Customer"]


def test_offers_list_own_roles_then_inherited_then_related():
    schema = staff()
    found = offers(schema, steps.new_tree(schema, "Employee"), 0)
    assert [(offer.link.role, offer.origin) for offer in found] == [
        ("works.0", "own"),
        ("born.0", "inherited"),
        ("leads.0", "related"),
    ]


def test_the_way_back_and_reference_modes_are_not_offered():
    schema = orders()
    tree = new_grid(schema, "Customer").tree
    assert not can_extend(schema, tree, tree.root.id)
    assert [o.link.role for o in offers(schema, tree, node_of(tree, "Order"))] == [
        "dated.0",
        "has.0",
    ]
    assert "Customer_name" not in grid_roots(schema)


def test_an_objectified_type_offers_its_reversed_roles():
    schema = staff()
    links = [offer.link for offer in offers(schema, steps.new_tree(schema, "Job"), 0)]
    back = [Link(role=role, reverse=True) for role in ("works.0", "works.1")]
    assert links == [*back, Link(role="began.0")]


def test_a_link_that_is_not_offered_is_refused():
    schema = orders()
    with pytest.raises(EditError, match="Customer does not offer"):
        steps.extend(schema, steps.new_tree(schema, "Customer"), [(0, Link(role="dated.0"))])


def test_objects_can_be_made_a_column_and_hidden_again():
    schema = staff()
    tree = steps.extend(schema, steps.new_tree(schema, "Company"), [(0, Link(role="works.1"))])
    job = node_of(tree, "works")
    shown = steps.show_objects(schema, tree, job)
    assert is_implicit(tree, job)
    assert not is_implicit(shown, job)
    extended = steps.extend(schema, shown, [(job, Link(role="began.0"))])
    assert rel_set(schema, extended, job) == ["began"]
    assert steps.remove(schema, extended, job) == tree


def test_removing_a_column_takes_its_fact_type_and_all_below():
    schema = orders()
    tree = new_grid(schema, "Customer", depth=3).tree
    rest = steps.remove(schema, tree, node_of(tree, "Line Info"))
    assert set(facts_in(schema, rest)) == {"places", "dated"}
    with pytest.raises(EditError, match="root"):
        steps.remove(schema, tree, tree.root.id)


def test_collapse_undoes_explode():
    schema = orders()
    tree = steps.new_tree(schema, "Line Info")
    exploded = steps.explode(schema, tree, 0)
    assert [exploded.node[part].type for part in exploded.idf_nodes[0]] == ["Order", "Product"]
    assert steps.collapse(schema, exploded, 0) == tree
    with pytest.raises(EditError, match="no composite identifier"):
        steps.explode(schema, steps.new_tree(schema, "Order"), 0)


def test_the_spider_does_not_circle():
    schema = staff()
    tree = spider(schema, steps.new_tree(schema, "Manager"), 0, 9)
    entered = [schema.fact_of[edge.link.role].id for edge in tree.edges if not edge.link.reverse]
    assert sorted(entered) == ["began", "born", "leads", "works"]


def test_the_spider_takes_both_roles_of_a_ring_at_its_start_only():
    build = Build().entity("A", "nr").entity("B", "nr").fact("f", "A", "B").fact("ring", "B", "B")
    schema = build.done()
    assert facts_in(schema, new_grid(schema, "B").tree).count("ring") == 4
    assert facts_in(schema, new_grid(schema, "A", depth=4).tree).count("ring") == 2


def test_a_new_grid_has_the_subtypes_of_its_root_in_view():
    schema = staff()
    tree = new_grid(schema, "Person").tree
    assert types_in_tree(schema, tree)[-2:] == ["Employee", "Manager"]
    assert not new_grid(schema, "Manager").tree.root.subtypes


def test_the_roles_of_subtypes_go_with_their_column():
    schema = staff()
    tree = steps.extend(schema, new_grid(schema, "Person").tree, [(0, Link(role="leads.0"))])
    assert "leads" in types_in_tree(schema, tree)
    hidden = steps.show_subtypes(schema, tree, 0, shown=False)
    assert types_in_tree(schema, hidden) == ["Person", "born", "Date"]


def test_a_column_of_subtypes_goes_with_the_last_subtype():
    schema = staff()
    tree = normalise_tree(schema.but(subtypings=()), new_grid(schema, "Person").tree)
    assert not tree.root.subtypes


def test_a_step_refuses_to_return_a_tree_that_breaks_an_axiom():
    schema = staff()
    tree = new_grid(schema, "Person").tree
    rooted_at_a_fact_type = tree.but(nodes=(tree.root.but(type="born"), *tree.nodes[1:]))
    with pytest.raises(AxiomError, match="unique_root"):
        steps.reorder(schema, rooted_at_a_fact_type, tree.order)
