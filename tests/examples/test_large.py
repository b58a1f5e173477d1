"""Ordinary schemas whose examples are large, or could be."""

import signal
import subprocess
import sys

import pytest

from ormcore.checker import violations
from ormcore.examples.generate import quick_examples_for, whole_examples
from ormcore.grid_edits import new_grid
from ormcore.schema.constraints import Frequency, Mandatory
from ormcore.sizing.negotiation import node_size, usage
from support.build import Build, orders
from support.soundness import filled


def nested(*bounds):
    """T0 holds so many T1, each of which holds so many T2, and so on."""
    build = Build().entity("T0", "nr", "integer")
    for at, (low, high) in enumerate(bounds):
        build.entity(f"T{at + 1}", "nr", "integer")
        build.fact(f"f{at}", f"T{at}", f"T{at + 1}", unique="1", mandatory="01")
        build.add(Frequency, id=f"holds{at}", roles=(f"f{at}.0",), low=low, high=high)
    return build.done()


LEAGUE = nested((8, 10), (11, 15))


def counts(examples):
    return [len(keys) for t, keys in examples.population.instances.items() if "_" not in t]


def test_usage_is_how_many_roots_a_fact_type_of_some_length_can_serve():
    assert [usage(LEAGUE, "f1", "T0", rows) for rows in (87, 88, 200)] == [0, 1, 2]
    assert usage(orders(), "places", "Customer", 200) is None
    assert [node_size(LEAGUE, root, 5) for root in ("T0", "T1", "T2")] == [2, 8, 88]


@pytest.mark.parametrize(
    ("schema", "root", "size", "roots"),
    [
        (LEAGUE, "T0", 5, 2),
        (LEAGUE, "T0", 1, 1),
        (LEAGUE, "T1", 5, 8),
        (LEAGUE, "T1", 12, 8),
        (LEAGUE, "T2", 5, 88),
        (nested((11, 11)), "T0", 5, 5),
        (nested((4, 4), (8, 10), (11, 15)), "T0", 5, 1),
        (nested((2, 3), (3, 3), (2, None)), "T1", 5, 5),
    ],
)
def test_nested_frequencies_show_every_case_with_as_many_roots_as_fit(schema, root, size, roots):
    examples = filled(schema, root, depth=3, size=size)
    assert len(examples.population.instances[root]) >= roots
    assert max(counts(examples)) <= max(40 * size, 352)
    assert examples.not_shown == ()


def test_minimums_that_multiply_past_any_table_are_listed():
    examples = filled(nested((20, 20), (25, 25), (12, 12)), "T0", ["holds1"], depth=3)
    (listed,) = examples.unenforced
    assert "25" in listed.reason and "too many rows" in listed.reason
    assert len(examples.population.facts["f0"]) >= 20


def test_a_hundred_exclusive_and_exhaustive_subtypes_need_no_search():
    build = Build().entity("Top", "nr").value("Note").fact("f", "Top", "Note", unique="0")
    for at in range(100):
        build.subtype(f"S{at}", "Top")
    arrows = tuple(f"S{at}<Top" for at in range(100))
    schema = build.compare("exclusion", *arrows).add(Mandatory, roles=arrows).done()
    assert quick_examples_for(schema, new_grid(schema, "Top")) is not None
    members = filled(schema, "Top").population.instances
    assert [len(members[f"S{at}"]) for at in range(100) if members[f"S{at}"]] == [1] * 5


def test_a_list_of_five_thousand_values_needs_no_search():
    build = Build().entity("Item", "nr").entity("Code", "c", among=[f"C{n}" for n in range(5000)])
    schema = build.fact("f", "Item", "Code", unique="0", mandatory="0").done()
    assert quick_examples_for(schema, new_grid(schema, "Item")) is not None
    assert filled(schema, "Code").not_shown == ()


def test_a_whole_schema_gives_each_entity_type_instances_even_when_they_are_unrelated():
    build = Build().entity("A", "nr").entity("B", "nr").entity("Alone").value("Note")
    build.fact("f", "A", "B", unique="0", mandatory="0").fact("n", "B", "Note", unique="0")
    schema = build.fact("g", "B", "A", unique="0", mandatory="0").done()
    examples = whole_examples(schema)
    assert violations(schema, examples.population) == []
    assert all(examples.population.instances[t] for t in ("A", "B", "Alone"))
    assert examples.not_shown == ()


ENDLESS_SEARCH = """
from itertools import combinations
from ormcore.examples.sat.formula import Formula
from ormcore.examples.sat.search import SatSearch

while True:
    formula = Formula()
    pigeons = [[formula.variable() for _ in range(14)] for _ in range(15)]
    for places in pigeons:
        formula.require(*places)
    for hole in zip(*pigeons):
        for one, other in combinations(hole, 2):
            formula.require(-one, -other)
    search = SatSearch(formula, lambda step: print(step, flush=True))
    for _ in range(20):
        search.ask([])
"""


@pytest.mark.skipif(sys.platform == "win32", reason="it sends SIGINT")
def test_ctrl_c_inside_a_search_is_a_keyboard_interrupt():
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", ENDLESS_SEARCH], **pipes) as search:
        for _ in range(3):
            search.stdout.readline()
        search.send_signal(signal.SIGINT)
        _, errors = search.communicate(timeout=30)
    assert errors.splitlines()[-1] == "KeyboardInterrupt"
