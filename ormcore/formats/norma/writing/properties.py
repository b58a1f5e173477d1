"""What NORMA records about constraints on the object types and roles that they bear on."""

from ormcore.formats.norma.dialects import NESTING
from ormcore.formats.norma.source import ModelFile
from ormcore.formats.norma.writing.markup import add, remove, set_flag
from ormcore.formats.xml import Element, children
from ormcore.schema.elements import FactType, ObjectType
from ormcore.schema.model import Schema

_AFTER_IDENTIFIER = (*NESTING.split("|"), "Instances", "Extensions")


def write_independence(source: ModelFile, subject: ObjectType) -> None:
    """Marks an object type as independent or not."""
    set_flag(source.objects[subject.id], "IsIndependent", "true" if subject.independent else None)


def write_identifier(source: ModelFile, type_id: str, key: str | None, mode: str = "") -> None:
    """Makes a uniqueness constraint of the file the preferred identifier of a type, or none."""
    element = source.objects[type_id]
    claims = (
        c
        for constraint in source.constraints.values()
        for c in children(constraint, "PreferredIdentifierFor")
    )
    stale = [claim for claim in claims if claim.get("ref") == type_id]
    for reference in (*stale, *children(element, "PreferredIdentifier")):
        remove(reference)
    if key is not None:
        add(element, "PreferredIdentifier", _AFTER_IDENTIFIER, ref=key)
        add(source.constraints[key], "PreferredIdentifierFor", ("Extensions",), ref=type_id)
    if mode or element.get("_ReferenceMode"):
        element.set("_ReferenceMode", mode)


def write_role_summaries(source: ModelFile, schema: Schema, fact: FactType) -> None:
    """NORMA derives these attributes and ignores them when it reads, but other tools use them."""
    for role, opposite in zip(fact.role_ids, fact.role_ids[::-1], strict=True):
        element = source.roles[role]
        _refresh(element, "_IsMandatory", str(_is_required(schema, role)).lower())
        if len(fact.roles) == 2:
            _refresh(element, "_Multiplicity", _multiplicity(schema, opposite))


def _refresh(element: Element, attribute: str, value: str) -> None:
    if attribute in element.attrib:
        element.set(attribute, value)


def _is_required(schema: Schema, role: str) -> bool:
    return any(not constraint.implied for constraint in schema.mandatory_on(role))


def _multiplicity(schema: Schema, role: str) -> str:
    """How many facts an instance has in which it plays this role."""
    keys = schema.uniqueness_of(schema.fact_of[role].id)
    if not keys:
        return "Unspecified"
    if any(key.roles == (role,) and not key.deontic for key in keys):
        return "ExactlyOne" if _is_required(schema, role) else "ZeroToOne"
    return "OneToMany" if _is_required(schema, role) else "ZeroToMany"
