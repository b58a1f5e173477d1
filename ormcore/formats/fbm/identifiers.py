"""Preferred identifiers and reference modes."""

from ormcore.formats.fbm.source import FbmFile
from ormcore.formats.xml import flag
from ormcore.schema.constraints import Uniqueness
from ormcore.schema.elements import ObjectType
from ormcore.schema.model import Schema

# The second name is that of version 0.81.
_IDENTIFIER = ("ReferenceSchemeRoleConstraintId", "ReferenceModeRoleConstraintId")


def with_identifiers(source: FbmFile, schema: Schema) -> Schema:
    """The schema with the identifiers that entity types name or constraints claim."""
    marked: dict[str | None, Uniqueness] = {}
    for key, element in source.constraints.items():
        constraint = schema.constraint.get(source.constraint_id(key))
        if isinstance(constraint, Uniqueness) and flag(element, "IsPreferredUniqueness"):
            marked.setdefault(_identified_by(schema, constraint), constraint)
    types = []
    for subject in schema.object_types:
        identifier = _stated(source, schema, subject) or marked.get(subject.id)
        if identifier is None and subject.objectifies and not schema.arrows_from(subject.id):
            identifier = next(iter(schema.uniqueness_of(subject.objectifies)), None)
        if identifier and subject.kind == "entity":
            mode = _reference_mode(source, schema, subject, identifier)
            subject = subject.but(identifier=identifier.id, reference_mode=mode)
        types.append(subject)
    return schema.but(object_types=tuple(types))


def _stated(source: FbmFile, schema: Schema, subject: ObjectType) -> Uniqueness | None:
    element = source.objects.get(subject.id)
    if element is None or not (key := next(filter(None, map(element.get, _IDENTIFIER)), "")):
        return None
    if key not in source.constraints:
        source.dangling(element, "constraint", key, "that is not its preferred identifier")
        return None
    constraint = schema.constraint.get(source.constraint_id(key))
    if not isinstance(constraint, Uniqueness):
        source.note(subject.name, "Its preferred identifier cannot be read, and is left unset.")
        return None
    # Boston repeats a supertype's identifier on its subtypes.
    owner = _identified_by(schema, constraint)
    return None if owner in schema.lineage(subject.id)[1:] else constraint


def _identified_by(schema: Schema, key: Uniqueness) -> str | None:
    """The type that a uniqueness constraint would identify."""
    facts = [schema.fact_of[role] for role in key.roles if role in schema.fact_of]
    if len(facts) < len(key.roles):
        return None
    if schema.is_internal(key.roles) and facts[0].id in schema.objectifier:
        return schema.objectifier[facts[0].id].id
    binary = (fact for fact in facts if len(fact.roles) == 2)
    others = {role.player for fact in binary for role in fact.roles if role.id not in key.roles}
    return others.pop() if len(others) == 1 else None


def _reference_mode(source: FbmFile, schema: Schema, subject: ObjectType, key: Uniqueness) -> str:
    value = schema.types.get(schema.player[key.roles[0]])
    if len(key.roles) > 1 or value is None or value.kind != "value":
        return ""
    if schema.fact_of[key.roles[0]].id == subject.objectifies:
        return ""
    stated = source.objects[subject.id].get("ReferenceMode") if subject.id in source.objects else ""
    derived = value.name.removeprefix(subject.name).lstrip(" _") or value.name
    return (stated or "").strip(" .:") or derived
