"""The constraints that say, each by itself, that a situation cannot happen."""

from itertools import islice, permutations
from typing import assert_never

from ormcore.checker.constraints import is_within
from ormcore.enforcement import why_unenforceable
from ormcore.review.questions.question import Question
from ormcore.review.questions.rules.conditions import forbids_values, rule_against
from ormcore.review.questions.rules.shapes import SHAPES, forbids
from ormcore.review.situations import (
    between,
    disagreement,
    narrower_external,
    profile_of,
    relation_in,
    repeat_of,
    route_of,
    turns_on_values,
    types_of,
)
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
)
from ormcore.schema.constraints.conditions import all_of, negation
from ormcore.schema.constraints.operators import OUTCOMES
from ormcore.schema.joins import join_of
from ormcore.schema.model import Schema, cached_per_schema
from ormcore.schema.situation_kinds import ORDERS, InstanceWhere, Ordering, Situation, Twins
from ormcore.values.domains.data_types import judged_data_type
from ormcore.values.domains.domain import allows, restrictions


def forbidding_constraints(schema: Schema, situation: Situation) -> list[Constraint]:
    """The enforced constraints that each forbid a situation."""
    placed: list[Constraint] = schema.constraints_on(*situation.subjects)
    if situation.kind == "value" or situation.kind == "bounds":
        placed = list(restrictions(schema, situation.subjects[0]))
    return [c for c in placed if _is_enforced(schema, c) and _forbids(schema, c, situation)]


@cached_per_schema
def _is_enforced(schema: Schema, rule: Constraint) -> bool:
    return not why_unenforceable(schema, rule)


def _forbids(schema: Schema, rule: Constraint, situation: Situation) -> bool:
    if turns_on_values(situation):
        return forbids_values(schema, rule, situation)
    subjects = set(situation.subjects)
    match rule.kind:
        case "uniqueness" | "frequency" if situation.kind == "repeat":
            once = rule.kind == "uniqueness" or rule.high == 1
            first = schema.fact_of.get(rule.roles[0])  # a unary's own key tells no two apart
            if first and first.role_ids == rule.roles[:1] == rule.roles and len(subjects) > 1:
                return False
            return once and set(rule.roles) <= subjects and route_of(rule.path) == situation.route
        case "uniqueness" if situation.kind == "count":
            return set(rule.roles) <= subjects and rule.path is None and situation.count > 1
        case "uniqueness":  # a shortcut leaves one instance twice, and reaches one twice
            shortcut = situation.kind == "ring" and situation.shape in ("shortcut", "long shortcut")
            return shortcut and set(rule.roles) < subjects and schema.is_internal(subjects)
        case "frequency":
            if situation.kind != "count" or set(rule.roles) != subjects:
                return False
            return not is_within(situation.count, rule.low, rule.high)
        case "mandatory":
            if (
                situation.kind != "profile"
                or situation.relation
                or not set(rule.roles) <= set(situation.absent)
            ):
                return False
            player = schema.mandatory_player(rule)
            return any(player in schema.lineage(known) for known in types_of(schema, situation))
        case "ring":
            on_pair = set(rule.roles) == subjects
            return (
                situation.kind == "ring" and on_pair and forbids(rule.properties, situation.shape)
            )
        case "subset" | "equality" | "exclusion":
            return sides_of(schema, rule, situation) is not None
        case "value":
            data_type = judged_data_type(schema, rule.subject)
            return situation.kind == "value" and not allows(data_type, rule.ranges, situation.value)
        case "value_comparison":
            if situation.kind != "comparison" or not set(rule.roles) <= subjects:
                return False
            return outcome_for(rule, situation) not in OUTCOMES[rule.operator]
        case "cardinality" if situation.kind == "size":
            return not any(is_within(situation.count, r.low, r.high) for r in rule.ranges)
        case "cardinality":
            return situation.kind == "several" and rule.most is not None and rule.most < 2
        case "conditional" | "opaque":
            return False
        case _:
            assert_never(rule)


