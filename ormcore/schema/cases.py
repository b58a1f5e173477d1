"""The significant cases: what a population must show for its constraints to be read off it."""

from dataclasses import dataclass
from itertools import combinations
from typing import Literal

from ormcore.limits import MAX_DRAWN_LOWER_BOUND
from ormcore.schema.constraints import Condition, Conditional, Frequency
from ormcore.schema.constraints.conditions import ALWAYS, negation
from ormcore.schema.derived import derived_fact_type
from ormcore.schema.identification import is_reference_fact
from ormcore.schema.model import Schema

CaseKind = Literal["repeat", "absent", "least", "greatest", "meets", "fails", "shares"]
GREATEST_SHOWN = 6  # a higher maximum frequency does not fit a small table


@dataclass(frozen=True, slots=True)
class Case:
    """A significant case: something that the constraints seem to allow.

    repeat: two rows of `fact` agree on exactly `roles`. `fact` may be a derived fact type.
    absent: an instance of the player of `roles[0]` does not play it.
    least, greatest: some combination in `roles` occurs in exactly `count` rows of `fact`.
    meets, fails: some instance meets, or fails, the condition of the conditional rule `fact`.
    shares: two instances agree in the key of that rule, and one of them meets its condition.
    """

    fact: str
    kind: CaseKind
    roles: tuple[str, ...]
    count: int = 0


def repeat_sets(roles: tuple[str, ...], keys: list[frozenset[str]]) -> list[tuple[str, ...]]:
    """The largest sets of roles that contain no key.

    >>> repeat_sets(("a", "b", "c"), [frozenset("ab")])
    [('a', 'c'), ('b', 'c')]
    """
    largest: list[tuple[str, ...]] = []
    for size in reversed(range(len(roles))):
        for subset in combinations(roles, size):
            members = set(subset)
            if not any(k <= members for k in keys) and not any(members < set(s) for s in largest):
                largest.append(subset)
    return largest


def fact_cases(schema: Schema, fact_id: str) -> list[Case]:
    """The repeat and absent cases of one fact type. A reference mode has none."""
    fact = schema.facts[fact_id]
    if not fact.complete or is_reference_fact(schema, fact_id):
        return []
    repeats = repeat_sets(fact.role_ids, schema.keys(fact_id))
    optional = [role for role in fact.role_ids if not schema.is_mandatory(role)]
    return [Case(fact_id, "repeat", roles) for roles in repeats] + [
        Case(fact_id, "absent", (role,)) for role in optional
    ]


def significant_cases(schema: Schema) -> list[Case]:
    """The cases of the fact types, then of derived fact types and frequencies."""
    cases = [case for fact in schema.fact_types for case in fact_cases(schema, fact.id)]
    for constraint in schema.constraints:
        if constraint.deontic:
            continue
        if (derived := derived_fact_type(schema, constraint)) and len(derived.roles) > 1:
            shared = combinations(derived.roles, len(derived.roles) - 1)
            cases += [Case(derived.id, "repeat", roles) for roles in shared]
        elif isinstance(constraint, Frequency) and schema.is_internal(constraint.roles):
            cases += _frequency_cases(schema, constraint)
    return list(dict.fromkeys(cases))


def condition_cases(schema: Schema) -> list[Case]:
    """Both sides of each rule that holds only somewhere. A subtype's column shows its own."""
    rules = (c for c in schema.constraints if c.kind == "conditional" and not c.deontic)
    kinds: list[CaseKind] = ["meets", "fails", "shares"]
    return [
        Case(rule.id, kind, ())
        for rule in rules
        if rule.about and rule.where != ALWAYS
        for kind in kinds[: 3 if rule.unique else 2]
    ]


def all_cases(schema: Schema) -> list[Case]:
    """All that a grid is to show."""
    return significant_cases(schema) + condition_cases(schema)


def side_of(schema: Schema, case: Case) -> tuple[Conditional, Condition] | None:
    """For one of `condition_cases`, its rule and what some instance is to meet."""
    rule = schema.constraint.get(case.fact)
    if rule is None or rule.kind != "conditional" or case.fact in schema.facts:
        return None
    return rule, negation(rule.where) if case.kind == "fails" else rule.where


def _frequency_cases(schema: Schema, constraint: Frequency) -> list[Case]:
    fact, roles = schema.fact_of[constraint.roles[0]], constraint.roles
    low, high = max(constraint.low, 1), constraint.high
    if not fact.complete or low > MAX_DRAWN_LOWER_BOUND:
        return []
    cases = [Case(fact.id, "least", roles, low)]
    if high is not None and low < high <= GREATEST_SHOWN:
        cases.append(Case(fact.id, "greatest", roles, high))
    return cases
