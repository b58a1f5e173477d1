import difflib
import json
import shutil
from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ormcore.atomic import WriteError
from ormcore.document import Document, Source
from ormcore.formats.document.reader import read_document
from ormcore.formats.document.writer import document_bytes, save_document
from ormcore.formats.load import load
from ormcore.grid_edits import new_grid
from ormcore.schema.edits.constraints import toggle_mandatory
from ormcore.schema.elements import ObjectType
from ormcore.schema.model import Schema
from ormcore.tables.grid import fill_grid
from support.build import orders
from support.strategies import schemas

PATH = Path("model.ormgrid")


def reopened(document):
    return read_document(document_bytes(document, PATH).decode(), PATH)


def imported_from(path):
    path.parent.mkdir(exist_ok=True)
    path.write_text("the source")
    return Document(orders(), source=Source(path=str(path), format="norma", sha256="0"))


@given(schemas(), st.data())
def test_save_and_open_gives_the_same_tables(schema, data):
    root = data.draw(st.sampled_from(list(schema.types)))
    spec = new_grid(schema, root, data.draw(st.integers(1, 2)), data.draw(st.integers(1, 4)))
    again = reopened(Document(schema, (spec,)))
    assert again == Document(schema, (spec,))
    assert fill_grid(again.schema, again.grids[0]).tables == fill_grid(schema, spec).tables


@given(st.text(), st.lists(st.text(), max_size=4))
def test_any_text_survives(name, examples):
    subject = ObjectType(id="T", name=name, kind="value", examples=tuple(examples))
    document = Document(Schema(name=name, object_types=(subject,)))
    assert reopened(document) == document


def test_the_file_is_readable_and_leaves_defaults_out():
    schema = Schema(object_types=(ObjectType(id="c", name="Café 顧客"),))
    text = document_bytes(Document(schema), PATH).decode()
    assert '      {"id": "c", "kind": "entity", "name": "Café 顧客"}\n' in text
    assert list(json.loads(text)) == ["ormgrid", "schema"]
    assert document_bytes(Document(), PATH) == b'{\n  "ormgrid": 3\n}\n'


def test_one_constraint_is_one_line_of_a_diff():
    before, after = (
        document_bytes(Document(schema), PATH).decode().splitlines()
        for schema in (orders(), toggle_mandatory(orders(), "places.1"))
    )
    changed = [line for line in difflib.ndiff(before, after) if line[0] in "+-"]
    assert changed == ['-       {"id": "places.m1", "kind": "mandatory", "roles": ["places.1"]},']


def test_the_folder_can_move(tmp_path):
    document = imported_from(tmp_path / "old" / "my model.orm")
    (tmp_path / "old" / "grids").mkdir()
    data = save_document(document, tmp_path / "old" / "grids" / "a.ormgrid")
    assert json.loads(data)["source"]["path"] == "../my model.orm"
    shutil.move(tmp_path / "old", tmp_path / "new")
    source = load(tmp_path / "new" / "grids" / "a.ormgrid").source
    assert Path(source.path).samefile(tmp_path / "new" / "my model.orm")


def test_an_undecodable_source_name_survives():
    source = Source(path=str(Path("caf\udce9.orm").resolve()), format="norma", sha256="0")
    assert reopened(Document(source=source)).source == source


def test_the_source_is_never_written_to_under_any_name(tmp_path):
    document = imported_from(tmp_path / "model.orm")
    (tmp_path / "alias.ormgrid").hardlink_to(tmp_path / "model.orm")
    for name in ("model.orm", "alias.ormgrid"):
        with pytest.raises(WriteError, match="imported from this file"):
            save_document(document, tmp_path / name)
        assert (tmp_path / name).read_text() == "the source"


def test_a_spoilt_document_is_saved_but_never_over_a_good_file(tmp_path):
    good = Document(orders(), (new_grid(orders(), "Order"),))
    spoilt = replace(good, schema=Schema())
    save_document(good, tmp_path / "a.ormgrid")
    with pytest.raises(WriteError, match="would not open again"):
        save_document(spoilt, tmp_path / "a.ormgrid")
    assert load(tmp_path / "a.ormgrid") == good
    assert b'"grids"' in save_document(spoilt, tmp_path / "b.ormgrid")
