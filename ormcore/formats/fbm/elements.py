"""The object types, fact types and subtype arrows of an FBM file."""

from collections.abc import Iterator

from ormcore.formats.fbm.roles import RoleTable
from ormcore.formats.fbm.source import FbmFile, description_of, is_internal, name_of, strings
from ormcore.formats.xml import Element, children, flag, tag_of, text_at
from ormcore.limits import MAX_EXAMPLE_VALUES
from ormcore.schema.elements import (
    DataKind,
    DataType,
    Derivation,
    FactType,
    ObjectType,
    Reading,
    Role,
    Subtyping,
)
from ormcore.schema.integrity import reading_fits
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


_BITS = {"Tiny": 8, "Small": 16, "Big": 64, "Large": 64}
# By the start of the name: "Text" covers the fixed, variable and large lengths.
_KINDS: dict[str, DataKind] = {
    "DataTypeNotSet": "unspecified",
    "Text": "text",
    "NumericAutoCounter": "counter",
    "NumericSigned": "integer",
    "NumericUnsigned": "integer",
    "NumericFloat": "float",
    "NumericDecimal": "decimal",
    "NumericMoney": "money",
    "AutoUUID": "uuid",
    "NumericUUID": "uuid",
    "RawData": "binary",
    "TemporalAutoTimestamp": "datetime",
    "TemporalDateAndTime": "datetime",
    "TemporalDateTime": "datetime",
    "TemporalDate": "date",
    "TemporalTime": "time",
    "Logical": "boolean",
    "Boolean": "boolean",
    "OtherObjectID": "counter",
    "OtherRowID": "counter",
}


def read_data_type(source: FbmFile, value_type: Element) -> DataType:
    """The data type of a <ValueType>."""
    name = value_type.get("DataType", "").strip() or "DataTypeNotSet"
    kind = next((kind for start, kind in _KINDS.items() if name.startswith(start)), None)
    length = source.count(value_type, "DataTypeLength") or None
    precision = source.count(value_type, "DataTypePrecision") or None
    match kind:
        case None:
            message = f"Its data type, {name}, is unknown and is left unset."
            source.note(name_of(value_type), message)
            return DataType()
        case "integer":
            bits = next((bits for word, bits in _BITS.items() if word in name), 32)
            return DataType(kind=kind, bits=bits, unsigned="Unsigned" in name)
        case "text" | "binary":
            return DataType(kind=kind, length=length, fixed_length="FixedLength" in name)
        case "decimal" | "money" if length and precision:
            # Files differ in which of the two counts all digits, but that one is never smaller.
            scale = min(length, precision) if length != precision else None
            return DataType(kind=kind, length=max(length, precision), scale=scale)
        case "decimal" | "money":
            return DataType(kind=kind, length=length, scale=precision)
    return DataType(kind=kind, yes_no=name.endswith("YesNo"))


_BRACES = str.maketrans("{}", "()")


def read_readings(source: FbmFile, fact: Element, role_ids: list[str]) -> Iterator[Reading]:
    """The readings that have one place for each role. The others are noted."""
    orders: list[tuple[str, ...]] = []
    for element in children(fact, "FactTypeReadings", "FactTypeReading"):
        parts = source.in_sequence(children(element, "PredicateParts", "PredicatePart"))
        if parts and parts[0].get("ObjectType1Id") and not parts[0].get("Role_Id"):
            order = _order_by_players(source, parts, role_ids)
            # Both readings of a ring name the same players, and each order has one reading.
            is_ring = len(order) == 2 and len({_player(source, role) for role in role_ids}) == 1
            order = order[::-1] if is_ring and order in orders else order
        else:
            order = tuple(source.role_in(part, "Role_Id") for part in parts)
        orders.append(order)
        reading = Reading(roles=order, text=_text(element, parts, len(order)))
        if reading_fits(role_ids, reading):
            yield reading
        else:
            message = f"The reading “{reading.text}” does not place each role, and is left out."
            source.note(name_of(fact), message)


def _order_by_players(source: FbmFile, parts: list[Element], roles: list[str]) -> tuple[str, ...]:
    """The roles of a reading before version 1.2, whose parts each stand between two players."""
    players = [parts[0].get("ObjectType1Id"), *(part.get("ObjectType2Id") for part in parts)]
    order: list[str] = []
    for player in players[: len(roles)]:
        free = (role for role in roles if role not in order and _player(source, role) == player)
        order.append(next(free, ""))
    return tuple(order)


def _player(source: FbmFile, role: str) -> str | None:
    return source.roles[role].get("JoinedObjectTypeId")


def _text(reading: Element, parts: list[Element], places: int) -> str:
    words = [reading.get("FrontReadingText", "").translate(_BRACES)]
    for at, part in enumerate(parts):
        before, after = (part.get(f"{side}boundReadingText", "") for side in ("Pre", "Post"))
        after = " " * (not after.startswith("-")) + f"{after} {text_at(part, 'PredicatePartText')}"
        words += [before.translate(_BRACES), f"{{{at}}}{after.translate(_BRACES)}"]
    words += [f"{{{at}}}" for at in range(len(parts), places)]
    words.append(reading.get("FollowingReadingText", "").translate(_BRACES))
    return " ".join(" ".join(words).split())
