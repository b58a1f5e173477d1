"""Whatever was stored opens for ever. The sample is frozen: a new format gets a new one."""

import hashlib
import json
from pathlib import Path

from pydantic import BaseModel

from ormcore.document import Placement
from ormcore.formats.document.json_schema import FILE_NAME, json_schema_text
from ormcore.formats.document.parsing import parse
from ormcore.formats.document.writer import document_bytes
from ormcore.formats.load import load
from ormcore.resource_files import resource_path
from ormcore.tables.grid import fill_grid

SAMPLE = Path(__file__).resolve().with_name("version-1.ormgrid")
TEXT = SAMPLE.read_text(encoding="utf-8")


def test_the_sample_is_never_edited():
    assert hashlib.sha256(TEXT.encode()).hexdigest()[:16] == "d8d6955797034fc1"


def test_the_models_still_generate_the_shipped_json_schema():
    """A difference means that the format has changed, and needs a version of its own."""
    shipped = resource_path(FILE_NAME).read_text(encoding="utf-8")
    assert json.loads(json_schema_text()) == json.loads(shipped)


def used_fields(value):
    if isinstance(value, tuple):
        return {field for each in value for field in used_fields(each)}
    if not isinstance(value, BaseModel):
        return set()
    model = type(value)
    own = {(model.__name__, model.model_fields[n].alias or n) for n in value.model_fields_set}
    return own | used_fields(tuple(getattr(value, name) for name in value.model_fields_set))


def test_the_sample_uses_every_field():
    schema = json.loads(resource_path(FILE_NAME).read_text(encoding="utf-8"))
    models = schema["$defs"] | {"StoredDocument": schema}
    fields = {(name, field) for name, model in models.items() for field in model["properties"]}
    assert used_fields(parse(TEXT, "sample")) == fields


def test_the_sample_means_what_it_meant():
    document = load(SAMPLE)
    schema, [spec] = document.schema, document.grids
    assert schema.types["Person_name"].examples == ("Zoë", "李明")
    assert schema.constraint["no-cycle"].properties == ("acyclic", "intransitive")
    assert schema.is_mandatory("costs.0") and not schema.is_mandatory("born.0")
    assert Path(document.source.path) == SAMPLE.parent / "models" / "Club.orm"
    assert list(document.imported.types) == ["Person", "Person_name"]
    assert [each.can_happen for each in document.answers] == [True, False]
    assert (spec.size, spec.placements) == (3, (Placement(table="0", x=-40, y=120),))
    assert len(fill_grid(schema, spec).tables) == 3


def test_the_sample_is_written_back_as_it_stands():
    assert document_bytes(load(SAMPLE), SAMPLE).decode() == TEXT
