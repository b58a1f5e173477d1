"""The words, marks, footer, titles, strips and column of subtypes that make a table readable."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ormcore.forest import steps
from ormcore.forest.tree import Link
from ormcore.grid_edits import new_grid
from ormcore.schema.constraints import Frequency, Mandatory
from ormcore.schema.edits.constraints import toggle_mandatory
from ormcore.schema.elements import Derivation
from ormcore.tables.grid import fill_grid, tables_with
from ormcore.tables.headers.cardinality_edits import count_wordings, sharing_wordings
from ormcore.tables.headers.columns import NOT_EVALUATED, empty_tables
from ormcore.tables.links import links_of
from ormcore.tables.model import CellRef
from ormcore.tables.provisional import provisional_tables
from ormcore.tables.sentences import cell_words
from ormcore.tables.strips import strips_of
from support.awkward import filled
from support.build import Build, orders
from support.clicks import grids


def header(schema, root="A"):
    return empty_tables(schema, new_grid(schema, root).tree)[0]


def binary(**constraints):
    return Build().entity("A", "nr").entity("B", "nr").fact("f", "A", "B", **constraints)


def family():
    build = Build().entity("Party", "nr").value("Phone").value("Age", "integer")
    build.subtype("Person", "Party").subtype("Firm", "Party").subtype("Pilot", "Person")
    return build.fact("has", "Party", "Phone", unique="0").fact("is", "Person", "Age", unique="0")


@pytest.mark.parametrize(
    ("unique", "mandatory", "words"),
    [
        ("0", "0", ("exactly one", "may be shared")),
        ("0 1", "", ("at most one", "never shared")),
        ("1", "01", ("at least one", "never shared")),
        ("01", "1", ("any number", "may be shared")),
    ],
)
def test_a_header_says_its_cardinality_both_ways(unique, mandatory, words):
    column = header(binary(unique=unique, mandatory=mandatory).done()).columns[1]
    assert (column.count, column.sharing) == words


@pytest.mark.parametrize(
    ("mandatory", "low", "high", "count"),
    [
        ("0", 2, 4, "2 to 4"),
        ("", 2, None, "none, or at least 2"),
        ("", 1, 3, "at most 3"),
        ("0", 1, 3, "1 to 3"),
        ("0", 2, 2, "exactly 2"),
    ],
)
def test_a_frequency_is_in_the_words(mandatory, low, high, count):
    build = binary(unique="01", mandatory=mandatory)
    assert (
        header(build.add(Frequency, roles=("f.0",), low=low, high=high).done()).columns[1].count
        == count
    )


def test_the_words_leave_out_what_only_ought_to_be():
    schema = binary(unique="0").add(Mandatory, roles=("f.0",), deontic=True).done()
    assert header(schema).columns[1].count == "at most one"


def test_a_column_of_a_ternary_says_what_determines_it():
    build = Build().entity("A", "nr").entity("B", "nr").value("C")
    table = header(build.fact("f", "A", "B", "C", unique="01").done())
    assert [column.count for column in table.columns[1:]] == ["any number", "one per B"]


def test_words_that_the_rows_cannot_bear_out_have_a_star():
    build = Build().entity("A", "nr").value("B", among=["only"]).fact("f", "A", "B", unique="01")
    column = filled(build.done(), "A").tables[0].columns[1]
    assert (column.count, column.sharing) == ("any number*", "may be shared")


@pytest.mark.parametrize(
    "build",
    [
        binary(unique="0", mandatory="0"),
        binary(unique="01").add(Frequency, roles=("f.0",), low=2, high=3),
        binary(unique="0 1").add(Mandatory, roles=("f.0",), deontic=True),
        binary(unique="1").add(Mandatory, roles=("f.0",), implied=True),
        Build().entity("A", "nr").fact("f", "A"),
        Build().entity("A", "nr").value("B").value("C").fact("f", "A", "B", "C", unique="01"),
        Build().entity("A", "nr").subtype("B", "A").subtype("C", "A").subtype("D", "A"),
        Build().entity("A", "nr").subtype("B", "A"),
    ],
)
def test_choosing_other_words_makes_them_true_and_can_be_reversed(build):
    def chosen(schema):
        table = header(schema)
        return count_wordings(schema, table.groups[-1], table.columns[-1])

    assert chosen(build.done())
    for first in chosen(build.done()):
        assert header(first.apply()).columns[-1].count == first.text
        for second in chosen(first.apply()):
            assert header(second.apply()).columns[-1].count == second.text


def test_sharing_is_switched_without_touching_the_other_way():
    schema = binary(unique="1").done()
    (wording,) = sharing_wordings(schema, header(schema).columns[1])
    column = header(wording.apply()).columns[1]
    assert (column.count, column.sharing) == ("any number", "may be shared")
    assert [key.roles for key in wording.apply().uniqueness_of("f")] == [("f.0", "f.1")]


@settings(max_examples=60)
@given(grids(most=3))
def test_the_marks_of_a_binary_are_true_and_show_all_that_happens(case):
    for table in fill_grid(*case).tables:
        for group, span in zip(table.groups, table.group_spans, strict=True):
            if len(group.columns) != 1 or not (group.near and group.columns[0].role):
                continue
            bands = [band for band in table.bands if band.key]
            lists = [[table.rows[r][span.start] for r in band.rows] for band in bands]
            lists = [[cell for cell in cells if cell.fact] for cells in lists]
            assert all(cell.several == (len(cells) > 1) for cells in lists for cell in cells)
            owners = [cell.owner for cells in lists for cell in cells]
            pair = [cell.owner for cells in lists for cell in cells if cell.shared]
            assert pair == pair[:1] * 2 and bool(pair) == (len(set(owners)) < len(owners))
            assert not (pair and group.columns[0].sharing == "never shared")


def test_handles_ascend_down_every_table_and_its_columns():
    grid = filled(binary(unique="1").value("C").fact("g", "B", "C", unique="0").done(), "A", 2)
    for table, leaf, letter in ((0, 0, "A"), (0, 1, "B"), (1, 0, "B")):
        texts = [row[leaf].text for row in grid.tables[table].rows if row[leaf].key]
        assert texts == [f"{letter}{number + 1}" for number in range(len(texts))]


def test_a_root_that_is_a_number_is_sorted_by_size():
    build = Build().value("A", "integer", examples=("100", "9", "-4", "20", "3")).value("B")
    (table,) = filled(build.fact("f", "A", "B").done(), "A").tables
    numbers = [int(row[0].text) for row in table.rows if row[0].key]
    assert numbers == sorted(numbers) and len(numbers) > 2


@pytest.mark.parametrize("names", [("Ann", "Bob", "Cy", "Di", "Ed"), ("XS", "S", "M", "L", "XL")])
def test_words_stay_in_the_order_of_their_list(names):
    build = Build().value("A", examples=names).value("B").fact("f", "A", "B")
    shown = [row[0].text for row in filled(build.done(), "A").tables[0].rows if row[0].key]
    assert shown == list(names)


def test_moving_a_column_renames_nothing():
    schema = binary(unique="0").fact("g", "A", "B", unique="01").done()
    grid = filled(schema, "A")
    nodes = [column.node for column in grid.tables[0].columns[:0:-1]]
    assert (
        filled(schema, "A", tree=steps.reorder(schema, grid.spec.tree, nodes)).captions
        == grid.captions
    )


def test_the_tables_of_the_same_population_are_the_same():
    grid = filled(orders(), "Customer", 3)
    assert tables_with(grid, grid.examples.population) == grid.tables


def test_an_unused_entity_is_in_the_footer_and_an_unused_date_is_folded_away():
    build = binary(unique="0").value("Day", "date").fact("on", "A", "Day", unique="0")
    build.entity("Year", "nr", "integer").fact("in", "A", "Year", unique="0")
    (table,) = filled(build.done(), "A").tables
    (strip,) = strips_of(table, [1] * len(table.groups), 100)
    unused = table.rows[table.bands[-1].rows.start]
    assert unused[2].key and strip.footer == f"With no A: B {unused[1].text}"
    assert all(table.rows[row][0].kind != "nil" for row in strip.rows)


def test_columns_of_one_type_are_titled_by_their_roles():
    build = Build().entity("A", "nr").value("Amount", "money")
    readings = ["has min- sales {1}", "has discount {1}", "starts at {1}", "has limit of {1}"]
    for at, reading in enumerate(readings):
        build.fact(f"f{at}", "A", "Amount", unique="0", reading="{0} " + reading)
    assert [(g.reading, g.columns[0].title) for g in header(build.done()).groups[1:]] == [
        ("has", "min sales Amount"),
        ("has", "discount Amount"),
        ("starts at", "Amount"),
        ("has limit of", "Amount"),
    ]


def test_a_rule_that_is_not_evaluated_is_said_in_the_header():
    schema, rule = family().done(), Derivation(id="rule", text="somehow")
    derived = schema.but(
        fact_types=tuple(f.but(derivation=rule) if f.id == "has" else f for f in schema.fact_types),
        object_types=tuple(
            t.but(derivation=rule) if t.id == "Pilot" else t for t in schema.object_types
        ),
    )
    warnings = [column.warning for column in header(derived, "Party").columns]
    assert warnings == ["", f"Pilot {NOT_EVALUATED}", NOT_EVALUATED]
    assert header(derived, "Pilot").columns[0].warning == NOT_EVALUATED
    assert not any(column.warning for column in header(schema, "Party").columns)


def test_the_column_of_subtypes_says_what_each_instance_is():
    grid = filled(family().done(), "Party")
    (table,), instances = grid.tables, grid.examples.population.instances
    for band in (band for band in table.bands if band.key):
        cells = [table.rows[row][1] for row in band.rows if table.rows[row][1].text]
        kinds = [name for name in ("Person", "Firm") if band.key in instances[name]]
        assert [cell.text for cell in cells] == (kinds or ["—"])
        assert (cells[0].note == "Pilot") == (band.key in instances["Pilot"])
        (said,), _ = cell_words(grid, grid.tables, CellRef(0, band.rows.start, 1), ())
        assert (f"is a {kinds[0]}" if kinds else "is neither a Person nor a Firm") in said


def test_the_role_of_a_subtype_gets_a_table_that_only_its_members_lead_to():
    schema = family().done()
    tree = steps.extend(schema, new_grid(schema, "Party").tree, [(0, Link(role="is.0"))])
    grid = filled(schema, "Party", tree=tree)
    party, person = grid.tables
    assert [column.title for column in person.columns] == ["Person", "Age"]
    assert {b.key for b in person.bands if b.key} == {*grid.examples.population.instances["Person"]}
    for at, row in enumerate(party.rows):
        reached = {cell.table for cell in links_of(grid.tables, CellRef(0, at, 1)).cells}
        assert (1 in reached) == (row[1].text == "Person")


@given(st.lists(st.integers(1, 40), min_size=4, max_size=4), st.integers(1, 120))
def test_strips_hold_each_group_once_and_fit_where_they_can(widths, room):
    (table,) = filled(orders(), "Order").tables
    strips = strips_of(table, widths, room)
    assert [at for strip in strips for at in strip.places[1:]] == [1, 2, 3]
    for strip in strips:
        width = sum(widths[at] for at in strip.places)
        assert strip.places[0] == 0 and len(strip.bands) == len(strips[0].bands)
        assert len(strip.places) == 2 or width <= max(room, 2 * widths[0])


def test_only_the_tables_that_a_change_touches_wait():
    grid = filled(orders(), "Customer", 3)
    changed = toggle_mandatory(grid.schema, "places.0")
    tables, waiting = provisional_tables(grid, changed, grid.spec)
    assert waiting == {"0"} and tables[1:] == grid.tables[1:]
    assert tables[0].columns[1].count == "at least one"
    assert not any(cell.owner for row in tables[0].rows for cell in row)
    assert len(provisional_tables(grid, grid.schema, grid.spec.but(size=2)).waiting) == 3


def test_columns_that_differ_in_the_role_of_the_root_are_titled_by_that():
    build = Build().entity("A", "nr").entity("Match", "nr")
    for side in ("home", "away"):
        build.fact(side, "Match", "A", unique="0", reading=f"{{0}} has {side}- {{1}}")
    titles = [column.title for column in header(build.done()).columns]
    assert titles == ["A", "Match (as home)", "Match (as away)"]


def test_an_objectified_type_names_only_the_roles_of_its_key():
    build = Build().entity("Guest", "name").entity("Show", "nr").value("Seats", "integer")
    build.fact("books", "Guest", "Show", "Seats", unique="01")
    build.entity("Booking", objectifies="books", identifier="books.u01")
    assert filled(build.done(), "Booking").tables[0].columns[0].reference == "(Guest, Show)"


def test_a_value_that_stands_in_another_column_is_not_called_unused():
    build = Build().entity("A", "nr").value("Colour")
    schema = (
        build.fact("in", "A", "Colour", unique="0").fact("out", "A", "Colour", unique="0").done()
    )
    (table,) = filled(schema, "A").tables
    in_rows = {cell.owner for row in table.rows for cell in row if cell.fact}
    idle = {cell.owner for cell in table.rows[-1][1:]}
    assert idle & in_rows
    assert {table.rows[entry.row][entry.leaf].owner for entry in table.unused} == idle - in_rows
