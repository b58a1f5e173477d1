"""The generator against brute force, on the uniqueness and mandatory patterns of one fact type."""

import pytest

from ormcore.examples.checker import violations
from ormcore.examples.generate import examples_for
from ormcore.grids import new_grid
from support.brute_force import examples_of, populations
from support.patterns import EXHAUSTIVE, patterns


def assert_honest(schema):
    """Sound, with no case given up on, and none called impossible that brute force can show."""
    examples = examples_for(schema, new_grid(schema, "A"))
    assert violations(schema, examples.population) == []
    assert {each.verdict for each in examples.not_shown} <= {"impossible", "conflict"}
    impossible = [each.case for each in examples.not_shown if each.verdict == "impossible"]
    bounds = (4, 4) if len(schema.roles) == 2 else (2, 3)
    assert examples_of(schema, impossible, populations(schema, *bounds)) == {}
    return examples


@pytest.mark.parametrize("players", ["AB", "AA"])
def test_every_binary_pattern_shows_all_the_cases_that_fit_together(players):
    for build in patterns(players):
        schema = build.done()
        examples = assert_honest(schema)
        if conflicts := [each.case for each in examples.not_shown if each.verdict == "conflict"]:
            assert len(examples_of(schema, conflicts, populations(schema, 4, 4))) == len(conflicts)
            wanted = [*examples.shown, *conflicts]
            assert all(
                len(examples_of(schema, wanted, [each])) < len(wanted)
                for each in populations(schema, 4, 4)
            )


@pytest.mark.parametrize("players", ["ABC", "AAB", "AAA"])
def test_every_ternary_pattern_is_sound_and_honest(players):
    for build in list(patterns(players))[:: 1 if EXHAUSTIVE else 37]:
        assert_honest(build.done())
