from dataclasses import replace

import pytest

from ormcore.document import Answer
from ormcore.errors import InputError
from ormcore.formats.document.reload import reload_source
from ormcore.formats.load import load
from ormcore.grid_edits import with_first_grid
from ormcore.schema.situation_kinds import Repeat
from ormgrid.cli.main import main
from support.typed import fact, said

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
