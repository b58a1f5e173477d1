"""The object types, fact types and subtype arrows of an FBM file."""

from collections.abc import Iterator

from ormcore.formats.fbm.data_types import read_data_type
from ormcore.formats.fbm.roles import RoleTable
from ormcore.formats.fbm.source import FbmFile, description_of, is_internal, name_of, strings
from ormcore.formats.literals import read_literal
from ormcore.formats.xml import Element, children, flag, tag_of, text_at
from ormcore.limits import MAX_EXAMPLE_VALUES
from ormcore.schema.elements import Derivation, FactType, ObjectType, Reading, Role, Subtyping
from ormcore.schema.integrity import reading_fits

_BRACES = str.maketrans("{}", "()")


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
            readings=tuple(_readings(source, element, role_ids)),
            derivation=_derivation(element, source.fact_id(key)),
            note=description_of(element),
        )


def _readings(source: FbmFile, fact: Element, role_ids: list[str]) -> Iterator[Reading]:
    for element in children(fact, "FactTypeReadings", "FactTypeReading"):
        parts = source.in_sequence(children(element, "PredicateParts", "PredicatePart"))
        words = [element.get("FrontReadingText", "").translate(_BRACES)]
        for at, part in enumerate(parts):
            before, after = (part.get(f"{side}boundReadingText", "") for side in ("Pre", "Post"))
            after += " " + text_at(part, "PredicatePartText")
            words += [before.translate(_BRACES), f"{{{at}}}", after.translate(_BRACES)]
        words.append(element.get("FollowingReadingText", "").translate(_BRACES))
        order = tuple(source.role_in(part, "Role_Id") for part in parts)
        reading = Reading(roles=order, text=" ".join(" ".join(words).split()))
        if reading_fits(role_ids, reading):
            yield reading
        else:
            message = f"The reading “{reading.text}” does not place each role, and is left out."
            source.note(name_of(fact), message)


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
    examples = [read_literal(data_type, text, None) for text in strings(element, "Instance")]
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
