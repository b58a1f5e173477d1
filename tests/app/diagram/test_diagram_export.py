"""The whole schema in the panel, and pictures from the window and the command line."""

import pytest
from lxml import etree
from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QApplication, QProgressDialog

from ormcore.document import DiagramPage, Document, Position
from ormcore.formats.document.writer import save_document
from ormcore.schema.edits.deletion import delete_type
from ormcore.schema.edits.object_types import rename_type
from ormgrid.cli.main import main
from ormgrid.diagram.panel import DiagramPanel
from ormgrid.shell.palette import apply_palette
from ormgrid.shell.theme import DARK, LIGHT
from support.awkward import run
from support.build import Build, orders
from support.dialogs import answering
from support.editing import choose, click
from support.window import action, settled, show_grid


def large():
    build = Build()
    for table in "ABCD":
        build.value(table)
        for column in range(12):
            build.value(f"{table}{column}").fact(f"has{table}{column}", table, f"{table}{column}")
    return build.done()


def authored():
    places = [Position(element=key, x=300 * at, y=0) for at, key in enumerate("AC")]
    return Document(large(), pages=(DiagramPage(name="Mine", positions=places),))


def words(path):
    return [text.text for text in etree.parse(path).iter("{*}text")]


@pytest.fixture
def panel(window):
    window.show_panel(found := window.findChild(DiagramPanel))
    return found


def types_shown(qtbot, window, panel):
    settled(qtbot, window)
    qtbot.waitUntil(lambda: panel.up_to_date, timeout=30_000)
    return {target.ids[0] for target in panel.presenter.view.targets if target.kind == "type"}


def test_pages_are_chosen_and_follow_the_selection_and_edits(qtbot, window, panel):
    window.workspace.load(authored())
    click(qtbot, panel, "Whole schema")
    assert types_shown(qtbot, window, panel) == {"A", "C"}
    choose(qtbot, panel, "Page of the diagram", "Automatic layout, page 2 of 2: C, D")
    assert {"C", "D11"} < types_shown(qtbot, window, panel)
    window.workspace.edit_schema("Delete", delete_type(window.workspace.schema, "D11"))
    shown = types_shown(qtbot, window, panel)
    assert "D10" in shown and "D11" not in shown
    window.workspace.select("B3")
    assert "B3" in types_shown(qtbot, window, panel)
    window.workspace.load(Document(orders()))
    assert "Order" in types_shown(qtbot, window, panel) and not panel.presenter.pages.isVisible()


def export(qtbot, window, entry, path):
    with answering(qtbot, path):
        action(window, entry).trigger()
    qtbot.waitUntil(path.exists, timeout=60_000)
    return path


def test_a_picture_is_cropped_and_ignores_theme_and_selection(qtbot, window, panel, tmp_path):
    show_grid(qtbot, window, orders(), "Customer")
    window.workspace.select(None)
    plain = QImage(str(export(qtbot, window, "This diagram as PNG picture", tmp_path / "a.png")))
    window.workspace.select("Order")
    apply_palette(QApplication.instance(), DARK)
    try:
        types_shown(qtbot, window, panel)
        dark = export(qtbot, window, "This diagram as PNG picture", tmp_path / "b.png")
    finally:
        apply_palette(QApplication.instance(), LIGHT)
    assert QImage(str(dark)) == plain
    rows = range(plain.height())
    inked = [
        x
        for x in range(plain.width())
        if any(plain.pixelColor(x, y) != LIGHT.surface for y in rows)
    ]
    assert 10 < inked[0] < 40 and 10 < plain.width() - inked[-1] < 40


def test_the_whole_schema_is_exported_while_the_panel_is_folded(qtbot, window, tmp_path):
    window.fold_panels(True)
    window.workspace.load(Document(schema := large()))
    path = export(qtbot, window, "Whole schema as SVG picture", tmp_path / "all.svg")
    assert {*schema.types, "A, B", "C, D"} <= set(words(path))


@pytest.mark.parametrize("step", ["Measuring", "Drawing", "Painting"])
def test_an_export_can_be_cancelled_at_any_step(qtbot, window, tmp_path, monkeypatch, step):
    window.workspace.load(Document(large()))
    show = QProgressDialog.setLabelText

    def cancel_at_step(dialog, text):
        show(dialog, text)
        if text.startswith(step):
            QTimer.singleShot(0, dialog, lambda: qtbot.keyClick(dialog, Qt.Key.Key_Escape))

    monkeypatch.setattr(QProgressDialog, "setLabelText", cancel_at_step)
    with answering(qtbot, path := tmp_path / "all.pdf"):
        action(window, "Whole schema as PDF document").trigger()
    qtbot.waitUntil(lambda: window.findChild(QProgressDialog) is None, timeout=60_000)
    assert not path.exists()


@pytest.fixture
def file(tmp_path):
    save_document(authored(), tmp_path / "model.ormgrid")
    return str(tmp_path / "model.ormgrid")


@pytest.mark.parametrize(
    ("options", "shown", "absent"),
    [
        ([], {"Mine", "A0", "D11"}, set()),
        (["--page", "mine"], {"A", "C"}, {"A0", "Mine"}),
        (["--page", "3"], {"C", "D11"}, {"A"}),
        (["--page", "whole schema"], {"A0", "D11"}, {"Mine"}),
        (["--root", "b"], {"B", "B11"}, {"A"}),
    ],
)
def test_the_command_draws_what_is_asked_for(qapp, file, tmp_path, options, shown, absent):
    assert main(["diagram", file, *options, "-o", str(path := tmp_path / "d.svg")]) == 0
    assert shown <= set(words(path)) and absent.isdisjoint(words(path))


def test_a_long_name_with_markup_stays_whole_and_stays_text(qapp, tmp_path):
    name = "<b>Order</b> & " + " ".join(f"word{at}" for at in range(20))
    save_document(Document(rename_type(orders(), "Order", name)), file := tmp_path / "m.ormgrid")
    assert main(["diagram", str(file), "-o", str(path := tmp_path / "d.svg")]) == 0
    assert name in " ".join(words(path))


def test_a_pdf_has_a_page_for_each_and_needs_no_display(file, tmp_path, monkeypatch):
    for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"):
        monkeypatch.delenv(name, raising=False)
    assert run("diagram", file, "-o", str(path := tmp_path / "d.pdf")).returncode == 0
    assert b"/Count 3\n" in path.read_bytes() and b"/FontFile" in path.read_bytes()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["-o", "d.jpg"], "must end in .svg, .png or .pdf"),
        (["--page", "Mien", "-o", "d.svg"], "Did you mean 'Mine'?"),
        (["--page", "4", "-o", "d.svg"], "The last is page 3."),
        (["--depth", "2", "-o", "d.svg"], "--depth goes with --root"),
        (["-o", "own.svg"], "no export replaces it unasked"),
    ],
)
def test_wrong_options_are_explained(qapp, file, tmp_path, monkeypatch, capsys, options, message):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "own.svg").write_text("mine")
    assert main(["diagram", file, *options]) == 2
    assert message in capsys.readouterr().err
    assert (tmp_path / "own.svg").read_text() == "mine" and not list(tmp_path.glob("d.*"))
