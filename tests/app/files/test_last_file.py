import pytest

from ormgrid.assembly import build_window
from ormgrid.files.first_file import last_file
from ormgrid.files.saving import save
from support.dialogs import answering
from support.documents import rename_grid
from support.window import open_path


@pytest.fixture
def restart(qtbot, start):
    """Starts a second window as the application does without a file."""

    def restart():
        qtbot.addWidget(window := build_window())
        start(last_file(), window)
        qtbot.waitUntil(window.isVisible)
        return window

    return restart


def test_the_last_document_comes_back_as_it_was_saved(window, current, opened, restart):
    rename_grid(window, "Mine")
    assert save(current)
    again = restart()
    assert again.windowTitle().startswith(opened.name) and not again.isWindowModified()
    assert again.workspace.spec.name == "Mine"


def test_a_text_comes_back_as_it_is_now(qtbot, window, tmp_path, restart):
    (path := tmp_path / "Zoë's, ward.txt").write_text("Patient(.nr) smokes\n")
    open_path(qtbot, window, path)
    path.write_text("Nurse(.nr) smokes\n")
    assert restart().workspace.spec.name == "Nurse"


@pytest.mark.parametrize("fate", ["deleted", "moved"])
def test_without_the_last_file_the_example_is_shown(opened, restart, fate):
    opened.unlink() if fate == "deleted" else opened.rename(opened.with_stem("moved"))
    assert restart().windowTitle().startswith("Orders (example)")
    assert not opened.exists()


def test_a_damaged_last_file_is_reported_and_left_alone(qtbot, opened, restart):
    opened.write_bytes(damaged := opened.read_bytes()[:300])
    with answering(qtbot, "OK") as texts:
        again = restart()
    assert "orders.ormgrid could not be opened" in texts[0]
    assert again.windowTitle().startswith("Untitled") and opened.read_bytes() == damaged
