import pytest

from ormcore.formats.load import load
from ormcore.schema.edits.consequences import with_type
from ormcore.schema.edits.constraints import toggle_mandatory
from support.dialogs import answering
from support.documents import pets_file
from support.typed import fact, typed
from support.window import action, finish_reading, open_path


@pytest.fixture
def source(qtbot, window, current, tmp_path):
    """An imported file, in which the user has made owning mandatory."""
    open_path(qtbot, window, pets_file(tmp_path))
    current.workspace.edit_schema("Toggle", toggle_mandatory(current.workspace.schema, "owned"))
    return tmp_path / "pets.orm"


def rename_pet(workspace, name):
    schema = workspace.schema
    workspace.edit_schema("Rename", with_type(schema, schema.types["Pet"].but(name=name)))


def test_a_changed_source_is_reloaded_as_one_undo_step(qtbot, window, source):
    workspace = window.workspace
    rename_pet(workspace, "Cat")
    before = workspace.document
    with answering(qtbot, "Reload", "OK") as texts:
        pets_file(source.parent, pet="Dog")
    assert "Your change to Cat (name)" in texts[1]
    assert workspace.schema.name_of("Pet") == "Dog" and workspace.schema.is_mandatory("owned")
    assert workspace.document.grids == before.grids
    workspace.undo_stack.undo()
    assert workspace.document == before


def test_a_change_while_the_document_was_closed_is_noticed(qtbot, window, source):
    with answering(qtbot, source.with_suffix(".ormgrid")):
        action(window, "Save").trigger()
    action(window, "New").trigger()
    pets_file(source.parent, pet="Dog")
    window.activateWindow()
    with answering(qtbot, "Not Now"):
        open_path(qtbot, window, source.with_suffix(".ormgrid"))
    assert window.workspace.schema.name_of("Pet") == "Pet"
    action(window, "Reload Source").trigger()
    finish_reading(qtbot, window)
    assert window.workspace.schema.name_of("Pet") == "Dog" and window.isWindowModified()


def test_a_broken_source_leaves_the_document_alone(qtbot, window, source):
    before = window.workspace.document
    with answering(qtbot, "Reload", "OK") as texts:
        source.write_bytes(source.read_bytes()[:200])
    assert "could not be reloaded" in texts[1]
    assert window.workspace.document is before


def test_back_to_norma_lists_what_it_leaves_out_before_saving(qtbot, window, source):
    rename_pet(window.workspace, "Cat")
    schema = window.workspace.schema
    window.workspace.edit_schema("Size", with_type(schema, schema.types["Pet"].but(domain_size=9)))
    content, copy = source.read_bytes(), source.with_name("copy.orm")
    with answering(qtbot, "Cancel") as texts:
        action(window, "Back to NORMA").trigger()
    assert "Cat" in texts[0]
    with answering(qtbot, "Save Without Them…", copy):
        action(window, "Back to NORMA").trigger()
    written = load(copy).schema
    assert written.is_mandatory("owned") and written.name_of("Pet") == "Cat"
    assert source.read_bytes() == content


def test_back_to_norma_never_writes_to_the_source(qtbot, window, source):
    content = source.read_bytes()
    with answering(qtbot, source, "OK") as texts:
        action(window, "Back to NORMA").trigger()
    assert "imported from this file" in texts[-1]
    assert source.read_bytes() == content


def test_back_to_norma_suggests_a_free_name_and_replaces_no_model_unasked(qtbot, window, source):
    earlier = source.with_stem("pets-edited")
    earlier.write_bytes(source.read_bytes())
    with answering(qtbot, earlier, "Cancel") as texts:
        action(window, "Back to NORMA").trigger()
    assert texts[0].endswith("pets-edited-2.orm") and "Replace pets-edited.orm?" in texts[-1]
    assert earlier.read_bytes() == source.read_bytes()


def test_a_document_without_a_source_has_neither_command(window, opened):
    assert not action(window, "Back to NORMA").isEnabled()
    assert not action(window, "Reload Source").isEnabled()


def test_a_model_without_a_source_is_exported_to_norma(qtbot, window, opened, tmp_path):
    window.workspace.edit_schema("Type", typed("Ship(.name) sails", schema=window.workspace.schema))
    with answering(qtbot, tmp_path / "new.orm"):
        action(window, "Export to NORMA").trigger()
    written = load(tmp_path / "new.orm")
    assert fact(written.schema, "Ship sails").id in {p.element for p in written.pages[0].positions}