def situation_forbidden_by(schema: Schema, rule: Constraint) -> Situation | None:
    """What a rule forbids, if the schema that has taken it in is seen to forbid that."""
    found: list[Situation] = []
    if rule.kind == "conditional" and rule.about and rule.unique is not None:
        found = [Twins(about=rule.about, agree=rule.unique, where=rule.where)]
    elif rule.kind == "conditional" and rule.about:
        found = [InstanceWhere(about=rule.about, where=all_of([rule.where, negation(rule.then)]))]
    elif rule.kind == "uniqueness":
        found = [repeat_of(rule)]
    elif rule.kind == "value_comparison":
        found = [Ordering(roles=rule.roles, order=order) for order in ORDERS]
    elif rule.kind == "exclusion" or rule.kind == "subset":
        found = [between("overlap" if rule.kind == "exclusion" else "outside", *rule.sequences)]
    return next((each for each in found if forbidding_constraints(schema, each)), None)


def outcome_for(rule: ValueComparison, situation: Ordering) -> int:
    """How the values of a situation compare, read in the order of a constraint's roles."""
    first, second = map(situation.roles.index, rule.roles)
    return ORDERS[situation.order] * (1 if first < second else -1)


def sides_of(
    schema: Schema, rule: SetComparison, situation: Situation
) -> tuple[RoleSequence, RoleSequence] | None:
    """The two sequences by which a set comparison forbids a situation, if it does."""
    relation = relation_in(situation)
    if (profile := profile_of(situation)) and not relation:
        plain = [side for side in rule.sequences if side.path is None and not side.roles[1:]]
        seconds = profile.present if rule.kind == "exclusion" else profile.absent
        for first, second in permutations(plain, 2):
            in_order = rule.kind != "subset" or first is rule.sequences[0]
            if in_order and first.roles[0] in profile.present and second.roles[0] in seconds:
                return first, second
    if relation not in (("overlap",) if rule.kind == "exclusion" else ("outside", "disagree")):
        return None
    touched = [side for side in rule.sequences if side.roles[0] in situation.subjects]
    pairs = list(permutations(touched, 2))
    for first, second in pairs[:1] if rule.kind == "subset" else pairs:
        if relation == "disagree":
            own = disagreement(schema, first, second)
        else:
            own = between("overlap" if rule.kind == "exclusion" else "outside", first, second)
        if own == situation:
            return first, second
    return None


def start_of(schema: Schema, route: RoleSequence) -> RoleSequence:
    """The instances from which a route leads anywhere."""
    join = join_of(schema, route)
    direct = route.path is None and schema.is_internal(route.roles)
    return RoleSequence(
        roles=route.roles[:1], path=None if direct else join.but(outputs=join.outputs[:1])
    )


def forbidding_by_starts(schema: Schema, situation: Situation) -> list[Constraint]:
    """The subsets of pairs by which one route cannot lead anywhere while another leads nowhere."""
    if situation.kind != "sequences" or situation.relation != "outside":
        return []
    return [
        rule
        for rule in schema.constraints_on(*situation.subjects)
        if (rule.kind == "subset" or rule.kind == "equality")
        and not why_unenforceable(schema, rule)
        if any(
            between("outside", start_of(schema, first), start_of(schema, second)) == situation
            for first, second in islice(
                permutations(rule.sequences, 2), 1 if rule.kind == "subset" else None
            )
        )
    ]


def weakest_rule(schema: Schema, question: Question) -> Constraint | None:
    """The weakest constraint that forbids the situation of a question without a pattern."""
    situation, case = question.situation, question.case
    if turns_on_values(situation):
        return None if situation.kind == "dangling" else rule_against(situation)
    if situation.kind == "ring":
        pair, weakest = question.sequences[0], SHAPES[situation.shape].forbidden_by
        return Ring(id="", roles=pair.roles, path=pair.path, properties=(weakest,))
    if case is None:
        return None
    match situation.kind:
        case "profile":
            return Mandatory(id="", roles=case.roles)
        case "several":
            role = schema.facts[case.fact].role_ids[0]
            return Cardinality(id="", subject=role, ranges=(CountRange(high=1),))
        case "repeat" if case.fact in schema.facts:
            return Uniqueness(id="", roles=case.roles)
        case "repeat":
            return narrower_external(schema, case)
    if case.kind == "least":
        return Frequency(id="", roles=case.roles, low=case.count + 1)
    return Frequency(id="", roles=case.roles, high=case.count - 1)
