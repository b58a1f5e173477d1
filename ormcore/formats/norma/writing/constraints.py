"""Writing the constraints on roles and subtype arrows."""

from typing import TypeAlias, assert_never

from ormcore.formats.norma.source import CONSTRAINTS, OPERATORS, name_of
from ormcore.formats.norma.writing.join_paths import RolePath, Unwritable
from ormcore.formats.norma.writing.markup import add, ensure, set_flag
from ormcore.formats.norma.writing.target import IN_FACT, IN_MODEL, TargetFile
from ormcore.formats.ring_types import ring_type
from ormcore.formats.xml import Element, child, children
from ormcore.schema.constraints import (
    Frequency,
    Mandatory,
    Ring,
    RoleSequence,
    SetComparison,
    Uniqueness,
    ValueComparison,
    subjects_of,
)
from ormcore.schema.model import Schema

RoleConstraint: TypeAlias = (
    Uniqueness | Mandatory | Frequency | Ring | ValueComparison | SetComparison
)

_AFTER_ROLES = (
    "PreferredIdentifierFor", "ImpliedByObjectType", "InherentForObjectType",
    "ExclusiveOrExclusionConstraint", "ExclusiveOrMandatoryConstraint", "Extensions",
)  # fmt: skip
_OPERATOR_NAMES = {operator: name for name, operator in OPERATORS.items()}


def is_internal(schema: Schema, constraint: RoleConstraint) -> bool:
    """Whether NORMA draws a constraint on its fact type, as a bar or a dot."""
    if constraint.kind == "mandatory":
        simple = len(constraint.roles) == 1 and not constraint.implied
        return simple and constraint.roles[0] in schema.fact_of
    return constraint.kind == "uniqueness" and schema.is_internal(constraint.roles)


def element_name(schema: Schema, constraint: RoleConstraint) -> str:
    """NORMA's own word for a constraint, such as "ExternalUniquenessConstraint"."""
    scopes = ("", "")
    if constraint.kind == "uniqueness":
        scopes = ("External", "Internal")
    elif constraint.kind == "mandatory":
        scopes = ("Implied" if constraint.implied else "Disjunctive", "Simple")
    return scopes[is_internal(schema, constraint)] + _tag(constraint)


def _tag(constraint: RoleConstraint) -> str:
    return constraint.kind.title().replace("_", "") + "Constraint"


def sequences_in(constraint: RoleConstraint) -> tuple[RoleSequence, ...]:
    """The role sequences that NORMA stores. Those of a mandatory constraint are not joined."""
    if constraint.kind == "mandatory":
        return tuple(RoleSequence(roles=(role,)) for role in constraint.roles)
    return constraint.sequences


def is_deleted_on_load(schema: Schema, constraint: RoleConstraint) -> bool:
    """Whether NORMA drops a constraint in silence when it opens the file.

    On subtype arrows it keeps only an inclusive-or, an exclusion of single roles, and a subset
    from an arrow to a single role (ExternalConstraintFixupListener in its Constraint.cs). It
    keeps no mandatory dot on an asserted unary (RealizeUnaryPattern in its FactType.cs).
    """
    if constraint.kind == "mandatory":
        fact = schema.fact_of[constraint.roles[0]] if is_internal(schema, constraint) else None
        return (
            fact is not None
            and len(fact.roles) == 1
            and (not fact.derivation or fact.derivation.is_partial)
        )
    sequences = [sequence.roles for sequence in sequences_in(constraint)]
    on_arrow = [any(role in schema.subtyping for role in roles) for roles in sequences]
    if not any(on_arrow):
        return False
    is_kept = constraint.kind == "exclusion" or (constraint.kind == "subset" and not on_arrow[1])
    return not is_kept or any(len(roles) > 1 for roles in sequences)


