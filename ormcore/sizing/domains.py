"""What data types and value constraints say about sizes, and about who can be what."""

from collections.abc import Iterator
from itertools import combinations, islice

from ormcore.schema.constraints import Uniqueness, ValueConstraint
from ormcore.schema.identification import Part, simple_chain, value_type_of
from ormcore.schema.model import Schema
from ormcore.sizing.premises import UNBOUNDED_FROM, Disjoint, Inequality, domain_id
from ormcore.values.domains.domain import count_values, restrictions

_PAIRS_PER_CONSTRAINT = 12  # all the pairs of up to 25 constraints on the same values


def domain_limits(schema: Schema) -> Iterator[Inequality]:
    """The bounds that follow from how many values a type or a role allows (DomSize)."""
    for object_type in schema.object_types:
        if object_type.kind == "value":
            if object_type.domain_size is not None:
                yield Inequality(
                    "domain_size",
                    object_type.id,
                    (),
                    (domain_id(object_type.id),),
                    object_type.domain_size,
                )
            count = count_values(schema, object_type.id, [])
            if count is not None and count < UNBOUNDED_FROM:
                yield Inequality(
                    "data_type", object_type.id, (), (domain_id(object_type.id),), count
                )
    constrained = [constraint.subject for constraint in _value_constraints(schema)]
    meeting = [subtype for subtype in schema.types if len(schema.arrows_from(subtype)) > 1]
    for subject in dict.fromkeys(constrained + meeting):
        for group in _groups(schema, subject):
            yield from _counted(schema, subject, group)


def _groups(schema: Schema, subject: str) -> list[list[ValueConstraint]]:
    """The value constraints on a subject alone, in pairs and all together, so few can be blamed.

    Those that it inherits along a single arrow have been counted for its supertype.
    """
    binding = _binding(schema, subject)
    groups = [list(group) for size in (1, 2) for group in combinations(binding, size)]
    return [
        group
        for group in groups + [binding] * (len(binding) > 2)
        if any(constraint.subject == subject for constraint in group)
        or (len(group) > 1 and len(schema.arrows_from(subject)) > 1)
    ]


def value_exclusions(schema: Schema) -> Iterator[Disjoint]:
    """The exclusions between types or roles whose allowed values have none in common."""
    groups: dict[tuple[str, str, tuple[Part, ...]], list[ValueConstraint]] = {}
    for constraint in _value_constraints(schema):
        judged = schema.player.get(constraint.subject, constraint.subject)
        named_by = value_type_of(schema, judged)
        if named_by and constraint.subject not in schema.subtyping:
            key = (schema.family[judged], named_by, value_steps(schema, judged))
            groups.setdefault(key, []).append(constraint)
    for (_, named_by, _), group in groups.items():
        # A role that is tied to others is the likeliest to meet them in one instance.
        group.sort(key=lambda constraint: -len(schema.constraints_on(constraint.subject)))
        for a, b in islice(combinations(group, 2), _PAIRS_PER_CONSTRAINT * len(group)):
            support = naming_constraints(schema, schema.player.get(a.subject, a.subject), False)
            apart = a.subject != b.subject and support is not None
            if apart and count_values(schema, named_by, [a, b]) == 0:
                yield Disjoint((a.subject, b.subject), (a.id, b.id, *(support or ())))


def value_steps(schema: Schema, type_id: str) -> tuple[Part, ...]:
    """The facts that lead from an instance to the value that names it."""
    return tuple(part for part in simple_chain(schema, type_id) if part.fact)


def naming_constraints(schema: Schema, type_id: str, distinct: bool) -> tuple[str, ...] | None:
    """The constraints that give each instance a value, and one of its own if `distinct`.

    None where an instance may lack that, since its value then says nothing about sizes.
    """
    needed: list[str] = []
    for part in value_steps(schema, type_id):
        if part.near is None:
            continue
        total = [
            mandatory.id for mandatory in schema.mandatory_on(part.near) if not mandatory.deontic
        ]
        own = [
            constraint.id
            for constraint in schema.constraints_on(part.far or "")
            if isinstance(constraint, Uniqueness)
            and constraint.roles == (part.far,)
            and not constraint.deontic
        ]
        if not total or not own:
            return None
        needed += [total[0], own[0]] if distinct else [total[0]]
    return tuple(needed)


def _value_constraints(schema: Schema) -> list[ValueConstraint]:
    return [c for c in schema.constraints if isinstance(c, ValueConstraint) and not c.deontic]


def _binding(schema: Schema, subject: str) -> list[ValueConstraint]:
    """The value constraints on the very value that names the subject's instances."""
    steps = value_steps(schema, schema.player.get(subject, subject))

    def same_value(constraint: ValueConstraint) -> bool:
        theirs = value_steps(schema, schema.player.get(constraint.subject, constraint.subject))
        return theirs == steps[len(steps) - len(theirs) :]

    return [constraint for constraint in restrictions(schema, subject) if same_value(constraint)]


def _counted(schema: Schema, subject: str, group: list[ValueConstraint]) -> Iterator[Inequality]:
    judged = schema.player.get(subject, subject)
    named_by = value_type_of(schema, judged) if judged else None
    if named_by is None or subject in schema.subtyping:
        return
    count = count_values(schema, named_by, group)
    if count is None or count >= UNBOUNDED_FROM:
        return
    support = naming_constraints(schema, judged, distinct=count > 0)
    if support is not None:
        yield Inequality(
            "values", subject, (), (*(constraint.id for constraint in group), *support), count
        )
