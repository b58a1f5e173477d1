"""Setting what identifies an entity type: a reference mode, or some of its roles."""

import re
from collections.abc import Sequence

from ormcore.errors import EditError
from ormcore.schema.edits.consequences import (
    identifies,
    restructured,
    with_type,
    without_own_identifier,
)
from ormcore.schema.edits.constraints import key_on, toggle_uniqueness, with_identifying_roles
from ormcore.schema.edits.deletion import delete_fact_type, delete_type
from ormcore.schema.edits.fact_types import add_fact_type, add_reading
from ormcore.schema.edits.names import tidy, type_named, valid_name
from ormcore.schema.edits.object_types import add_type, own_reference, rename_type
from ormcore.schema.elements import DataKind, DataType, ObjectType, Reading
from ormcore.schema.identification import (
    reference_part,
    unit_value_name,
    value_type_of,
)
from ormcore.schema.model import Schema

_USUAL_KINDS: dict[str, DataKind] = {
    **dict.fromkeys(("nr", "no", "number", "id", "#"), "integer"),
    **dict.fromkeys(("name", "code", "title"), "text"),
    **dict.fromkeys(("kg", "mm", "cm", "km", "mile", "celsius", "fahrenheit"), "decimal"),
    **dict.fromkeys(("usd", "aud", "eur"), "money"),
    "date": "date",
    "uuid": "uuid",
}


def set_reference_mode(schema: Schema, type_id: str, mode: str) -> Schema:
    """Identifies a type by one value: ".nr" by "Order nr", "ISBN" by ISBN, "kg:" by kgValue.

    An empty mode removes the reference mode.
    """
    subject, part = _entity(schema, type_id), reference_part(schema, type_id)
    mode = tidy(mode)
    if not mode:
        return _without_reference(schema, type_id)
    word, name = mode_names(subject.name, mode)
    value_type = type_named(schema, name)
    if value_type and value_type.kind != "value":
        raise EditError(f"{value_type.name} is an entity type, so it cannot be a reference mode.")
    if part and own_reference(schema, type_id) and not value_type:
        schema = _renamed_values(schema, part.type, subject.reference_mode, word, name)
    elif not (part and value_type and part.type == value_type.id):
        schema = _with_reference(_without_reference(schema, type_id), type_id, word, name)
    return with_type(schema, schema.types[type_id].but(reference_mode=word))


def mode_names(type_name: str, mode: str) -> tuple[str, str]:
    """The word of a reference mode, and the name of its value type.

    What a unit measures may follow it, as NORMA's diagrams have it, and is not kept.

    >>> mode_names("Weight", "kg: Mass")
    ('kg', 'kgValue')
    """
    mode = re.sub(r"^([^.:][^:]*): \w[\w ]*$", r"\1:", mode)
    word = valid_name(mode.removeprefix(".").removesuffix(":"))
    if mode.startswith("."):
        return word, f"{type_name} {word}"
    return word, unit_value_name(word) if mode.endswith(":") else word


def _entity(schema: Schema, type_id: str) -> ObjectType:
    subject = schema.types[type_id]
    if subject.kind == "value":
        raise EditError(f"{subject.name} is a value type, so its values identify themselves.")
    return subject


def usual_type(word: str) -> DataType:
    """The data type that a reference mode starts with."""
    return DataType(kind=_USUAL_KINDS.get(word.casefold(), "unspecified"))


def _renamed_values(schema: Schema, value_type: str, old: str, new: str, name: str) -> Schema:
    """The data type follows the mode only while the modeller has put nothing into it."""
    subject = schema.types[value_type]
    named = [type_id for type_id in schema.types if value_type_of(schema, type_id) == value_type]
    placed = schema.constraints_on(
        *named, *(r.id for type_id in named for r in schema.roles_of(type_id))
    )
    sampled = any(value_type in instance.types for instance in schema.sample.instances)
    in_use = sampled or any(
        constraint.kind in ("value", "value_comparison") for constraint in placed
    )
    if subject.data_type == usual_type(old) and not (subject.examples or in_use):
        schema = with_type(schema, subject.but(data_type=usual_type(new), replacements=()))
    return rename_type(schema, value_type, name)


def _without_reference(schema: Schema, type_id: str) -> Schema:
    part = reference_part(schema, type_id)
    if part is None or part.fact is None:
        return schema
    own = own_reference(schema, type_id)
    return delete_type(schema, part.type) if own else delete_fact_type(schema, part.fact)


def _with_reference(schema: Schema, type_id: str, word: str, name: str) -> Schema:
    value_type = type_named(schema, name)
    if value_type is None:
        schema = add_type(schema, name, "value")
        value_type = schema.object_types[-1].but(data_type=usual_type(word))
        schema = with_type(schema, value_type)
    schema = add_fact_type(schema, [type_id, value_type.id], "{0} has {1}")
    fact = schema.fact_types[-1]
    inverse = Reading(roles=fact.role_ids[::-1], text="{0} is of {1}")
    return set_identifier(add_reading(schema, fact.id, inverse), type_id, fact.role_ids[1:])


def identifier_choices(schema: Schema, type_id: str) -> list[str]:
    """The roles that could be part of a type's identifier."""
    nested = schema.facts.get(schema.types[type_id].objectifies or "")
    choices = list(nested.role_ids) if nested else []
    for role in schema.roles_of(type_id):
        fact = schema.fact_of[role.id]
        if len(fact.roles) == 1:
            choices.append(role.id)
        elif len(fact.roles) == 2:
            choices += [role.id for role in fact.roles if role.player != type_id]
    return choices


def set_identifier(schema: Schema, type_id: str, roles: Sequence[str]) -> Schema:
    """Identifies a type by some of its `identifier_choices`, adding the constraints that takes.

    With no roles, a subtype takes its supertype's identifier. The old constraints stay.
    """
    subject = _entity(schema, type_id)
    if not set(roles) <= set(identifier_choices(schema, type_id)):
        raise EditError(f"Only the roles opposite {subject.name} can identify it.")
    after = _inheriting(schema, type_id, inherits=not roles)
    if not roles:
        return restructured(schema, with_type(after, without_own_identifier(after, subject)))
    if all(len(schema.fact_of[role].roles) == 1 for role in roles) and not subject.objectifies:
        raise EditError(f"Unary fact types alone cannot identify {subject.name}.")
    after = with_identifying_roles(after, subject, roles)
    if key_on(after, roles) is None:
        after = toggle_uniqueness(after, roles)
    changed = after.types[type_id].but(identifier=key_on(after, roles))
    if changed.identifier != subject.identifier:
        changed = changed.but(reference_mode="")
    after = with_type(after, changed.but(independent=subject.independent))
    if not identifies(after, changed):
        raise EditError(f"Those roles cannot identify {subject.name}.")
    return restructured(schema, after)


def _inheriting(schema: Schema, type_id: str, inherits: bool) -> Schema:
    own = sorted(schema.arrows_from(type_id), key=lambda arrow: not arrow.identifies)
    arrows = (
        a.but(identifies=inherits and a is own[0]) if a in own else a for a in schema.subtypings
    )
    return schema.but(subtypings=tuple(arrows))
