"""How two schemas differ, in sentences."""

from collections.abc import Container, Iterator

from ormcore.formats.join_builder import canonical_form, simplified
from ormcore.language.constraints import verbalize_constraint
from ormcore.language.readings import fact_phrase
from ormcore.schema.constraints import Constraint, sequences_of
from ormcore.schema.constraints.rings import implied_properties
from ormcore.schema.elements import ObjectType
from ormcore.schema.joins import join_of
from ormcore.schema.model import Schema

_TYPE_FIELDS = {
    "kind": "whether it is a value type",
    "personal": "whether it is a person",
    "identifier": "its identifier",
    "reference_mode": "its reference mode",
    "objectifies": "what it objectifies",
    "data_type": "its data type",
    "domain_size": "its domain size",
    "examples": "its example values",
    "replacements": "its example values",
    "derivation": "its derivation rule",
    "note": "its note",
}
_FACT_FIELDS = {
    "name": "its name",
    "roles": "its roles",
    "readings": "its readings",
    "derivation": "its derivation rule",
    "note": "its note",
}


def differences(old: Schema, new: Schema, implicit: Container[str]) -> tuple[str, ...]:
    """The edits that lead from one schema to the other.

    The `implicit` types are NORMA's own, which come and go with the constraints that use them.
    """
    renamed = [f"The model is renamed {new.name}."] if old.name != new.name else []
    others = (s for part in (_fact_types, _subtypings, _constraints) for s in part(old, new))
    return (*renamed, *_object_types(old, new, implicit), *others)


def _changed_fields(one: object, other: object, words: dict[str, str]) -> str:
    changed = (word for name, word in words.items() if getattr(one, name) != getattr(other, name))
    return ", ".join(dict.fromkeys(changed))


def _object_types(old: Schema, new: Schema, implicit: Container[str]) -> Iterator[str]:
    for key, object_type in (old.types | new.types).items():
        if key in old.types and key in new.types:
            yield from _object_type(old.types[key], object_type)
        elif key not in implicit:
            yield f"{_new_or_removed(key in new.types)} object type: {object_type.name}."


def _object_type(old: ObjectType, new: ObjectType) -> Iterator[str]:
    if old.name != new.name:
        yield f"{old.name} is renamed {new.name}."
    if old.independent != new.independent:
        yield f"{new.name} is {'now' if new.independent else 'no longer'} independent."
    if fields := _changed_fields(old, new, _TYPE_FIELDS):
        yield f"Changed in {new.name}: {fields}."


def _fact_types(old: Schema, new: Schema) -> Iterator[str]:
    for key, fact in (old.facts | new.facts).items():
        if key not in old.facts or key not in new.facts:
            phrase = fact_phrase(new if key in new.facts else old, key)
            yield f"{_new_or_removed(key in new.facts)} fact type: {phrase}."
        elif fields := _changed_fields(old.facts[key], fact, _FACT_FIELDS):
            yield f"Changed in “{fact_phrase(new, key)}”: {fields}."


def _subtypings(old: Schema, new: Schema) -> Iterator[str]:
    for key, subtyping in (old.subtyping | new.subtyping).items():
        schema = new if key in new.subtyping else old
        subtype, supertype = map(schema.name_of, (subtyping.subtype, subtyping.supertype))
        arrow = f"each {subtype} is a kind of {supertype}"
        if key not in old.subtyping or key not in new.subtyping:
            yield f"{_new_or_removed(schema is new)} subtype: {arrow}."
        elif old.subtyping[key] != subtyping:
            yield f"Changed subtype: {arrow}."


def _constraints(old: Schema, new: Schema) -> Iterator[str]:
    for key, constraint in (old.constraint | new.constraint).items():
        if key not in old.constraint or key not in new.constraint:
            schema = new if key in new.constraint else old
            sentence = verbalize_constraint(schema, constraint)
            yield f"{_new_or_removed(schema is new)} constraint: {sentence}"
        elif not _same(old, new, key):
            yield f"Changed constraint: {verbalize_constraint(new, constraint)}"


def _same(old: Schema, new: Schema, key: str) -> bool:
    """Whether a constraint says the same in both. NORMA gives a name to one that has none."""
    first, second = old.constraint[key], new.constraint[key]
    if first == second:
        return True
    return second.name in ("", first.name) and meaning_of(old, first) == meaning_of(new, second)


def meaning_of(schema: Schema, constraint: Constraint) -> dict[str, object]:
    """The fields of a constraint, apart from its name and the way its joins and rings are put."""
    fields = constraint.model_dump(exclude={"name", "path", "sequences"})
    fields["sequences"] = [
        (sequence.roles, canonical_form(simplified(schema, join_of(schema, sequence))))
        for sequence in sequences_of(constraint)
    ]
    if constraint.kind == "ring":
        fields["properties"] = set(implied_properties(constraint.properties))
    return fields


def _new_or_removed(came: bool) -> str:
    return "New" if came else "Removed"
