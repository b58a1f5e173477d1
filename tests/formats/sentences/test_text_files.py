from dataclasses import replace

import pytest

from ormcore.document import Answer
from ormcore.errors import InputError
from ormcore.formats.document.reload import reload_source
from ormcore.formats.load import load
from ormcore.grid_edits import with_first_grid
from ormcore.schema.situation_kinds import Repeat
from ormgrid.cli.main import main
from support.typed import fact, said, typed

TEXT = "Each Patient(.nr) sees exactly one Doctor(.name).\nPatient smokes\n"


@pytest.fixture
def file(tmp_path):
    (path := tmp_path / "clinic.txt").write_text(TEXT, encoding="utf-8")
    return path


def test_a_reload_keeps_grids_and_answers(file):
    document = with_first_grid(load(file))
    roles = fact(document.schema, "Patient sees Doctor").role_ids[1:]
    answer = Answer(situation=Repeat(roles=roles), can_happen=True, sentence="Shared")
    file.write_text(f"Ward(.code) has Doctor\r\n\r\n{TEXT}", encoding="utf-8-sig")
    after, lost = reload_source(replace(document, answers=(answer,)), file)
    assert (after.grids, after.answers, lost) == (document.grids, (answer,), [])
    assert fact(after.schema, "Ward has Doctor")


def worked_on(file):
    """A document with a grid, an answer and a rule of its own, all about Doctor."""
    document = with_first_grid(load(file))
    roles = fact(document.schema, "Patient sees Doctor").role_ids[1:]
    answer = Answer(situation=Repeat(roles=roles), can_happen=True, sentence="Shared")
    schema = typed("For each Doctor, some Patient sees that Doctor", schema=document.schema)
    return replace(document, schema=schema, answers=(answer,))


@pytest.mark.parametrize("name", ["Docter", "Physician"])
def test_the_work_follows_a_renamed_type_through_each_later_reload(file, name):
    after = before = worked_on(file)
    renamed = TEXT.replace("Doctor", name)
    for text in (renamed, f"{renamed}{name} is busy", f"{renamed}Doctor(.code) is a vet"):
        file.write_text(text, encoding="utf-8")
        after, lost = reload_source(after, file)
        assert (after.grids, after.answers, lost) == (before.grids, before.answers, [])
        own = f"For each {name}, some Patient sees that {name}."
        assert sorted(said(after.schema)) == sorted([*said(load(file).schema), own])


def test_the_work_does_not_pass_to_another_type(file):
    before = worked_on(file)
    file.write_text(TEXT.replace("sees", "lies in").replace("Doctor", "Ward"), encoding="utf-8")
    after, lost = reload_source(before, file)
    assert not after.answers and "Your answer on “Shared”: its subject has gone." in lost


def test_each_mistake_has_its_line(file):
    file.write_text(f"{TEXT}Ward(.code has Bed\n\nEach Patient smokes or flies\n", encoding="utf-8")
    with pytest.raises(InputError, match=r"2 mistakes.\nLine 3, column 5: .*\nLine 5: "):
        load(file)


def test_convert_writes_a_text_that_opens_and_spares_the_users_own(file, tmp_path):
    output = tmp_path / "out.txt"
    assert main(["convert", str(file), "-o", str(output)]) == 0
    assert sorted(said(load(output).schema)) == sorted(said(load(file).schema))
    output.write_text("Mine is kept")
    assert main(["convert", str(file), "-o", str(output)]) != 0
    assert output.read_text() == "Mine is kept"
