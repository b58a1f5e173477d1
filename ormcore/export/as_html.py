"""Grids as one web page that needs no other file, and on which hovering shows the links."""

import json
from base64 import b64encode
from collections.abc import Iterator, Sequence
from hashlib import sha256
from html import escape
from itertools import count
from string import Template

from ormcore.export.account import LEGEND, Remark, fact_remarks, omissions, table_title, tally
from ormcore.export.html_table import html_table
from ormcore.resource_files import resource_path
from ormcore.tables.grid import Grid
from ormcore.tables.links import links_of
from ormcore.tables.model import CellRef
from ormcore.tables.sentences import cell_words


def as_html(grids: Sequence[Grid]) -> str:
    page, style, script = (
        resource_path("export", f"page.{suffix}").read_text(encoding="utf-8")
        for suffix in ("html", "css", "js")
    )
    names = [grid.spec.name for grid in grids]
    subject = names[0] if len(grids) == 1 else grids[0].schema.name if grids else ""
    contents = "".join(f'<a href="#grid{at}">{escape(name)}</a> ' for at, name in enumerate(names))
    return Template(page).substitute(
        title=escape(f"Examples of {subject}" if subject else "Examples"),
        legend=escape(LEGEND),
        contents=f"<nav>{contents}</nav>" * (len(grids) > 1),
        sections="\n".join(_section(at, grid, len(grids) > 1) for at, grid in enumerate(grids)),
        style=style,
        style_hash=_digest(style),
        script=script,
        script_hash=_digest(script),
    )


def _digest(text: str) -> str:
    """The page's security policy admits its own style and script by these, and nothing else."""
    return b64encode(sha256(text.encode()).digest()).decode()


def _section(at: int, grid: Grid, headed: bool) -> str:
    numbers = count()
    tables = "\n".join(html_table(each, table_title(grid, each), numbers) for each in grid.tables)
    rules = list(dict.fromkeys(r for table in grid.tables for r in fact_remarks(grid, table)))
    links = json.dumps(_links(grid), ensure_ascii=False, separators=(",", ":"))
    parts = [
        f"<h2>{escape(grid.spec.name)}</h2>" * headed,
        f'<div class="tables">\n{tables}\n<svg class="arrows" aria-hidden="true"></svg></div>',
        f'<p class="tally">{tally(grid)}</p>',
        *(_details(heading, remarks, " open") for heading, remarks in omissions(grid).items()),
        _details("The rules in words", rules, "") * bool(rules),
        '<script type="application/json">' + links.replace("<", "\\u003c") + "</script>",
    ]
    return "\n".join([f'<section id="grid{at}">', *filter(None, parts), "</section>"])


def _details(heading: str, remarks: list[Remark], state: str) -> str:
    entries = (
        f"<dt>{escape(each.subject)}</dt>" + "".join(f"<dd>{escape(d)}</dd>" for d in each.details)
        for each in remarks
    )
    return f"<details{state}><summary>{heading}</summary><dl>{''.join(entries)}</dl></details>"


def _numbered_cells(grid: Grid) -> Iterator[CellRef]:
    """In the order in which `html_table` numbers them."""
    for at, table in enumerate(grid.tables):
        for row, cells in enumerate(table.rows):
            yield from (CellRef(at, row, n) for n, cell in enumerate(cells) if cell.kind != "blank")


def _links(grid: Grid) -> dict[str, object]:
    """For each cell, the cells that light up, the arrows, and the places of its sentences."""
    number = {cell: at for at, cell in enumerate(_numbered_cells(grid))}
    sentences: dict[str, int] = {}
    cells: list[dict[str, object]] = []
    for cell in number:
        links = links_of(grid.tables, cell)
        said, remarks = cell_words(grid.examples, grid.tables, cell, links.facts)
        cells.append(
            {
                "lit": [number[each] for each in links.cells if each in number],
                "arrows": [
                    [number[a], number[b]] for a, b in links.arrows if a in number and b in number
                ],
                "said": [sentences.setdefault(each, len(sentences)) for each in said],
                "remarks": [sentences.setdefault(each, len(sentences)) for each in remarks],
            }
        )
    return {"cells": cells, "sentences": list(sentences)}
