"""A constraint as it stands in a form, before it is valid."""

from dataclasses import dataclass
from typing import assert_never

from ormcore.errors import EditError
from ormcore.language.english import with_article
from ormcore.language.entry.value_lists import counts_text, parse_counts, parse_values, values_text
from ormcore.schema.constraints import (
    KIND_NAMES,
    Cardinality,
    Constraint,
    ConstraintKind,
    CountRange,
    Frequency,
    Mandatory,
    Operator,
    Ring,
    RingKind,
    RoleSequence,
    SetComparison,
    Uniqueness,
    ValueComparison,
    ValueConstraint,
    sequences_of,
    subjects_of,
)
from ormcore.schema.model import Schema
from ormcore.values.domains.data_types import data_type_at

SET_COMPARISONS = ("subset", "equality", "exclusion")
ON_ONE_SUBJECT = ("value", "cardinality")


@dataclass(frozen=True)
class ConstraintFields:
    """The contents of the constraint dialog, which may not describe a constraint yet."""

    kind: ConstraintKind
    sequences: tuple[RoleSequence, ...]  # a value or cardinality constraint has its subject here
    deontic: bool = False
    bounds: str = ""  # the typed values or counts
    properties: tuple[RingKind, ...] = ()
    operator: Operator = "<"
    id: str = ""
    name: str = ""


def can_be_placed(schema: Schema, kind: str, subject: str) -> bool:
    """Whether a kind of constraint takes this sort of subject: a type, a subtyping or a role."""
    if subject in schema.types:
        return kind in ON_ONE_SUBJECT
    return subject in schema.roles or kind == "mandatory" or kind in SET_COMPARISONS


def fields_of(constraint: Constraint) -> ConstraintFields:
    """The fields that describe a constraint."""
    bounds = ""
    match constraint:
        case Frequency(low=low, high=high):
            bounds = counts_text([CountRange(low=low, high=high)])
        case Cardinality():
            bounds = counts_text(constraint.ranges)
        case ValueConstraint():
            bounds = values_text(constraint.ranges)
    return ConstraintFields(
        constraint.kind,
        sequences_of(constraint) or (RoleSequence(roles=subjects_of(constraint)),),
        constraint.deontic,
        bounds,
        constraint.properties if isinstance(constraint, Ring) else (),
        constraint.operator if isinstance(constraint, ValueComparison) else "<",
        constraint.id,
        constraint.name,
    )


def constraint_of(schema: Schema, fields: ConstraintFields) -> Constraint:
    """The constraint that some fields describe, or an EditError that says what it still needs."""
    _require_roles(fields)
    return _built(schema, fields).but(id=fields.id, name=fields.name, deontic=fields.deontic)


def _require_roles(fields: ConstraintFields) -> None:
    counts = [len(sequence.roles) for sequence in fields.sequences]
    if fields.kind in ON_ONE_SUBJECT and counts != [1]:
        raise EditError("Tick one type or role.")
    if fields.kind in ("ring", "value_comparison") and counts != [2]:
        raise EditError(f"Tick two roles for {with_article(KIND_NAMES[fields.kind])}.")
    if fields.kind in SET_COMPARISONS and (0 in counts or len(set(counts)) > 1):
        raise EditError("Tick the same number of roles in each sequence, in matching order.")
    if not counts[0]:
        raise EditError("Tick one or more roles.")


def _built(schema: Schema, fields: ConstraintFields) -> Constraint:
    roles, path = fields.sequences[0].roles, fields.sequences[0].path
    if fields.kind in ON_ONE_SUBJECT and not fields.bounds.strip():
        raise EditError("Give what is allowed, such as 1, 3..5.")
    match fields.kind:
        case "uniqueness":
            return Uniqueness(id="", roles=roles, path=path)
        case "subset" | "equality" | "exclusion" as kind:
            return SetComparison(id="", kind=kind, sequences=fields.sequences)
        case "mandatory":
            return Mandatory(id="", roles=roles)
        case "frequency":
            counts = parse_counts(fields.bounds)
            if len(counts) != 1:
                raise EditError("Give one count or range, such as 2, 2..5 or ..3.")
            low = max(counts[0].low, 1)
            return Frequency(id="", roles=roles, path=path, low=low, high=counts[0].high)
        case "ring":
            return Ring(id="", roles=roles, path=path, properties=fields.properties)
        case "value_comparison":
            return ValueComparison(id="", roles=roles, path=path, operator=fields.operator)
        case "value":
            ranges = parse_values(fields.bounds, data_type_at(schema, roles[0]))
            return ValueConstraint(id="", subject=roles[0], ranges=ranges)
        case "cardinality":
            return Cardinality(id="", subject=roles[0], ranges=parse_counts(fields.bounds))
        case "conditional" | "opaque":
            raise EditError(f"This form cannot state {with_article(KIND_NAMES[fields.kind])}.")
        case _:
            assert_never(fields.kind)
