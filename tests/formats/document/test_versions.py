"""Whatever was stored opens for ever. The samples are frozen: a new format gets a new one."""

import hashlib
import json
from pathlib import Path

import pytest
from pydantic import BaseModel

from ormcore.document import Placement
from ormcore.errors import InputError
from ormcore.formats.document.json_schema import FILE_NAME, json_schema_text
from ormcore.formats.document.parsing import parse
from ormcore.formats.document.stored import VERSION
from ormcore.formats.document.writer import document_bytes
from ormcore.formats.load import load
from ormcore.language.constraints import verbalize_constraint
from ormcore.resource_files import resource_path
from ormcore.review.situations import applies
from ormcore.tables.grid import fill_grid

DIGESTS = {1: "d8d6955797034fc1", 2: "6a202acbca910976", 3: "e0d9c779b3ee4f24"}
each_version = pytest.mark.parametrize("version", range(1, VERSION + 1))


def sample(version):
    return Path(__file__).resolve().with_name(f"version-{version}.ormgrid")


def text(version):
    return sample(version).read_text(encoding="utf-8")


def json_schema(name):
    return json.loads(resource_path(name).read_text(encoding="utf-8"))


@each_version
def test_a_sample_is_never_edited(version):
    assert hashlib.sha256(text(version).encode()).hexdigest()[:16] == DIGESTS[version]


def test_the_models_still_generate_the_shipped_json_schema():
    """A difference means that the format has changed, and needs a version of its own."""
    assert json.loads(json_schema_text()) == json_schema(FILE_NAME)


def used_fields(value):
    if isinstance(value, tuple):
        return {field for item in value for field in used_fields(item)}
    if not isinstance(value, BaseModel):
        return set()
    model = type(value)
    own = {(model.__name__, model.model_fields[n].alias or n) for n in value.model_fields_set}
    return own | used_fields(tuple(getattr(value, name) for name in value.model_fields_set))


@each_version
def test_a_sample_uses_every_field_of_its_version(version):
    schema = json_schema(f"ormgrid-{version}.schema.json")
    models = schema["$defs"] | {"StoredDocument": schema}
    fields = {(name, field) for name, model in models.items() for field in model["properties"]}
    used = used_fields(parse(text(version), "sample"))
    if version < 3:  # the three fields of an answer come back as its situation
        fields -= {("Answer", "kind"), ("Answer", "subjects"), ("Answer", "detail")}
        situations = {type(a.situation).__name__ for a in parse(text(version), "sample").answers}
        used = {field for field in used if field[0] not in situations} - {("Answer", "situation")}
    if version == 2:  # its definitions come back in the models that replace them
        used = {field for field in used if field[0] not in ("Conditional", "Has", "Junction")}
        fields = {field for field in fields if field[0] not in ("SubtypeDefinition", "Condition")}
    assert used == fields


def with_situations(old):
    """The answers of a sample of version 1 or 2, as they are stored now."""
    typed = {
        "repeat": {"kind": "repeat", "roles": ["joins.0"]},
        "ring": {"kind": "ring", "roles": ["trains.0", "trains.1"], "shape": "loop"},
        "together": {"kind": "profile", "present": ["born.0", "joins.0", "retired.0"]},
    }
    for answer in old["answers"]:
        answer["situation"] = typed[answer.pop("kind")]
        del answer["subjects"]
        answer.pop("detail", None)
    return old


def written_back(version):
    return document_bytes(load(sample(version)), sample(version)).decode()


def test_the_newest_sample_is_written_back_as_it_stands():
    assert written_back(VERSION) == text(VERSION)


def test_version_1_is_written_back_whole_with_its_subtype_rule_as_a_definition():
    old, new = json.loads(text(1)), json.loads(written_back(1))
    [coach] = [entry for entry in old["schema"]["object_types"] if entry["id"] == "Coach"]
    rule, definition = coach.pop("derivation"), new["schema"]["constraints"].pop()
    assert (definition["id"], definition["where"]["subject"]) == (rule["id"], "Coach")
    assert definition["then"] == {"kind": "has", "subject": "trains.0"}
    assert rule["text"] in new["notes"].pop()["message"]
    assert new == with_situations(old) | {"ormgrid": VERSION}


