"""Brings a document of an older format version up to date: first its JSON, then its models."""

from typing import Any

from ormcore.formats.document.stored import VERSION, VERSION_KEY, StoredDocument
from ormcore.formats.subtype_rules import with_definitions
from ormcore.review.upgrade import upgraded_answer


def upgraded_json(content: dict[str, Any]) -> dict[str, Any]:
    """The JSON of a document in the shape of the current version, under its old number.

    Whatever has the wrong shape stays as it is, for validation to report.
    """
    if content[VERSION_KEY] > 2:
        return content
    changed = dict(content)
    for key in ("schema", "imported"):
        match content.get(key):
            case {"constraints": tuple(constraints)}:
                changed[key] = content[key] | {"constraints": tuple(map(_conditional, constraints))}
    if isinstance(answers := content.get("answers"), tuple):
        changed["answers"] = tuple(map(upgraded_answer, answers))
    return changed


def _conditional(constraint: Any) -> Any:
    """Version 2 had a kind for a subtype's definition, with alternatives of tests."""
    match constraint:
        case {"kind": "definition", "subtype": subtype, "alternatives": tuple(ways), **rest}:
            then = _joined("any", [_alternative(way) for way in ways])
            where = {"kind": "has", "subject": subtype}
            return rest | {"kind": "conditional", "where": where, "then": then, "both_ways": True}
    return constraint


def _alternative(tests: Any) -> Any:
    if not isinstance(tests, tuple):
        return tests
    return _joined("all", [{"kind": "has"} | t if isinstance(t, dict) else t for t in tests])


def _joined(kind: str, parts: list[Any]) -> Any:
    return parts[0] if len(parts) == 1 else {"kind": kind, "parts": tuple(parts)}


def upgraded(stored: StoredDocument) -> StoredDocument:
    """A sound document as the current version holds it.

    Version 1 held every subtype rule as text. Version 2 held more of a SQL script than structure.
    """
    if stored.ormgrid < 3 and stored.source and stored.source.dialect:
        from ormcore.formats.sql.scrubbing import scrubbed  # it loads sqlglot

        stored = scrubbed(stored)
    if stored.ormgrid > 1:
        return stored.model_copy(update={"ormgrid": VERSION})
    schema, notes = with_definitions(stored.schema_)
    imported = stored.imported and with_definitions(stored.imported)[0]
    changes = {"schema_": schema, "imported": imported, "notes": stored.notes + notes}
    return stored.model_copy(update=changes | {"ormgrid": VERSION})
