"""What an unfinished schema still lacks."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from ormcore.schema.elements import FactType, ObjectType
from ormcore.schema.identification import ref_sch
from ormcore.schema.model import Schema

GapKind = Literal[
    "roles", "player", "reading", "uniqueness", "short_key", "identifier", "data_type"
]  # fmt: skip


@dataclass(frozen=True, slots=True)
class Gap:
    """Something that an object type or a fact type lacks."""

    kind: GapKind
    subject: str  # an object type or a fact type
    constraints: tuple[str, ...] = ()


def gaps(schema: Schema) -> list[Gap]:
    """Each missing player, reading, identifier, data type or key, and each too short key."""
    found = [
        gap for object_type in schema.object_types for gap in _of_object_type(schema, object_type)
    ]
    return found + [gap for fact in schema.fact_types for gap in _of_fact_type(schema, fact)]


def _of_object_type(schema: Schema, subject: ObjectType) -> Iterator[Gap]:
    """A subtype inherits what it does not state, so its supertype is the place to look."""
    if subject.kind == "entity":
        if ref_sch(schema, subject.id) is None and subject.objectifies not in schema.facts:
            yield Gap("identifier", subject.id)
    elif subject.data_type.kind == "unspecified" and not schema.supertypes(subject.id):
        yield Gap("data_type", subject.id)


def _of_fact_type(schema: Schema, fact: FactType) -> Iterator[Gap]:
    if not fact.roles:
        yield Gap("roles", fact.id)
        return
    if not fact.complete:
        yield Gap("player", fact.id)
    if not fact.readings:
        yield Gap("reading", fact.id)
    keys = [key for key in schema.uniqueness_of(fact.id) if not key.deontic]
    if not keys and len(fact.roles) > 1 and not fact.derivation:
        yield Gap("uniqueness", fact.id)
    # A fact type splits without loss where a key leaves out two roles or more.
    short = tuple(key.id for key in keys if len(set(key.roles)) < len(fact.roles) - 1)
    if short and not fact.derivation:
        yield Gap("short_key", fact.id, short)
