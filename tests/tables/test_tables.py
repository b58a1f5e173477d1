from dataclasses import replace

from hypothesis import given, settings

from ormcore.forest import steps
from ormcore.forest.offers import can_extend
from ormcore.forest.tree import Link
from ormcore.grid_edits import new_grid
from ormcore.tables.grid import fill_grid, tables_with
from ormcore.tables.headers.moves import moved
from ormcore.tables.links import links_of
from ormcore.tables.model import CellRef
from ormcore.tables.order import natural_key
from support.build import Build, orders
from support.clicks import grids


def grid_of(schema, root, depth=1):
    return fill_grid(schema, new_grid(schema, root, depth))


def owners(table, row):
    return {
        id(c): table.rows[row][s.start] for c, s in zip(table.columns, table.spans, strict=True)
    }


def cell_refs(grid):
    for at, table in enumerate(grid.tables):
        for row in range(len(table.rows)):
            yield from (CellRef(at, row, leaf) for leaf in range(len(table.leaves)))


def cell(grid, ref):
    return grid.tables[ref.table].rows[ref.row][ref.leaf]


@settings(max_examples=80)
@given(grids())
def test_each_group_shows_every_fact_of_its_type_once_and_nothing_else(case):
    grid = fill_grid(*case)
    view, population = grid.examples.view, grid.examples.population
    for table in grid.tables:
        for group in (group for group in table.groups if group.fact):
            shown = []
            for band in table.bands:
                for row in band.rows:
                    cells = [owners(table, row)[id(column)] for column in group.columns]
                    if fact := cells[0].fact:
                        shown.append(fact.row)
                        keys = dict(
                            zip(
                                view.facts[group.fact].role_ids,
                                population.facts[group.fact][fact.row],
                                strict=True,
                            )
                        )
                        root = (
                            keys[group.near]
                            if group.near
                            else population.objects[group.fact][fact.row]
                        )
                        assert root == band.key
                        assert all(
                            e.owner == keys[c.role]
                            for c, e in zip(group.columns, cells, strict=True)
                            if c.role
                        )
            assert sorted(shown) == list(range(len(population.facts[group.fact])))


@given(grids())
def test_a_nil_is_true_and_each_absence_in_a_table_has_one(case):
    grid = fill_grid(*case)
    view, population = grid.examples.view, grid.examples.population

    def idle(role):
        playing = {row[view.position[role]] for row in population.facts[view.fact_of[role].id]}
        return set(population.instances[view.player[role]]) - playing

    for table in grid.tables:
        for group in (group for group in table.groups if group.fact):
            lines = [
                (band.key, [owners(table, row)[id(column)] for column in group.columns])
                for band in table.bands
                for row in band.rows
            ]
            if group.near:
                nils = {
                    key
                    for key, cells in lines
                    if key and cells[0].kind == "nil" and not cells[0].fact
                }
                assert nils <= idle(group.near)
                assert bool(nils) == bool(idle(group.near))
            for at, column in enumerate(group.columns):
                if column.role:
                    loose = {cells[at].owner for key, cells in lines if key is None} - {None}
                    assert loose <= idle(column.role)
                    assert bool(loose) == bool(idle(column.role))


@given(grids())
def test_root_instances_with_more_facts_come_first_unless_they_go_by_value(case):
    grid = fill_grid(*case)
    table = grid.tables[0]
    own = grid.examples.population.instances[table.columns[0].type]
    bands = [band for band in table.bands if band.key in own]
    counts = [len({c.fact for row in b.rows for c in table.rows[row]} - {None}) for b in bands]
    names = [grid.captions[band.key].name for band in bands]
    by_value = all(grid.captions[band.key].kind == "value" for band in bands)
    assert counts == sorted(counts, reverse=True) or (
        by_value and names == sorted(names, key=natural_key)
    )


@given(grids())
def test_the_extend_button_appears_exactly_when_a_node_can_be_extended(case):
    schema, spec = case
    for table in fill_grid(schema, spec).tables:
        assert all(c.can_extend == can_extend(schema, spec.tree, c.node) for c in table.columns)


@settings(max_examples=25)
@given(grids(most=3))
def test_arrows_between_tables_join_one_instance_and_end_in_lit_cells(case):
    grid = fill_grid(*case)
    for ref in cell_refs(grid):
        links = links_of(grid.tables, ref)
        assert (ref in links.cells) == (cell(grid, ref).owner is not None)
        for source, target in links.arrows:
            assert {source, target} <= set(links.cells)
            if source.table != target.table:
                assert cell(grid, source).owner == cell(grid, target).owner