class ConstraintWriter:
    """Adds constraints to a file, and brings those that it has up to date."""

    def __init__(self, target: TargetFile, schema: Schema) -> None:
        self._target, self._schema = target, schema

    def can_write(self, constraint: RoleConstraint, keeps_roles: bool) -> bool:
        """Whether this version of the format has a form for a constraint."""
        if is_deleted_on_load(self._schema, constraint):
            return False
        is_named = None not in _attributes(constraint).values()
        if keeps_roles or not is_named:
            return is_named
        has_path = any(sequence.path for sequence in sequences_in(constraint))
        if self._target.is_early and (has_path or constraint.kind == "value_comparison"):
            return False
        if has_path and is_internal(self._schema, constraint):
            return False
        try:
            self._paths(constraint)
        except Unwritable:
            return False
        return bool(subjects_of(constraint))

    def add(self, constraint: RoleConstraint) -> None:
        """Writes a constraint that the file does not have."""
        target, internal = self._target, is_internal(self._schema, constraint)
        name = element_name(self._schema, constraint)
        tag = name.replace("Implied", "Disjunctive") if target.is_early else _tag(constraint)
        fact = self._schema.fact_of[subjects_of(constraint)[0]].id if internal else None
        element = add_constraint_element(target, tag, constraint.id, fact)
        set_flag(element, "Name", constraint.name or target.new_name(name))
        if constraint.kind == "mandatory" and constraint.implied:
            element.set("IsImplied", "true")
            add(element, "ImpliedByObjectType", ref=self._schema.player[constraint.roles[0]])
        elif internal and not target.is_early:
            element.set("IsSimple" if constraint.kind == "mandatory" else "IsInternal", "true")
        self.write_attributes(constraint)
        self.write_roles(constraint)

    def write_attributes(self, constraint: RoleConstraint) -> None:
        """Writes all of a constraint but its roles."""
        element = self._target.constraints[constraint.id]
        if constraint.name and constraint.name != name_of(element):
            set_flag(element, "Name", constraint.name)
        set_flag(element, "Modality", "Deontic" if constraint.deontic else None)
        for attribute, value in _attributes(constraint).items():
            set_flag(element, attribute, value)

    def write_roles(self, constraint: RoleConstraint) -> None:
        """Writes the role sequences of a constraint in place of those that it had."""
        target, paths = self._target, self._paths(constraint)
        element = target.constraints[constraint.id]
        target.remove(children(element, "RoleSequence|RoleSequences"))
        if isinstance(constraint, SetComparison):
            holder = add(element, "RoleSequences", _AFTER_ROLES)
            holders = [add(holder, "RoleSequence", id=target.new_id()) for _ in paths]
        else:
            holders = [add(element, "RoleSequence", _AFTER_ROLES)] * len(paths)
        for path, sequence in zip(paths, holders, strict=True):
            if target.is_early:
                for role in path.roles:
                    add(sequence, "Role", ref=role)
            else:
                path.write(sequence, target.new_id)

    def _paths(self, constraint: RoleConstraint) -> list[RolePath]:
        counts = constraint.kind in ("uniqueness", "frequency")
        by_boolean = counts and not self._schema.is_internal(subjects_of(constraint))
        table, sequences = self._target.table, sequences_in(constraint)
        return [RolePath(self._schema, table, sequence, by_boolean) for sequence in sequences]


def add_constraint_element(target: TargetFile, tag: str, key: str, fact: str | None) -> Element:
    """A new, empty constraint element. An internal one is listed with its fact type."""
    holder = child(target.model, CONSTRAINTS)
    if fact is not None:
        listing = ensure(
            target.facts[fact],
            "InternalConstraints",
            IN_FACT[IN_FACT.index("InternalConstraints") :],
        )
        if target.is_early:
            holder = listing
        else:
            add(listing, tag, ref=key)
    if holder is None:
        name = "ExternalConstraints" if target.is_early else "Constraints"
        holder = add(target.model, name, IN_MODEL[IN_MODEL.index("Constraints") :])
    target.constraints[key] = add(holder, tag, id=key)
    return target.constraints[key]


def _attributes(constraint: RoleConstraint) -> dict[str, str | None]:
    """The attributes that are a kind's own. None is a value for which NORMA has no name."""
    match constraint:
        case Ring():
            return {"Type": ring_type(constraint.properties)}
        case Frequency():
            return {"MinFrequency": str(constraint.low), "MaxFrequency": str(constraint.high or 0)}
        case ValueComparison():
            return {"Operator": _OPERATOR_NAMES[constraint.operator]}
        case Uniqueness() | Mandatory() | SetComparison():
            return {}
        case _:
            assert_never(constraint)
