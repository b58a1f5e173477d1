"""Random edits to the public models, written back and held against NORMA's own XML schema."""

import os
import re
from collections import Counter
from dataclasses import replace
from functools import cache
from random import Random

import pytest
from lxml import etree

from ormcore.formats.load import load, load_bytes
from ormcore.formats.norma.write_back import write_back
from ormcore.formats.norma.writing.markup import serialise_like
from ormcore.formats.ring_types import ring_type
from ormcore.formats.text import decode
from ormcore.formats.xml import parse_xml
from support.norma_edits import randomly_edited
from support.shared import SHARED, needs_shared, shared_models

pytestmark = needs_shared
ROUNDS = int(os.environ.get("ORMGRID_FUZZ_ROUNDS", 1))


@cache
def xsd():
    return etree.XMLSchema(file=str(SHARED / "formats" / "ORM2Core.xsd"))


def complaints(root):
    xsd().validate(etree.fromstring(etree.tostring(next(root.iter("{*}ORMModel")))))
    return Counter(re.sub(r"'_[^']*'", "an id", error.message) for error in xsd().error_log)


def ids(root):
    return set(root.xpath("//@id"))


def dangling(root):
    return set(root.xpath("//@ref")) - ids(root)


def meaning(constraint):
    fields = constraint.model_dump(exclude={"name"})
    return fields | (
        {"properties": ring_type(constraint.properties)} if "properties" in fields else {}
    )


@pytest.mark.parametrize("seed", range(ROUNDS))
@pytest.mark.parametrize("path", shared_models())
def test_the_copy_is_valid_and_reads_back_as_the_edited_schema(path, seed):
    document = load(path)
    edited = randomly_edited(document.schema, Random(f"{path.name}{seed}"), 12)
    result = write_back(replace(document, schema=edited))

    assert result.left_out == ()
    again = load_bytes(result.data, path).schema
    assert again.but(constraints=()) == edited.but(constraints=())
    assert {c.id: meaning(c) for c in again.constraints} == {
        c.id: meaning(c) for c in edited.constraints
    }
    source, copy = etree.fromstring(path.read_bytes()), etree.fromstring(result.data)
    assert complaints(copy) <= complaints(source)
    assert dangling(copy) <= dangling(source)
    assert not (ids(source) - ids(copy)) & set(copy.xpath("//@*"))


@pytest.mark.parametrize("path", shared_models())
def test_xml_that_is_not_edited_is_written_byte_for_byte(path):
    data = path.read_bytes()
    assert serialise_like(parse_xml(decode(data, ""), ""), data, "") == data
