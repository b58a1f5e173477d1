"""Shows the workspace's grid, with what is hovered, focused, selected, changed or forbidden."""

from functools import reduce
from itertools import groupby
from typing import TYPE_CHECKING, NamedTuple

from PySide6.QtCore import QCoreApplication, QEvent, QLineF, QPointF, QRect, QRectF, Qt, QTimer
from PySide6.QtGui import QFocusEvent, QPainter, QResizeEvent
from PySide6.QtWidgets import QApplication, QGraphicsView

from ormcore.document import GridSpec
from ormcore.tables.links import Links, links_of
from ormcore.tables.model import Aids
from ormcore.tables.provisional import provisional_tables
from ormgrid.canvas.input.hover_and_focus import HoverAndFocus
from ormgrid.canvas.painting.changes import Changes, changes_between
from ormgrid.canvas.painting.overlay import Overlay
from ormgrid.canvas.painting.parts import TablePart
from ormgrid.canvas.placement.lanes import lanes_of
from ormgrid.canvas.placement.routes import Router
from ormgrid.canvas.scene import MARGIN, Arrangement, GridScene, externals_of
from ormgrid.canvas.shown_grid import ShownGrid
from ormgrid.canvas.viewport import PanZoomView
from ormgrid.canvas.widgets.tooltip import Tooltip
from ormgrid.shell.theme import colours
from ormgrid.workspace import Workspace

if TYPE_CHECKING:
    from ormcore.tables.grid import Grid


class ViewState(NamedTuple):
    """What part of a grid was in sight, and where its tables stood."""

    corner: QPointF
    zoom: float
    arrangement: Arrangement


class ViewStates:
    """The state of each grid, by its name and its root, which outlast most edits and moves."""

    def __init__(self) -> None:
        self._kept: dict[tuple[str, str], ViewState | None] = {}

    def keep(self, spec: GridSpec, view_state: ViewState | None) -> None:
        self._kept[spec.name, spec.tree.root.type] = view_state

    def of(self, spec: GridSpec) -> ViewState | None:
        return self._kept.get((spec.name, spec.tree.root.type))


_MARKED_MS = 2500
_SCROLL_BAR = 12
_FREEZE_FROM = 0.5  # below this zoom a header cannot be read anyway


