"""The constraints on roles in an FBM file."""

import re
from collections.abc import Iterator
from itertools import groupby
from typing import Any, Literal

from ormcore.formats.fbm.roles import RoleTable
from ormcore.formats.fbm.sequences import SequenceReader
from ormcore.formats.fbm.source import FbmFile, is_internal, name_of, strings
from ormcore.formats.ring_types import ring_properties
from ormcore.formats.xml import Element, children, flag
from ormcore.schema.constraints import (
    Cardinality,
    Constraint,
    CountRange,
    Frequency,
    Mandatory,
    OpaqueConstraint,
    Operator,
    Ring,
    RoleSequence,
    SetComparison,
    Uniqueness,
    ValueComparison,
    ValueConstraint,
    ValueRange,
)
from ormcore.schema.model import Schema
from ormcore.values.stated_ranges import ranges_as_read

Fields = dict[str, Any]

_COMPARISONS: dict[str, Literal["subset", "equality", "exclusion"]] = {
    "subset": "subset",
    "equality": "equality",
    "exclusion": "exclusion",
    "exclusiveor": "exclusion",
}
_OPERATORS: dict[str, Operator] = {
    "equal": "=",
    "notequal": "<>",
    "lessthan": "<",
    "lessthanorequal": "<=",
    "greaterthan": ">",
    "greaterthanorequal": ">=",
}


class Unreadable(Exception):
    """A constraint that has no form here. The text says why."""


def simple_mandatories(source: FbmFile, roles: RoleTable) -> list[Mandatory]:
    """The mandatory constraints marked on roles, but for those of arrows and links."""
    lower = {role for role, _ in roles.arrows.values()}
    marked = (key for key, role in source.roles.items() if flag(role, "Mandatory"))
    real = dict.fromkeys(
        roles.real[key] for key in marked if key in roles.real and key not in lower
    )
    return [Mandatory(id=f"{role}#mandatory", roles=(role,)) for role in real]


class ConstraintReader:
    """Reads <RoleConstraint> elements as constraints on the roles of a schema."""

    def __init__(self, source: FbmFile, roles: RoleTable, schema: Schema) -> None:
        self._source, self._roles, self._schema = source, roles, schema
        self._sequences = SequenceReader(source, roles, schema)

    def read(self, key: str, element: Element) -> list[Constraint]:
        """What one element comes to: nothing for Boston's own, two for an exclusive-or."""
        source, table = self._source, self._roles
        if is_internal(element):
            return []
        members = source.in_sequence(children(element, "RoleConstraintRoles", "*"))
        arguments = source.in_sequence(children(element, "Argument", "*"))
        argued = [role for argument in arguments for role in self._sequences.listed(argument)]
        listed = [source.role_in(member) for member in members] or argued
        kind = element.get("RoleConstraintType", "").removesuffix("Constraint").lower()
        if "" in listed + argued:
            return []
        if not listed or not all(r in table.real or r in table.link for r in listed + argued):
            if not listed or not all(self._is_internal(role) for role in listed):
                source.note(name_of(element), "This constraint lacks its roles, and is left out.")
            return []
        if kind == "internaluniqueness" and self._is_structural(listed):
            return []
        deontic = flag(element, "IsDeontic") or "Deontic" in element.get("RingConstraintType", "")
        fields = {"id": source.constraint_id(key), "name": name_of(element), "deontic": deontic}
        try:
            return list(self._build(kind, element, listed, arguments, fields))
        except Unreadable as reason:
            source.note(name_of(element), f"It is listed but not enforced: {reason}")
            subjects = self._sequences.read(listed).roles
            return [OpaqueConstraint(**fields, subjects=subjects, text=str(reason))]

    def _is_internal(self, role: str) -> bool:
        return is_internal(self._source.facts[self._roles.fact_of[role]])

    def _is_structural(self, listed: list[str]) -> bool:
        """An arrow is one to one, and an objectifying instance has one player of each role."""
        table = self._roles
        return any(role in table.link or table.fact_of[role] in table.arrows for role in listed)

    def _build(
        self, kind: str, element: Element, listed: list[str], arguments: list[Element], base: Fields
    ) -> Iterator[Constraint]:
        if kind in _COMPARISONS:
            sequences = self._compared(element, listed, arguments)
            yield SetComparison(**base, kind=_COMPARISONS[kind], sequences=sequences)
            if kind == "exclusiveor":
                yield from self._mandatory(listed, base | {"id": f"{base['id']}#or"})
            return
        if kind == "inclusiveor":
            yield from self._mandatory(listed, base)
            return
        whole = [
            argument
            for argument in arguments
            if len(self._sequences.listed(argument)) == len(listed)
        ]
        sequence = self._sequences.read(listed, whole[0] if len(whole) == 1 else None)
        yield self._on_sequence(kind, element, sequence, base)

    def _mandatory(self, listed: list[str], fields: Fields) -> Iterator[Mandatory]:
        if not any(role in self._roles.link for role in listed):  # a link's role is always played
            yield Mandatory(**fields, roles=tuple(self._roles.real[role] for role in listed))

    def _on_sequence(
        self, kind: str, element: Element, sequence: RoleSequence, base: Fields
    ) -> Constraint:
        fields = base | {"roles": sequence.roles, "path": sequence.path}
        single = sequence.roles[0] if len(sequence.roles) == 1 and not sequence.path else None
        match kind:
            case "internaluniqueness" | "externaluniqueness":
                return Uniqueness(**fields)
            case "frequency":
                bounds = self._bounds(element)
                return Frequency(**fields, low=max(bounds.low, 1), high=bounds.high)
            case "cardinality" if single:
                return Cardinality(**base, subject=single, ranges=(self._bounds(element),))
            case "ring":
                return _ring(element.get("RingConstraintType", "None"), fields)
            case "valuecomparison":
                if operator := _OPERATORS.get(element.get("ValueRangeType", "").lower()):
                    return ValueComparison(**fields, operator=operator)
                raise Unreadable("it names no comparison.")
            case "rolevalue" | "value" if single:
                if ranges := read_ranges(self._schema, single, element):
                    return ValueConstraint(**base, subject=single, ranges=ranges)
                raise Unreadable("it lists no values.")
        stated = element.get("RoleConstraintType") or "constraint without a type"
        raise Unreadable(f"a {stated} on these roles is unknown here.")

    def _bounds(self, element: Element) -> CountRange:
        names = ("MinimumFrequencyCount", "MaximumFrequencyCount", "Cardinality")
        low, high, number = (self._source.count(element, name) for name in names)
        if low or high:
            sense = element.get("CardinalityRangeType", "").lower()
            high = high or low * (sense == "equal")
            return CountRange(low=low or high * (sense == "equal"), high=high or None)
        match element.get("CardinalityRangeType", "").lower() if number else "":
            case "lessthanorequal":
                return CountRange(high=number)
            case "equal":
                return CountRange(low=number, high=number)
            case "greaterthanorequal":
                return CountRange(low=number)
        raise Unreadable("it gives no number.")

    def _compared(
        self, element: Element, listed: list[str], arguments: list[Element]
    ) -> tuple[RoleSequence, ...]:
        """Files from before arguments list the roles alone, one fact type after another."""
        reader = self._sequences
        if arguments and all(reader.listed(argument) for argument in arguments):
            return tuple(reader.read(reader.listed(argument), argument) for argument in arguments)
        groups = [list(group) for _, group in groupby(listed, self._roles.fact_of.get)]
        if len(listed) == 2:
            groups = [[role] for role in listed]
        if len(groups) < 2 or len({len(group) for group in groups}) > 1:
            raise Unreadable("the file does not say which roles it compares with which.")
        message = "It has no arguments, so its roles are compared in the order of the file."
        self._source.note(name_of(element), message)
        return tuple(reader.read(group) for group in groups)


