"""Hovers over cells and drags tables, with fifty tables on the screen at once."""

import random
import sys
from dataclasses import replace
from functools import partial
from itertools import islice

from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from .driving import come_to_rest, drive, rest
from .growing import with_tables

_TABLES = 50
_HOVERS, _DRAGS, _MOVES_PER_DRAG = 150, 5, 30
_EARLY_HOVERS = 60
_PAUSE_MS = 8
_LEFT, _PLAIN = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier


class Pointer:
    def __init__(self, window, view, paints):
        self.window, self.view, self.paints = window, view, paints
        self.chance = random.Random(0)

    def hovers(self):
        for _ in range(_HOVERS):
            cell = self.chance.choice(self._any_table().cells())
            if cell != self.view.pointer.hovered:
                yield self._move(self._point(cell))
                assert self.view.pointer.hovered == cell

    def drags(self):
        handle, steps = self.window.windowHandle(), self.window.workspace.undo_stack
        for _ in range(_DRAGS):
            start, done = self._point(self._any_table().readings[0]), steps.count()
            QTest.mousePress(handle, _LEFT, _PLAIN, start)
            for step in range(_MOVES_PER_DRAG):
                point = start + QPoint(3, 2) * (5 + step)
                yield self._move(point)
            QTest.mouseRelease(handle, _LEFT, _PLAIN, point)
            assert steps.count() == done + 1
            self.view.fit()

    def _any_table(self):
        layouts = [item.layout for item in self.view.tables.item.values()]
        return self.chance.choice([layout for layout in layouts if layout.cells()])

    def _point(self, part):
        centre = self.view.from_scene(self.view.tables.rect_of(part)).center()
        return self.view.viewport().mapTo(self.window, centre.toPoint())

    def _move(self, point):
        rest(_PAUSE_MS)
        return self.paints.ms_after(partial(QTest.mouseMove, self.window.windowHandle(), point))


def hover_and_drag(window, view, paints):
    paints.next()
    workspace, schema = window.workspace, window.workspace.schema
    spec = with_tables(schema, workspace.spec.tree.root.type, _TABLES)
    workspace.load(replace(workspace.document, grids=(spec,)))
    paints.next()
    view.fit()
    paints.next()
    pointer = Pointer(window, view, paints)
    early = list(islice(pointer.hovers(), _EARLY_HOVERS))
    come_to_rest(window)
    view.redraw()  # which drops the arrows that have been routed
    return {
        "hover": list(pointer.hovers()),
        "hover just after opening": early,
        "drag": list(pointer.drags()),
    }


if __name__ == "__main__":
    sys.exit(drive(sys.argv[1], hover_and_drag))
