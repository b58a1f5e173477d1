"""What a constraint reads. A kept verdict on it stands only while all of that is unchanged."""

import pytest

from ormcore.checker import breaches
from ormcore.examples.dependencies import contents_of, read_by
from ormcore.schema.constraints import ValueComparison
from ormcore.schema.population import Population
from support.build import Build


def lifts():
    build = Build().entity("Floor", "nr", "integer")
    return build.fact("leads", "Floor", "Floor")


def numbered(first, second):
    """Floor a leads to floor b, and only the facts that number them differ between calls."""
    return Population(
        instances={"Floor": ("a", "b"), "Floor_nr": ("1", "2")},
        facts={"leads": (("a", "b"),), "Floor_ref": (("a", first), ("b", second))},
        values={"1": "1", "2": "2"},
    )


@pytest.mark.parametrize(
    "build",
    [
        lifts().among("leads.0", "1"),
        lifts().add(ValueComparison, roles=("leads.0", "leads.1"), operator="<"),
    ],
    ids=["value", "comparison"],
)
def test_a_rule_on_values_reads_the_facts_that_give_its_entities_their_values(build):
    schema, good, bad = build.done(), numbered("1", "2"), numbered("2", "1")
    rule = schema.constraints[-1]
    assert not breaches(schema, good, rule) and breaches(schema, bad, rule)
    read = read_by(schema, rule.id)
    assert [contents_of(good, s) for s in read] != [contents_of(bad, s) for s in read]