class GridDisplay(PanZoomView):
    """The canvas without its input. Until a changed grid is filled, it shows the new headers."""

    def __init__(self, workspace: Workspace) -> None:
        self.tables = GridScene(colours(), live=True)
        super().__init__(self.tables)
        self.tables.setParent(self)
        self.workspace = workspace
        self.shown = ShownGrid(workspace, self)
        self.pointer = HoverAndFocus(self.tables, self)
        self.tooltip = Tooltip(self)  # not in the viewport, which scrolls its children
        self.links = Links()
        self.router = Router(self.tables)
        self.changes: Changes | None = None
        self.waiting: frozenset[str] = frozenset()  # the tables whose rows are still to come
        self.drop_marker: QLineF | None = None
        self.changes_timer = QTimer(self, singleShot=True, interval=_MARKED_MS)
        self._busy = self._provisional = False
        self._grid: Grid | None = None
        self._spec: GridSpec | None = None  # that of the tables on show
        self._fitted: tuple[QPointF, float] | None = (self.corner, self.zoom)
        self._view_states = ViewStates()
        self._outer_size = self.size()
        self.setViewportUpdateMode(QGraphicsView.ViewportUpdateMode.FullViewportUpdate)
        self.changes_timer.timeout.connect(self._drop_changes)
        self.pointer.changed.connect(self.explain)
        for bar in (self.horizontalScrollBar(), self.verticalScrollBar()):
            bar.valueChanged.connect(self.tooltip.hide)
            bar.valueChanged.connect(self._freeze_headers)
        self.zoomed.connect(self.tooltip.hide)
        self.shown.grid_changed.connect(self._take_grid)
        workspace.preview_changed.connect(self._take_preview)
        workspace.selection_changed.connect(self.viewport().update)
        workspace.document_loaded.connect(self._forget_view_states)
        workspace.current_changed.connect(self._resume)
        workspace.document_changed.connect(self._take_document)

    @property
    def live(self) -> bool:
        """Whether the headers are those of the document, and so may be acted on."""
        return bool(self.tables.item) and self.workspace.preview is None

    @property
    def active_part(self) -> TablePart | None:
        """What is explained: the part under the pointer, or else the one with the focus."""
        pointer, focused = self.pointer, self.pointer.focused
        if self._busy or not self.live or pointer.anchor or QApplication.activePopupWidget():
            return None
        wanted = focused and self.hasFocus() and (pointer.by_keyboard or focused.kind == "cell")
        return pointer.hovered or (focused if wanted else None)

    def set_busy(self, busy: bool) -> None:
        """During a drag or an edit nothing is explained, and the view holds still."""
        self._busy = busy
        self.explain()

    def set_aids(self, aids: Aids) -> None:
        """Switches the marks and the words on or off."""
        before, self.tables.aids = self.tables.aids, aids
        if aids.words != before.words:
            self._lay_out()
        elif aids != before:
            self.redraw()

    def reset_layout(self) -> None:
        """Lays the tables out for the room that there is, and shows them from their start."""
        self.pointer.focused = self.changes = None
        self._lay_out()
        self.look_at(self.tables.sceneRect().topLeft(), 1.0)
        self._fitted = (self.corner, self.zoom)

    def redraw(self) -> None:
        """Draws the tables anew. The focused one stays where it is on the screen."""
        corner, focused, scene = self.corner, self.pointer.focused, self.tables
        held = focused.strip if focused and focused.strip in scene.item else None
        before = scene.item[held].pos() if held else None
        self._show_tables()
        if held in scene.item and before is not None and not self._busy:
            corner += scene.item[held].pos() - before
        self.router = Router(scene)
        self.pointer.restore_focus()
        self.look_at(corner)
        self.explain()

    def look_at(self, corner: QPointF, zoom: float | None = None) -> None:
        super().look_at(corner, zoom)
        self._freeze_headers()

    def explain(self) -> None:
        """Brings the arrows and the tooltip into line with the active part."""
        part, scene = self.active_part, self.tables
        on_cell = part is not None and part.kind == "cell"
        self.links = links_of(scene.tables, scene.cell_of(part)) if part and on_cell else Links()
        self.tooltip.say(*self._words(part))
        if part and self.tooltip.text:
            frames = map(lanes_of, scene.frames.values())  # arrows run in the lanes
            self.tooltip.place(
                scene.rect_of(part), self.sight, frames, self._needed(part), self.zoom
            )
        self.viewport().update()

    def _show_tables(self) -> None:
        workspace, grid, spec = self.workspace, self._grid, self.workspace.spec
        instead = workspace.preview or self.changes
        tables = instead.tables if instead else grid.tables if grid and spec else ()
        self._provisional = spec is not None and not workspace.preview and self._is_behind()
        self._spec, self.waiting = spec, frozenset()
        if spec and self._provisional:
            tables, self.waiting = provisional_tables(grid, workspace.schema, spec)
        externals = externals_of(grid.examples.view) if grid else {}
        pins = spec.placements if spec else ()
        self.tables.show_tables(tables, pins, externals, bool(instead) or self._provisional)

    def _is_behind(self) -> bool:
        return self.shown.stale or self._grid is not self.shown.grid

    def _freeze_headers(self) -> None:
        self.tables.freeze_headers(self.sight if self.zoom >= _FREEZE_FROM else None)

    def _needed(self, part: TablePart) -> list[QRectF]:
        """What the tooltip should leave in sight: the lit rows, or all of a header's strip."""
        scene, item = self.tables, self.tables.item[part.strip]
        if part.kind != "cell":
            return [item.frame]
        needed = [QRectF(item.x(), item.y(), item.layout.width, item.layout.header_height)]
        for _, cells in groupby(sorted(self.links.cells), lambda cell: cell.table):
            first, *others = cells
            rects = [rect for cell in (first, *others[-1:]) for rect in scene.cell_rects(cell)[:1]]
            needed += [rects[0].united(rects[-1])] if rects else []
        return needed

    def _words(self, part: TablePart | None) -> tuple[list[str], list[str]]:
        if part is None:
            return [], []
        from ormgrid.canvas.widgets.tooltip_text import cell_tip, data_tip, header_tip

        if part.kind != "cell":
            said, remarks = header_tip(self.workspace.schema, part)
            grid = None if self._provisional else self._grid
            return said, data_tip(grid, part) + remarks if grid else remarks
        if self._grid is None or self.tables.table_of(part).id in self.waiting:
            return ["These examples are still to come."], []
        return cell_tip(self._grid, self.tables, part, self.links.facts)

    def _lay_out(self) -> None:
        size = self.maximumViewportSize()
        width, height = size.width() - 2 * MARGIN - _SCROLL_BAR, size.height() - 2 * MARGIN
        self.tables.room = max(width, 400), max(height, 300)
        self.tables.forget_places()
        self.redraw()

    def _forget_view_states(self) -> None:
        self._view_states = ViewStates()
        self.reset_layout()

    def _resume(self) -> None:
        """Shows a grid as it was left, if the user had panned or zoomed it."""
        spec = self.workspace.spec
        state = self._view_states.of(spec) if spec else None
        self.reset_layout()
        if state:
            self.tables.arrangement, self._fitted = state.arrangement, None
            self.redraw()
            self.look_at(state.corner, state.zoom)

    def _take_grid(self) -> None:
        before, self._grid, shown = self._grid, self.shown.grid, self._spec
        if before:
            state = ViewState(self.corner, self.zoom, self.tables.arrangement)
            self._view_states.keep(before.spec, None if self._fitted == state[:2] else state)
        if before and self._grid and shown and _root(shown) == _root(self._grid.spec):
            is_invented = not (before.real or self._grid.real)  # a rule changes no real row
            self.changes = changes_between(before, self._grid) if is_invented else None
            if self.changes:
                self.changes_timer.start()
            self._show_change()
        else:
            self._resume()
        self._repaint_first()

    def _take_document(self) -> None:
        if self._provisional or self.shown.stale:
            self.changes = None
            self._show_change()
            self._repaint_first()
        else:
            self.explain()

    def _show_change(self) -> None:
        """Redraws, and scrolls to the tables or else the columns that are new."""
        scene = self.tables
        known, columns = {table.id for table in scene.tables}, scene.column_titles()
        self.redraw()
        added = [scene.item[table.id].frame for table in scene.tables if table.id not in known]
        new = added or [rect for key, rect in scene.column_titles().items() if key not in columns]
        if new and known:
            self.reveal(reduce(QRectF.united, new))

    def _repaint_first(self) -> None:
        """Asks for a repaint that does not wait for all the panels' work that is due."""
        first = Qt.EventPriority.HighEventPriority.value
        QCoreApplication.postEvent(self, QEvent(QEvent.Type.User), first)

    def customEvent(self, event: QEvent) -> None:
        self.viewport().repaint()

    def _take_preview(self) -> None:
        self.redraw()
        preview = self.workspace.preview
        if preview and (cells := preview.struck or preview.came or preview.lit):
            first = [cell for cell in cells if cell.table == min(cells).table]
            telling = [cell for cell in first if cell.leaf] or first  # a root is in every strip
            if rects := [rect for cell in telling for rect in self.tables.cell_rects(cell)[:1]]:
                self.reveal(reduce(QRectF.united, rects))

    def _drop_changes(self) -> None:
        if self._busy:
            self.changes_timer.start()
        elif self.changes:
            self.changes = None
            self.redraw()

    def drawBackground(self, painter: QPainter, rect: QRectF | QRect) -> None:
        painter.fillRect(rect, self.tables.theme.canvas)
        self.tables.drawBackground(painter, rect)

    def drawForeground(self, painter: QPainter, rect: QRectF | QRect) -> None:
        overlay, scene, pointer = Overlay(painter, self.tables), self.tables, self.pointer
        if preview := self.workspace.preview:
            overlay.lit(preview.lit - preview.struck, outlined=True)
            overlay.came(preview.came)
            overlay.struck(preview.struck)
        elif self.changes:
            overlay.changes(self.changes)
        overlay.links(self.links, self.router)
        overlay.fade_rows(self.waiting)
        overlay.frozen_headers()
        overlay.selection(self.workspace.selection)
        if part := self.active_part:
            overlay.outline(scene.rect_of(part), 1) if part.kind == "cell" else overlay.offers(part)
        if pointer.focused and self.live and (self.hasFocus() or pointer.anchor):
            ends = map(scene.rect_of, (pointer.focused, pointer.anchor or pointer.focused))
            if pointer.by_keyboard or pointer.focused.kind == "cell":
                overlay.outline(reduce(QRectF.united, ends), 2, pointer.anchor is not None)
        if self.drop_marker:
            overlay.drop_marker(self.drop_marker)

    def resizeEvent(self, event: QResizeEvent) -> None:
        """The tables follow their room until the user pans, and after that only if cut off."""
        corner = self.corner
        super().resizeEvent(event)
        if self._outer_size == self.size():
            return  # only a scroll bar came or went
        rewrap, self._outer_size = self._outer_size.width() != self.width(), self.size()
        if rewrap and self._fitted == (corner, self.zoom) and self.pointer.focused is None:
            self.reset_layout()
            return
        self.look_at(corner)
        widest = max((box.right - box.left for box in self.tables.frames.values()), default=0)
        if rewrap and not self._busy and self.zoom == 1 and widest > self.width() - 2 * MARGIN:
            self._lay_out()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange and colours() is not self.tables.theme:
            self.tables.set_theme(colours())
            self.viewport().update()
        super().changeEvent(event)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        self.explain()


def _root(spec: GridSpec) -> tuple[int, str]:
    return spec.tree.root.id, spec.tree.root.type
