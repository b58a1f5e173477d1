"""The constraints on roles and subtype arrows."""

import re
from functools import cache
from typing import Any, Literal

from ormcore.formats.norma.roles import RoleTable
from ormcore.formats.norma.sequences import SequenceReader
from ormcore.formats.norma.source import OPERATORS, ModelFile, id_of, is_deontic, name_of
from ormcore.formats.ring_types import ring_properties
from ormcore.formats.xml import Element, child, children, flag, tag_of
from ormcore.schema.constraints import (
    Constraint,
    Frequency,
    Mandatory,
    OpaqueConstraint,
    Ring,
    RoleSequence,
    SetComparison,
    Uniqueness,
    ValueComparison,
)
from ormcore.schema.model import Schema

_SET_COMPARISONS: dict[str, Literal["subset", "equality", "exclusion"]] = {
    "Subset": "subset",
    "Equality": "equality",
    "Exclusion": "exclusion",
}
_DEFAULT_MAX_FREQUENCY = 2  # "no limit" is written as 0


@cache
def _kind_of(tag: str) -> str:
    """Such as "Uniqueness". The 2006-01 format tells internal from external ones by name."""
    return re.sub(r"^(Internal|External|Simple|Disjunctive)|Constraint$", "", tag)


def common_fields(element: Element) -> dict[str, Any]:
    """The fields that all kinds of constraint have."""
    return {"id": id_of(element), "name": name_of(element), "deontic": is_deontic(element)}


class ConstraintReader:
    """Reads constraint elements as constraints on the roles of a schema."""

    def __init__(self, source: ModelFile, roles: RoleTable, schema: Schema) -> None:
        self._source, self._roles, self._schema = source, roles, schema
        self._sequences = SequenceReader(source, roles, schema)

    def read(self, element: Element) -> Constraint | None:
        """The constraint; None if it is left out, or only restates a link or an arrow."""
        holders = [*children(element, "RoleSequence"), *children(element, "RoleSequences", "*")]
        listed = [self._source.listed(holder) for holder in holders]
        roles, kind = [role for sequence in listed for role in sequence], _kind_of(tag_of(element))
        if "" in roles:
            return None
        if not all(role in self._roles.real or role in self._roles.link for role in roles):
            return self._left_out(element, "It is on an element that is left out.")
        if not roles:
            return self._left_out(element, "It has no roles yet, and is left out.")
        if kind == "Mandatory":
            return self._mandatory(element, roles)
        if self._is_structural(element, kind, roles):
            return None
        sequences = tuple(map(self._sequences.read, holders, listed))
        if kind in _SET_COMPARISONS:
            return SetComparison(
                **common_fields(element), kind=_SET_COMPARISONS[kind], sequences=sequences
            )
        read = self._on_one_sequence(element, kind, sequences[0])
        if isinstance(read, str):
            subjects = tuple(role for sequence in sequences for role in sequence.roles)
            return OpaqueConstraint(**common_fields(element), subjects=subjects, text=read)
        return read

    def _left_out(self, element: Element, why: str) -> Constraint | None:
        if not any(flag(element, own) for own in ("IsImplied", "IsInternal", "IsSimple")):
            self._source.note(name_of(element), why)
        return None

    def _is_structural(self, element: Element, kind: str, roles: list[str]) -> bool:
        table = self._roles
        if tag_of(element).startswith("Implied"):  # 2006-01 spells out what a link means
            return True
        if kind != "Uniqueness" or len(roles) != 1:
            return False
        hidden = (table.link, table.boolean, table.copies)
        return (
            any(roles[0] in kind_of_role for kind_of_role in hidden)
            or table.real[roles[0]] in table.arrows
        )

    def _mandatory(self, element: Element, roles: list[str]) -> Constraint | None:
        table = self._roles
        # Each instance plays its links and is its own supertype, so one such role settles it.
        if any(r in table.link or r in table.subtype or r in table.boolean for r in roles):
            why = "It always holds, since every instance plays one of its roles, and is left out."
            return self._left_out(element, why) if len(roles) > 1 else None
        if len(roles) == 1 and roles[0] in table.copies and self._restated(roles[0]):
            return None
        return Mandatory(
            **common_fields(element),
            roles=tuple(dict.fromkeys(table.real[role] for role in roles)),
            implied=flag(element, "IsImplied") or child(element, "ImpliedByObjectType") is not None,
        )

    def _restated(self, copy: str) -> bool:
        return flag(self._source.roles[self._roles.real[copy]], "_IsMandatory")

    def _on_one_sequence(self, element: Element, kind: str, on: RoleSequence) -> Constraint | str:
        """The constraint, or why it has no form here."""
        fields = common_fields(element) | {"roles": on.roles, "path": on.path}
        if kind == "Uniqueness":
            if on.path and self._schema.is_internal(on.roles):
                return "it is a uniqueness constraint over several facts of one fact type."
            return Uniqueness(**fields)
        if kind == "Frequency":
            low, high = (self._source.count(element, f"{end}Frequency") for end in ("Min", "Max"))
            if element.get("MaxFrequency") is None:
                high = _DEFAULT_MAX_FREQUENCY
            return Frequency(**fields, low=low or 1, high=high or None)
        if kind == "Ring":
            if properties := ring_properties(element.get("Type", "")):
                return Ring(**fields, properties=properties)
            return f"its ring type is {element.get('Type') or 'Undefined'}."
        if kind == "ValueComparison":
            if operator := OPERATORS.get(element.get("Operator", "")):
                return ValueComparison(**fields, operator=operator)
            return f"its operator is {element.get('Operator') or 'Undefined'}."
        return f"<{tag_of(element)}> is an unknown kind of constraint."