def test_version_2_is_written_back_whole_with_its_definitions_as_conditional_rules():
    old, new = json.loads(text(2)), json.loads(written_back(2))
    for rule in old["schema"]["constraints"]:
        if rule["kind"] == "definition":
            ways = [[{"kind": "has"} | test for test in way] for way in rule.pop("alternatives")]
            where = {"kind": "has", "subject": rule.pop("subtype")}
            then = ways[0][0]
            if rule["id"] == "veteran":
                then = {"kind": "any", "parts": [{"kind": "all", "parts": ways[0]}, ways[1][0]]}
            rule.update(kind="conditional", where=where, then=then, both_ways=True)
    assert new == with_situations(old) | {"ormgrid": VERSION}


@pytest.mark.parametrize("spoilt", [3, [3], [[3]], [[{"subjekt": "trains.0"}]]])
def test_a_spoilt_definition_of_version_2_gets_a_message_with_its_place(spoilt):
    content = json.loads(text(2))
    content["schema"]["constraints"][-1]["alternatives"] = spoilt
    with pytest.raises(InputError, match=r"schema\.constraints\[\d+\]"):
        parse(json.dumps(content), "sample")


def test_version_1_means_what_it_meant():
    document = load(sample(1))
    schema, [spec] = document.schema, document.grids
    assert schema.types["Person_name"].examples == ("Zoë", "李明")
    assert schema.constraint["no-cycle"].properties == ("acyclic", "intransitive")
    assert schema.is_mandatory("costs.0") and not schema.is_mandatory("born.0")
    assert Path(document.source.path) == sample(1).parent / "models" / "Club.orm"
    assert list(document.imported.types) == ["Person", "Person_name"]
    assert [answer.can_happen for answer in document.answers] == [True, False]
    assert (spec.size, spec.placements) == (3, (Placement(table="0", x=-40, y=120),))
    assert len(fill_grid(schema, spec).tables) == 3


def test_version_3_means_what_it_meant():
    document = load(sample(3))
    assert Path(document.data.path) == sample(3).parent / "rows" / "club.db"
    assert [(m.table, m.columns) for m in document.data.matches] == [("folk", ("yob",)), (None, ())]
    assert (document.answers[3].counts.rows, document.answers[3].counts.against) == (412, 3)
    assert document.separate == ("Coach",) and document.pages[0].positions[0].y == -20
    assert all(applies(document.schema, answer.situation) for answer in document.answers[:-1])


@pytest.mark.parametrize("field", ["source", "data"])
def test_a_url_is_kept_as_it_is_but_never_with_a_password(field, tmp_path):
    content, path = json.loads(text(3)), tmp_path / "club.ormgrid"
    content[field]["path"] = url = f"postgresql://ann@/club?host={tmp_path}"
    path.write_text(json.dumps(content))
    assert json.loads(document_bytes(load(path), path))[field]["path"] == url
    for secret in (url.replace("ann@", "ann:hunter2@"), f"{url}&Password=hunter2"):
        content[field]["path"] = secret
        with pytest.raises(InputError, match=rf"{field}\.path.*must not hold a password") as error:
            parse(json.dumps(content), "sample")
        assert "hunter2" not in str(error.value)


def test_version_2_means_what_it_meant():
    document = load(sample(2))
    schema, answer = document.schema, document.answers[-1]
    veteran = verbalize_constraint(schema, schema.constraint["veteran"])
    assert "at most 1960 and " in veteran and ", or " in veteran
    assert (answer.can_happen, answer.author, answer.sheet) == (None, "Office", "Person")
    assert (document.source.format, document.source.dialect) == ("sql", "sqlite")
    assert schema.types["Paid"].data_type.yes_no and document.notes[-1].fault
    assert "Veteran" in fill_grid(schema, document.grids[0]).examples.view.types
