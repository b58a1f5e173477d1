"""The rows read by eye: they show what is allowed, and no accident that looks like a rule."""

from collections import Counter

import pytest

from ormcore.examples.generate import quick_examples_for
from ormcore.grid_edits import new_grid
from ormcore.schema.constraints import Mandatory, Ring, ValueComparison
from support.build import Build
from support.conditions import defined
from support.soundness import filled


def column(examples, fact):
    """For each instance in the first role of a binary fact type, what names its partner."""
    view, population = examples.view, examples.population
    player = view.facts[fact].roles[1].player
    return {key: population.value_of(view, far, player) for key, far in population.facts[fact]}


def with_attributes(value, *facts, mandatory="0", **fields):
    build = Build().entity("Thing", "nr").value(value, **fields)
    for fact in facts:
        build.fact(fact, "Thing", value, unique="0", mandatory=mandatory)
    return build


@pytest.mark.parametrize("mandatory", ["", "0"])
@pytest.mark.parametrize("size", [5, 9])
def test_one_pair_shares_and_the_rest_of_a_column_differs(mandatory, size):
    schema = with_attributes("Colour", "f", "g", mandatory=mandatory).done()
    examples = filled(schema, "Thing", size=size)
    pairs = []
    for fact in "fg":
        values = column(examples, fact)
        assert len(values) > size // 2
        (shared, times), *others = Counter(values.values()).most_common()
        assert (times, {count for _, count in others}) == (2, {1})
        pairs.append({key for key, value in values.items() if value == shared})
    assert pairs[0] != pairs[1]


def test_one_pair_shares_an_entity_that_must_itself_play_the_role():
    build = Build().entity("Seat", "nr").entity("Section", "name")
    examples = filled(
        build.fact("in", "Seat", "Section", unique="0", mandatory="01").done(), "Seat"
    )
    assert sorted(Counter(column(examples, "in").values()).values()) == [1, 1, 1, 2]


@pytest.mark.parametrize("root", ["Thing", "Name"])
@pytest.mark.parametrize("among", [(), ("red", "green", "blue")])
def test_no_thing_has_one_value_in_two_roles(root, among):
    examples = filled(with_attributes("Name", "given", "family", among=among).done(), root)
    given, family = (column(examples, fact) for fact in ("given", "family"))
    assert len(given) > 1
    assert all(given[key] != family[key] for key in given)


def test_dates_that_are_entities_keep_apart_too():
    build = Build().entity("Trip", "nr").entity("Date", "ymd", "date")
    for fact in ("starts", "ends"):
        build.fact(fact, "Trip", "Date", unique="0", mandatory="0")
    examples = filled(build.done(), "Trip")
    assert set(column(examples, "starts").values()).isdisjoint(column(examples, "ends").values())


@pytest.mark.parametrize(
    ("values", "mandatory"),
    [("matt gloss", "0"), ("matt gloss", ""), ("S M L", "0"), ("S M L", ""), ("N E S W", "0")],
)
def test_a_small_domain_is_used_in_full_and_its_nil_says_so(values, mandatory):
    schema = with_attributes("Finish", "f", mandatory=mandatory, among=values.split()).done()
    examples = filled(schema, "Thing")
    assert set(column(examples, "f").values()) == set(values.split())
    (nil,) = examples.not_shown
    assert (nil.case.kind, nil.case.roles, nil.verdict) == ("absent", ("f.1",), "conflict")
    assert f"Finish can have only {len(values.split())} instances" in nil.reason


def test_at_the_root_a_small_domain_keeps_its_nil():
    schema = with_attributes("Finish", "f", among=["matt", "gloss"]).done()
    assert filled(schema, "Finish").not_shown == ()


def test_one_row_has_every_optional_fact_one_has_none_and_no_two_go_together():
    build = with_attributes("Note", "f", "g", mandatory="").fact("u", "Thing")
    examples = filled(build.done(), "Thing")
    things = set(examples.population.instances["Thing"])
    f, g, u = ({row[0] for row in examples.population.facts[fact]} for fact in "fgu")
    assert len(things) == 5
    assert f & g & u and things - f - g - u
    assert all(one - other for one in (f, g, u) for other in (f, g, u) if one is not other)


def kinds(build):
    examples = filled(build.done(), "Party")
    members = examples.population.instances
    return [
        {kind for kind in ("Person", "Firm") if key in members[kind]} for key in members["Party"]
    ]


def parties():
    build = Build().entity("Party", "nr").value("Phone").fact("f", "Party", "Phone", unique="0")
    return build.subtype("Person", "Party").subtype("Firm", "Party")


def test_subtypes_show_each_combination_that_is_allowed():
    every = [set(), {"Person"}, {"Firm"}, {"Person", "Firm"}]
    arrows = ("Person<Party", "Firm<Party")
    for build, allowed in [
        (parties(), every),
        (parties().compare("exclusion", *arrows), every[:3]),
        (parties().add(Mandatory, roles=arrows), every[1:]),
        (parties().add(Mandatory, roles=(*arrows, "f.0")), every),
    ]:
        shown = kinds(build)
        assert len(shown) == 5
        assert [combination for combination in every if combination in shown] == allowed


@pytest.mark.parametrize("text", ["is of Gender 'F'", "has Age above 100", "has Age above 0"])
def test_a_defined_subtype_has_members_and_others_without_a_search(text):
    schema = defined(HighRisk=text)
    assert quick_examples_for(schema, new_grid(schema, "Patient")) is not None
    examples = filled(schema, "Patient")
    members = set(examples.population.instances["HighRisk"])
    judged = set(column(examples, "sex" if "Gender" in text else "age"))
    assert members and judged - members


def test_a_ring_shows_a_loop_unless_it_is_forbidden():
    def loops(build):
        return [a for a, b in filled(build.done(), "Clerk").population.facts["f"] if a == b]

    build = Build().entity("Clerk", "name").fact("f", "Clerk", "Clerk", unique="0")
    assert len(loops(build)) == 1
    assert loops(build.add(Ring, roles=("f.0", "f.1"), properties=("irreflexive",))) == []


@pytest.mark.parametrize("order", [("low", "high"), ("high", "low")])
def test_a_compared_role_draws_values_that_the_other_side_can_meet(order):
    build = with_attributes("Amount", *order, kind="integer").among("high.1", ("1", "5"))
    schema = build.add(ValueComparison, roles=("low.1", "high.1"), operator="<").done()
    assert quick_examples_for(schema, new_grid(schema, "Thing")) is not None
    assert len(filled(schema, "Thing").population.facts["low"]) == 5
