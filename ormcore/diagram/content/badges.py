"""The constraints that are drawn apart from the role boxes."""

from collections.abc import Sequence
from dataclasses import replace

from ormcore.diagram.content.model import Badge
from ormcore.diagram.content.notation import count_text, limit_text
from ormcore.diagram.layout.text import Ink, Typesetter
from ormcore.schema.constraints import (
    Cardinality,
    Constraint,
    CountRange,
    Frequency,
    Mandatory,
    Ring,
    RoleSequence,
    SetComparison,
    Uniqueness,
    ValueComparison,
    ValueConstraint,
    sequences_of,
    subjects_of,
)
from ormcore.schema.model import Schema

_OPERATORS = {"<>": "≠", "<=": "≤", ">=": "≥"}


def ink_of(deontic: bool) -> Ink:
    return "deontic" if deontic else "constraint"


def badges_of(schema: Schema, drawn: Sequence[str], setter: Typesetter) -> tuple[Badge, ...]:
    """A badge for each constraint that lies wholly on the roles and subtypings drawn."""
    present = set(drawn)
    within = (c for c in schema.constraints_on(*drawn) if present.issuperset(subjects_of(c)))
    badges = [badge for each in within if (badge := _badge(schema, each, setter))]
    return tuple(_with_exclusive_ors(badges))


def _badge(schema: Schema, constraint: Constraint, setter: Typesetter) -> Badge | None:
    roles = subjects_of(constraint)
    ends = [end for each in sequences_of(constraint) for end in _ends(schema, each)] or roles
    apart = tuple((end,) for end in ends)
    plain = Badge((constraint.id,), (), (), apart, deontic=constraint.deontic)

    def captioned(text: str) -> Badge:
        return replace(plain, caption=setter.caption(text, ink=ink_of(constraint.deontic)))

    match constraint:
        case Uniqueness() if not schema.is_internal(roles):
            preferred = any(each.identifier == constraint.id for each in schema.object_types)
            return replace(plain, symbols=("identifier" if preferred else "uniqueness",))
        case Mandatory(implied=False) if len(roles) > 1 or roles[0] in schema.subtyping:
            return replace(plain, symbols=("inclusive_or",))
        case SetComparison(kind=kind, sequences=sequences):
            lines = tuple(_ends(schema, each) for each in sequences if each.roles)
            return replace(plain, symbols=(kind,), sequences=lines, points_to_last=kind == "subset")
        case Ring(properties=properties) if properties:
            return replace(plain, symbols=properties, sequences=(roles,))
        case Frequency(low=low, high=high):
            badge = captioned(count_text(CountRange(low=low, high=high), least=1))
            if schema.is_internal(roles):
                return replace(badge, sequences=(roles,))
            return replace(badge, symbols=("circle",))
        case ValueComparison(operator=operator):
            badge = captioned(_OPERATORS.get(operator, operator))
            return replace(badge, symbols=("comparison",), points_to_last=True)
        case ValueConstraint() | Cardinality():
            return captioned(limit_text(constraint))
    return None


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


def _with_exclusive_ors(badges: list[Badge]) -> list[Badge]:
    """An exclusion and an inclusive-or on the same roles share one symbol."""
    merged: list[Badge] = []
    single: dict[tuple[frozenset[tuple[str, ...]], bool], int] = {}
    for badge in badges:
        key = (frozenset(badge.sequences), badge.deontic)
        earlier = merged[single[key]] if key in single else None
        if earlier and {*earlier.symbols, *badge.symbols} == {"exclusion", "inclusive_or"}:
            both = earlier.constraints + badge.constraints
            merged[single.pop(key)] = replace(earlier, constraints=both, symbols=("exclusive_or",))
            continue
        if badge.symbols in (("exclusion",), ("inclusive_or",)):
            single[key] = len(merged)
        merged.append(badge)
    return merged
