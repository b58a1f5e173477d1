"""What an edit must leave of the notes, rules and shapes around it in a copy for NORMA."""

from dataclasses import replace

import pytest
from lxml import etree

from ormcore.document import Document
from ormcore.formats.document.type_merge import merged
from ormcore.formats.load import load, load_bytes
from ormcore.formats.norma.write_back import new_file, write_back
from ormcore.schema.edits.deletion import delete_fact_type
from ormcore.schema.edits.fact_types import rename_fact_type, set_player
from ormcore.schema.edits.object_types import rename_type, set_objectified
from ormcore.schema.edits.texts import set_derivation, set_note
from support.norma_rules import shapes
from support.norma_xml import Orm, library, pathed, refs, tag
from support.shared import SHARED, needs_shared
from support.typed import said, type_id, typed


@pytest.fixture
def copied(tmp_path):
    def copy(source, edit):
        path = tmp_path / "model.orm"
        path.write_bytes(source.text().encode() if isinstance(source, Orm) else source)
        document = load(path)
        result = write_back(replace(document, schema=edit(document.schema)))
        return result, etree.fromstring(result.data), load_bytes(result.data, path).schema

    return copy


def noted(kind, text):
    return tag(f"{kind}s", tag(kind, tag("Text", text), id=kind))


@pytest.mark.parametrize(
    ("text", "parts"),
    [
        ("A person\nAsk Jo\nChek\nAll", ["A person", "Ask Jo", "Chek", "All"]),
        ("A persn or not\nAsk Jo\nChek\nAll", ["A persn or not", "Ask Jo", "Chek", "All"]),
        ("A persn\nAsk Jo\nCheck\nAll", ["A persn", "Ask Jo", "Check", "All"]),
        ("A persn\nAsk Jo\nChek\nAll\nMore", ["A persn", "Ask Jo\nMore", "Chek", "All"]),
        ("A persn\nAsk Jo\nChek\nAllow", ["A persn", "Ask Jo\nAllow", "Chek", "All"]),
        ("Ask Jo\nChek\nAll", ["Ask Jo", "Chek", "All"]),
        ("", ["Chek", "All"]),
    ],
)
def test_an_edit_to_a_note_goes_to_the_part_that_it_was_read_from(copied, text, parts):
    orm = Orm().entity("P", noted("Definition", "A persn"), noted("Note", "Ask Jo")).entity("Q")
    notes = (
        tag("ModelNote", tag("Text", words), refs("ReferencedBy", "ObjectType", on), id=words)
        for words, on in (("Chek", "P"), ("All", "PQ"))
    )
    orm.sections.append(tag("ModelNotes", *notes))
    result, root, again = copied(orm, lambda schema: set_note(schema, "P", text))
    assert [each.text for each in root.iter("{*}Text")] == parts
    assert (result.left_out, again.types["Q"].note) == ((), "All")


def with_formal_rule():
    lead = tag("RolePath", tag("RootObjectType", ref="Book"), pathed(">stands.0", "stands.1"))
    rule = tag("DerivationRule", tag("FactTypeDerivationPath", lead, id="rule"))
    return library().entity("Rack", mode="nr").fact("is_shelved", "Book", more=[rule])


def test_a_role_that_a_formal_rule_goes_through_moves_only_to_a_relative(copied):
    orm = with_formal_rule().entity("Top").subtype("Top", "Shelf")
    result, _, again = copied(orm, lambda schema: set_player(schema, "stands.0", "Member"))
    assert again.player["stands.0"] == "Book"
    assert "“Member stands Shelf”: its roles." in result.left_out
    result, _, again = copied(orm, lambda schema: set_player(schema, "stands.1", "Top"))
    assert (again.player["stands.1"], result.left_out) == ("Top", ())


def test_a_merged_type_that_a_formal_rule_keeps_is_still_identified(copied):
    result, _, again = copied(
        with_formal_rule(), lambda s: merged(Document(s), "Shelf", "Rack")[0].schema
    )
    assert (again.types["Shelf"].reference_mode, again.player["stands.1"]) == ("code", "Shelf")
    assert "Removed object type: Shelf." in result.left_out


