"""Any model as a new NORMA file."""

import re
import subprocess
import sys
from dataclasses import replace
from itertools import combinations
from pathlib import Path

import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from lxml import etree

from ormcore.diagram.geometry import Rect
from ormcore.document import Document
from ormcore.formats.load import load, load_bytes
from ormcore.formats.norma.write_back import new_file, to_norma, write_back
from ormcore.formats.norma.writing.adaptation import guid
from ormcore.formats.norma.writing.constraints import RoleConstraint, is_deleted_on_load
from ormcore.formats.sentences.reader import read_sentences
from ormcore.formats.sentences.writer import write_sentences
from ormcore.language.constraints import verbalize_constraint
from ormcore.language.outline import outline
from ormcore.schema.constraints.wellformedness import why_senseless
from ormcore.schema.edits.consequences import with_type
from ormcore.schema.elements import DataType
from ormcore.schema.identification import is_reference_fact
from ormgrid.cli.main import main
from support.documents import pets_file
from support.norma_rules import complaints, loader_faults, shapes
from support.shared import SHARED, needs_shared, shared_models
from support.strategies import conditional_schemas, joined_schemas, schemas
from support.typed import fact, said, type_id, typed

CLINIC = """
Each Patient(.nr) is registered with exactly one Doctor(.name)
Patient has at most one Weight(kg:)
Patient smokes
Patient saw Doctor on Date
Each Visit stands for one fact "Patient saw Doctor on Date"
Each Visit cost at most one Fee
Each Bed is identified by its Ward and its Number
Ward(.floor)
Each Inpatient lies in exactly one Bed
Inpatient is a kind of Patient
Doctor supervises Doctor
No Doctor supervises itself
Note on Ward: A & E <too>
Each Patient is of exactly one Sex(.code) {'M', 'F'}
"""


def written(schema):
    result = new_file(Document(schema))
    return result, etree.fromstring(result.data), load_bytes(result.data, Path("a.orm")).schema


def sentences(schema):
    return {line for part in outline(schema) for line in part.sentences}


def assert_is_sound(root, schema):
    """NORMA would load it as it stands, and show every fact type."""
    assert loader_faults(root) == set()
    assert all(re.fullmatch("_[0-9A-F-]{36}", key) for key in root.xpath("//@id"))
    shown = set(root.xpath("//*[local-name()='Subject']/@ref"))
    facts = (f.id for f in schema.fact_types if f.complete and not is_reference_fact(schema, f.id))
    assert set(facts) <= shown
    assert not SHARED.is_dir() or complaints(root) == {}


def test_a_typed_model_comes_back_whole():
    schema = read_sentences(CLINIC, "clinic.txt")
    result, root, again = written(schema)
    assert result.left_out == ()
    assert_is_sound(root, again)
    assert sentences(schema) <= sentences(again)
    assert again.types[type_id(again, "Ward")].note == "A & E <too>"
    assert [mode.get("Name") for mode in root.iter("{*}CustomReferenceMode")] == ["floor"]
    assert (
        root.find(".//{*}ReferenceModeKind[@ReferenceModeType='Popular']").get("FormatString")
        == "{0} {1}"
    )
    assert root.find(".//{*}ObjectifiedType/{*}PreferredIdentifier") is not None


def test_no_two_shapes_overlap_and_roles_face_their_players():
    _, root, again = written(read_sentences(CLINIC, "clinic.txt"))
    rects = [
        Rect(left, top, left + width, top + height)
        for shape in root.iterfind(".//{*}Shapes/*")
        for left, top, width, height in [map(float, shape.get("AbsoluteBounds").split(","))]
    ]
    assert len(rects) > 12 and not any(a.overlaps(b) for a, b in combinations(rects, 2))
    for line in ("Patient is registered with Doctor", "Inpatient lies in Bed"):
        roles = fact(again, line).roles
        first, second = (shapes(root, role.player)[0][2][0] for role in roles)
        turned = root.find(f".//{{*}}RoleDisplayOrder/*[@ref='{roles[0].id}']") is not None
        assert turned == (first > second)


