import pytest

from ormcore.checker import missing_cases, violations
from ormcore.examples.generate import examples_for
from ormcore.forest.offers import grid_roots
from ormcore.formats.load import load
from ormcore.grid_edits import new_grid
from support.shared import shared_models


@pytest.mark.parametrize("path", shared_models())
def test_every_grid_of_a_public_model_is_sound_and_gives_up_on_nothing(path):
    schema = load(path).schema
    for root in grid_roots(schema):
        examples = examples_for(schema, new_grid(schema, root))
        view, population = examples.enforced, examples.population
        assert violations(view, population) == []
        assert [each.case for each in examples.not_shown] == missing_cases(view, population)
        assert {each.verdict for each in examples.not_shown} <= {"impossible", "size"}
