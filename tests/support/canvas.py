"""Works the canvas with real mouse and key events, finding things by what they say."""

from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from ormgrid.canvas.page import GridPage
from ormgrid.canvas.widgets.picker import Picker
from support.window import settled, show_grid

LEFT = Qt.MouseButton.LeftButton
PLAIN = Qt.KeyboardModifier.NoModifier


class Canvas:
    def __init__(self, qtbot, window):
        self.qtbot, self.window, self.workspace = qtbot, window, window.workspace
        self.page = window.findChild(GridPage)
        self.view, self.scene = self.page.view, self.page.view.tables

    def show(self, schema, root, depth=1):
        show_grid(self.qtbot, self.window, schema, root, depth)
        QApplication.processEvents()  # the panels may fold
        QApplication.processEvents()
        self.view.setFocus()
        return self

    def settle(self):
        return settled(self.qtbot, self.window)

    def layouts(self, root):
        """Those of the strips whose root has this title."""
        layouts = (item.layout for item in self.scene.item.values())
        return [layout for layout in layouts if layout.table.columns[0].title == root]

    def layout(self, root):
        return self.layouts(root)[0]

    def headings(self):
        return [[leaf.title for leaf in table.leaves] for table in self.scene.tables]

    def texts(self, root, leaf):
        layout = self.layout(root)
        return [layout.table.rows[row][leaf].text for row in layout.strip.rows]

    def header(self, root, kind, title):
        """A title, or a button beside it."""
        parts = (part for layout in self.layouts(root) for part in layout.header_parts())
        return next(
            s for s in parts if s.kind == kind and (s.column or s.group.columns[0]).title == title
        )

    def mark(self, root, kind, *roles):
        controls = (part for layout in self.layouts(root) for part in layout.controls)
        return next(s for s in controls if s.kind == kind and set(s.roles) == set(roles))

    def point(self, part):
        self.view.reveal(self.scene.rect_of(part))
        rect = self.view.from_scene(self.scene.rect_of(part))
        if part.kind == "title":  # its words are parts of their own
            rect.setHeight(16 * self.view.zoom)
        return rect.center().toPoint()

    def hover(self, part):
        self.move(self.point(part) + QPoint(1, 0))
        self.move(self.point(part))

    def move(self, point):
        viewport = self.view.viewport()
        QTest.mouseMove(self.window.windowHandle(), viewport.mapTo(self.window, point))

    def click(self, part, modifier=PLAIN):
        QTest.mouseClick(self.view.viewport(), LEFT, modifier, self.point(part))
        self.settle()

    def double_click(self, part):
        QTest.mouseDClick(self.view.viewport(), LEFT, PLAIN, self.point(part))

    def hold(self, start, end):
        """Presses and drags, without letting go."""
        QTest.mousePress(self.view.viewport(), LEFT, PLAIN, start)
        for point in ((start + end) / 2, end):
            QTest.mouseMove(self.view.viewport(), point)

    def release(self, point):
        QTest.mouseRelease(self.view.viewport(), LEFT, PLAIN, point)
        self.settle()

    def drag(self, start, end):
        self.hold(start, end)
        self.release(end)

    def press(self, *keys):
        """Keys such as "Ctrl+Z", sent to whatever has the focus."""
        # Without a window system, nothing gives the focus back after a pop-up.
        self.window.activateWindow()
        QTest.qWaitForWindowActive(self.window)
        for key in keys:
            QTest.keySequence(self.window.windowHandle(), key)
            self.settle()

    def picker(self):
        return next(
            (picker for picker in self.view.findChildren(Picker) if picker.isVisible()), None
        )

    def step(self):
        return self.workspace.undo_stack.undoText()


def click_entry(items, item, on_box=False):
    items.scrollToItem(item)
    rect = items.visualItemRect(item)
    point = QPoint(rect.left() + 15, rect.center().y()) if on_box else rect.center()
    QTest.mouseClick(items.viewport(), LEFT, PLAIN, point)
