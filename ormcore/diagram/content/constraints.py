"""The constraints that are drawn apart from the role boxes."""

from collections.abc import Sequence
from dataclasses import replace
from typing import assert_never

from ormcore.diagram.content.model import ConstraintShape
from ormcore.diagram.content.notation import count_text, limit_text
from ormcore.diagram.layout.text import ColourRole, TextWrapper
from ormcore.language.constraints import verbalize_constraint
from ormcore.schema.constraints import (
    Cardinality,
    Conditional,
    Constraint,
    CountRange,
    Frequency,
    Mandatory,
    OpaqueConstraint,
    Ring,
    RoleSequence,
    SetComparison,
    Uniqueness,
    ValueComparison,
    ValueConstraint,
    sequences_of,
    subjects_of,
)
from ormcore.schema.constraints.operators import SYMBOLS
from ormcore.schema.model import Schema

_RULE_LINES = 8


def constraint_colour(deontic: bool) -> ColourRole:
    """The colour role of an alethic or a deontic constraint."""
    return "deontic" if deontic else "constraint"


def constraint_shapes(
    schema: Schema, drawn: Sequence[str], wrapper: TextWrapper
) -> tuple[ConstraintShape, ...]:
    """A constraint shape for each constraint that lies wholly on the roles and subtypings drawn."""
    present = {*drawn, *schema.types}  # a type that a rule names need not be drawn
    within = (c for c in schema.constraints_on(*drawn) if present.issuperset(subjects_of(c)))
    shapes = [
        shape for constraint in within if (shape := _constraint_shape(schema, constraint, wrapper))
    ]
    return tuple(_with_exclusive_ors(shapes))


def _constraint_shape(
    schema: Schema, constraint: Constraint, wrapper: TextWrapper
) -> ConstraintShape | None:
    roles = subjects_of(constraint)
    ends = [
        end for sequence in sequences_of(constraint) for end in _ends(schema, sequence)
    ] or roles
    apart = tuple((end,) for end in ends)
    plain = ConstraintShape((constraint.id,), (), (), apart, deontic=constraint.deontic)

    def captioned(text: str) -> ConstraintShape:
        return replace(
            plain, caption=wrapper.caption(text, colour=constraint_colour(constraint.deontic))
        )

    match constraint:
        case Uniqueness() if not schema.is_internal(roles):
            preferred = any(
                object_type.identifier == constraint.id for object_type in schema.object_types
            )
            return replace(plain, symbols=("identifier" if preferred else "uniqueness",))
        case Mandatory(implied=False) if len(roles) > 1 or roles[0] in schema.subtyping:
            return replace(plain, symbols=("inclusive_or",))
        case SetComparison(kind=kind, sequences=sequences):
            lines = tuple(_ends(schema, sequence) for sequence in sequences if sequence.roles)
            return replace(plain, symbols=(kind,), sequences=lines, points_to_last=kind == "subset")
        case Ring(properties=properties) if properties:
            return replace(plain, symbols=properties, sequences=(roles,))
        case Frequency(low=low, high=high):
            shape = captioned(count_text(CountRange(low=low, high=high), least=1))
            if schema.is_internal(roles):
                return replace(shape, sequences=(roles,))
            return replace(shape, symbols=("circle",))
        case ValueComparison(operator=operator):
            shape = captioned(SYMBOLS[operator])
            return replace(shape, symbols=("comparison",), points_to_last=True)
        case ValueConstraint() | Cardinality():
            return captioned(limit_text(constraint))
        case Uniqueness() | Mandatory():  # a bar or a dot on the role boxes
            return None
        case Conditional() if constraint.about:  # ORM 2 has no symbol, so it is put in words
            text = verbalize_constraint(schema, constraint, brief=True)
            colour = constraint_colour(constraint.deontic)
            read = (has.value_role or has.subject for has in constraint.reads)
            facts = {schema.fact_of[end].id: (end,) for end in read if end in schema.fact_of}
            words = wrapper.caption(text, colour=colour, most_lines=_RULE_LINES)
            return replace(plain, caption=words, sequences=tuple(facts.values())) if facts else None
        case Ring() | Conditional() | OpaqueConstraint():  # ORM 2 has no symbol for these
            return None
        case _:
            assert_never(constraint)


def _ends(schema: Schema, sequence: RoleSequence) -> tuple[str, ...]:
    """The roles of a sequence, but the fact type where a join path yields its objectification."""
    path, ends = sequence.path, list(sequence.roles)
    for at, (role, output) in enumerate(
        zip(sequence.roles, path.outputs if path else (), strict=False)
    ):
        fact = schema.fact_of.get(role)
        steps = [step for step in path.steps if fact and step.predicate == fact.id] if path else []
        if any(step.object == output and output not in step.variables for step in steps):
            ends[at] = steps[0].predicate
    return tuple(ends)


def _with_exclusive_ors(shapes: list[ConstraintShape]) -> list[ConstraintShape]:
    """An exclusion and an inclusive-or on the same roles share one symbol."""
    merged: list[ConstraintShape] = []
    single: dict[tuple[frozenset[tuple[str, ...]], bool], int] = {}
    for shape in shapes:
        key = (frozenset(shape.sequences), shape.deontic)
        earlier = merged[single[key]] if key in single else None
        if earlier and {*earlier.symbols, *shape.symbols} == {"exclusion", "inclusive_or"}:
            both = earlier.constraints + shape.constraints
            merged[single.pop(key)] = replace(earlier, constraints=both, symbols=("exclusive_or",))
            continue
        if shape.symbols in (("exclusion",), ("inclusive_or",)):
            single[key] = len(merged)
        merged.append(shape)
    return merged