def test_an_entity_that_need_play_no_role_is_independent_since_norma_would_forbid_that():
    lines = ("Each Order(.nr) is placed by exactly one Customer(.name)",)
    *_, again = written(typed(*lines))
    assert [each.name for each in again.object_types if each.independent] == ["Customer"]
    *_, again = written(
        typed(*lines, "Each instance plays some role, unless its type is independent")
    )
    assert not any(each.independent for each in again.object_types)
    assert "since Customer is not independent" in " ".join(said(again))


@pytest.mark.parametrize(
    ("data_type", "tag", "is_exact"),
    [
        (DataType(kind="integer"), "SignedIntegerNumeric", True),
        (DataType(kind="integer", bits=32), "SignedIntegerNumeric", True),
        (DataType(kind="integer", bits=8, unsigned=True), "UnsignedTinyIntegerNumeric", True),
        (DataType(kind="counter"), "AutoCounterNumeric", True),
        (DataType(kind="counter", bits=64), "SignedLargeIntegerNumeric", True),
        (DataType(kind="integer", bits=24), "SignedIntegerNumeric", False),
        (DataType(kind="text", length=2, fixed_length=True), "FixedLengthText", True),
        (DataType(kind="decimal", length=8, scale=2), "DecimalNumeric", True),
        (DataType(kind="boolean", yes_no=True), "YesOrNoLogical", True),
        (DataType(kind="binary"), "VariableLengthRawData", True),
        *((DataType(kind=k), "", True) for k in ("date", "time", "datetime", "uuid", "float")),
    ],
)
def test_a_data_type_is_carried_or_its_change_is_listed(data_type, tag, is_exact):
    schema = typed("Size()")
    result, root, again = written(
        with_type(schema, schema.object_types[0].but(data_type=data_type))
    )
    assert etree.QName(root.find(".//{*}DataTypes/*")).localname.startswith(tag)
    assert (again.object_types[0].data_type == data_type, not result.left_out) == (is_exact,) * 2


def test_what_norma_has_no_place_for_is_listed():
    schema = typed("Person(.name) smokes", "Each Person smokes", "Examples of Person name: Al, Bo")
    assert sorted(written(schema)[0].left_out) == [
        "Each Person smokes.",
        "Person name: its example values.",
    ]


def test_sql_names_that_repeat_or_that_xml_cannot_hold(tmp_path):
    (path := tmp_path / "shop.sql").write_text(
        "CREATE TABLE a (id int PRIMARY KEY, x int, UNIQUE KEY k (x));"
        "CREATE TABLE b (id int PRIMARY KEY, y int COMMENT 'a\x0bb', UNIQUE KEY k (y))"
        " ENGINE=InnoDB;"
    )
    result, root, again = written(load(path).schema)
    assert_is_sound(root, again)
    assert (len(again.fact_types), result.left_out) == (4, ("“B has Y”: its note.",))


def test_the_command_gives_the_same_bytes_in_any_process_and_replaces_no_work(tmp_path, capsys):
    (source := tmp_path / "clinic.txt").write_text(CLINIC)
    output = tmp_path / "clinic.orm"
    arguments = ["convert", str(source), "-o", str(output)]
    subprocess.run([sys.executable, "-m", "ormgrid", *arguments], check=True)
    assert output.read_bytes() == to_norma(load(source)).data
    output.write_bytes(edited := output.read_bytes().replace(b"Ward", b"Wing"))
    assert (main(arguments), output.read_bytes()) == (2, edited)
    assert main(["convert", str(output), "-o", str(output), "--force"]) == 2
    assert "this is the model itself" in capsys.readouterr().err


def test_a_model_whose_source_has_gone_is_saved_anew_and_says_so(tmp_path):
    document = load(source := pets_file(tmp_path))
    assert to_norma(document).data == source.read_bytes()
    source.unlink()
    result = to_norma(document)
    assert "no such file" in result.left_out[0] and not result.is_copy
    assert sentences(document.schema) <= sentences(load_bytes(result.data, source).schema)


def test_a_type_that_is_typed_again_after_a_rename_gets_an_id_of_its_own(tmp_path):
    (path := tmp_path / "a.orm").write_bytes(
        written(typed("Person"))[0].data.replace(b'"Person"', b'"Human"')
    )
    document = load(path)
    result = write_back(replace(document, schema=typed("Person", schema=document.schema)))
    assert (result.carried, result.left_out) == (("New object type: Person.",), ())


