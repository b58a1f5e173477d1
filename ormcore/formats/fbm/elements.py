"""The object types, fact types and subtype arrows of an FBM file."""

from collections.abc import Iterator

from ormcore.formats.fbm.data_types import read_data_type
from ormcore.formats.fbm.readings import read_readings
from ormcore.formats.fbm.roles import RoleTable
from ormcore.formats.fbm.source import FbmFile, description_of, is_internal, name_of, strings
from ormcore.formats.xml import Element, children, flag, tag_of
from ormcore.limits import MAX_EXAMPLE_VALUES
from ormcore.schema.elements import Derivation, FactType, ObjectType, Role, Subtyping
from ormcore.values.literals import read_values


def read_fact_types(source: FbmFile, roles: RoleTable) -> Iterator[FactType]:
    """The ordinary fact types, with their readings."""
    for key in roles.facts:
        element, role_ids = source.facts[key], roles.of_fact[key]
        yield FactType(
            id=source.fact_id(key),
            name=name_of(element),
            roles=tuple(
                Role(id=role, player=roles.player[role], name=source.roles[role].get("Name", ""))
                for role in role_ids
            ),
            readings=tuple(read_readings(source, element, role_ids)),
            derivation=_derivation(element, source.fact_id(key)),
            note=description_of(element),
        )


def _derivation(element: Element, owner: str) -> Derivation | None:
    text = element.get("DerivationText", "").strip()
    return Derivation(id=f"{owner}#rule", text=text) if flag(element, "IsDerived") else None


def read_subtypings(source: FbmFile, roles: RoleTable) -> list[Subtyping]:
    """An arrow is stated twice, as a fact type and at its subtype, and either will do."""
    arrows = {
        (roles.player[lower], roles.player[upper]): Subtyping(
            id=upper, subtype=roles.player[lower], supertype=roles.player[upper]
        )
        for lower, upper in roles.arrows.values()
    }
    holders = [*source.objects.items(), *((k, source.facts[k]) for k in roles.facts)]
    for key, holder in holders:
        stated = () if is_internal(holder) else children(holder, "SubtypeRelationships", "*")
        for element in stated:
            subtype = roles.objectifier(key) if tag_of(holder) == "FactType" else key
            supertype = roles.type_at(element, "ParentEntityTypeId")
            if supertype and not is_internal(source.objects.get(supertype, holder)):
                arrow = arrows.get((subtype, supertype)) or Subtyping(
                    id=f"{subtype}#is#{supertype}", subtype=subtype, supertype=supertype
                )
                primary = flag(element, "IsPrimarySubtypeRelationship")
                arrows[subtype, supertype] = arrow.but(identifies=primary)
    return list(arrows.values())


def read_object_types(source: FbmFile, roles: RoleTable, used: set[str]) -> Iterator[ObjectType]:
    """The modeller's own types. `used` holds those that play a role or end an arrow."""
    nested = {
        roles.objectifier(key): key
        for key in roles.facts
        if flag(source.facts[key], "IsObjectified") or roles.objectifier(key) in used
    }
    for key, element in source.objects.items():
        spare = key not in used and key not in nested and _is_import_artefact(element)
        if not is_internal(element) and not spare:
            subject = _object_type(source, key, element)
            yield _objectifying(source, subject, nested[key]) if key in nested else subject
    for key, fact in nested.items():
        if key not in source.objects:
            yield _objectifying(source, ObjectType(id=key, name=name_of(source.facts[fact])), fact)


def _is_import_artefact(element: Element) -> bool:
    """What an import from NORMA leaves behind: an undone objectification, a unary's boolean."""
    logical = element.get("DataType", "").startswith(("Logical", "Boolean"))
    only_true = logical and strings(element, "ValueConstraint") == ["True"]
    return only_true or flag(element, "IsObjectifyingEntityType")


def _object_type(source: FbmFile, key: str, element: Element) -> ObjectType:
    data_type = read_data_type(source, element)
    examples = list(dict.fromkeys(read_values(data_type, strings(element, "Instance"))))
    if len(examples) > MAX_EXAMPLE_VALUES:
        message = f"Only the first {MAX_EXAMPLE_VALUES:,} of its instances are kept as examples."
        source.note(name_of(element), message)
    return ObjectType(
        id=key,
        name=name_of(element),
        kind="value" if tag_of(element) == "ValueType" else "entity",
        independent=flag(element, "IsIndependent"),
        personal=flag(element, "IsPersonal"),
        data_type=data_type,
        examples=tuple(examples[:MAX_EXAMPLE_VALUES]),
        derivation=_derivation(element, key),
        note=description_of(element),
    )


def _objectifying(source: FbmFile, subject: ObjectType, fact: str) -> ObjectType:
    independent = subject.independent or flag(source.facts[fact], "IsIndependent")
    return subject.but(objectifies=source.fact_id(fact), independent=independent)
