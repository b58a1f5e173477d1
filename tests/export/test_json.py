import json

from hypothesis import given

from ormcore.export.as_json import as_json
from ormcore.forest.offers import grid_roots
from ormcore.forest.steps import explode
from ormcore.grid_edits import new_grid
from ormcore.schema.constraints import Frequency, Mandatory
from support.awkward import filled
from support.build import Build, orders
from support.strategies import schemas


def record(*arguments, **changes):
    data = json.loads(as_json([filled(*arguments, **changes)]))
    assert data["format"] == 1
    return data["grids"][0]


def staff(person=(), employee=()):
    """An Employee has a name as a Person, and a number of its own."""
    build = Build().entity("Person", "name", among=person)
    build.entity("Employee", "nr", "integer", among=employee).subtype("Employee", "Person")
    return build.value("Desk").fact("uses", "Employee", "Desk", unique="0").done()


def test_the_root_repeats_a_nil_is_null_and_a_blank_is_empty():
    grid = record(orders(), "Order")
    (table,) = grid["tables"]
    assert grid["root"] == "Order"
    assert table["columns"] == ["Order", "Customer", "Date", "Line Info"]
    first, second = table["rows"][:2]
    assert first[0] == second[0]
    assert second[1:3] == ["", ""]
    assert table["rows"][-1][0] is None


def test_the_table_shows_the_labels_of_the_facts():
    grid = record(orders(), "Customer")
    facts = {tuple(grid["labels"][key] for key in row) for row in grid["facts"]["places"]["rows"]}
    assert facts == {tuple(row) for row in grid["tables"][0]["rows"] if None not in row}
    assert grid["facts"]["places"]["roles"] == ["places.0", "places.1"]


def test_reference_modes_and_identification_are_in_view():
    grid = record(orders(), "Quantity")
    assert {"for", "has", "of", "Order_ref", "Product_ref"} == set(grid["facts"])
    assert grid["instances"]["Order_nr"]


def test_exploded_columns_name_their_whole():
    tree = new_grid(orders(), "Line Info").tree
    grid = record(orders(), "Line Info", tree=explode(orders(), tree, tree.root.id))
    assert grid["tables"][0]["columns"][:2] == ["Line Info: Order", "Line Info: Product"]


def test_an_instance_with_two_names_is_labelled_as_the_tables_show_it():
    grid = record(staff(), "Employee")
    shown = {row[0] for row in grid["tables"][0]["rows"]} - {None}
    assert {grid["labels"][key] for key in grid["instances"]["Employee"]} == shown
    for key in grid["instances"]["Employee"]:
        names = grid["labels_by_type"][key]
        assert names["Employee"] == grid["labels"][key] != names["Person"]


def test_a_label_gives_way_to_the_value_constraint_of_a_supertype():
    allowed = ["Ann", "Bob", "Cy", "Di", "Ed", "Flo"]
    grid = record(staff(person=allowed), "Employee")
    assert {grid["labels"][key] for key in grid["instances"]["Employee"]} <= set(allowed)


def test_labels_stay_distinct_where_two_identifiers_use_the_same_values():
    build = Build().entity("Part", "nr", "integer", among=[("1", "9")])
    build.entity("Tool", "nr", "integer", among=[("1", "9")]).subtype("Tool", "Part")
    build.value("Bin").fact("in", "Part", "Bin", unique="0").fact("fits", "Tool", "Part")
    for root in ("Tool", "Part"):
        grid = record(build.done(), root)
        labels = [grid["labels"][key] for key in grid["instances"]["Part"]]
        assert len(set(labels)) == len(labels)
        assert set(labels) <= set("123456789")


def test_what_is_left_out_comes_with_its_reason():
    build = Build().value("A", among=["x"]).value("B").fact("f", "A", "B")
    build.add(Mandatory, id="ought", roles=("f.1",), deontic=True)
    build.add(Frequency, id="often", roles=("f.1",), low=1, high=2)
    grid = record(build.done(), "A")
    missing = {(case["case"], *case["roles"]): case for case in grid["not_shown"]}
    assert missing["repeat", "f.1"]["verdict"] == "impossible"
    assert missing["repeat", "f.1"]["constraints"] == ["A.values"]
    assert missing["greatest", "f.1"]["count"] == 2
    assert all(case["reason"] and case["fact"] == "f" for case in missing.values())
    assert [rule["constraint"] for rule in grid["unenforced"]] == ["ought"]


@given(schemas(max_extras=0, max_facts=3, sizes=(None,)))
def test_every_key_has_a_label_that_is_distinct_within_its_types(schema):
    grid = record(schema, grid_roots(schema)[0])
    for keys in grid["instances"].values():
        assert len({grid["labels"][key] for key in keys}) == len(keys)
    for fact_id, fact in grid["facts"].items():
        nesting = schema.objectifier.get(fact_id)
        assert ("objects" in fact) == bool(nesting and nesting.id in grid["instances"])
        for row in fact["rows"]:
            for role, key in zip(fact["roles"], row, strict=True):
                assert key in grid["instances"][schema.player[role]]


def test_columns_have_the_titles_and_readings_of_the_window():
    build = Build().entity("Shop", "nr").value("Amount", "money")
    build.fact("f", "Shop", "Amount", unique="0", reading="{0} has min- sales {1}")
    (table,) = record(build.done(), "Shop")["tables"]
    assert (table["columns"], table["readings"]) == (["Shop", "min sales Amount"], ["", "has"])
