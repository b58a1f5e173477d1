import pytest
from PySide6.QtCore import QEvent, QPoint, QPointF, Qt
from PySide6.QtGui import QHelpEvent
from PySide6.QtWidgets import QApplication, QGraphicsSimpleTextItem, QToolTip, QWidget

from ormcore.document import Document
from ormcore.schema.edits.constraints import toggle_uniqueness
from ormgrid.diagram.panel import DiagramPanel
from ormgrid.diagram.scene import to_qt
from ormgrid.shell.palette import apply_palette
from ormgrid.shell.theme import DARK, LIGHT
from support.awkward import awkward
from support.build import Build, orders
from support.window import let_panes_catch_up, settled, show_grid

LEFT = Qt.MouseButton.LeftButton


class Driver:
    def __init__(self, qtbot, window):
        self.qtbot, self.window, self.workspace = qtbot, window, window.workspace
        self.panel = window.findChild(DiagramPanel)

    def show(self, schema, root, depth=1):
        self.window.show_panel(self.panel)
        show_grid(self.qtbot, self.window, schema, root, depth)
        return self.view

    @property
    def view(self):
        """The view, once it has caught up."""
        settled(self.qtbot, self.window)
        self.qtbot.waitUntil(lambda: self.panel.up_to_date, timeout=30_000)
        return self.panel.presenter and self.panel.presenter.view

    @property
    def types(self):
        return {each.ids[0] for each in self.view.targets if each.kind == "type"}

    def place(self, subject):
        target = next(each for each in self.view.targets if each.ids == (subject,))
        return self.view.from_scene(to_qt(target.rect)).center().toPoint()

    def click(self, subject):
        self.qtbot.mouseClick(self.view.viewport(), LEFT, pos=self.place(subject))

    def double_click(self, subject):
        self.qtbot.mouseDClick(self.view.viewport(), LEFT, pos=self.place(subject))

    def press(self, button):
        self.qtbot.mouseClick(button, LEFT, pos=QPoint(8, button.height() // 2))


@pytest.fixture
def diagram(qtbot, window):
    return Driver(qtbot, window)


def test_an_empty_window_says_what_to_do(diagram):
    assert diagram.view is None
    assert diagram.panel.hint.isVisible() and "Pick a type" in diagram.panel.hint.text()
    diagram.show(orders(), "Customer")
    assert not diagram.panel.hint.isVisible()
    diagram.workspace.load(Document())
    assert not diagram.view.isVisible() and diagram.panel.hint.isVisible()


def test_it_shows_the_types_in_view_or_the_neighbours_of_the_selection(diagram):
    diagram.show(orders(), "Customer")
    assert diagram.types == {"Customer", "Order"}
    diagram.workspace.select("Line Info")
    diagram.press(diagram.panel.neighbours)
    assert diagram.types == {"Line Info", "Order", "Product", "Quantity"}
    diagram.workspace.select("Date")
    assert diagram.types == {"Date", "Order"}


def test_selection_is_shared_both_ways(diagram):
    view = diagram.show(orders(), "Customer")
    diagram.click("places.1")
    assert diagram.workspace.selection == "places"
    diagram.workspace.select("Order")
    inside = diagram.view.from_scene(to_qt(view.diagram.outlines_of("Order")[0].rect))
    picture = view.viewport().grab().toImage()
    assert (
        picture.pixelColor((inside.center() - QPointF(inside.width() / 2 - 5, 0)).toPoint())
        == LIGHT.lit
    )


def test_double_clicks_lead_to_a_type_and_extend_the_grid_by_a_role(diagram):
    diagram.show(orders(), "Customer")
    before = diagram.workspace.document
    diagram.double_click("Order")
    assert diagram.panel.neighbours.isChecked()
    diagram.click("Date")
    assert "Customer" in diagram.types  # a single click leaves the centre alone
    diagram.double_click("dated.0")
    tables = settled(diagram.qtbot, diagram.window).tables
    assert [column.title for column in tables[1].columns] == ["Order", "Date"]
    assert diagram.workspace.undo_stack.undoText() == "Extend by “Order was placed on Date”"
    diagram.workspace.undo_stack.undo()
    assert diagram.workspace.document == before


def test_a_role_that_cannot_extend_the_grid_says_why(qtbot, diagram):
    diagram.show(orders(), "Customer")
    with qtbot.waitSignal(diagram.workspace.refused) as refused:
        diagram.double_click("places.0")
    assert "already shows" in refused.args[0]


def test_everything_works_from_the_keyboard(qtbot, diagram):
    view = diagram.show(orders(), "Date")
    qtbot.keyClick(diagram.window, Qt.Key.Key_1, Qt.KeyboardModifier.AltModifier)
    assert view.hasFocus()
    for key in (Qt.Key.Key_Right, Qt.Key.Key_Space):
        qtbot.keyClick(view, key)
    assert diagram.workspace.selection == "dated"
    assert "Each Order was placed on exactly one Date." in view.accessibleDescription()
    for key in (Qt.Key.Key_Right, Qt.Key.Key_Right, Qt.Key.Key_Return):
        qtbot.keyClick(view, key)
    assert diagram.types == {"Order", "Date", "Customer", "Line Info"}
    visited = []
    for _ in view.targets:
        qtbot.keyClick(view, Qt.Key.Key_PageDown)
        visited.append(view.current)
    assert set(visited) == set(view.targets)
    for _ in range(1 + [each.ids for each in visited].index(("places.1",))):
        qtbot.keyClick(view, Qt.Key.Key_PageDown)
    qtbot.keyClick(view, Qt.Key.Key_Return)
    assert len(settled(qtbot, diagram.window).tables) == 2


def test_pan_and_zoom_outlast_an_edit_until_fit(qtbot, diagram):
    view = diagram.show(orders(), "Order", 2)
    fitted, start = view.zoom, diagram.place("Order")
    qtbot.mousePress(view.viewport(), LEFT, pos=QPoint(3, 3))
    qtbot.mouseMove(view.viewport(), QPoint(63, 33))
    qtbot.mouseRelease(view.viewport(), LEFT, pos=QPoint(63, 33))
    assert (diagram.place("Order") - start - QPoint(60, 30)).manhattanLength() <= 2
    qtbot.keyClick(view, Qt.Key.Key_Plus)
    zoom, place = view.zoom, diagram.place("Order")
    assert zoom > fitted
    diagram.workspace.edit_schema("Toggle", toggle_uniqueness(orders(), ("dated.1",)))
    assert (diagram.place("Order") - place).manhattanLength() <= 2
    assert view.zoom == zoom
    diagram.press(diagram.panel.fit)
    assert (
        view.viewport()
        .rect()
        .contains(view.from_scene(to_qt(view.diagram.drawing.bounds)).toRect())
    )


@pytest.mark.parametrize(("fitting", "legible"), [(0.7, True), (0.35, False), (0.1, False)])
def test_a_diagram_is_whole_however_little_room_it_has(diagram, fitting, legible):
    view = diagram.show(orders(), "Order", 2)
    view.setFixedHeight(round(view.diagram.sceneRect().height() * fitting))
    drawn = view.from_scene(to_qt(view.diagram.drawing.bounds)).toRect()
    assert view.viewport().rect().contains(drawn)
    assert diagram.panel.too_small.isVisible() != legible


@pytest.mark.parametrize(("parts", "folds"), [(2, False), (8, False), (20, True)])
def test_a_diagram_opens_legibly_or_folds_away_until_asked_for(qtbot, diagram, parts, folds):
    build = Build().entity("Hub").fact("shines", "Hub")
    for n in range(parts):
        build.value(f"V{n}").fact(f"f{n}", "Hub", f"V{n}", unique="0", mandatory="0")
    schema = build.identify("Hub", *(f"f{n}.1" for n in range(parts))).done()
    show_grid(qtbot, diagram.window, schema, "Hub", depth=0)
    assert len(diagram.types) == parts + 1
    assert diagram.window.panels_folded == folds
    bar = diagram.window.panels.tabBar()
    qtbot.mouseClick(bar, LEFT, pos=bar.tabRect(0).center())
    qtbot.waitUntil(
        lambda: diagram.view.isVisible() and diagram.panel.too_small.isVisible() == folds
    )


def test_enlarge_gives_the_room_back(qtbot, diagram):
    diagram.show(orders(), "Order")
    height = diagram.panel.height()
    diagram.press(diagram.panel.enlarge)
    qtbot.waitUntil(lambda: diagram.panel.height() > 1.5 * height)
    diagram.press(diagram.panel.enlarge)
    qtbot.waitUntil(lambda: diagram.panel.height() == height)


def test_names_stay_text_in_the_drawing_and_in_tooltips(diagram):
    view = diagram.show(awkward(), "<i>Tag")
    labels = {each.text() for each in view.items() if isinstance(each, QGraphicsSimpleTextItem)}
    assert {"<i>Tag", "=is <u>&"} <= labels
    place = diagram.place("f.0")
    asked = QHelpEvent(QEvent.Type.ToolTip, place, view.viewport().mapToGlobal(place))
    QApplication.sendEvent(view.viewport(), asked)
    assert "&lt;i&gt;Tag" in QToolTip.text() and "<u>" not in QToolTip.text()
    QToolTip.hideText()


def test_it_follows_the_theme(qtbot, diagram, dressed_app):
    view = diagram.show(orders(), "Customer")
    try:
        apply_palette(dressed_app, DARK)
        qtbot.waitUntil(lambda: view.viewport().grab().toImage().pixelColor(2, 2) == DARK.surface)
    finally:
        apply_palette(dressed_app, LIGHT)


def test_nothing_is_drawn_while_the_panel_is_out_of_sight(qtbot, diagram):
    panels = diagram.window.panels
    panels.setCurrentIndex(panels.addTab(QWidget(), "Other"))
    show_grid(qtbot, diagram.window, orders(), "Customer")
    let_panes_catch_up(qtbot, diagram.window)
    assert diagram.panel.presenter is None
    panels.setCurrentWidget(diagram.panel)
    assert diagram.types == {"Customer", "Order"}


def test_redrawing_leaves_no_items_behind(diagram):
    count = len(diagram.show(orders(), "Order").items())
    diagram.show(orders(), "Product")
    assert len(diagram.show(orders(), "Order").items()) == count
