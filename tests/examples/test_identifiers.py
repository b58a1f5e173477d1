"""An instance has at least one part of its identifier, even where each part is optional."""

import pytest

from ormcore.checker import breaches
from ormcore.examples.generate import examples_for
from ormcore.grid_edits import new_grid
from ormcore.schema.population import Population
from support.build import Build


def rooms(parts, mandatory=""):
    build = Build().entity("Room").entity("Guest", "name")
    build.fact("books", "Guest", "Room", unique="0")
    for at in range(parts):
        build.value(f"Part{at}").fact(
            f"has{at}", "Room", f"Part{at}", unique="0", mandatory="0" * (str(at) in mandatory)
        )
    return build.identify("Room", *(f"has{at}.1" for at in range(parts))).done()


def test_an_instance_without_any_part_breaks_the_identifier():
    schema, nameless = rooms(2), Population(instances={"Room": ("r",)})
    [violation] = breaches(schema, nameless, schema.constraint["Room.id"])
    assert violation.instances == ("r",)


@pytest.mark.parametrize("root", ["Room", "Guest", "Part0"])
@pytest.mark.parametrize(("parts", "mandatory"), [(2, ""), (3, ""), (2, "0")])
def test_a_grid_shows_no_nameless_instance_but_each_optional_part_missing(root, parts, mandatory):
    schema = rooms(parts, mandatory)
    examples = examples_for(schema, new_grid(schema, root, depth=2))
    population = examples.population
    having = [{row[0] for row in population.facts[f"has{at}"]} for at in range(parts)]
    assert set(population.instances["Room"]) == set().union(*having)
    lacking = [set(population.instances["Room"]) > rooms_with for rooms_with in having]
    assert lacking == [str(at) not in mandatory for at in range(parts)]
