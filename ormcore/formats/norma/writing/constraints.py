"""Writing uniqueness, mandatory and ring constraints."""

from itertools import count
from typing import TypeAlias
from uuid import NAMESPACE_OID, uuid5

from ormcore.formats.norma.dialects import CONSTRAINTS
from ormcore.formats.norma.roles import RoleTable
from ormcore.formats.norma.source import ModelFile, name_of
from ormcore.formats.norma.writing.markup import add, ensure, set_flag
from ormcore.formats.ring_types import ring_type
from ormcore.formats.xml import Element, child
from ormcore.schema.constraints import Mandatory, Ring, Uniqueness
from ormcore.schema.model import Schema

Writable: TypeAlias = Uniqueness | Mandatory | Ring

# What ORM2Core.xsd puts after each container.
_AFTER_CONSTRAINTS = (
    "GeneralRules", "DataTypes", "Functions", "CustomReferenceModes", "ModelNotes", "ModelErrors",
    "ReferenceModeKinds", "RecognizedPhrases", "Extensions",
)  # fmt: skip
_AFTER_INTERNAL = (
    "NegatedByUnaryFactType", "UnaryNegationExclusionConstraint",
    "UnaryNegationMandatoryConstraint", "DerivationRule", "Instances", "Extensions",
)  # fmt: skip


class ConstraintWriter:
    def __init__(self, source: ModelFile, schema: Schema) -> None:
        self._source, self._schema = source, schema
        table = RoleTable(source)
        self._boolean_of = {table.real[role]: role for role in table.boolean}
        self._names = {name_of(element) for element in source.constraints.values()}
        # Before 2006-04, an internal constraint lies in its fact type and has a tag of its own.
        self._inline = "2006-01" in source.model.tag or "/ORM/ORMCore" in source.model.tag

    def add(self, constraint: Writable) -> Element:
        internal = self._is_internal(constraint)
        element = self._placed(constraint, internal)
        element.set("Name", constraint.name or self._new_name(constraint, internal))
        if isinstance(constraint, Mandatory) and constraint.implied:
            element.set("IsImplied", "true")
        elif internal and not self._inline:
            element.set("IsSimple" if isinstance(constraint, Mandatory) else "IsInternal", "true")
        self.update(element, constraint)
        sequence = add(element, "RoleSequence")
        for role in constraint.roles:
            # In an external key, NORMA names a unary that is stored as a binary by its boolean.
            by_boolean = isinstance(constraint, Uniqueness) and not internal
            target = self._boolean_of.get(role, role) if by_boolean else role
            entry = {} if self._inline else {"id": _guid(constraint.id, role)}
            add(sequence, "Role", (), **entry, ref=target)
        if isinstance(constraint, Mandatory) and constraint.implied:
            add(element, "ImpliedByObjectType", ref=self._schema.player[constraint.roles[0]])
        return element

    def update(self, element: Element, constraint: Writable) -> None:
        """Writes all of a constraint but its roles."""
        if constraint.name and constraint.name != name_of(element):
            element.set("Name", constraint.name)
        set_flag(element, "Modality", "Deontic" if constraint.deontic else None)
        if isinstance(constraint, Ring):
            set_flag(element, "Type", ring_type(constraint.properties))

    def _is_internal(self, constraint: Writable) -> bool:
        if isinstance(constraint, Mandatory) and (constraint.implied or len(constraint.roles) > 1):
            return False
        return not isinstance(constraint, Ring) and self._schema.is_internal(constraint.roles)

    def _placed(self, constraint: Writable, internal: bool) -> Element:
        tag, model = f"{type(constraint).__name__}Constraint", self._source.model
        if self._inline:
            tag = _scope(constraint, internal) + tag
        if internal:
            fact = self._source.facts[self._schema.fact_of[constraint.roles[0]].id]
            listing = ensure(fact, "InternalConstraints", _AFTER_INTERNAL)
            if self._inline:
                return add(listing, tag, id=constraint.id)
            add(listing, tag, ref=constraint.id)
        holder = child(model, CONSTRAINTS)
        if holder is None:
            holder = add(model, "External" * self._inline + "Constraints", _AFTER_CONSTRAINTS)
        return add(holder, tag, id=constraint.id)

    def _new_name(self, constraint: Writable, internal: bool) -> str:
        implied = isinstance(constraint, Mandatory) and constraint.implied
        stem = ("Implied" if implied else _scope(constraint, internal)) + type(constraint).__name__
        names = (f"{stem}Constraint{number}" for number in count(1))
        name = next(candidate for candidate in names if candidate not in self._names)
        self._names.add(name)
        return name


def _scope(constraint: Writable, internal: bool) -> str:
    if isinstance(constraint, Uniqueness):
        return "Internal" if internal else "External"
    return "" if isinstance(constraint, Ring) else "Simple" if internal else "Disjunctive"


def _guid(*seed: str) -> str:
    return f"_{uuid5(NAMESPACE_OID, repr(seed))}".upper()
