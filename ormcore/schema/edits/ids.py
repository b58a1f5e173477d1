"""Ids for new elements."""

from collections.abc import Callable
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
    return unused_id(lambda candidate: is_taken(schema, candidate), kind, *seed)


def unused_id(taken: Callable[[str], bool], kind: str, *seed: str) -> str:
    """What `new_id` gives, for elements that are in no schema yet."""
    texts = (repr((attempt, *seed)) for attempt in count())
    candidates = (f"{kind}-{sha256(text.encode()).hexdigest()[:10]}" for text in texts)
    return next(candidate for candidate in candidates if not taken(candidate))
