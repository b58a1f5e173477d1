"""Clicks of each kind, timed until their examples are painted: `clicks MODE FILE...`.

The modes `hover` and `direct` make clicks that need no solver, and `solver` those that do.
"""

import random
import sys
from dataclasses import replace
from functools import partial
from itertools import cycle, pairwise
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QPushButton

from ormcore.document import Document
from ormcore.errors import OrmgridError
from ormcore.examples import generate
from ormcore.forest.offers import grid_roots
from ormcore.grid_edits import new_grid, with_schema
from ormcore.tables.grid import quick_grid
from ormgrid.canvas.commands.header_clicks import likely_grid
from ormgrid.canvas.widgets.picker import Picker
from ormgrid.canvas.widgets.type_list import TypeList
from ormgrid.files.work import read_file
from ormgrid.worker.job import Job

from . import worker_side
from .driving import drive, rest
from .first_sheet import open_sheet
from .growing import facts_in_view, growth

_FACT_TYPES = 12
_SAMPLES = 100
_TRIES = 3000
_PAUSE_MS = (40, 150)  # the panels and the check are still at work during some clicks
_HOVER_MS = 300
_HELD_MS = 40  # a click acts when the button is let go, and is timed from then
_LEFT, _PLAIN = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier


class Case(NamedTuple):
    """A grid of about twelve fact types, the one before it, and the step between them."""

    document: Document
    before: object
    after: object
    node: int
    link: object


class Clicker:
    def __init__(self, mode, window, view, paints):
        self.mode, self.window, self.view, self.paints = mode, window, view, paints
        self.workspace, self.chance, self.made = window.workspace, random.Random(0), []
        self._job = Job(window)

    def pick(self, case):
        schema = case.document.schema
        spec = new_grid(schema, case.after.tree.root.type)
        if abs(facts_in_view(schema, spec.tree) - _FACT_TYPES) <= 3 and self._suits(schema, spec):
            other = next(root for root in grid_roots(schema) if root != spec.tree.root.type)
            self._show_afresh(case.document, new_grid(schema, other, depth=0))
            items = self.window.findChild(TypeList).list.items
            name = schema.name_of(spec.tree.root.type)
            self._click_entry("pick", items, items.findItems(name, Qt.MatchFlag.MatchExactly)[0])

    def extend(self, case):
        """The click on the entry of the list is timed, not the one that opens the list."""
        if self._suits(case.document.schema, case.after):
            self._show_afresh(case.document, case.before)
            for part in [part for part in self._parts("extend") if part.node == case.node][:1]:
                QTest.mouseClick(self.view.viewport(), _LEFT, _PLAIN, self._point(part))
                [picker] = (p for p in self.view.findChildren(Picker) if p.isVisible())
                entry = next(entry for entry, link in picker.entries if link == case.link)
                self._click_entry("extend", picker.list.items, entry)

    def explode(self, case):
        self._click_any(case, "explode", "explode")

    def toggle(self, case):
        self._click_any(case, "toggle", "dot", "bar")

    def answer(self, case):
        """The click on Apply, after "Can't happen". An answer that edits nothing is quicker."""
        self._show_afresh(case.document, case.after)
        page = open_sheet(self.window, whole_schema=False)
        while page.busy:
            rest(5)
        cards = [card for card in page.cards if not card.exhibit.prompt and not card.tables]
        for card in self.chance.sample(cards, min(len(cards), 4)):
            card.answer(False)
            for proposal in card.offer.response.proposals[:1] if card.offer else ():
                edited = with_schema(self.workspace.document, proposal.schema)
                if self._suits(edited.schema, edited.grids[0]):
                    self._remember_only(case)
                    apply = next(b for b in card.findChildren(QPushButton) if b.text() == "Apply")
                    rest(50)
                    page.ensureWidgetVisible(apply)
                    self._time("answer", apply, apply.rect().center())
                    return
            card.withdraw_offer()

    def _click_any(self, case, kind, *part_kinds):
        self._show_afresh(case.document, case.after)
        parts = self._parts(*part_kinds)
        for part in self.chance.sample(parts, min(len(parts), 4)):
            try:
                after = likely_grid(self.workspace, part)
            except OrmgridError:
                continue
            if after and self._suits(*after):
                self._remember_only(case)
                self._time(kind, self.view.viewport(), self._point(part))
                return

    def _suits(self, schema, spec):
        generate.forget()
        return (quick_grid(schema, spec) is None) == (self.mode == "solver")

    def _remember_only(self, case):
        """Leaves the generator as showing the grid had left it, before `_suits` tried the click."""
        generate.forget()
        quick_grid(case.document.schema, case.after)

    def _show_afresh(self, document, spec):
        """Shows a grid, which is then all that either process remembers."""
        generate.forget()
        self._job.start(worker_side.forget, lambda _: None)
        while self._job.running:
            rest(1)
        self.paints.next(lambda: self.workspace.load(replace(document, grids=(spec,))))
        rest(20)  # for the panels to fold

    def _parts(self, *kinds):
        items = self.view.tables.item.values()
        return [part for item in items for part in item.layout.controls if part.kind in kinds]

    def _point(self, part):
        self.view.reveal(self.view.tables.rect_of(part))
        return self.view.from_scene(self.view.tables.rect_of(part)).center().toPoint()

    def _click_entry(self, kind, items, entry):
        items.scrollToItem(entry)
        self._time(kind, items.viewport(), items.visualItemRect(entry).center())

    def _time(self, kind, widget, point):
        handle, point = widget.window().windowHandle(), widget.mapTo(widget.window(), point)
        rest(self.chance.randint(*_PAUSE_MS))
        QTest.mouseMove(handle, point)
        if self.mode == "hover":
            rest(_HOVER_MS - _HELD_MS)
        QTest.mousePress(handle, _LEFT, _PLAIN, point)
        rest(_HELD_MS)
        before = self.workspace.document
        ms = self.paints.ms_after(partial(QTest.mouseRelease, handle, _LEFT, _PLAIN, point))
        assert self.workspace.document is not before, f"a click to {kind} changed nothing"
        self.made.append({"kind": kind, "ms": ms, "first_ms": self.paints.first_ms})
        QTest.mouseMove(self.window.windowHandle(), self.window.statusBar().geometry().center())


