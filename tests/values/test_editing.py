from itertools import islice

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ormcore.errors import EditError
from ormcore.examples.generate import examples_for
from ormcore.grid_edits import new_grid
from ormcore.schema.constraints import ValueComparison
from ormcore.schema.elements import DataType
from ormcore.schema.population import value_key
from ormcore.tables.grid import fill_grid
from ormcore.values.domains.domain import restrictions
from ormcore.values.entry.editing import replace_value
from ormcore.values.entry.examples import (
    first_values,
    holder_of,
    holders,
    set_domain_size,
    set_examples,
    stated_examples,
)
from ormcore.values.own import permutation, swapped
from ormcore.values.supply import gen_inst
from support.build import Build, orders


def grid_of(schema, root):
    return fill_grid(schema, new_grid(schema, root, 3))


def texts(grid):
    return [cell.label for table in grid.tables for row in table.rows for cell in row]


def retyped(schema, root, type_id, text, place=0):
    """The schema after typing over an instance, and the value that it had."""
    population = grid_of(schema, root).examples.population
    key = population.instances[type_id][place]
    old = population.value_of(schema, key, type_id)
    return replace_value(schema, population, type_id, key, text), old


@pytest.mark.parametrize(
    ("type_id", "text", "shown"),
    [
        ("Customer", " Zoë  Smith ", "Zoë Smith"),
        ("Order", "1020", "1020"),
        ("Date", "25 Dec 2026", "2026-12-25"),
    ],
)
def test_a_typed_value_changes_everywhere_and_nothing_else_does(type_id, text, shown):
    before = texts(grid_of(orders(), "Customer"))
    schema, old = retyped(orders(), "Customer", type_id, text)
    assert old in before
    assert texts(grid_of(schema, "Customer")) == [shown if text == old else text for text in before]


def test_two_values_can_change_places_in_three_steps():
    schema = orders()
    for place, text in ((0, "Spare"), (1, "Alex"), (0, "Blair")):
        schema, _ = retyped(schema, "Customer", "Customer", text, place)
    assert first_values(schema, holder_of(schema, "Customer"), 3) == ["Blair", "Alex", "Chen"]


def test_typing_the_old_value_back_leaves_no_trace():
    schema, old = retyped(orders(), "Customer", "Customer", "Zoe")
    assert retyped(schema, "Customer", "Customer", old)[0] == orders()


@given(st.lists(st.tuples(st.sampled_from("abcdef"), st.sampled_from("abcdef")), max_size=8))
def test_each_swap_moves_exactly_two_values(swaps):
    stated, shown = {}, list("abcdef")
    for old, new in swaps:
        stated = swapped(stated, old, new)
        shown = [{old: new, new: old}.get(each, each) for each in shown]
        assert [permutation(stated).get(each, each) for each in "abcdef"] == shown


def test_a_replacement_keeps_a_finite_stream_whole():
    build = Build().value("V", among=["a", "b", "c"], replacements=(("a", "c"), ("b", "gone")))
    schema = build.done()
    assert list(islice(gen_inst(schema, "V", restrictions(schema, "V"), None), 9)) == [
        "c",
        "b",
        "a",
    ]


def rooms():
    build = Build().entity("Room", "nr", "integer", among=[("1", "500")]).value("Day", "date")
    build.value("Code", data_type=DataType(kind="text", length=3)).fact("c", "Room", "Code")
    build.fact("opens", "Room", "Day", unique="0", mandatory="0").among("opens.0", ("1", "200"))
    build.fact("ends", "Room", "Day", unique="0", mandatory="0")
    return build.add(ValueComparison, roles=("opens.1", "ends.1"), operator="<").done()


@pytest.mark.parametrize(
    ("type_id", "text", "reason"),
    [
        ("Room", "ten", "“ten” does not fit Room_nr, which takes a whole number."),
        ("Room", "501", "“501” is not allowed: Room_nr takes only from 1 up to 500."),
        ("Room", "201", "“201” is not allowed: in this role Room takes only from 1 up to 200."),
        ("Room", "102", "“102” is already another Room_nr in this grid."),
        ("Code", "ABCD", "“ABCD” does not fit Code, which takes at most 3 characters."),
        ("Code", "  ", "A value cannot be empty."),
        ("Day", "01/02/2026", "01/02/2026 could be 2026-02-01 or 2026-01-02."),
    ],
)
def test_an_unfit_value_is_refused_with_the_reason(type_id, text, reason):
    with pytest.raises(EditError) as refusal:
        retyped(rooms(), "Room", type_id, text)
    assert str(refusal.value).startswith(reason)


def test_a_value_that_breaks_a_comparison_is_refused():
    schema = rooms()
    population = grid_of(schema, "Room").examples.population
    key = population.facts["opens"][0][1]
    with pytest.raises(EditError, match="2030-01-01 has to be less than 2026"):
        replace_value(schema, population, "Day", key, "2030-01-01")
    changed = replace_value(schema, population, "Day", key, "2020-01-01")
    assert (
        value_key(schema, "Day", "2020-01-01")
        in grid_of(changed, "Room").examples.population.values
    )


def test_a_composite_instance_has_no_value_to_change():
    with pytest.raises(EditError, match="No single value names this Line Info"):
        retyped(orders(), "Customer", "Line Info", "x")


def test_examples_lead_the_grid_and_take_in_typed_values():
    schema = orders()
    holder = holder_of(schema, "Customer")
    schema = set_examples(schema, holder, ["Ann", "", "Bob", "Ann "])
    assert {"Ann", "Bob"} <= set(texts(grid_of(schema, "Customer")))
    schema, _ = retyped(schema, "Customer", "Customer", "Zoe")
    assert stated_examples(schema, holder) == ["Zoe", "Bob"]
    schema = set_examples(schema, holder, ["Zoe", "Bob", "Ann"])
    assert first_values(schema, holder, 3) == ["Zoe", "Bob", "Ann"]


def test_an_unfit_example_is_refused_by_its_line():
    with pytest.raises(EditError, match="Line 3: “900” is not allowed"):
        set_examples(rooms(), holder_of(rooms(), "Room"), ["1", "", "900"])


def test_a_domain_size_limits_the_grid_but_cannot_widen_the_domain():
    schema = set_domain_size(orders(), holder_of(orders(), "Customer"), 2)
    assert len(grid_of(schema, "Customer").examples.population.instances["Customer"]) == 2
    with pytest.raises(EditError, match="leave only 500"):
        set_domain_size(rooms(), holder_of(rooms(), "Room"), 501)


def test_a_reference_mode_is_offered_as_its_entity():
    offered = [each.type for each in holders(orders())]
    assert offered == ["Customer", "Date", "Order", "Product", "Quantity"]


def test_the_first_values_of_a_value_type_suit_the_role_that_it_plays():
    build = Build().entity("Person", "nr").value("Name")
    schema = build.fact("called", "Person", "Name", unique="0").done()
    drawn = examples_for(schema, new_grid(schema, "Person")).population
    first = first_values(schema, holder_of(schema, "Name"), 1)
    assert first == [drawn.values[drawn.instances["Name"][0]]]
