"""The JSON Schema of the document format, generated from the models."""

import json
from typing import Any

from pydantic.json_schema import GenerateJsonSchema

from ormcore.formats.document.stored import VERSION, StoredDocument

FILE_NAME = f"ormgrid-{VERSION}.schema.json"


def json_schema_text() -> str:
    generated = _structure(StoredDocument.model_json_schema())
    head = {"$schema": GenerateJsonSchema.schema_dialect, "title": f"ormgrid document {VERSION}"}
    return json.dumps(head | generated, indent=2) + "\n"


def _structure(node: Any) -> Any:
    """A schema without the wording of the source, so that it changes only with the format."""
    if isinstance(node, list):
        return [_structure(item) for item in node]
    if not isinstance(node, dict):
        return node
    kept = {
        key: _structure(value)
        for key, value in node.items()
        if not (key in ("title", "description") and isinstance(value, str))
    }
    if "discriminator" in kept:  # a constraint must state its kind, though its model has a default
        kept["required"] = [kept.pop("discriminator")["propertyName"]]
    return kept
