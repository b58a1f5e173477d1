import csv
import io
import re

import pytest

from ormcore.export.as_csv import as_csv
from ormcore.export.as_html import as_html
from ormcore.export.as_markdown import as_markdown
from ormcore.export.as_text import as_text
from ormcore.export.flat import filled_rows
from ormcore.export.widths import width_of
from ormcore.schema.constraints import Mandatory
from ormcore.tables.model import Aids
from support.awkward import VALUES, awkward, filled
from support.build import Build, orders

PLAIN = Aids(marks=False, words=False)


def table_lines(text):
    return [line for line in text.splitlines() if "│" in line or "┼" in line]


def test_text_has_readings_bands_and_nils():
    grid = filled(orders(), "Customer")
    lines = [
        [cell.strip() for cell in line.split("│")]
        for line in table_lines(as_text([grid], aids=PLAIN))
    ]
    assert lines[:3] == [["", "places"], ["Customer", "Order"], ["(.name)", "(.nr)"]]
    assert [line for line in lines[3:] if len(line) == 2] == [
        [cell.text for cell in row] for row in grid.tables[0].rows
    ]
    assert sum(len(line) == 1 for line in lines) == len(grid.tables[0].bands)
    assert "Each Order is placed by exactly one Customer." in as_text([grid])


def test_text_columns_line_up_with_wide_and_combining_characters():
    text = as_text([filled(awkward(), "<i>Tag"), filled(awkward(), "@Note|*x*")])
    assert "顧客" in text and "Zoe\u0308" in text
    for table in (part for part in text.split("\n\n") if "┼" in part):
        assert len({width_of(re.split("[│┼]", line)[0]) for line in table_lines(table)}) == 1


def test_a_table_wider_than_the_terminal_goes_on_below_with_its_root():
    grid = filled(orders(), "Order")
    whole, narrow = as_text([grid]), as_text([grid], width=40)
    assert max(map(len, table_lines(whole))) > 40 >= max(map(len, table_lines(narrow)))
    assert sum(line.startswith("Order ") for line in table_lines(narrow)) > 1
    assert all(cell.text in narrow for row in filled_rows(grid.tables[0]) for cell in row)


def test_a_name_cannot_send_the_terminal_a_command():
    schema = Build().value("A\x1b[2J", examples=("x\ny",)).fact("f", "A\x1b[2J").done()
    text = as_text([filled(schema, "A\x1b[2J")])
    assert "\x1b" not in text
    assert "x y" in text


@pytest.mark.parametrize("export", [as_text, as_markdown, as_csv, as_html])
def test_every_format_says_what_is_not_shown_and_not_enforced(export):
    build = Build().value("A", among=["x"]).value("B").fact("f", "A", "B")
    grid = filled(build.add(Mandatory, roles=("f.1",), deontic=True).done(), "A")
    text = export([grid])
    assert "Not shown" in text and "Not enforced" in text
    assert "It is deontic" in text
    assert "Every constraint in view holds" not in text


def test_markdown_cells_read_back_as_they_were():
    grid = filled(awkward(), "<i>Tag")
    lines = [line for line in as_markdown([grid], PLAIN).splitlines() if line.startswith("|")]
    cells = [re.split(r"(?<!\\)\|", line)[1:-1] for line in lines]
    assert {len(row) for row in cells} == {2}
    plain = [[re.sub(r"\\(.)", r"\1", cell.strip()) for cell in row] for row in cells[2:]]
    assert plain == [[cell.text for cell in row] for row in filled_rows(grid.tables[0])]
    assert not re.search(r"(?<!\\)<(?!br>)", as_markdown([grid]))


def test_csv_runs_no_formula_and_keeps_numbers():
    cells = {
        c for row in csv.reader(io.StringIO(as_csv([filled(awkward(), "<i>Tag")]))) for c in row
    }
    assert {"'=1+1", *VALUES[1:], "-3"} <= cells
    assert [cell for cell in cells if cell.startswith(("=", "@", "+", "-"))] == ["-3"]


def test_csv_tables_and_grids_stand_apart():
    grids = [filled(orders(), "Customer", 2), filled(orders(), "Product")]
    blocks = [block.split("\r\n")[0] for block in as_csv(grids, PLAIN).split("\r\n\r\n")]
    assert blocks[:2] == ["Grid,Customer", "Customer (.name),places: Order (.nr)"]
    assert blocks[2].startswith("Order (.nr),") and "Grid,Product" in blocks
