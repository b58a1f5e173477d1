"""Recognises a document's own additions in a NORMA source that was replaced by an edited copy.

The copy has GUIDs for them. The document keeps its ids, as its grids and answers are tied to them.
"""

from dataclasses import replace

from ormcore.document import Document
from ormcore.formats.norma.writing.adaptation import adapted, counterparts
from ormcore.formats.norma.writing.differences import differences
from ormcore.frozen import with_texts
from ormcore.schema.comparison import Comparison
from ormcore.schema.edits.consequences import with_type
from ormcore.schema.elements import ObjectType
from ormcore.schema.model import Schema
from ormcore.values.domains.ranges import canonical_ranges

_NOT_IN_NORMA = ("examples", "replacements", "domain_size")


def with_own_ids(fresh: Document, imported: Schema, edited: Schema) -> Document:
    """A newly read NORMA file, with the ids that a document has for what it added."""
    known = {*imported.types, *imported.facts, *imported.player, *imported.constraint}
    pairs = counterparts(edited, fresh.schema) | counterparts(imported, fresh.schema)
    ids = {theirs: ours for ours, theirs in pairs.items() if theirs not in known}
    if not ids:
        return fresh
    return replace(fresh, schema=with_texts(fresh.schema, ids), pages=with_texts(fresh.pages, ids))


def carried(imported: Schema, edited: Schema, newer: Schema, keys: set[str]) -> set[str]:
    """Those of some edited elements that a NORMA file has just as a copy would have them."""
    ours = adapted(imported, edited)
    ours = with_texts(ours, counterparts(ours, newer))  # the keys that only the copy had
    lacking = {rule.id for rule in Comparison(ours, newer, canonical_ranges).removed_rules}
    rules = (keys & ours.constraint.keys() & newer.constraint.keys()) - lacking
    return rules | {key for key in keys if _is_stored(key, ours, newer)}


def _is_stored(key: str, ours: Schema, newer: Schema) -> bool:
    if key in ours.types and key in newer.types:
        ours = with_type(newer, _with_own_fields(ours.types[key], newer.types[key]))
    elif key in ours.facts and key in newer.facts:
        ours = newer.but(fact_types=tuple((newer.facts | {key: ours.facts[key]}).values()))
    else:
        return False
    return not differences(ours, newer, (), rewordings=False)


def with_examples(schema: Schema, imported: Schema, edited: Schema) -> Schema:
    """A reloaded schema in which the document's own types have back what NORMA does not store."""
    for ours in edited.object_types:
        theirs = schema.types.get(ours.id)
        if theirs and ours.id not in imported.types and ours.kind == theirs.kind:
            schema = with_type(schema, _with_own_fields(theirs, ours))
    return schema


def _with_own_fields(subject: ObjectType, source: ObjectType) -> ObjectType:
    return subject.but(**{field: getattr(source, field) for field in _NOT_IN_NORMA})