def has_a_place(schema, rule):
    """Not what NORMA deletes on opening, nor values of a type that has no role to put them on."""
    if isinstance(rule, RoleConstraint):
        return not is_deleted_on_load(schema, rule)
    subject = schema.types.get(rule.subject) if rule.kind == "value" else None
    return not (subject and subject.kind == "entity" and schema.arrows_from(subject.id))


def sensible(schema):
    """Without senseless rules, or a second count or list of values for one subject."""
    rules = (rule for rule in schema.constraints if not why_senseless(schema, rule))
    return schema.with_constraints(
        {(c.kind, getattr(c, "subject", c.id)): c for c in rules}.values()
    )


@settings(phases=[Phase.generate])
@given(st.one_of(schemas(), joined_schemas(), conditional_schemas()).map(sensible))
def test_any_schema_comes_back_but_for_what_is_listed(schema):
    result, root, again = written(schema)
    assert_is_sound(root, again)
    listed = " ".join(result.left_out)
    assert len(result.left_out) == sum(not has_a_place(schema, c) for c in schema.constraints)
    assert {guid(key) for key in (*schema.types, *schema.player)} <= {*again.types, *again.player}
    back = " ".join(said(again))
    for rule in schema.constraints:
        if rule.kind not in ("ring", "value"):  # those may be split, or move to a role
            assert verbalize_constraint(schema, rule) in (
                back if has_a_place(schema, rule) else listed
            )


@needs_shared
@pytest.mark.parametrize(
    "path", [*shared_models(), *shared_models("*/*.fbm"), *shared_models("*/*.yaml")]
)
def test_a_public_model_comes_back_through_text_and_a_new_file(path):
    schema = load(path).schema
    result, root, again = written(read_sentences(write_sentences(schema).text, "model.txt"))
    assert_is_sound(root, again)
    before = sentences(schema)
    assert len(before & sentences(again)) >= 0.95 * len(before), before - sentences(again)
    assert len(result.left_out) == 5 * (path.name == "Metamodel.orm")  # its mandatory unaries


@needs_shared
def test_the_pages_of_a_norma_file_are_those_of_a_new_one():
    document = load(SHARED / "models" / "activefacts" / "Orienteering.orm")
    names = etree.fromstring(new_file(document).data).xpath("*[local-name()='ORMDiagram']/@Name")
    assert names[: len(document.pages)] == [page.name for page in document.pages] != []


@needs_shared
def test_the_independent_reader_finds_the_same_model_and_no_fault_in_its_examples(tmp_path):
    (source := tmp_path / "clinic.txt").write_text(CLINIC)
    assert main(["convert", str(source), "-o", str(tmp_path / "clinic.orm")]) == 0
    command = ["--strict", "--command", f"{sys.executable} -m ormgrid", tmp_path / "clinic.orm"]
    audit = subprocess.run(
        [sys.executable, SHARED / "tools" / "audit.py", *command], capture_output=True, text=True
    )
    assert audit.returncode == 0, audit.stdout + audit.stderr
    assert re.search("[1-9]", audit.stdout)


def test_a_fact_type_without_a_key_gets_the_spanning_one_that_norma_asks_for():
    lines = "Doctor(.nr) saw Ward(.code)", "Each Doctor heads at most one Ward", "Doctor smokes"
    _, root, again = written(typed(*lines))
    assert_is_sound(root, again)
    assert [rule for rule in said(again) if "twice" in rule] == [
        "No fact “Doctor saw Ward” is recorded twice."
    ]


@pytest.mark.parametrize(
    ("mode", "unit", "kind"), [("kg: Mass", "kg", "decimal"), ("USD:", "USD", "money")]
)
def test_a_unit_is_written_as_norma_has_it(mode, unit, kind):
    *_, again = written(typed(f"Parcel(.nr) has Size({mode})"))
    assert again.types[type_id(again, "Size")].reference_mode == unit
    assert again.types[type_id(again, f"{unit}Value")].data_type == DataType(kind=kind)


def test_a_definition_that_comes_back_word_for_word_needs_no_import_note():
    rule = "Each Senior is by definition a Person who has Age at least 65."
    result, _, again = written(typed("Each Person(.nr) has at most one Age", rule))
    assert rule in said(again)
    assert load_bytes(result.data, Path("a.orm")).notes == ()
