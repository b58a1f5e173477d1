import pytest

from ormcore.forest.offers import grid_roots
from ormcore.formats.load import load
from support.shared import shared_models
from support.soundness import filled


@pytest.mark.parametrize("path", shared_models())
def test_every_grid_of_a_public_model_is_sound_and_gives_up_on_nothing(path):
    schema = load(path).schema
    for root in grid_roots(schema):
        examples = filled(schema, root)
        assert [entry for entry in examples.not_shown if entry.verdict == "gave_up"] == []
        possible = [entry for entry in examples.not_shown if entry.verdict != "impossible"]
        assert len(possible) <= max(len(examples.cases) // 7, 1)