def _ring(stated: str, fields: Fields) -> Ring:
    spelt = stated.removeprefix("Deontic").replace("Assymmetric", "Asymmetric")
    if not (properties := ring_properties(spelt)):
        raise Unreadable(f"its ring type is {stated or 'None'}.")
    return Ring(**fields, properties=properties)


_RANGE = re.compile(r"([\[(]?)(.*?)\.\.\.?(.*?)([\])]?)")


def inline_restrictions(
    source: FbmFile, roles: RoleTable, schema: Schema
) -> Iterator[ValueConstraint]:
    """The value constraints written inside value types and roles."""
    subjects = [(key, owner) for key, owner in source.objects.items() if key in schema.types]
    subjects += [
        (key, owner) for key, owner in source.roles.items() if roles.real.get(key) in schema.player
    ]
    for key, element in subjects:
        subject = roles.real.get(key, key)
        if ranges := read_ranges(schema, subject, element):
            yield ValueConstraint(id=f"{key}#values", subject=subject, ranges=ranges)


def read_ranges(schema: Schema, subject: str, element: Element) -> tuple[ValueRange, ...]:
    """The ranges of values that an element lists for a type or a role."""
    entries = strings(element, "ValueConstraint")
    low, high = (element.get(end, "").strip() for end in ("MinimumValue", "MaximumValue"))
    entries += [f"{low}..{high}"] if low or high else []
    return ranges_as_read(schema, subject, [_range(entry) for entry in entries]) if entries else ()


def _range(entry: str) -> ValueRange:
    """A value, or a range as ORM writes it: 1..5, 18.., (0..1]."""
    found = _RANGE.fullmatch(entry)
    if not found or entry.endswith("...") or entry == "..":
        return ValueRange(low=entry, high=entry)
    low, high = (end.strip().strip("'") or None for end in (found[2], found[3]))
    low_open, high_open = bool(low) and found[1] == "(", bool(high) and found[4] == ")"
    return ValueRange(low=low, high=high, low_open=low_open, high_open=high_open)
