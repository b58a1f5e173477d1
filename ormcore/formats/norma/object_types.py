"""Object types and the subtyping among them."""

from ormcore.formats.norma.data_types import portable_types, read_data_type
from ormcore.formats.norma.derivations import read_derivation
from ormcore.formats.norma.dialects import NESTING
from ormcore.formats.norma.roles import RoleTable
from ormcore.formats.norma.source import ModelFile, name_of
from ormcore.formats.xml import Element, child, flag, tag_of
from ormcore.schema.elements import Derivation, ObjectType, Subtyping

_KNOWN = ("EntityType", "ValueType", "ObjectifiedType")


def read_object_types(
    source: ModelFile, roles: RoleTable, element_notes: dict[str, str]
) -> list[ObjectType]:
    """Every object type, the implicit ones too. Identifiers come later, with the constraints."""
    portable = portable_types(source)
    arrow_rules = _arrow_rules(source, roles)
    types = []
    for key, element in source.objects.items():
        name, tag = name_of(element) or "Unnamed", tag_of(element)
        if tag not in _KNOWN:
            source.note(name, f"<{tag}> is an unknown kind of object type, read as an entity type.")
        types.append(
            ObjectType(
                id=key,
                name=name,
                kind="value" if tag == "ValueType" else "entity",
                independent=flag(element, "IsIndependent"),
                personal=flag(element, "IsPersonal"),
                objectifies=_nested_fact(source, roles, element),
                data_type=read_data_type(source, element, portable),
                derivation=read_derivation(source, element) or arrow_rules.get(key),
                note=element_notes.get(key, ""),
            )
        )
    return types


def _arrow_rules(source: ModelFile, roles: RoleTable) -> dict[str, Derivation]:
    """Old files put the rule of a subtype on its arrow."""
    arrows = roles.arrows.values()
    rules = ((roles.player[lower], read_derivation(source, fact)) for fact, lower in arrows)
    return {subtype: rule for subtype, rule in rules if rule}


def _nested_fact(source: ModelFile, roles: RoleTable, element: Element) -> str | None:
    fact = source.target_at(element, NESTING, source.facts, "fact type")
    if fact and fact not in roles.of_fact:
        message = "It objectifies a subtype arrow or a link, and is read as a plain entity type."
        source.note(name_of(element), message)
        return None
    return fact or None


def is_implicit(element: Element) -> bool:
    """Whether NORMA made a type for its own use: a unary's boolean, an implied objectification."""
    nested = child(element, NESTING)
    implied = nested is not None and flag(nested, "IsImplied")
    return implied or flag(element, "IsImplicitBooleanValue")


def read_subtypings(roles: RoleTable) -> tuple[Subtyping, ...]:
    """The subtype arrows, each with the id of its supertype's meta role."""
    return tuple(
        Subtyping(
            id=upper,
            subtype=roles.player[lower],
            supertype=roles.player[upper],
            identifies=flag(fact, "PreferredIdentificationPath") or flag(fact, "IsPrimary"),
        )
        for upper, (fact, lower) in roles.arrows.items()
    )
