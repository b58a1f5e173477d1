"""Clicks that extend, explode and toggle, each timed until its examples are painted."""

import random
import sys
from dataclasses import replace
from functools import partial
from itertools import pairwise

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from ormcore.examples import generate
from ormcore.forest.offers import grid_roots
from ormcore.grid_edits import new_grid
from ormcore.tables.grid import quick_grid
from ormgrid.canvas.widgets.picker import Picker

from .driving import drive, rest
from .growing import facts_in_view, growth, type_named

_FACT_TYPES = 12
_GRIDS = 10  # for each model
_CLICKS_AT_A_ROOT = 20
_PAUSE_MS = (60, 500)  # so that some clicks land while the check runs in the background
_HELD_MS = 60  # a click acts when the button is let go, and is timed from then
_LEFT, _PLAIN = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier


class Clicker:
    def __init__(self, window, view, paints):
        self.view, self.paints, self.workspace = view, paints, window.workspace
        self.document, self.chance, self.made = window.workspace.document, random.Random(0), []

    def show(self, spec):
        self.workspace.load(replace(self.document, grids=(spec,)))
        self.paints.next()

    def spots(self, *kinds):
        items = self.view.tables.item.values()
        return [spot for item in items for spot in item.layout.controls if spot.kind in kinds]

    def extend(self, node, link):
        """The click on the entry of the list is timed, not the one that opens the list."""
        for spot in [each for each in self.spots("extend") if each.node == node][:1]:
            QTest.mouseClick(self.view.viewport(), _LEFT, _PLAIN, self._point(spot))
            picker = next(each for each in self.view.findChildren(Picker) if each.isVisible())
            entry = next(entry for entry, offered in picker.entries if offered == link)
            items = picker.list.items
            items.scrollToItem(entry)
            self._time("extend", items.viewport(), items.visualItemRect(entry).center())

    def click_any(self, kind, *spot_kinds, cold=True):
        """One click on a button or a mark, which is then undone."""
        if spots := self.spots(*spot_kinds):
            point = self._point(self.chance.choice(spots))
            if self._time(kind, self.view.viewport(), point, cold):
                self.workspace.undo_stack.undo()
                self.paints.next()

    def _point(self, spot):
        self.view.reveal(rect := self.view.tables.rect_of(spot))
        return self.view.from_scene(rect).center().toPoint()

    def _time(self, kind, widget, point, cold=True):
        """Whether the click changed the document. One that is refused does not count."""
        rest(self.chance.randint(*_PAUSE_MS))
        QTest.mousePress(widget, _LEFT, _PLAIN, point)
        rest(_HELD_MS)
        before = self.workspace.document
        if cold:
            generate.forget()
        ms = self.paints.ms_after(partial(QTest.mouseRelease, widget, _LEFT, _PLAIN, point))
        if self.workspace.document is before:
            return False
        solver = cold and _needs_solver(self.workspace)
        self.made.append({"kind": kind, "ms": ms, "solver": solver})
        return True


def _needs_solver(workspace):
    generate.forget()
    return quick_grid(workspace.schema, workspace.spec) is None


def _last_steps(schema, roots):
    """For each root that can reach just so many fact types: the grid before, and the step."""
    for root in roots:
        for (before, _, _), (after, node, link) in pairwise(growth(schema, root)):
            if (count := facts_in_view(schema, after.tree)) >= _FACT_TYPES:
                if count == _FACT_TYPES:
                    yield before, node, link
                break


def across_roots(window, view, paints):
    clicker, schema = Clicker(window, view, paints), window.workspace.schema
    steps = list(_last_steps(schema, grid_roots(schema)))
    for before, node, link in clicker.chance.sample(steps, min(_GRIDS, len(steps))):
        clicker.show(before)
        clicker.extend(node, link)
        clicker.click_any("explode", "explode")
        clicker.click_any("explode, examples remembered", "explode", cold=False)
        clicker.click_any("toggle", "dot")
        clicker.click_any("toggle", "bar")
    return clicker.made


def at_root(name, window, view, paints):
    clicker, schema = Clicker(window, view, paints), window.workspace.schema
    clicker.show(new_grid(schema, type_named(schema, name)))
    for _ in range(_CLICKS_AT_A_ROOT):
        clicker.click_any("toggle", "dot", "bar")
    return clicker.made


if __name__ == "__main__":
    file, *root = sys.argv[1:]
    sys.exit(drive(file, partial(at_root, *root) if root else across_roots))
