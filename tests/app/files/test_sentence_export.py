from ormcore.formats.load import load
from support.dialogs import answering
from support.typed import said
from support.window import action, open_path

TEXT = "# My own words\nEach Patient(.nr) sees exactly one Doctor(.name).\n"


def export(qtbot, window, *answers):
    with answering(qtbot, *answers) as texts:
        action(window, "Export as Sentences").trigger()
    return texts


def test_the_exported_text_opens_with_the_same_rules(qtbot, window, opened):
    path = opened.with_suffix(".txt")
    assert export(qtbot, window, path) == [path.as_posix()]
    qtbot.waitUntil(path.exists)
    assert sorted(said(load(path).schema)) == sorted(said(window.workspace.schema))


def test_the_source_text_is_never_replaced(qtbot, window, tmp_path):
    (path := tmp_path / "clinic.txt").write_text(TEXT)
    open_path(qtbot, window, path)
    suggested, refusal = export(qtbot, window, path, "OK")
    assert "imported from this file" in refusal and path.read_text() == TEXT
    assert suggested == (tmp_path / "clinic-2.txt").as_posix()


def test_another_text_is_replaced_only_when_asked(qtbot, window, opened):
    (path := opened.with_name("notes.txt")).write_text(TEXT)
    export(qtbot, window, path, "Cancel")
    assert path.read_text() == TEXT
    export(qtbot, window, path, "Replace")
    qtbot.waitUntil(lambda: path.read_text(encoding="utf-8") != TEXT)
    assert sorted(said(load(path).schema)) == sorted(said(window.workspace.schema))
