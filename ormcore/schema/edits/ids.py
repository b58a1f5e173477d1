"""Ids for new elements."""

from hashlib import sha256
from itertools import count

from ormcore.schema.model import Schema


def is_taken(schema: Schema, element_id: str) -> bool:
    """Whether any element of the schema has this id."""
    kinds = (schema.types, schema.facts, schema.roles, schema.subtyping, schema.constraint)
    return any(element_id in elements for elements in kinds)


def new_id(schema: Schema, kind: str, *seed: str) -> str:
    """An unused id that is also an XML name.

    It comes from what the element is, not from a counter, so a saved answer about a deleted role
    never comes to point at an unrelated new one.
    """
    texts = (repr((attempt, *seed)) for attempt in count())
    candidates = (f"{kind}-{sha256(text.encode()).hexdigest()[:10]}" for text in texts)
    return next(candidate for candidate in candidates if not is_taken(schema, candidate))
