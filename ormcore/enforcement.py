"""The part of a schema that examples and proofs can be held to."""

from ormcore.limits import MAX_DRAWN_LOWER_BOUND
from ormcore.schema.constraints import Cardinality, Constraint, CountRange, Frequency, value_tests
from ormcore.schema.constraints.wellformedness import why_not_evaluable
from ormcore.schema.elements import FactType, ObjectType
from ormcore.schema.model import Schema, once_per_schema
from ormcore.schema.view import Unenforced as Unenforced
from ormcore.values.domains.domain import why_unreadable


@once_per_schema
def enforceable(schema: Schema) -> tuple[Schema, tuple[Unenforced, ...]]:
    """The schema that examples obey, and what had to be left out of it, with the reasons."""
    kept: list[Constraint] = []
    left_out: list[Unenforced] = []
    for constraint in schema.constraints:
        if reason := why_unenforceable(schema, constraint):
            left_out.append(Unenforced(constraint.id, reason))
            continue
        drawn, low = _without_large_minimum(constraint)
        kept.append(drawn)
        if low:
            reason = f"Its lower bound, {low}, is too large to draw."
            left_out.append(Unenforced(constraint.id, reason))
    derivable: list[ObjectType | FactType] = [*schema.object_types, *schema.fact_types]
    left_out += [
        Unenforced(
            element.derivation.id, f"{element.name} has a derivation rule, which is not evaluated."
        )
        for element in derivable
        if element.derivation
    ]
    return schema.with_constraints(kept), tuple(left_out)


def why_unenforceable(schema: Schema, constraint: Constraint) -> str:
    """Why no population can be held to a constraint; empty if one can."""
    if constraint.deontic:
        return "It is deontic: it says what ought to be, so the examples may break it."
    if reason := why_not_evaluable(schema, constraint):
        return reason
    causes = (why_unreadable(schema, rule) for rule in value_tests(constraint))
    return next(filter(None, causes), "")


def _without_large_minimum(constraint: Constraint) -> tuple[Constraint, int]:
    """The constraint with an undrawable lower bound dropped, and that bound or 0."""
    if isinstance(constraint, Frequency) and constraint.low > MAX_DRAWN_LOWER_BOUND:
        return constraint.but(low=1), constraint.low
    if isinstance(constraint, Cardinality) and constraint.least_if_any > MAX_DRAWN_LOWER_BOUND:
        return constraint.but(ranges=(CountRange(high=constraint.most),)), constraint.least_if_any
    return constraint, 0
