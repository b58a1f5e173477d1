import re
from dataclasses import replace

import pytest
from lxml import etree
from PySide6.QtCore import Qt
from PySide6.QtGui import QImage

from ormcore.errors import OrmgridError
from ormgrid.export import pictures
from ormgrid.export.formats import FORMATS
from ormgrid.export.writing import exported
from ormgrid.shell.theme import LIGHT
from support.awkward import VALUES, awkward, filled
from support.build import Build, orders
from support.dialogs import answering
from support.documents import orders_file
from support.window import action, open_path, show_grid

STARTS = {
    "html": b"<!DOCTYPE html>",
    "pdf": b"%PDF",
    "png": b"\x89PNG",
    "svg": b"<?xml",
    "markdown": b"# Customer",
    "csv": b"\xef\xbb\xbfCustomer",
    "text": b"Customer\n",
    "json": b'{"format": 1',
}


def test_each_format_is_written_from_the_menu(qtbot, window, tmp_path):
    show_grid(qtbot, window, orders(), "Customer")
    for name, kind in FORMATS.items():
        with answering(qtbot, tmp_path / "grid"):
            action(window, kind.title).trigger()
        assert (tmp_path / f"grid{kind.suffixes[0]}").read_bytes().startswith(STARTS[name])


def test_the_shortcut_suggests_a_file_name_that_can_exist(qtbot, window):
    assert not action(window, "Web page").isEnabled()
    show_grid(qtbot, window, awkward(), "<i>Tag")
    with answering(qtbot, "Cancel") as texts:
        modifiers = Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.ShiftModifier
        qtbot.keyClick(window, Qt.Key.Key_E, modifiers)
    assert texts[0].endswith("_i_Tag.html")


def test_the_window_asks_only_before_it_replaces_other_work(qtbot, window, tmp_path):
    def export(root, *answers):
        show_grid(qtbot, window, orders(), root)
        with answering(qtbot, tmp_path / "grid", *answers) as texts:
            action(window, "Plain text").trigger()
        return texts[-1]

    path = tmp_path / "grid.txt"
    export("Customer")
    export("Order")
    assert path.read_text().startswith("Order")
    path.write_text("my notes")
    assert "Replace grid.txt?" in export("Customer", "Cancel")
    assert path.read_text() == "my notes"
    export("Customer", "Replace")
    assert path.read_text().startswith("Customer")


def test_the_open_document_is_safe_under_any_name(qtbot, window, tmp_path):
    path = orders_file(tmp_path, "orders.json")
    before = path.read_bytes()
    open_path(qtbot, window, path)
    qtbot.waitUntil(lambda: window.workspace.grid is not None and not window.workspace.stale)
    with answering(qtbot, path, "OK") as texts:
        action(window, "JSON").trigger()
    assert "the open document" in texts[-1] and path.read_bytes() == before


def test_a_failed_export_says_why(qtbot, window, tmp_path):
    show_grid(qtbot, window, orders(), "Customer")
    with answering(qtbot, tmp_path / "gone" / "grid.csv", "OK") as texts:
        action(window, FORMATS["csv"].title).trigger()
    assert "its folder does not exist" in texts[1]


def test_a_grid_that_lags_behind_the_document_is_not_exported(qtbot, window):
    grid = show_grid(qtbot, window, orders(), "Customer")
    window.workspace.grid = replace(grid, spec=grid.spec.but(size=2))
    with qtbot.waitSignal(window.workspace.refused) as refused:
        action(window, "Web page").trigger()
    assert "not ready" in refused.args[0]


def test_svg_keeps_names_as_text(qapp):
    svg = etree.fromstring(exported([filled(awkward(), "<i>Tag")], "svg"))
    assert {*VALUES, "<i>Tag"} <= {element.text for element in svg.iter("{*}text")}
    assert svg.findtext("{*}title") == "<i>Tag"
    assert all(element.get("font-family").endswith("sans-serif") for element in svg.iter("{*}text"))


def test_svg_stays_well_formed_with_a_control_character(qapp):
    schema = Build().value("A", examples=("x\x01y",)).fact("f", "A").done()
    svg = etree.fromstring(exported([filled(schema, "A")], "svg"))
    assert "x y" in {element.text for element in svg.iter("{*}text")}


def test_png_has_the_tables_on_white(qapp):
    image = QImage.fromData(exported([filled(orders(), "Customer")], "png"))
    column = {image.pixelColor(70, y).name() for y in range(image.height())}
    assert {LIGHT.surface.name(), LIGHT.header.name(), LIGHT.text.name()} <= column


def test_a_png_too_large_to_read_is_refused(qapp, monkeypatch):
    monkeypatch.setattr(pictures, "_PNG_PIXELS", 10_000)
    with pytest.raises(OrmgridError, match="Use SVG or PDF"):
        exported([filled(orders(), "Customer")], "png")


def test_pdf_has_a_page_of_its_own_size_for_each_grid(qapp):
    pdf = exported([filled(orders(), "Customer", 3), filled(orders(), "Date")], "pdf")
    first, second = map(float, re.findall(rb"/MediaBox \[0 0 ([\d.]+)", pdf))
    assert first > second