def cases_in(document, counts):
    """The grids with one of these numbers of fact types, as each root grows."""
    schema = document.schema
    for root in grid_roots(schema):
        for (before, _, _), (after, node, link) in pairwise(growth(schema, root)):
            if (count := facts_in_view(schema, after.tree)) in counts:
                yield Case(document, before, after, node, link)
            if count >= max(counts):
                break


def click(mode, files, window, view, paints):
    """The clicks that were made. The kinds take turns."""
    paints.next()
    clicker = Clicker(mode, window, view, paints)
    counts = range(_FACT_TYPES - 2, _FACT_TYPES + 3) if mode == "solver" else [_FACT_TYPES]
    cases = [case for file in files for case in cases_in(read_file(Path(file)).document, counts)]
    if mode == "solver":  # few clicks need it, and most of those are on grids that need it already
        cases = [case for case in cases if quick_grid(case.document.schema, case.after) is None]
    kinds = (clicker.pick, clicker.extend, clicker.explode, clicker.toggle, clicker.answer)
    turns = cycle(kinds)
    for _ in range(_TRIES):
        count = len(clicker.made)
        if count >= _SAMPLES:
            break
        kind = next(turns) if mode == "solver" else kinds[count % len(kinds)]
        kind(clicker.chance.choice(cases))
    return clicker.made


if __name__ == "__main__":
    mode, *files = sys.argv[1:]
    sys.exit(drive(files[0], partial(click, mode, files)))
