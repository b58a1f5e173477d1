import os
import subprocess
import sys
from itertools import pairwise
from pathlib import Path
from typing import get_args

import pytest
from hypothesis import given

from ormcore.diagram.content.scope import scope_around, scope_in_view
from ormcore.diagram.content.shapes import content_of
from ormcore.diagram.drawing.draw import draw
from ormcore.diagram.drawing.marks import Outline, Stroke, Text
from ormcore.diagram.geometry import Point, Rect
from ormcore.diagram.layout.routing import ObstacleMap, route
from ormcore.errors import Cancelled
from ormcore.forest.offers import grid_roots
from ormcore.formats.load import load
from ormcore.schema.constraints import Ring, RingKind
from support.build import Build, orders
from support.legibility import MONOSPACE, crossings, drawn, flaws
from support.shared import needs_shared, shared_models
from support.strategies import schemas


def rects(drawing, subject):
    return [each.rect for each in drawing.targets if each.ids == (subject,)]


def assert_lines_join_roles_to_players(schema, drawing):
    for role in (each.ids[0] for each in drawing.targets if each.kind == "role"):
        path = drawing.paths[role]
        assert rects(drawing, role)[0].grown(0.1).holds(path[0])
        assert any(each.grown(0.1).holds(path[-1]) for each in rects(drawing, schema.player[role]))


@given(schemas(max_types=6, max_facts=8, max_extras=5))
def test_any_schema_is_legible_and_connected_as_it_says(schema):
    drawing = drawn(schema, schema.object_types[0].id)
    assert flaws(drawing) == []
    assert_lines_join_roles_to_players(schema, drawing)
    for arrow in (each for each in schema.subtypings if each.id in drawing.paths):
        path = drawing.paths[arrow.id]
        assert any(each.grown(0.1).holds(path[0]) for each in rects(drawing, arrow.subtype))
        assert any(each.grown(0.1).holds(path[-1]) for each in rects(drawing, arrow.supertype))


@needs_shared
@pytest.mark.parametrize("path", shared_models("[an]*/*.orm"))
def test_whole_shared_models_are_legible(path):
    schema = load(path).schema
    drawing = drawn(schema, (grid_roots(schema) or list(schema.types))[0])
    assert flaws(drawing) == []


def test_the_judge_sees_a_line_through_a_shape():
    drawing = drawn(orders(), "Customer")
    centre = drawing.targets[0].rect.centre
    stray = Stroke((centre.moved(0, -40), centre), "text", smooth=True)
    spoilt = type(drawing)((*drawing.marks, stray), drawing.targets, drawing.paths, drawing.bounds)
    assert "a line runs through type Customer 0" in flaws(spoilt)


def test_a_star_is_spread_over_both_sides_without_crossings():
    build = Build().value("Hub")
    for at in range(12):
        build.value(f"T{at}").fact(f"f{at}", "Hub", f"T{at}", unique="0")
    drawing = drawn(build.done(), "Hub")
    hub = rects(drawing, "Hub")[0].centre
    assert sum(rects(drawing, f"T{at}")[0].centre.x < hub.x for at in range(12)) == 6
    assert crossings(drawing) == 0
    for at in range(12):
        assert len({round(point.y) for point in drawing.paths[f"f{at}.1"]}) == 1


def test_crossings_are_avoided_by_repeating_types_with_a_shadow():
    build = Build()
    for name in "ABCDEF":
        build.value(name)
    for one in "ABC":
        for other in "DEF":
            build.fact(one + other, one, other, unique="0")
    drawing = drawn(build.done(), "A")  # this graph has no drawing without a crossing
    assert crossings(drawing) == 0
    repeated = [
        each for name in "ABCDEF" if len(found := rects(drawing, name)) > 1 for each in found
    ]
    shadows = [
        each for each in drawing.marks if isinstance(each, Outline) and each.colour == "line"
    ]
    assert len(shadows) == len(repeated) > 0
    assert_lines_join_roles_to_players(build.done(), drawing)


