from functools import cached_property

import networkx as nx
from hypothesis import given
from hypothesis import strategies as st

from ormcore.enforcement import enforceable
from ormcore.schema.identification import ref_sch
from ormcore.schema.model import Schema
from support.build import orders
from support.strategies import schemas

LOOK_UPS = [
    name
    for name, member in vars(Schema).items()
    if isinstance(member, cached_property) and not name.endswith("memo")
]


def answers(schema):
    return (
        {name: getattr(schema, name) for name in LOOK_UPS},
        [schema.keys(fact) for fact in schema.facts],
        [ref_sch(schema, type_id) for type_id in schema.types],
        [schema.is_mandatory(role) for role in schema.roles],
    )


@given(schemas(), st.data())
def test_other_constraints_leave_no_stale_look_up(schema, data):
    answers(schema)
    kept = tuple(each for each in schema.constraints if data.draw(st.booleans()))
    fresh = schema.but(constraints=kept)
    assert schema.with_constraints(kept) == fresh
    assert answers(schema.with_constraints(kept)) == answers(fresh)


def test_look_ups_outlive_an_edit_to_constraints_unless_an_identifier_changes():
    schema = orders()
    scheme = ref_sch(schema, "Order")

    def without(constraint_id):
        return schema.with_constraints(c for c in schema.constraints if c.id != constraint_id)

    assert ref_sch(without("places.m1"), "Order") is scheme
    assert ref_sch(without("Order_ref.u1"), "Order") is None


def test_equal_schemas_stay_equal_once_their_look_ups_hold_schemas():
    one, other = orders(), orders()
    enforceable(one), enforceable(other)
    assert one == other != one.with_constraints(())
    assert hash(one) == hash(other)


@given(schemas())
def test_the_walks_over_subtypes_agree_with_networkx(schema):
    graph = nx.DiGraph((arrow.subtype, arrow.supertype) for arrow in schema.subtypings)
    graph.add_nodes_from(schema.types)
    for component in nx.weakly_connected_components(graph):
        for type_id in component:
            assert set(schema.relatives(type_id)) == component
            assert set(schema.lineage(type_id)[1:]) == nx.descendants(graph, type_id)
