"""The generator against brute force, on the uniqueness and mandatory patterns of one fact type."""

import pytest

from ormcore.checker import violations
from ormcore.examples.generate import examples_for
from ormcore.grid_edits import new_grid
from support.brute_force import examples_of, populations
from support.patterns import EXHAUSTIVE, can_occur, patterns


def assert_honest(schema):
    """Sound, with no case given up on, and "impossible" for exactly those that are."""
    examples = examples_for(schema, new_grid(schema, "A"))
    verdicts = {each.case: each.verdict for each in examples.not_shown}
    assert violations(schema, examples.population) == []
    assert set(verdicts.values()) <= {"impossible", "conflict"}
    for case in examples.cases:
        assert can_occur(schema, case) == (verdicts.get(case) != "impossible"), case
    return examples


def gives_way(examples, case):
    """Whether a case is the nil of a column that shows the whole of a small domain."""
    if (case.kind, case.roles) != ("absent", ("f.1",)) or "B" not in examples.view.types:
        return False
    shown = {row[1] for row in examples.population.facts["f"]}
    return len(shown) == examples.view.types["B"].domain_size


@pytest.mark.parametrize("players", ["AB", "AA"])
def test_every_binary_pattern_shows_all_the_cases_that_fit_together(players):
    for build in patterns(players):
        schema = build.done()
        examples = assert_honest(schema)
        conflicts = (case for case in examples.not_shown if case.verdict == "conflict")
        for conflict in (case for case in conflicts if not gives_way(examples, case.case)):
            wanted = [*examples.shown, conflict.case]
            rooted = (each for each in populations(schema, 4, 4) if each.instances["A"])
            assert all(len(examples_of(schema, wanted, [each])) < len(wanted) for each in rooted)


@pytest.mark.parametrize("players", ["ABC", "AAB", "ABA", "AAA"])
def test_every_ternary_pattern_is_sound_and_honest(players):
    for build in list(patterns(players))[:: 1 if EXHAUSTIVE else 37]:
        assert_honest(build.done())
