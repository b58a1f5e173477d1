from itertools import combinations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PySide6.QtCore import QMarginsF, QPointF, QRectF
from PySide6.QtGui import QPainterPathStroker

from ormcore.formats.document.bundled import bundled_models
from ormcore.formats.load import load
from ormcore.grid_edits import new_grid
from ormcore.tables.grid import fill_grid
from ormcore.tables.links import links_of
from ormcore.tables.model import CellRef
from ormgrid.canvas.painting.fonts import LINE_HEIGHT, text_width
from ormgrid.canvas.painting.measure import NOTE_GAP, PAD, cell_texts
from ormgrid.canvas.placement.routes import Router
from ormgrid.canvas.placement.tables import Block, arrange, separate
from ormgrid.canvas.scene import GridScene, externals_of
from support.build import Build, orders
from support.shared import MODELS, needs_shared


def scene_of(schema, spec, room=(1100, 700)):
    scene = GridScene(live=True)
    scene.room = room
    grid = fill_grid(schema, spec)
    scene.show_tables(grid.tables, externals=externals_of(grid.examples.view))
    return scene


def caption_rects(layout):
    return [
        QRectF(c.baseline - QPointF(0, 10), c.baseline + QPointF(text_width(c.text, c.face), 2))
        for c in layout.texts
    ]


def text_rects(item):
    rects = caption_rects(item.layout)
    for row in item.layout.strip.rows:
        for leaf in item.layout.strip.leaves:
            text, note = cell_texts(item.layout.table.rows[row][leaf])
            width = text_width(text, "value") + (note != "") * NOTE_GAP + text_width(note, "small")
            corner = item.layout.cell_rect(row, leaf).topLeft() + QPointF(PAD, 5)
            rects += [QRectF(corner, corner + QPointF(width, LINE_HEIGHT["value"]))] * bool(text)
    return [rect.translated(item.pos()) for rect in rects]


def assert_headers_fit(scene):
    for item in scene.item.values():
        layout = item.layout
        homes = [s.rect for s in layout.header_parts() if s.kind in ("title", "reading")]
        captions = caption_rects(layout)
        assert all(any(home.contains(caption) for home in homes) for caption in captions)
        assert not any(one.intersects(other) for one, other in combinations(captions, 2))
        controls = [
            part.rect - QMarginsF(2, 2, 2, 2)
            for part in layout.controls
            if part.kind not in ("count", "sharing")
        ]
        assert not any(caption.intersects(control) for caption in captions for control in controls)


def assert_no_arrow_hides_text(scene):
    cells = (
        CellRef(at, row, leaf)
        for at, table in enumerate(scene.tables)
        for row in {0, len(table.rows) // 2, len(table.rows) - 1}
        for leaf in range(len(table.leaves))
    )
    pairs = {pair for cell in cells for pair in links_of(scene.tables, cell).arrows}
    assert pairs
    router, stroker = Router(scene), QPainterPathStroker()
    stroker.setWidth(1.5)
    texts = [rect for item in scene.item.values() for rect in text_rects(item)]
    for pair in pairs:
        if (arrow := router.arrow(*pair)) is None:
            continue
        ink, head = stroker.createStroke(arrow.line), arrow.head.boundingRect()
        assert any(abs(r.center().y() - head.center().y()) < 30 for r in scene.cell_rects(pair[1]))
        near = filter(ink.boundingRect().united(head).intersects, texts)
        assert not any(ink.intersects(text) or head.intersects(text) for text in near), pair


def assert_legible(scene):
    frames = [item.frame for item in scene.item.values()]
    assert not any(one.intersects(other) for one, other in combinations(frames, 2))
    assert_headers_fit(scene)
    assert_no_arrow_hides_text(scene)
    assert len(scene.connectors) == len(frames) - 1
    stroker = QPainterPathStroker()
    for connector in scene.connectors.values():
        ink = stroker.createStroke(connector.line)
        assert not any(ink.intersects(frame - QMarginsF(2, 2, 2, 2)) for frame in frames)


@pytest.mark.parametrize("path", bundled_models(), ids=lambda path: path.stem)
def test_the_bundled_grids_are_legible(qapp, path):
    document = load(path)
    assert_legible(scene_of(document.schema, document.grids[0]))


@needs_shared
@pytest.mark.parametrize(
    ("model", "root"), [("Insurance", "Policy"), ("Genealogy", "Person"), ("OilSupply", "Product")]
)
def test_real_models_are_legible_at_depth_two(qapp, model, root):
    schema = load(MODELS / "activefacts" / f"{model}.orm").schema
    type_id = next(subject.id for subject in schema.object_types if subject.name == root)
    assert_legible(scene_of(schema, new_grid(schema, type_id, 2)))


@settings(max_examples=15)
@given(st.lists(st.tuples(st.integers(0, 700), st.integers(0, 500)), min_size=3, max_size=3))
def test_arrows_hide_nothing_wherever_the_tables_are_dragged(qapp, places):
    schema = orders()
    spec = new_grid(schema, "Customer", 3)
    scene = scene_of(schema, spec)
    for item, place in zip(scene.item.values(), places, strict=True):
        item.setPos(*place)
    scene.show_tables(scene.tables, scene.placements("0"))
    assert_legible(scene)


def test_long_and_non_latin_names_wrap_within_their_headers(qapp):
    names = ["Extraordinarily" * 5, "顧客の注文明細" * 6, "عميل له اسم طويل جدا " * 3, "x " * 400]
    build = Build().entity("Root", "a very long reference mode " * 3)
    for at, name in enumerate(names):
        build.value(name).fact(f"f{at}", "Root", name, reading=f"{{0}} {name[:70]} {{1}}")
    scene = scene_of(build.done(), new_grid(build.done(), "Root"))
    assert_legible(scene)
    layouts = [item.layout for item in scene.item.values()]
    assert all(layout.width <= 1100 and layout.header_height < 230 for layout in layouts)
    layout = layouts[0]
    assert names[0] in "".join(line.text for line in layout.texts if line.face == "title")


def test_instances_of_a_type_with_a_long_name_can_be_told_apart(qapp):
    build = Build().entity("Extraordinarily" * 4).value("A", "uuid").value("B", "uuid")
    for part in "AB":
        build.fact(f"has{part}", "Extraordinarily" * 4, part, unique="0", mandatory="0")
    schema = build.identify("Extraordinarily" * 4, "hasA.1", "hasB.1").done()
    [table] = scene_of(schema, new_grid(schema, "Extraordinarily" * 4)).tables
    shown = [cell_texts(row[0])[0] for row in table.rows if row[0].key]
    assert len(shown) == len(set(shown)) > 1 and all(
        text_width(text, "value") <= 260 for text in shown
    )


sizes = st.lists(st.tuples(st.integers(70, 1500), st.integers(90, 600)), min_size=1, max_size=25)


@given(sizes, st.dictionaries(st.integers(0, 24), st.tuples(*[st.integers(-500, 900)] * 2)))
def test_no_two_tables_overlap_whatever_is_pinned(sizes, pins):
    blocks = [Block(str(n), *size, parent=str(n // 3)) for n, size in enumerate(sizes)]
    homes = arrange(blocks, {str(n): place for n, place in pins.items()}, (900, 500))
    places = separate(blocks, homes)
    rects = [QRectF(*places[block.id], block.width, block.height) for block in blocks]
    assert not any(one.intersects(other) for one, other in combinations(rects, 2))
    assert pins or places == homes
