"""Any constraint as a sentence in the FORML style."""

from typing import assert_never

from ormcore.language import bounds, counting, role_sets
from ormcore.language.conditions import conditional
from ormcore.language.english import listing, sentence, with_article
from ormcore.language.readings import role_phrase
from ormcore.language.rings import IMPOSSIBLE, ring
from ormcore.schema.constraints import (
    KIND_NAMES,
    Cardinality,
    Conditional,
    Constraint,
    Frequency,
    Mandatory,
    OpaqueConstraint,
    Ring,
    SetComparison,
    Uniqueness,
    ValueComparison,
    ValueConstraint,
    subjects_of,
)
from ormcore.schema.constraints.wellformedness import why_malformed
from ormcore.schema.model import Schema

_BRIEF_LIST = 8


def verbalize_constraint(schema: Schema, constraint: Constraint, brief: bool = False) -> str:
    """A constraint in words. A ring has a sentence for each of its properties.

    The constraint need not be in the schema yet, so a proposal can be read before it is applied.
    If `brief`, a long list of values or alternatives is cut short.
    """
    if obstacle := why_malformed(schema, constraint):
        return _described(schema, constraint, obstacle)
    return " ".join(
        modal(clause, constraint.deontic)
        for clause in _clauses(schema, constraint, _BRIEF_LIST if brief else None)
    )


def modal(clause: str, deontic: bool) -> str:
    """The sentence that says that a clause is so, or that it ought to be."""
    if deontic and clause.startswith(IMPOSSIBLE):
        return sentence(f"it is forbidden that {clause.removeprefix(IMPOSSIBLE)}")
    return sentence(f"it is obligatory that {clause}" if deontic else clause)


def _clauses(schema: Schema, constraint: Constraint, most: int | None) -> list[str]:
    match constraint:
        case Uniqueness():
            return [counting.uniqueness(schema, constraint)]
        case Frequency():
            return [counting.frequency(schema, constraint)]
        case Mandatory():
            return [role_sets.mandatory(schema, constraint, most)]
        case SetComparison():
            return [role_sets.set_comparison(schema, constraint, most)]
        case Ring():
            return [ring(schema, constraint, kind) for kind in constraint.properties]
        case ValueComparison():
            return [bounds.value_comparison(schema, constraint)]
        case ValueConstraint():
            return [bounds.allowed_values(schema, constraint, most)]
        case Cardinality():
            return [bounds.cardinality(schema, constraint)]
        case Conditional():
            return [conditional(schema, constraint)]
        case OpaqueConstraint():
            return [f"the source file states this rule: {constraint.text}"]
        case _:
            assert_never(constraint)


def _described(schema: Schema, constraint: Constraint, obstacle: str) -> str:
    kind = with_article(("deontic " if constraint.deontic else "") + KIND_NAMES[constraint.kind])
    places = listing(
        schema.name_of(subject) if subject in schema.types else role_phrase(schema, subject)
        for subject in subjects_of(constraint)
    )
    where, because = f" on {places}" if places else "", obstacle[0].lower() + obstacle[1:]
    return sentence(f"{kind}{where} has no wording, since {because}")
