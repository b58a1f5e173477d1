"""Shows the workspace's grid, with what is hovered, focused, selected, changed or forbidden."""

from collections.abc import Sequence
from functools import reduce
from itertools import groupby

from PySide6.QtCore import QCoreApplication, QEvent, QLineF, QPointF, QRect, QRectF, Qt, QTimer
from PySide6.QtGui import QFocusEvent, QPainter, QResizeEvent
from PySide6.QtWidgets import QApplication, QGraphicsView

from ormcore.tables.grid import Grid
from ormcore.tables.links import Links, links_of
from ormcore.tables.model import Table
from ormgrid.canvas.input.hover_and_focus import HoverAndFocus
from ormgrid.canvas.painting.changes import Changes, changes_between
from ormgrid.canvas.painting.overlay import Overlay
from ormgrid.canvas.painting.parts import TablePart
from ormgrid.canvas.painting.placeholder import outline_of
from ormgrid.canvas.placement.routes import Router
from ormgrid.canvas.placement.tables import LEAST_READABLE
from ormgrid.canvas.scene import MARGIN, GridScene
from ormgrid.canvas.view_states import ViewState, ViewStates
from ormgrid.canvas.viewport import PanZoomView
from ormgrid.canvas.widgets.tooltip import Tooltip
from ormgrid.shell.theme import colours, faded
from ormgrid.workspace import Workspace

_MARKED_MS = 2500


