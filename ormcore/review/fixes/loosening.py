"""The smallest edit after which no one constraint forbids a situation."""

from typing import assert_never

from ormcore.review.questions.rules.forbidding import forbidding_constraints, outcome_for, sides_of
from ormcore.review.questions.rules.shapes import admitting
from ormcore.review.situations import turns_on_values
from ormcore.schema.constraints import (
    Conditional,
    Constraint,
    CountRange,
    SetComparison,
    ValueConstraint,
    ValueRange,
)
from ormcore.schema.constraints.conditions import entails, negation
from ormcore.schema.constraints.operators import OUTCOMES, operator_for
from ormcore.schema.edits.constraints import add_constraint, remove_constraint, replace_constraint
from ormcore.schema.edits.refusals import why_refused
from ormcore.schema.model import Schema
from ormcore.schema.situation_kinds import InstanceWhere, Situation
from ormcore.values.domains.data_types import canonical, judged_data_type


def loosened(schema: Schema, situation: Situation) -> Schema:
    """The schema in which no one constraint forbids a situation."""
    # One at a time, since an implied mandatory constraint may take a stated one's place.
    while rules := forbidding_constraints(schema, situation):
        schema = _replaced(schema, rules[0], _weaker_rules(schema, rules[0], situation))
    return schema


def _replaced(schema: Schema, rule: Constraint, remnants: list[Constraint]) -> Schema:
    """The first remnant that says something takes over the id, and so stays an identifier."""
    rest = schema.with_constraints(other for other in schema.constraints if other.id != rule.id)
    telling = [other for other in remnants if not why_refused(rest, other)]
    if not telling:
        return remove_constraint(schema, rule.id)
    schema = replace_constraint(schema, telling[0])
    for other in telling[1:]:
        if not why_refused(schema, other):
            schema = add_constraint(schema, other.but(id="", name=""))
    return schema


def _weaker_rules(schema: Schema, rule: Constraint, situation: Situation) -> list[Constraint]:
    """All that a constraint says, short of forbidding the situation."""
    if turns_on_values(situation):
        if rule.kind == "conditional" and situation.kind == "instance" and not rule.defines:
            return _other_direction(rule, situation)
        recased = situation.kind == "twins" and situation.but_for_case
        return (
            [rule.but(ignore_case=False)]
            if recased and rule.kind == "conditional" and rule.ignore_case
            else []
        )
    count = situation.count if situation.kind == "count" or situation.kind == "size" else 2
    match rule.kind:
        case "uniqueness":
            if rule.path or not schema.is_internal(rule.roles):
                return []
            agreed = rule.roles if situation.kind == "ring" else situation.subjects
            roles = schema.fact_of[rule.roles[0]].role_ids
            wider = ({*rule.roles, role} for role in roles if role not in agreed)
            return [rule.but(roles=tuple(r for r in roles if r in key)) for key in wider]
        case "frequency":
            return [rule.but(low=min(rule.low, count), high=rule.high and max(rule.high, count))]
        case "ring":
            assert situation.kind == "ring"
            return [rule.but(properties=admitting(rule.properties, situation.shape))]
        case "subset" | "equality" | "exclusion":
            return _set_remnants(schema, rule, situation)
        case "value":
            assert situation.kind == "value"
            return [rule.but(ranges=_with_value(schema, rule, situation.value))]
        case "value_comparison":
            assert situation.kind == "comparison"
            wider_operator = operator_for({*OUTCOMES[rule.operator], outcome_for(rule, situation)})
            return [rule.but(operator=wider_operator)] if wider_operator else []
        case "cardinality":
            ranges = _with_count(rule.ranges, count)
            return [] if CountRange() in ranges else [rule.but(ranges=ranges)]
        case "mandatory" | "conditional" | "opaque":
            return []
        case _:
            assert_never(rule)


def _other_direction(rule: Conditional, situation: InstanceWhere) -> list[Constraint]:
    """Of a rule that holds both ways, the way that allows a situation."""
    ways = [rule.but(where=a, then=b, both_ways=False) for a, b in rule.implications]
    return [way for way in ways if not entails(way.demand, negation(situation.where))]


def _set_remnants(schema: Schema, rule: SetComparison, situation: Situation) -> list[Constraint]:
    sides = sides_of(schema, rule, situation)
    if sides is None or rule.kind == "subset":
        return []
    first, second = sides
    rest = [tuple(kept for kept in rule.sequences if kept is not side) for side in sides]
    if rule.kind == "exclusion":
        return [rule.but(sequences=kept) for kept in rest]
    return [rule.but(sequences=rest[0]), rule.but(kind="subset", sequences=(second, first))]


def _with_value(schema: Schema, rule: ValueConstraint, value: str) -> tuple[ValueRange, ...]:
    """The ranges with one more value. A range that ends right beside it grows."""
    data_type = judged_data_type(schema, rule.subject)

    def touches(bound: str | None, is_open: bool, step: int) -> bool:
        end = None if bound is None else canonical(data_type, bound)
        if end is None or is_open:
            return end == value
        return data_type.kind in ("integer", "counter") and int(end) + step == int(value)

    ranges = list(rule.ranges)
    for at, span in enumerate(ranges):
        if span.low != span.high and touches(span.high, span.high_open, 1):
            ranges[at] = span.but(high=value, high_open=False)
            return tuple(ranges)
        if span.low != span.high and touches(span.low, span.low_open, -1):
            ranges[at] = span.but(low=value, low_open=False)
            return tuple(ranges)
    return (*ranges, ValueRange(low=value, high=value))


def _with_count(ranges: tuple[CountRange, ...], count: int) -> tuple[CountRange, ...]:
    """The ranges with one more count, joined to those that it touches."""
    below = [span for span in ranges if span.high == count - 1]
    above = [span for span in ranges if span.low == count + 1]
    joint = CountRange(low=below[0].low if below else count, high=above[0].high if above else count)
    others = (span for span in ranges if span not in below[:1] + above[:1])
    return tuple(sorted([*others, joint], key=lambda span: span.low))
