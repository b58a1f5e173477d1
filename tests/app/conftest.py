import pytest
from PySide6.QtCore import QEvent, QSettings, QStandardPaths

from ormgrid.assembly import build_window
from ormgrid.shell.palette import follow_system
from support.canvas import Canvas


@pytest.fixture(scope="session")
def dressed_app(qapp):
    qapp.setOrganizationName("ormgrid")
    qapp.setApplicationName("ormgrid")
    follow_system(qapp)
    return qapp


@pytest.fixture(autouse=True)
def user_folders(tmp_path_factory, monkeypatch):
    """Keeps settings, journals and logs out of the real home folder, and apart for each test."""
    home = tmp_path_factory.mktemp("home")
    for kind in ("CONFIG", "DATA", "STATE", "CACHE"):
        monkeypatch.setenv(f"XDG_{kind}_HOME", str(home / kind.lower()))
    # Only Linux reads those variables.
    monkeypatch.setattr(QStandardPaths, "writableLocation", lambda kind: str(home / kind.name))
    QSettings.setDefaultFormat(QSettings.Format.IniFormat)
    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, str(home / "config"))
    return home


@pytest.fixture
def window(dressed_app, qtbot, user_folders):
    """The whole window, shown and active, on an empty document."""
    window = build_window()
    window.resize(1400, 850)
    with qtbot.waitActive(window):
        window.show()
        window.activateWindow()
    yield window
    window.close_guards.clear()
    window.close()
    window.deleteLater()
    dressed_app.sendPostedEvents(None, QEvent.Type.DeferredDelete)


@pytest.fixture
def canvas(qtbot, window):
    return Canvas(qtbot, window)