def test_a_role_that_stays_against_the_edits_is_still_one_that_its_player_may_play(copied):
    *_, again = copied(with_formal_rule(), lambda schema: delete_fact_type(schema, "stands"))
    implied = [c.roles for c in again.constraints_on("empties.1") if getattr(c, "implied", False)]
    assert [set(roles) for roles in implied] == [{"stands.1", "empties.1"}]


def test_a_new_name_is_no_edit_to_a_formal_rule_that_has_no_words(copied):
    result, *_ = copied(with_formal_rule(), lambda s: rename_fact_type(s, "stands", "rests"))
    assert (result.carried, result.left_out) == (("Changed in “Book stands Shelf”: its name.",), ())


def test_rules_in_words_follow_a_new_name(copied):
    schema = typed(
        "Each Member(.nr) visits at most one Pub(.name)",
        "Member is rich",
        "Regular is a kind of Member",
        "Hermit is a kind of Member",
        "Each Regular is by definition a Member that visits some Pub",
        "Each Hermit is by definition a Member that visits no Pub",
    )
    data = new_file(Document(schema)).data
    result, root, again = copied(data, lambda s: rename_type(s, type_id(s, "Pub"), "Inn"))
    assert result.left_out == ()
    assert sum("by definition" in line and "Inn" in line for line in said(again)) == 2
    assert not any("Pub" in each.text for each in root.iter("{*}Text", "{*}Body"))
    old, new = (each.find(".//{*}ModelNote").get("id") for each in (etree.fromstring(data), root))
    assert old == new  # and so its shape stays


def test_an_exclusion_that_loses_a_role_keeps_its_note(copied):
    roles = ("stands.0", "follows.0", "is_rare.0")
    orm = library().constraint("Exclusion", "three", *roles, more=[noted("Note", "By law")])
    result, root, again = copied(orm, lambda schema: delete_fact_type(schema, "stands"))
    assert [each.roles for each in again.constraint["three"].sequences] == [roles[1:2], roles[2:]]
    assert (result.left_out, root.findtext(".//*[@id='three']//{*}Text")) == ((), "By law")


def expression(text, **attributes):
    return tag("DerivationRule", tag("DerivationExpression", tag("Body", text), **attributes))


def test_a_stored_derivation_of_an_old_file_is_still_stored_with_new_words(copied):
    orm = library().fact("d", "Book", more=[expression("x", DerivationStorage="DerivedAndStored")])
    _, root, _ = copied(orm, lambda schema: set_derivation(schema, "d", "y"))
    assert root.xpath("//@DerivationStorage") == ["Stored"]


@pytest.mark.parametrize("text", ["", "under twelve"])
def test_a_rule_on_a_subtype_arrow_gives_way_to_the_edited_one(copied, text):
    orm = Orm().entity("Member").entity("Child").subtype("Child", "Member", expression("young"))
    result, *_ = copied(orm, lambda schema: set_derivation(schema, "Child", text))
    assert (result.left_out, b"young" in result.data) == ((), False)


def test_a_fact_type_that_is_no_longer_objectified_loses_the_name_above_it(copied):
    schema = typed(
        "Doctor(.nr) saw Patient(.nr)", 'Each Visit stands for one fact "Doctor saw Patient"'
    )
    data = new_file(Document(schema)).data
    _, root, again = copied(data, lambda s: set_objectified(s, type_id(s, "Visit"), None))
    assert [kind for _, kind, _ in shapes(root, type_id(again, "Visit"))] == ["ObjectTypeShape"]


@needs_shared
def test_sample_rows_that_a_merge_costs_are_listed(copied):
    def edit(schema):
        wrong, right = (type_id(schema, name) for name in ("Club Name", "Location"))
        return merged(Document(schema), wrong, right)[0].schema

    result, *_ = copied((SHARED / "models/activefacts/Orienteering.orm").read_bytes(), edit)
    assert result.left_out == (
        "3 of the sample population's 3 rows of “Location is name of Club”.",
    )
