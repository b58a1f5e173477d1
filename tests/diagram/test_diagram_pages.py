from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ormcore.diagram.content.pages import own_pages, page_content, pages_of
from ormcore.diagram.content.scope import folded_fact, scope_around
from ormcore.diagram.drawing.draw import draw
from ormcore.diagram.pages import completed_pages, laid_out_pages
from ormcore.document import DiagramPage, Document, Position
from ormcore.formats.document.type_merge import merged
from ormcore.formats.load import load
from ormcore.schema.constraints import Mandatory
from ormcore.schema.edits.deletion import delete_type
from support.build import Build
from support.legibility import MONOSPACE, flaws
from support.shared import needs_shared, shared_models
from support.strategies import schemas
from support.typed import fact, type_id, typed

SCHEMAS = schemas(max_types=6, max_facts=8, max_extras=5)


def drawings(schema, pages):
    return [draw(page_content(schema, page, MONOSPACE)) for page in pages]


def rects(drawing, subject):
    return [each.rect for each in drawing.targets if each.ids == (subject,)]


def assert_whole(schema, drawn):
    """Each role and subtyping has a line between the right shapes, and each type is named."""
    folded = {folded_fact(schema, key) for key in schema.types} - {None}
    ends = {role: (role, player) for role, player in schema.player.items() if role in schema.roles}
    ends |= {arrow.id: (arrow.subtype, arrow.supertype) for arrow in schema.subtypings}
    for drawing in drawn:
        for name, path in drawing.paths.items():
            for end, point in zip(ends[name], (path[0], path[-1]), strict=True):
                assert any(rect.grown(0.1).holds(point) for rect in rects(drawing, end))
    abbreviated = {role for key in folded for role in schema.facts[key].role_ids}
    assert set(ends) - abbreviated <= {name for drawing in drawn for name in drawing.paths}
    shown = {target.ids[0] for drawing in drawn for target in drawing.targets}
    assert all(schema.types[key].kind == "value" for key in set(schema.types) - shown)
    assert set(schema.types) - shown <= {schema.player[role] for role in abbreviated}


@given(SCHEMAS)
def test_own_pages_show_all_of_any_schema_legibly(schema):
    drawn = drawings(schema, own_pages(schema))
    assert_whole(schema, drawn)
    assert [flaw for drawing in drawn for flaw in flaws(drawing)] == []


@given(SCHEMAS, st.data())
def test_any_positions_give_a_whole_diagram_without_overlaps(schema, data):
    elements = st.sampled_from([*schema.types, *schema.facts, *schema.constraint, "gone"])
    place = st.integers(-300, 900) | st.just(10**9)
    positions = st.lists(st.builds(Position, element=elements, x=place, y=place), max_size=16)
    document = Document(schema, pages=(DiagramPage(name="A", positions=data.draw(positions)),))
    drawn = drawings(schema, pages_of(document))
    assert_whole(schema, drawn)
    assert [flaw for drawing in drawn for flaw in flaws(drawing) if "overlaps" in flaw] == []


@needs_shared
@pytest.mark.parametrize("path", shared_models("[an]*/*.orm"))
def test_the_authors_pages_of_shared_models_are_whole_and_legible(path):
    document = load(path)
    drawn = drawings(document.schema, pages_of(document))
    assert_whole(document.schema, drawn)
    assert [flaw for drawing in drawn for flaw in flaws(drawing)] == []


def tables(count, columns):
    build = Build()
    for table in range(count):
        build.value(f"T{table}")
        for column in range(columns):
            name = f"T{table}C{column}"
            build.value(name).fact(f"has{name}", f"T{table}", name, unique="0")
    return build.done()


def test_a_large_schema_is_split_with_each_types_fact_types_together():
    schema = tables(8, 10)
    pages = laid_out_pages(schema)
    assert [page.name for page in pages] == ["T0, T1", "T2, T3", "T4, T5", "T6, T7"]
    placed = [each.element for page in pages for each in page.positions]
    assert sorted(placed) == sorted([*schema.types, *schema.facts])
    assert all(each.x > 0 and each.y > 0 for page in pages for each in page.positions)


