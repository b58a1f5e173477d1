"""One model, saved in the ways that editors and Windows save files."""

import codecs
import hashlib
import unicodedata
from pathlib import Path

import pytest

from ormcore.decoding import decode
from ormcore.errors import InputError
from ormcore.formats.load import load, load_bytes
from support.norma_xml import library

TEXT = library().text()
FORMS = {
    "byte-order mark": codecs.BOM_UTF8 + TEXT.encode(),
    "UTF-16 that still says UTF-8": TEXT.encode("utf-16"),
    "UTF-16 BE": codecs.BOM_UTF16_BE + TEXT.encode("utf-16-be"),
    "UTF-16 without a mark": TEXT.encode("utf-16-le"),
    "declared code page": TEXT.replace("utf-8", "windows-1252").encode("cp1252"),
    "a mark overrules the declaration": TEXT.replace("utf-8", "windows-1252").encode("utf-8-sig"),
    "Windows line ends": TEXT.replace("\n", "\r\n").encode(),
    "old Mac line ends": TEXT.replace("\n", "\r").encode(),
    "blank lines first": f"\n\n{TEXT}".encode(),
    "decomposed accents": unicodedata.normalize("NFD", TEXT).encode(),
    "character references": TEXT.encode("ascii", "xmlcharrefreplace"),
    "comments": TEXT.replace("<Data>{0}", "<Data><!-- x -->{0}")
    .replace("<Fact ", "<!-- y --><Fact ")
    .encode(),
    "document type": TEXT.replace("<ORM2", "<!DOCTYPE ORM2>\n<ORM2").encode(),
}


@pytest.mark.parametrize("form", FORMS)
def test_gives_the_same_schema_as_a_clean_file(form):
    schema = load_bytes(FORMS[form], Path("model.orm")).schema
    assert schema == library().schema()
    assert schema.constraint["cafes"].ranges[0].low == "Zoë"


def test_an_undeclared_code_page_is_not_guessed():
    with pytest.raises(
        InputError, match=r"a\.orm: line 2: byte 0xE9 is not valid UTF-8.*save it as"
    ):
        decode("<a>\nCafé</a>".encode("cp1252"), "a.orm")


@pytest.mark.parametrize("encoding", ["utf-16-le", "utf-16-be", "utf-32"])
def test_wide_text_without_a_known_mark_is_told_so(encoding):
    with pytest.raises(InputError, match=r"line 1: .*UTF-16 without a byte-order mark.*save it as"):
        load_bytes("ontology: []".encode(encoding), Path("a.yaml"))


@pytest.mark.parametrize(
    ("declared", "saved"),
    [("klingon", "utf-8"), ("rot13", "utf-8"), ("utf-16", "utf-8"), ("utf-8", "cp1252")],
)
def test_a_wrong_xml_declaration_is_named_as_the_cause(declared, saved):
    with pytest.raises(InputError, match=r"line \d+: .*not in the encoding that its first line"):
        load_bytes(TEXT.replace("utf-8", declared).encode(saved), Path("a.orm"))


def test_the_format_is_told_by_content_and_the_source_is_recorded(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    path = Path("my modèle (1).txt")
    path.write_bytes(TEXT.encode())
    document = load(path)
    assert (document.source.format, Path(document.source.path)) == ("norma", path.resolve())
    assert document.source.sha256 == hashlib.sha256(TEXT.encode()).hexdigest()
    assert document.imported == document.schema


TEXT_FORMATS = {
    "ossie": "version: 0.2.0\nname: x\nontology:\n- concept: Café\n  type: EntityType\n",
    "sql": "-- datasets: none\nCREATE TABLE café (\n datasets int PRIMARY KEY\n);\n",
    "norma": TEXT,
}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("kind", TEXT_FORMATS)
def test_each_format_is_told_however_it_was_saved(kind, line_end, encoding):
    data = TEXT_FORMATS[kind].replace("\n", line_end).encode(encoding)
    document = load_bytes(data, Path("model.txt"))
    assert document.source.format == kind
    assert "Café" in [object_type.name for object_type in document.schema.object_types]