class GridDisplay(PanZoomView):
    def __init__(self, workspace: Workspace) -> None:
        self.tables = GridScene(colours(), live=True)
        super().__init__(self.tables)
        self.tables.setParent(self)
        self.workspace = workspace
        self.pointer = HoverAndFocus(self.tables, self)
        self.tooltip = Tooltip(self)  # not in the viewport, which scrolls its children
        self.links = Links()
        self.router = Router(self.tables)
        self.changes: Changes | None = None
        self.drop_marker: QLineF | None = None
        self.changes_timer = QTimer(self, singleShot=True, interval=_MARKED_MS)
        self._busy = False
        self._grid: Grid | None = None
        self._fitted: tuple[QPointF, float] | None = (self.corner, self.zoom)
        self._view_states = ViewStates()
        self._outer_size = self.size()
        self.setViewportUpdateMode(QGraphicsView.ViewportUpdateMode.FullViewportUpdate)
        self.setBackgroundBrush(self.tables.theme.canvas)
        self.changes_timer.timeout.connect(self._drop_changes)
        self.pointer.changed.connect(self.explain)
        for bar in (self.horizontalScrollBar(), self.verticalScrollBar()):
            bar.valueChanged.connect(self.tooltip.hide)
        self.zoomed.connect(self.tooltip.hide)
        workspace.grid_changed.connect(self._take_grid)
        workspace.grid_changed.connect(self._repaint_first)
        workspace.preview_changed.connect(self._take_preview)
        workspace.selection_changed.connect(self.viewport().update)
        workspace.document_loaded.connect(self._forget_view_states)
        workspace.current_changed.connect(self._resume)
        workspace.document_changed.connect(self.explain)

    @property
    def up_to_date(self) -> bool:
        """Whether it has the document's grid, even if a preview is drawn in its place."""
        drawn = self._grid is not None and self._grid is self.workspace.grid
        return drawn and not self.workspace.stale

    @property
    def live(self) -> bool:
        """Whether the tables are those of the document, and so may be acted on."""
        return self.up_to_date and self.workspace.preview is None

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

    def reset_layout(self) -> None:
        """Lays the tables out for the room that there is, and shows them from their start."""
        self.pointer.focused = self.changes = None
        self._lay_out()
        self.fit(LEAST_READABLE)
        self._fitted = (self.corner, self.zoom)

    def redraw(self) -> None:
        """Keeps the focused table where it is on the screen, as it is the one being worked on."""
        corner, focused, scene = self.corner, self.pointer.focused, self.tables
        held = focused.table if focused and focused.table in scene.item else None
        before = scene.item[held].pos() if held else None
        scene.show_grid(self._grid, self._stand_ins())
        if held in scene.item and before is not None and not self._busy:
            corner += scene.item[held].pos() - before
        self.router = Router(scene)
        self.pointer.restore_focus()
        self.look_at(corner)
        self.explain()

    def explain(self) -> None:
        """Brings the arrows and the tooltip into line with the part in hand."""
        part, scene = self.active_part, self.tables
        on_cell = part is not None and part.kind == "cell"
        self.links = links_of(scene.tables, scene.cell_of(part)) if part and on_cell else Links()
        self.tooltip.say(*self._words(part))
        if part and self.tooltip.text:
            on_screen = self.viewportTransform().mapRect
            frames = [on_screen(item.frame) for item in scene.item.values()]
            near, room = on_screen(scene.rect_of(part)), QRectF(self.viewport().rect())
            self.tooltip.place(near, room, frames, [on_screen(each) for each in self._needed(part)])
        self.viewport().update()

    def _needed(self, part: TablePart) -> list[QRectF]:
        """What the tooltip should leave in sight: the lit rows, or all of a header's table."""
        scene, item = self.tables, self.tables.item[part.table]
        if part.kind != "cell":
            return [item.frame]
        lit = [list(cells) for _, cells in groupby(sorted(self.links.cells), lambda c: c.table)]
        ends = (scene.cell_rect(each[0]).united(scene.cell_rect(each[-1])) for each in lit)
        return [QRectF(item.x(), item.y(), item.layout.width, item.layout.header_height), *ends]

    def _stand_ins(self) -> Sequence[Table]:
        """The tables to draw in the place of the grid's own, if any."""
        workspace = self.workspace
        if self._grid is None:
            return outline_of(workspace.schema, workspace.spec.tree) if workspace.spec else ()
        instead = workspace.preview or self.changes
        return instead.tables if instead else ()

    def _words(self, part: TablePart | None) -> tuple[list[str], list[str]]:
        if part is None or self._grid is None:
            return [], []
        from ormgrid.canvas.widgets.tooltip_text import words_for

        return words_for(self._grid, self.tables, part, self.links.facts)

    def _lay_out(self) -> None:
        size = self.maximumViewportSize()
        self.tables.room = max(size.width() - 2 * MARGIN, 400), max(size.height() - 2 * MARGIN, 300)
        self.tables.forget_places()
        self.redraw()

    def _forget_view_states(self) -> None:
        self._view_states = ViewStates()
        self.reset_layout()

    def _resume(self) -> None:
        """Shows a grid as it was left, if the user had panned or zoomed it."""
        view_state = self._view_states.of(self._grid.spec) if self._grid else None
        self.reset_layout()
        if view_state:
            self.tables.arrangement, self._fitted = view_state.arrangement, None
            self.redraw()
            self.look_at(view_state.corner, view_state.zoom)

    def _take_grid(self) -> None:
        before, self._grid = self._grid, self.workspace.grid
        known, columns = set(self.tables.item), self.tables.column_titles()
        if before:
            view_state = ViewState(self.corner, self.zoom, self.tables.arrangement)
            self._view_states.keep(
                before.spec, None if self._fitted == view_state[:2] else view_state
            )
        if not before or not self._grid or _root(before) != _root(self._grid):
            self._resume()
            return
        self.changes = changes_between(before, self._grid)
        if self.changes:
            self.changes_timer.start()
        self.redraw()
        added = [item.frame for name, item in self.tables.item.items() if name not in known]
        if len(added) > 1:
            self.fit(min(LEAST_READABLE, self.zoom))
        elif added:
            self.reveal(added[0])
        elif new := [r for key, r in self.tables.column_titles().items() if key not in columns]:
            self.reveal(reduce(QRectF.united, new))

    def _repaint_first(self) -> None:
        """An ordinary update would wait for all the panels' work that is due."""
        first = Qt.EventPriority.HighEventPriority.value
        QCoreApplication.postEvent(self, QEvent(QEvent.Type.User), first)

    def customEvent(self, event: QEvent) -> None:
        self.viewport().repaint()

    def _take_preview(self) -> None:
        self.redraw()
        if (preview := self.workspace.preview) and (cells := preview.struck or preview.lit):
            first = [cell for cell in cells if cell.table == min(cells).table]
            self.reveal(reduce(QRectF.united, map(self.tables.cell_rect, first)))

    def _drop_changes(self) -> None:
        if self._busy:
            self.changes_timer.start()
        elif self.changes:
            self.changes = None
            self.redraw()

    def drawForeground(self, painter: QPainter, rect: QRectF | QRect) -> None:
        overlay, scene, pointer = Overlay(painter, self.tables), self.tables, self.pointer
        overlay.selection(self.workspace.selection)
        if preview := self.workspace.preview:
            overlay.lit(preview.lit - preview.struck, outlined=True)
            overlay.struck(preview.struck)
        elif self.changes:
            overlay.changes(self.changes)
        overlay.links(self.links, self.router)
        if part := self.active_part:
            overlay.outline(scene.rect_of(part), 1) if part.kind == "cell" else overlay.offers(part)
        if pointer.focused and self.live and (self.hasFocus() or pointer.anchor):
            ends = map(scene.rect_of, (pointer.focused, pointer.anchor or pointer.focused))
            if pointer.by_keyboard or pointer.focused.kind == "cell":
                overlay.outline(reduce(QRectF.united, ends), 2, pointer.anchor is not None)
        if self.drop_marker:
            overlay.drop_marker(self.drop_marker)
        if self.workspace.stale:
            painter.fillRect(rect, faded(scene.theme.canvas, 0.62))

    def resizeEvent(self, event: QResizeEvent) -> None:
        """Until the user pans or zooms, the tables follow the room that they have."""
        corner = self.corner
        super().resizeEvent(event)
        if self._outer_size == self.size():
            return  # only a scroll bar came or went
        self._outer_size = self.size()
        if self._fitted == (corner, self.zoom) and self.pointer.focused is None:
            self.reset_layout()
        else:
            self.look_at(corner)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange and colours() is not self.tables.theme:
            self.tables.set_theme(colours())
            self.setBackgroundBrush(self.tables.theme.canvas)
        super().changeEvent(event)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        self.explain()


def _root(grid: Grid) -> tuple[int, str]:
    return grid.spec.tree.root.id, grid.spec.tree.root.type
