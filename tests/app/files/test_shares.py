"""A share that only a document names is left alone. No test here reaches one."""

import json
import os
from pathlib import Path

import pytest

from ormcore.data.in_use import may_look_at
from ormcore.formats.load import load
from ormgrid.cli.main import main
from ormgrid.files.source_watch import SourceWatch
from ormgrid.files.work import read_file
from support.dialogs import answering
from support.documents import pets_file
from support.window import action


@pytest.fixture
def touched(monkeypatch):
    """The paths on the share that were asked for. The file system never sees them."""
    paths = []

    def guarded(call):
        def guard(path=".", *args, **options):
            if "faraway" in str(path):
                paths.append(path)
                raise FileNotFoundError(2, "No such file", path)
            return call(path, *args, **options)

        return guard

    for name in ("stat", "lstat", "open", "scandir", "listdir", "readlink", "access"):
        monkeypatch.setattr(os, name, guarded(getattr(os, name)))
    for name in ("io.open", "builtins.open"):
        monkeypatch.setattr(name, guarded(open))
    return paths


@pytest.fixture(params=["//faraway/share/", "\\\\faraway\\share\\", "\\??\\UNC\\faraway\\share\\"])
def sent(request, tmp_path):
    """A document whose source and data are on a share."""
    main(["convert", str(pets_file(tmp_path)), "-o", str(path := tmp_path / "sent.ormgrid")])
    stored = json.loads(path.read_text())
    stored["source"]["path"] = f"{request.param}pets.orm"
    stored["data"] = {"path": f"{request.param}rows.db"}
    path.write_text(json.dumps(stored))
    return path


def test_opening_watching_and_saving_leave_it_alone(qtbot, window, current, sent, touched):
    before, opened = load(sent), read_file(sent)
    current.replace(opened.document, opened.origin)
    window.findChild(SourceWatch)._check()
    action(window, "Save").trigger()
    with answering(qtbot, copy := sent.with_stem("copy")):
        action(window, "Save As").trigger()
    assert (load(copy).source, load(copy).data) == (before.source, before.data)
    assert touched == []

    current.named = Path(before.source.path)  # as Reload Source leaves it
    window.findChild(SourceWatch)._check()
    assert touched


def test_commands_leave_it_alone(sent, touched):
    assert main(["convert", str(sent), "-o", str(sent.with_stem("copy"))]) == 0
    assert main(["examples", str(sent), "-o", str(sent.with_suffix(".txt"))]) == 0
    assert main(["check", str(sent)]) == 0
    assert touched == []


def test_only_the_share_that_the_user_named_is_allowed(touched):
    named = Path("//faraway/share/models/pets.ormgrid")
    assert may_look_at("\\\\FARAWAY\\share\\pets.orm", named)
    assert not may_look_at("//./UNC/faraway/share/../../other/share/pets.orm", named)
    assert not may_look_at("//unc/faraway/share/pets.orm", named)
    assert not may_look_at("//faraway/other/pets.orm", named)
    assert not may_look_at("//?/UNC/other/share/pets.orm", Path("//?/UNC/faraway/share/a"))
