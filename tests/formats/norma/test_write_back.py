import codecs
from dataclasses import replace
from random import Random

import pytest
from lxml import etree

from ormcore.document import Document
from ormcore.errors import EditError, InputError
from ormcore.formats.load import load, load_bytes
from ormcore.formats.norma.write_back import write_back
from ormcore.schema.constraints import Frequency, Ring, Uniqueness, subjects_of
from ormcore.schema.edits.constraints import (
    add_constraint,
    remove_constraint,
    toggle_mandatory,
    toggle_uniqueness,
)
from ormcore.schema.edits.upkeep import with_type
from support.norma_edits import randomly_edited
from support.norma_xml import Orm, library, refs, tag


@pytest.fixture
def written(tmp_path):
    def write(source, edit):
        path = tmp_path / "model.orm"
        data = source.text().encode() if isinstance(source, Orm) else source
        path.write_bytes(data)
        document = load(path)
        result = write_back(replace(document, schema=edit(document.schema)))
        assert path.read_bytes() == data
        return result, load_bytes(result.data, path).schema

    return write


def without(key):
    return lambda schema: remove_constraint(schema, key)


def test_without_edits_the_copy_is_the_source(written):
    result, _ = written(library(), lambda schema: schema)
    assert (result.data, result.carried, result.left_out) == (library().text().encode(), (), ())


@pytest.mark.parametrize("version", ["2006-01", "2006-04"])
@pytest.mark.parametrize("seed", range(15))
def test_random_edits_read_back(written, version, seed):
    orm = library()
    orm.version = version
    edited = randomly_edited(orm.schema(), Random(seed), 6)
    result, again = written(orm, lambda _: edited)
    assert (result.left_out, again.object_types) == ((), edited.object_types)
    assert {c.id: (c.kind, c.deontic, subjects_of(c)) for c in again.constraints} == {
        c.id: (c.kind, c.deontic, subjects_of(c)) for c in edited.constraints
    }


def test_what_norma_cannot_take_is_listed_and_the_rest_is_carried(written):
    def edit(schema):
        schema = with_type(schema, schema.types["Shelf"].but(name="Rack", independent=True))
        schema = add_constraint(schema, Frequency(id="f", roles=("stands.1",), high=9))
        ring = Ring(
            id="r",
            roles=("follows.0", "follows.1"),
            properties=("antisymmetric", "intransitive", "transitive"),
        )
        return schema.but(constraints=(*schema.constraints, ring))

    result, again = written(library(), edit)
    assert result.carried == ("Shelf is now independent.",)
    assert result.left_out[0] == "Shelf is renamed Rack."
    assert [each.partition(":")[0] for each in result.left_out[1:]] == ["New constraint"] * 2
    assert again.constraints == library().schema().constraints


def test_a_deleted_fact_type_stays_in_the_copy_with_its_constraints(written):
    def edit(schema):
        gone = schema.constraints_on("lasts.0", "lasts.1")
        return schema.but(
            fact_types=tuple(each for each in schema.fact_types if each.id != "lasts"),
            constraints=tuple(each for each in schema.constraints if each not in gone),
        )

    result, again = written(library(), edit)
    assert again == library().schema()
    assert result.left_out[0] == "Removed fact type: Loan lasts Days."


def test_a_removed_constraint_takes_its_shape_error_and_bridge_link_along(written):
    orm = library()
    shapes = [
        refs("Shape", "Subject", [subject], id=f"{subject}.shape") for subject in ("series", "Book")
    ]
    orm.beside += [
        tag("Diagram", *shapes, xmlns="urn:example:diagram"),
        tag("Bridge", tag("Link", id="link", Constraint="series"), xmlns="urn:example:Bridge"),
    ]
    orm.sections.append(
        tag("ModelErrors", refs("SomeError", "RingConstraint", ["series"], id="error"))
    )
    result, _ = written(orm, without("series"))

    def ids(data):
        return set(etree.fromstring(data).xpath("//@id"))

    assert ids(orm.text().encode()) - ids(result.data) == {
        "series",
        "series.shape",
        "link",
        "error",
    }
    assert b"ModelErrors" not in result.data


def test_an_external_key_names_an_old_unary_by_its_boolean(written):
    key = Uniqueness(id="key", roles=("stands.1", "is_rare.0"))
    result, _ = written(library(), lambda schema: add_constraint(schema, key))
    assert etree.fromstring(result.data).xpath("//*[@id='key']//@ref") == ["stands.1", "is_rare.1"]


def test_an_implied_objectification_takes_the_key_that_replaces_its_own(written):
    orm = Orm().entity("A").fact("f", "A", "A", unique="01").objectify("F", "f", "f.u01", 2, True)
    result, again = written(orm, lambda schema: toggle_uniqueness(schema, ["f.0"]))
    identifier = etree.fromstring(result.data).find(".//{*}PreferredIdentifier")
    assert [identifier.get("ref")] == [each.id for each in again.uniqueness_of("f")] != ["f.u01"]


def test_a_unary_pattern_follows_its_mandatory_constraint(written):
    more = [
        tag("NegatedByUnaryFactType", ref="no"),
        tag("UnaryNegationMandatoryConstraint", ref="m"),
    ]
    orm = Orm().entity("A").fact("no", "A", text="").constraint("Mandatory", "m", "yes.0 no.0")
    orm.fact("yes", "A", text="{0} is", more=more, UnaryPattern="RequiredWithNegationDefaultTrue")
    result, _ = written(orm, without("m"))
    assert b'UnaryPattern="OptionalWithNegationDefaultTrue"' in result.data
    assert result.left_out == ()


@pytest.mark.parametrize(
    ("encoding", "mark"), [("utf-8", codecs.BOM_UTF8), ("utf-16", b""), ("cp1252", b"")]
)
def test_the_copy_keeps_the_encoding_and_the_line_ends(written, encoding, mark):
    text = library().text().replace("utf-8", encoding).replace("\n", "\r\n")
    source = mark + text.encode(encoding)
    result, again = written(source, lambda schema: toggle_mandatory(schema, "stands.0"))
    copy = result.data.decode(encoding)
    assert again.is_mandatory("stands.0")
    assert result.data[:60] == source[:60]
    assert "Café" in copy
    assert copy.count("\n") == copy.count("\r\n")


def test_a_source_that_has_changed_or_gone_is_refused(tmp_path):
    path = tmp_path / "model.orm"
    path.write_bytes(library().text().encode())
    document = load(path)
    path.write_bytes(library().entity("Fine").text().encode())
    with pytest.raises(InputError, match="changed since it was imported"):
        write_back(document)
    path.unlink()
    with pytest.raises(InputError, match="no such file"):
        write_back(document)
    with pytest.raises(EditError, match="imported from a NORMA file"):
        write_back(Document())