def test_a_constraint_across_pages_is_drawn_on_one_of_them():
    choice = Mandatory(id="choice", roles=("hasT0C0.0", "hasT0C49.0"))
    schema = (wide := tables(1, 50)).with_constraints((*wide.constraints, choice))
    assert sum(len(rects(each, "choice")) for each in drawings(schema, own_pages(schema))) == 1


def test_a_type_with_too_much_for_a_page_has_several_that_can_be_told_apart():
    assert [page.name for page in own_pages(tables(1, 50))] == ["T0", "T0 (2)", "T0 (3)"]


def test_depth_grows_a_part_through_entity_types_only():
    schema = typed(
        "A(.nr) has B(.nr)", "B has C(.nr)", "C has D(.nr)", "A has Label", "E(.nr) has Label"
    )
    schema = schema.but(
        object_types=[t.but(kind="value") if t.name == "Label" else t for t in schema.object_types]
    )
    for depth, names in ((1, "AB"), (2, "ABC"), (9, "ABCD")):
        subjects = scope_around(schema, type_id(schema, "A"), depth).subjects
        shown = {schema.name_of(key) for key in subjects if key in schema.types}
        assert shown == {*names, "Label"}


CLINIC = ("Doctor(.name) heads Ward(.nr)", "Docter(.name) treats Patient(.nr)")


def clinic(*more):
    """Two rows, each read from right to left, which no automatic layout would choose."""
    imported, schema = typed(*CLINIC), typed(*CLINIC, *more)
    rows = (("Ward", "Doctor heads Ward", "Doctor"), ("Patient", "Docter treats Patient", "Docter"))
    positions = [
        Position(
            element=fact(schema, name).id if " " in name else type_id(schema, name),
            x=150 * column,
            y=200 * row,
        )
        for row, names in enumerate(rows)
        for column, name in enumerate(names)
    ]
    return Document(schema, imported=imported, pages=(DiagramPage(name="A", positions=positions),))


def only_drawing(document):
    [drawing] = drawings(document.schema, pages_of(document))
    assert flaws(drawing) == []
    return drawing


def test_shapes_stand_as_the_author_put_them_and_boxes_face_their_players():
    document = clinic()
    schema, drawing = document.schema, only_drawing(document)
    ward, doctor, patient = (
        rects(drawing, type_id(schema, name))[0].centre for name in ("Ward", "Doctor", "Patient")
    )
    assert ward.x < doctor.x and ward.y == doctor.y and ward.x == patient.x and ward.y < patient.y
    heads, is_headed = fact(schema, "Doctor heads Ward").role_ids
    assert rects(drawing, is_headed)[0].left < rects(drawing, heads)[0].left


def test_a_new_fact_type_joins_the_page_of_its_player_and_others_get_a_page_of_their_own():
    document = clinic("Ward is on Floor(.nr)", "Drug(.name) has Price")
    first, second = completed_pages(document)
    on_first = {each.element for each in first.positions}
    assert fact(document.schema, "Ward is on Floor").id in on_first
    assert type_id(document.schema, "Floor") in on_first
    assert (first.name, second.name) == ("A", "Drug")


def test_what_was_deleted_leaves_the_page():
    document = clinic()
    ward = type_id(document.schema, "Ward")
    drawing = only_drawing(replace(document, schema=delete_type(document.schema, ward)))
    assert len([each for each in drawing.targets if each.kind == "type"]) == 3


@pytest.mark.parametrize("reloaded", [False, True])
def test_a_merged_type_stands_twice_and_each_line_goes_to_the_nearer(reloaded):
    before = clinic()
    doctor = type_id(before.schema, "Doctor")
    after, _ = merged(before, type_id(before.schema, "Docter"), doctor)
    drawing = only_drawing(replace(after, pages=before.pages) if reloaded else after)
    assert len(rects(drawing, doctor)) == 2
    assert all(path[0].y == path[-1].y for path in drawing.paths.values())
