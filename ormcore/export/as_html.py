"""Grids as one web page that needs no other file, and on which hovering shows the links."""

from collections.abc import Sequence

from ormcore.export import notes
from ormcore.export.flat import PAGE_WIDTH, text_strips
from ormcore.export.templates import render
from ormcore.tables.grid import Grid
from ormcore.tables.links import links_of
from ormcore.tables.model import (
    ALL_AIDS,
    LEGEND,
    UNSHOWN_NOTE,
    Aids,
    CellRef,
    Column,
    has_unshown_words,
)
from ormcore.tables.sentences import cell_words
from ormcore.tables.strips import Strip, arrow_strips


def as_html(grids: Sequence[Grid], aids: Aids = ALL_AIDS) -> str:
    """The page. `aids` says how it opens: its reader can switch the marks and the words."""
    subject = grids[0].spec.name if len(grids) == 1 else grids[0].schema.name if grids else ""
    return render(
        "export/page.html",
        title=f"Examples of {subject}" if subject else "Examples",
        sections=[_Section(grid) for grid in grids],
        is_real=any(grid.real for grid in grids),
        aids=aids,
        notes=notes,
        legend=LEGEND,
        unshown=UNSHOWN_NOTE * any(has_unshown_words(grid.tables, ALL_AIDS) for grid in grids),
    )


class _Section:
    """One grid as the template needs it. Each cell that says something has a number."""

    def __init__(self, grid: Grid) -> None:
        self.grid = grid
        self.strips = [text_strips(table, ALL_AIDS, PAGE_WIDTH) for table in grid.tables]
        self._cells = [
            (strip.id, CellRef(at, row, leaf))
            for at, strips in enumerate(self.strips)
            for strip in strips
            for row, leaf in strip.cells
            if strip.table.rows[row][leaf].kind != "blank"
        ]
        self.number = {(name, *cell[1:]): at for at, (name, cell) in enumerate(self._cells)}

    def title_rows(self, strip: Strip) -> list[list[tuple[Column, bool]]]:
        """The lines of titles, by depth of explosion; with each, whether it starts a group."""
        line = [(c, at == 0) for group in strip.groups for at, c in enumerate(group.columns)]
        lines: list[list[tuple[Column, bool]]] = []
        while line:
            lines.append(line)
            line = [(p, first and at == 0) for c, first in line for at, p in enumerate(c.parts)]
        return lines

    def links(self) -> dict[str, object]:
        """For each cell, the cells that light up, the arrows, and the places of its sentences."""
        sentences: dict[str, int] = {}
        cells: list[dict[str, object]] = []
        for _, cell in self._cells:
            links = links_of(self.grid.tables, cell)
            said, remarks = cell_words(self.grid, self.grid.tables, cell, links.facts)
            lit = ((s.id, *ref[1:]) for ref in links.cells for s in self.strips[ref.table])
            cells.append(
                {
                    "lit": [self.number[place] for place in lit if place in self.number],
                    "arrows": [ends for pair in links.arrows if (ends := self._arrow(*pair))],
                    "said": [sentences.setdefault(text, len(sentences)) for text in said],
                    "remarks": [sentences.setdefault(text, len(sentences)) for text in remarks],
                }
            )
        return {"cells": cells, "sentences": list(sentences)}

    def _arrow(self, source: CellRef, target: CellRef) -> list[int]:
        ends = zip(arrow_strips(self.strips, source, target) or (), (source, target), strict=False)
        return [self.number[strip.id, cell.row, cell.leaf] for strip, cell in ends]
