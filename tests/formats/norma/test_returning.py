"""An edited copy is put in the place of its NORMA source, and the document is reloaded."""

from dataclasses import replace

import pytest
from lxml import etree

from ormcore.document import Answer, Document
from ormcore.formats.document.reload import reload_source
from ormcore.formats.load import load
from ormcore.formats.norma.write_back import new_file, write_back
from ormcore.grid_edits import new_grid, with_schema
from ormcore.schema.edits.deletion import delete_type
from ormcore.schema.edits.object_types import rename_type
from ormcore.schema.situation_kinds import Repeat
from support.norma_rules import loader_faults
from support.typed import fact, type_id, typed

ADDED = (
    "Each Order has at most one Topic {'gift', 'rush'}",
    "Examples of Topic: rush",
    "Each Customer prefers at most one Order",
    "Customer rated Order",
    'Each View stands for one fact "Customer saw Order"',
    "Member is a Customer",
)


@pytest.fixture
def source(tmp_path):
    schema = typed("Each Order(.nr) is placed by exactly one Customer(.name)", "Customer saw Order")
    path = tmp_path / "shop.orm"
    path.write_bytes(new_file(Document(schema)).data)
    return path


@pytest.fixture
def document(source):
    read = load(source)
    edited = with_schema(read, typed(*ADDED, schema=read.schema))
    grid = new_grid(edited.schema, type_id(edited.schema, "Topic"))
    roles = fact(edited.schema, "Order has Topic").role_ids[1:]
    answer = Answer(situation=Repeat(roles=roles), can_happen=True, sentence="Two rush orders.")
    source.write_bytes(write_back(edited).data)
    return replace(edited, grids=(grid,), answers=(answer,))


def test_nothing_is_lost_or_doubled(source, document):
    again, losses = reload_source(document, source)
    assert losses == []
    assert (again.grids, again.answers) == (document.grids, document.answers)
    assert again.schema.facts.keys() == document.schema.facts.keys()
    topic = type_id(document.schema, "Topic")
    assert again.schema.types[topic].examples == ("rush",)
    assert topic in {position.element for page in again.pages for position in page.positions}
    assert write_back(again).data == source.read_bytes()


def test_the_next_copy_changes_only_what_was_edited_since(source, document):
    again, _ = reload_source(document, source)
    schema = rename_type(again.schema, type_id(again.schema, "View"), "Look")
    schema = delete_type(schema, type_id(schema, "Member"))
    copy = write_back(with_schema(again, schema))
    root = etree.fromstring(copy.data)
    assert "View is renamed Look." in copy.carried
    assert "Removed object type: Member." in copy.carried
    assert set(root.xpath("//@id")) < set(etree.parse(source).xpath("//@id"))
    assert loader_faults(root) == set()


def test_a_change_made_in_norma_to_an_addition_wins_and_is_told(source, document):
    source.write_bytes(source.read_bytes().replace(b'Name="Topic"', b'Name="Theme"'))
    again, losses = reload_source(document, source)
    assert losses == ["Your addition of Topic: the source has changed it too."]
    assert again.schema.types[type_id(document.schema, "Topic")].name == "Theme"
    assert again.answers == document.answers


def test_a_second_reload_keeps_the_ids_too(source, document):
    again, _ = reload_source(document, source)
    source.write_bytes(source.read_bytes().replace(b'Name="Member"', b'Name="Fan"'))
    last, losses = reload_source(again, source)
    assert losses == []
    assert last.schema.types[type_id(document.schema, "Member")].name == "Fan"
    assert last.answers == document.answers
