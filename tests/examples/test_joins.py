"""The generator and the prover under constraints with join paths."""

from hypothesis import given, settings

from ormcore.checker import violations
from ormcore.examples.generate import examples_for
from ormcore.grid_edits import new_grid
from support.brute_force import examples_of, sampled_populations
from support.strategies import joined_schemas


@settings(max_examples=max(settings().max_examples // 20, 12))
@given(joined_schemas())
def test_a_grid_with_joins_is_sound_and_calls_nothing_possible_impossible(schema):
    examples = examples_for(schema, new_grid(schema, "A", depth=2, size=3))
    impossible = [each.case for each in examples.not_shown if each.verdict == "impossible"]
    assert examples.unenforced == ()
    assert len(examples.view.constraints) == len(schema.constraints)
    assert violations(schema, examples.population) == []
    assert examples_of(schema, impossible, sampled_populations(schema, tries=60)) == {}
