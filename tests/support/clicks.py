"""Random grids: a random schema, clicked through at random."""

from hypothesis import strategies as st

from ormcore.document import GridSpec
from ormcore.forest import steps
from ormcore.forest.offers import offers
from ormcore.forest.relevance import order_by_relevance
from ormcore.forest.spider import spider
from ormcore.forest.tree import object_type_of
from ormcore.forest.umbrellas import is_implicit
from support.strategies import schemas


def possible_clicks(schema, tree):
    """Every step that the window would offer now, by kind, each as a call that makes the tree."""
    columns = [node for node in tree.order if not is_implicit(tree, node)]
    objects = [node for node in columns if object_type_of(schema, tree.node[node])]
    composite = [n for n in tree.node if steps.composite_node(schema, tree, n) is not None]
    hidden = [n for n in tree.order if tree.node[n].type in schema.objectifier]
    choices = {
        "extend": [(steps.extend, [(n, o.link)]) for n in objects for o in offers(schema, tree, n)],
        "spider": [(spider, node, 2) for node in objects],
        "remove": [(steps.remove, node) for node in columns if node != tree.root.id],
        "explode": [(steps.explode, node) for node in composite],
        "collapse": [(steps.collapse, node) for node in composite],
        "show": [(steps.show_objects, node) for node in hidden],
        "reroot": [(steps.reroot, node) for node in objects],
        "relevance": [(order_by_relevance,)],
    }
    return {kind: calls for kind, calls in choices.items() if calls}


@st.composite
def click_trails(draw, most=6, **shape):
    """A schema, and its tree after each of some clicks."""
    schema = draw(schemas(**shape))
    playing = [each for each in schema.types if schema.roles_of(each)]
    tree = steps.new_tree(schema, draw(st.sampled_from(playing)))
    trail = [tree, spider(schema, tree, tree.root.id, 1)]
    for _ in range(draw(st.integers(0, most))):
        clicks = possible_clicks(schema, trail[-1])
        step, *arguments = draw(st.sampled_from(clicks[draw(st.sampled_from(list(clicks)))]))
        trail.append(step(schema, trail[-1], *arguments))
    return schema, trail


@st.composite
def grids(draw, **shape):
    schema, trail = draw(click_trails(**shape))
    return schema, GridSpec(name="grid", tree=trail[-1], size=draw(st.sampled_from([5, 5, 3, 1])))