def test_hovering_an_order_reaches_its_customer_above_and_its_quantities_below():
    grid = grid_of(orders(), "Customer", 3)
    lit = links_of(grid.tables, CellRef(0, 0, 1)).cells
    types = {grid.tables[ref.table].leaves[ref.leaf].type for ref in lit}
    assert types == {"Customer", "Order", "Date", "Line Info", "Product", "Quantity"}
    orders_lit = {
        cell(grid, r).text for r in lit if grid.tables[r.table].leaves[r.leaf].type == "Order"
    }
    assert orders_lit == {grid.tables[0].rows[0][1].text}


def test_sibling_lists_stand_side_by_side():
    build = Build().entity("Person", "name").value("Phone").value("Email")
    build.fact("f", "Person", "Phone", unique="1").fact("g", "Person", "Email", unique="1")
    grid = grid_of(build.done(), "Person")
    population = grid.examples.population
    person = population.instances["Person"][0]
    facts = {
        fact: tuple((person, key) for key in population.instances[value][:2])
        for fact, value in (("f", "Phone"), ("g", "Email"))
    }
    (table,) = tables_with(grid, replace(population, facts={**population.facts, **facts}))
    rows = next(band.rows for band in table.bands if band.key == person)
    assert [[cell.kind for cell in table.rows[row][1:]] for row in rows] == [["value"] * 2] * 2


def test_an_exploded_identifier_agrees_with_the_facts_in_view():
    schema = orders()
    spec = new_grid(schema, "Order")
    node = next(other.id for other in spec.tree.nodes if other.type == "Line Info")
    (table,) = fill_grid(schema, spec.but(tree=steps.explode(schema, spec.tree, node))).tables
    assert [leaf.title for leaf in table.leaves] == [
        "Order",
        "Customer",
        "Date",
        "Order",
        "Product",
    ]
    assert all(table.rows[row][3].key == b.key for b in table.bands if b.key for row in b.rows)


def test_parts_of_one_type_are_told_apart():
    build = Build().entity("Person").value("Name")
    for kind in ("given", "family"):
        reading = f"{{0}} has {kind}- {{1}}"
        build.fact(kind, "Person", "Name", unique="0", mandatory="0", reading=reading)
    schema = build.identify("Person", "given.1", "family.1").subtype("Pilot", "Person").done()
    spec = new_grid(schema, "Pilot")
    exploded = spec.but(tree=steps.explode(schema, spec.tree, spec.tree.root.id))
    root = fill_grid(schema, exploded).tables[0].columns[0]
    assert root.reference == "(given Name, family Name)"
    assert [part.title for part in root.parts] == ["given Name", "family Name"]


def test_a_role_of_a_subtype_is_blank_for_others_and_membership_is_noted():
    build = Build().entity("Person", "name").subtype("Pilot", "Person").value("Licence")
    schema = build.fact("holds", "Pilot", "Licence", unique="0 1", mandatory="01").done()
    tree = steps.extend(schema, steps.new_tree(schema, "Person"), [(0, Link(role="holds.0"))])
    (table,) = fill_grid(schema, new_grid(schema, "Person").but(tree=tree)).tables
    assert {(person.note, licence.kind) for person, licence in table.rows} == {
        ("Pilot", "value"),
        ("", "blank"),
    }


def test_a_derived_fact_type_opens_as_a_table_that_links_back():
    schema = orders()
    grid = fill_grid(schema, new_grid(schema, "Order").but(derived=("Line Info.id",)))
    table, population = grid.tables[-1], grid.examples.population
    assert [column.title for column in table.columns] == ["Line Info", "Order", "Product"]
    products = dict(population.facts["of"])
    assert {row[0].key: row[2].key for row in table.rows} == products
    assert any(target.table == 0 for _, target in links_of(grid.tables, CellRef(1, 0, 0)).arrows)


def test_a_fact_type_keeps_its_place_when_its_objects_become_a_column():
    build = Build().entity("A", "nr").value("B").value("C").fact("f", "A", "B").fact("g", "A", "C")
    schema = build.entity("G", objectifies="g").done()
    spec = new_grid(schema, "A")
    node = next(other.id for other in spec.tree.nodes if other.type == "g")
    (table,) = fill_grid(schema, spec.but(tree=steps.show_objects(schema, spec.tree, node))).tables
    assert [column.title for column in table.columns] == ["A", "B", "G", "C"]


def test_a_dragged_column_moves_within_its_fact_type_or_takes_it_along():
    build = Build().entity("A", "nr").value("B").value("C").value("D")
    (table,) = grid_of(build.fact("f", "A", "B", "C").fact("g", "A", "D").done(), "A").tables
    _, b, c, d = (column.node for column in table.columns)
    assert moved(table, c, 1) == [c, b, d]
    assert moved(table, b, 4) == [d, b, c]
    assert moved(table, d, 0) == [d, b, c]