@pytest.mark.parametrize("root", ["Order", "Date"])
def test_the_bar_the_dot_and_the_reading_follow_the_role_when_the_boxes_turn(root):
    schema = (
        Build().value("Order").value("Date").fact("on", "Order", "Date", unique="0", mandatory="0")
    )
    drawing = drawn(schema.done(), root)
    (box,), (other,) = rects(drawing, "on.0"), rects(drawing, "on.1")
    (bar,) = (m for m in drawing.marks if isinstance(m, Stroke) and m.colour == "constraint")
    (dot,) = (m for m in drawing.marks if isinstance(m, Outline) and m.colour == "constraint")
    assert all(box.left <= point.x <= box.right and point.y < box.top for point in bar.points)
    assert dot.filled and dot.rect.overlaps(box) and not dot.rect.overlaps(other)
    readings = {m.line.text for m in drawing.marks if isinstance(m, Text)} - {"Order", "Date"}
    assert readings == {"on" if box.left < other.left else "◂ on"}
    assert (box.left < other.left) == (root == "Order")


def test_a_subset_arrow_points_at_the_superset():
    build = Build().value("A").fact("small", "A").fact("large", "A")
    drawing = drawn(build.compare("subset", "small.0", "large.0").done(), "A")
    (head,) = (each for each in drawing.marks if isinstance(each, Stroke) and each.filled)
    assert rects(drawing, "large.0")[0].grown(0.1).holds(head.points[0])


def test_a_constraint_on_two_subtypes_stands_between_their_arrows():
    build = Build().entity("Person", "name").subtype("Man", "Person").subtype("Woman", "Person")
    drawing = drawn(
        build.compare("exclusion", "Man<Person", "Woman<Person", id="x").done(), "Person"
    )
    upper, lower = sorted(drawing.paths[f"{each}<Person"][0].y for each in ("Man", "Woman"))
    assert upper < rects(drawing, "x")[0].centre.y < lower


def test_no_two_ring_constraints_look_alike():
    def marks(kind):
        build = Build().value("A").fact("f", "A", "A")
        return drawn(build.add(Ring, roles=("f.0", "f.1"), properties=(kind,)).done(), "A").marks

    assert len({marks(kind) for kind in get_args(RingKind)}) == len(get_args(RingKind))


def test_unfinished_and_self_referring_fact_types_are_drawn():
    build = Build().value("A").fact("open", "A", "").fact("loop", "A", "Loop")
    schema = build.entity("Loop", "nr", objectifies="loop").done()
    for subject, role in (("open", "open.1"), ("Loop", "loop.1")):
        drawing = draw(content_of(schema, scope_around(schema, subject), MONOSPACE))
        assert rects(drawing, role)
        assert flaws(drawing) == []
    assert_lines_join_roles_to_players(schema, drawing)


def test_a_route_finds_its_way_out_of_a_bay():
    space, walls = ObstacleMap(), [Rect(0, 0, 90, 10), Rect(80, 0, 90, 90), Rect(0, 80, 90, 90)]
    for wall in walls:
        space.block(wall, "wall")
    path = route(space, Point(50, 45), Point(200, 45), [])
    assert min(point.x for point in path) < 0
    assert not any(wall.is_cut(a, b) for wall in walls for a, b in pairwise(path))


def test_the_layout_can_be_cancelled():
    def cancel(step):
        raise Cancelled

    with pytest.raises(Cancelled):
        draw(content_of(orders(), scope_in_view(orders(), orders(), "Order"), MONOSPACE), cancel)


def test_the_layout_is_the_same_under_any_hash_seed():
    code = """
from ormcore.formats.document.bundled import bundled_models
from ormcore.formats.load import load
from support.legibility import drawn
for schema in (load(path).schema for path in bundled_models()):
    print(drawn(schema, schema.object_types[0].id))
"""
    first, second = (
        subprocess.check_output(
            [sys.executable, "-X", "utf8", "-c", code],
            cwd=Path(__file__).parents[1],
            env=os.environ | {"PYTHONHASHSEED": seed},
        )
        for seed in "12"
    )
    assert first == second != b""
