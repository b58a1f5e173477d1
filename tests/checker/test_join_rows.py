"""The rows of a join, as the checker and the generator each work them out."""

import pytest

from ormcore.examples.genpop.builder import PopulationBuilder
from ormcore.schema.constraints import JoinPath, PathStep, RoleSequence
from ormcore.schema.joins import join_of, join_rows
from support.build import Build
from support.populate import populate

SCHEMA = (
    Build().entity("A").entity("B").entity("F", objectifies="f").subtype("Sub", "B")
    .fact("f", "A", "B").fact("g", "B", "B").fact("h", "A", "B").fact("k", "F", "B")
    .done()
)  # fmt: skip
POPULATION = populate(
    SCHEMA, {"f": "p q"}, f="a x, b y", g="x x, x y, y z", h="a z", k="q z", Sub="y"
)


def path(outputs, **steps):
    steps = tuple(PathStep(predicate=name, variables=places) for name, places in steps.items())
    return JoinPath(steps=steps, outputs=outputs)


@pytest.mark.parametrize(
    ("join", "rows"),
    [
        (path((0, 2), f=(0, 1), g=(1, 2)), "a x, a y, b z"),
        (path((0,), f=(0, 1), g=(1, 2)), "a, a, b"),
        (path((0,), g=(0, 0)), "x"),
        (path((0, 1), f=(0, 1), g=(1, 1)), "a x"),
        (path((0,), f=(0, 1), Sub=(1,)), "b"),
        (join_of(SCHEMA, RoleSequence(roles=("f.1", "h.1"))), "x z"),
        (join_of(SCHEMA, RoleSequence(roles=("f.0", "f.1", "k.1"))), "b y z"),
    ],
)
def test_a_join_has_a_row_for_each_way_in_which_its_steps_hold(join, rows):
    expected = [tuple(row.split()) for row in rows.split(",")]
    assert sorted(join_rows(POPULATION, join)) == expected
    assert sorted(PopulationBuilder(SCHEMA, POPULATION).join_rows(join)) == expected
