import errno
import os

from PySide6.QtGui import QKeySequence

from ormcore.formats.document.bundled import bundled_models
from ormcore.formats.load import load
from support.dialogs import answering
from support.documents import orders_file, pets_file, rename_grid
from support.editing import inspect, named
from support.window import action, open_path


def grid_name(path):
    return load(path).grids[0].name


def test_the_modified_mark_follows_edits_saves_and_undo(qtbot, window, opened):
    rename_grid(window, "Mine")
    assert window.isWindowModified()
    with answering(qtbot):
        qtbot.keySequence(window, QKeySequence(QKeySequence.StandardKey.Save))
    assert not window.isWindowModified()
    assert load(opened) == window.workspace.document
    window.workspace.undo_stack.undo()
    assert window.isWindowModified()


def test_a_name_that_is_still_being_typed_is_saved_too(qtbot, window, opened):
    field = named(inspect(qtbot, window, "Customer"), "Name")[0]
    field.setFocus()
    field.selectAll()
    qtbot.keyClicks(field, "Client")
    qtbot.keySequence(field, QKeySequence(QKeySequence.StandardKey.Save))
    assert load(opened).schema.name_of("Customer") == "Client"
    assert field.hasFocus() and not window.isWindowModified()


def test_an_import_is_saved_beside_its_source_and_never_over_it(qtbot, window, tmp_path):
    source = pets_file(tmp_path)
    content = source.read_bytes()
    open_path(qtbot, window, source)
    with answering(qtbot, tmp_path / "pets v1.2") as texts:
        action(window, "Save").trigger()
    assert os.path.normpath(texts[0]) == str(tmp_path / "pets.ormgrid")
    assert load(tmp_path / "pets v1.2.ormgrid") == window.workspace.document
    assert window.windowTitle().startswith("pets v1.2.ormgrid")
    assert source.read_bytes() == content


def test_an_added_suffix_does_not_replace_a_file_unasked(qtbot, window, opened):
    other = orders_file(opened.parent, "v1.2.ormgrid", grid="Order")
    with answering(qtbot, opened.with_name("v1.2"), "Cancel"):
        action(window, "Save As").trigger()
    assert grid_name(other) == "Order"


def test_saving_an_example_asks_for_a_name(qtbot, window, tmp_path):
    open_path(qtbot, window, bundled_models()[0])
    rename_grid(window, "Mine")
    with answering(qtbot, tmp_path / "mine") as texts:
        action(window, "Save").trigger()
    assert texts[0].endswith("Orders (example).ormgrid")
    assert grid_name(tmp_path / "mine.ormgrid") == "Mine" != grid_name(bundled_models()[0])


def test_closing_asks_about_changes(qtbot, window, opened):
    rename_grid(window, "Mine")
    with answering(qtbot, "Cancel"):
        assert not window.close()
    with answering(qtbot, "Save"):
        action(window, "Quit").trigger()
    assert (window.isVisible(), grid_name(opened)) == (False, "Mine")


def test_the_window_stays_if_the_save_on_closing_is_cancelled(qtbot, window, tmp_path):
    open_path(qtbot, window, pets_file(tmp_path))
    rename_grid(window, "Mine")
    with answering(qtbot, "Save As…", "Cancel") as texts:
        assert not window.close()
    assert texts[0].startswith("Save your work on pets.orm as an ormgrid document?")
    assert "pets.orm itself stays as it is" in texts[0] and "pets.ormgrid" in texts[0]


def test_someone_elses_change_is_not_overwritten_unasked(qtbot, window, opened):
    rename_grid(window, "Mine")
    orders_file(opened.parent, grid="Order")
    with answering(qtbot, "Cancel") as texts:
        action(window, "Save").trigger()
    assert "changed on disk" in texts[0]
    assert (grid_name(opened), window.isWindowModified()) == ("Order", True)
    with answering(qtbot, "Overwrite"):
        action(window, "Save").trigger()
    assert grid_name(opened) == "Mine"
    rename_grid(window, "Mine again")
    with answering(qtbot):
        action(window, "Save").trigger()
    assert grid_name(opened) == "Mine again"


def test_a_full_disk_offers_another_place(qtbot, window, opened, monkeypatch):
    def replace(draft, target, real=os.replace):
        if target.name == opened.name:
            raise OSError(errno.ENOSPC, "No space left on device")
        real(draft, target)

    monkeypatch.setattr(os, "replace", replace)
    rename_grid(window, "Mine")
    with answering(qtbot, "Save", "Cancel") as texts:
        assert not window.close()
    assert "the disk is full" in texts[1]
    with answering(qtbot, "Save As…", opened.with_name("elsewhere")):
        action(window, "Save").trigger()
    assert (grid_name(opened), grid_name(opened.with_stem("elsewhere"))) == ("Customer", "Mine")
