from functools import cached_property

from hypothesis import given
from hypothesis import strategies as st

from ormcore.schema.model import Schema
from support.strategies import schemas

LOOK_UPS = [
    name
    for name, member in vars(Schema).items()
    if isinstance(member, cached_property) and name != "memo"
]


def answers(schema):
    return (
        {name: getattr(schema, name) for name in LOOK_UPS},
        [schema.keys(fact) for fact in schema.facts],
        [schema.is_mandatory(role) for role in schema.roles],
    )


@given(schemas(), st.data())
def test_other_constraints_leave_no_stale_look_up(schema, data):
    answers(schema)
    kept = tuple(each for each in schema.constraints if data.draw(st.booleans()))
    fresh = schema.but(constraints=kept)
    assert schema.with_constraints(kept) == fresh
    assert answers(schema.with_constraints(kept)) == answers(fresh)
