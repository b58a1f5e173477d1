"""The public models, against counts taken straight from their XML."""

import pytest
from lxml import etree

from ormcore.enforcement import why_unenforceable
from ormcore.formats.load import load
from ormcore.schema.constraints import sequences_of
from ormcore.schema.derived import variable_types
from support.shared import MODELS, needs_shared, shared_models

pytestmark = needs_shared
STATED = ("Ring", "Subset", "Equality", "Exclusion", "Frequency", "RoleValue")


@pytest.mark.parametrize("path", shared_models())
def test_every_fact_type_and_external_constraint_arrives_and_can_be_enforced(path):
    schema, model = load(path).schema, next(etree.parse(path).iter("{*}ORMModel"))

    def ids(*names):
        return {each.get("id") for each in model.iter(*("{*}" + name for name in names))} - {None}

    assert set(schema.facts) == ids("Fact")
    assert set(schema.subtyping) == ids("SupertypeMetaRole")
    assert set(schema.constraint) >= ids(*(f"{kind}Constraint" for kind in STATED))
    assert all(fact.readings for fact in schema.fact_types)
    assert [c.name for c in schema.constraints if why_unenforceable(schema, c)] == []


def test_the_seats_of_a_booking_are_reached_through_two_objectifications():
    schema = load(MODELS / "activefacts" / "CinemaBookings.orm").schema
    (path,) = [s.path for each in schema.constraints for s in sequences_of(each) if s.path]
    steps = [schema.name_of(step.predicate) for step in path.steps]
    assert steps == ["Booking", "Session", "RowIsInCinema", "SeatIsInRow"]
    types = variable_types(schema, path)
    assert [schema.name_of(types[each][0]) for each in path.outputs] == ["Booking", "Seat"]
