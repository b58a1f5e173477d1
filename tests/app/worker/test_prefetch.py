import pytest

from ormcore.errors import EditError
from ormcore.grid_edits import with_schema
from ormcore.schema.edits.constraints import toggle_mandatory
from ormcore.schema.model import Schema
from ormcore.tables.grid import fill_grid
from ormgrid.grid_cache import GridCache
from ormgrid.worker.client import worker
from support.build import orders
from support.window import hold_grids, settled, show_grid

PATIENCE = 60_000


@pytest.fixture
def workspace(qtbot, window):
    show_grid(qtbot, window, orders(), "Customer")
    return window.workspace


def toggled(workspace):
    return with_schema(workspace.document, toggle_mandatory(workspace.schema, "places.0"))


def point_at_the_dot(workspace):
    after = toggled(workspace)
    workspace.prepare(lambda: (after.schema, after.grids[0]))
    return workspace.findChild(GridCache)


def test_a_grid_from_the_worker_is_up_to_date(qtbot, window, workspace, monkeypatch, tmp_path):
    hold_grids(monkeypatch, tmp_path).set()
    workspace.apply("Toggle", toggled(workspace))
    assert workspace.stale
    assert settled(qtbot, window) == fill_grid(workspace.schema, workspace.spec)
    assert not workspace.stale


def test_a_prefetched_grid_is_shown_at_once(qtbot, workspace, monkeypatch, tmp_path):
    with qtbot.waitSignal(point_at_the_dot(workspace).prefetched, timeout=PATIENCE):
        pass
    hold_grids(monkeypatch, tmp_path)
    workspace.apply("Toggle", toggled(workspace))
    assert not workspace.stale
    assert workspace.grid == fill_grid(workspace.schema, workspace.spec)


def test_a_click_waits_for_the_prefetch_that_is_under_way(
    qtbot, window, workspace, monkeypatch, tmp_path
):
    gate, cache = hold_grids(monkeypatch, tmp_path), point_at_the_dot(workspace)
    qtbot.waitUntil(lambda: cache.job.step == "Thinking", timeout=PATIENCE)
    workspace.apply("Toggle", toggled(workspace))
    workspace.prepare(None)
    qtbot.wait(100)
    assert cache.job.running and workspace.stale
    with qtbot.waitSignal(cache.prefetched, timeout=PATIENCE):
        gate.set()
    assert settled(qtbot, window).schema.is_mandatory("places.0")


def test_after_a_grid_that_needed_the_solver_the_worker_starts_at_once(
    qtbot, window, workspace, monkeypatch
):
    cache, already_started = workspace.findChild(GridCache), []
    monkeypatch.setattr(
        "ormcore.tables.grid.quick_grid", lambda *_: already_started.append(cache.job.running)
    )
    for size in (3, 4):
        workspace.edit_grid("Resize", workspace.spec.but(size=size))
        assert settled(qtbot, window) == fill_grid(workspace.schema, workspace.spec)
    assert already_started == [False, True] and not workspace.stale


def test_leaving_cancels_the_prefetch(qtbot, workspace, monkeypatch, tmp_path):
    hold_grids(monkeypatch, tmp_path)
    cache = point_at_the_dot(workspace)
    qtbot.waitUntil(lambda: cache.job.step == "Thinking", timeout=PATIENCE)
    workspace.prepare(None)
    qtbot.waitUntil(lambda: worker().idle and not cache.job.running, timeout=PATIENCE)


def test_only_the_last_target_is_asked_for_and_it_may_refuse(qtbot, workspace):
    asked = []

    def refuse():
        asked.append("last")
        raise EditError("No.")

    workspace.prepare(lambda: asked.append("passed over"))
    workspace.prepare(refuse)
    qtbot.waitUntil(lambda: bool(asked), timeout=PATIENCE)
    assert asked == ["last"] and not workspace.findChild(GridCache).job.running


def test_an_edit_drops_what_was_pointed_at_before_it(qtbot, workspace):
    asked = []
    workspace.prepare(lambda: asked.append("out of date"))
    workspace.apply("Toggle", toggled(workspace))
    qtbot.wait(150)
    assert asked == []


def test_a_prefetch_that_fails_disturbs_nobody(qtbot, workspace):
    cache = workspace.findChild(GridCache)
    with qtbot.captureExceptions() as raised, qtbot.waitSignal(cache.job.ended, timeout=PATIENCE):
        workspace.prepare(lambda: (Schema(), workspace.spec))
    assert raised == [] and cache.find(Schema(), workspace.spec) is None


def test_a_click_is_acknowledged_before_its_grid_is_filled(window, workspace):
    shown = []
    window.statusBar().messageChanged.connect(lambda text: shown.append((text, workspace.stale)))
    workspace.apply("Toggle", toggled(workspace))
    assert shown == [("Finding examples…", True), ("", True)]
