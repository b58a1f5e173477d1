"""The smallest edit after which no one constraint forbids a situation."""

from ormcore.checker.constraints import judged_data_type
from ormcore.review.forbidding import forbidding_constraints, relation_for, sides_of
from ormcore.review.shapes import admitting
from ormcore.review.topics import RELATIONS, Topic
from ormcore.schema.constraints import (
    Cardinality,
    Constraint,
    CountRange,
    Frequency,
    Ring,
    SetComparison,
    Uniqueness,
    ValueComparison,
    ValueConstraint,
    ValueRange,
)
from ormcore.schema.edits.constraints import add_constraint, remove_constraint, replace_constraint
from ormcore.schema.edits.refusals import why_refused
from ormcore.schema.model import Schema
from ormcore.values.domains.data_types import canonical


def loosened(schema: Schema, topic: Topic) -> Schema:
    """One at a time, since an implied mandatory constraint may take a stated one's place."""
    while rules := forbidding_constraints(schema, topic):
        schema = _replaced(schema, rules[0], _remnants(schema, rules[0], topic))
    return schema


def _replaced(schema: Schema, rule: Constraint, remnants: list[Constraint]) -> Schema:
    """The first remnant that says something takes over the id, and so stays an identifier."""
    rest = schema.with_constraints(each for each in schema.constraints if each.id != rule.id)
    telling = [each for each in remnants if not why_refused(rest, each)]
    if not telling:
        return remove_constraint(schema, rule.id)
    schema = replace_constraint(schema, telling[0])
    for each in telling[1:]:
        if not why_refused(schema, each):
            schema = add_constraint(schema, each.but(id="", name=""))
    return schema


def _remnants(schema: Schema, rule: Constraint, topic: Topic) -> list[Constraint]:
    """All that a constraint says, short of forbidding the situation."""
    count = int(topic.detail) if topic.kind in ("count", "size") else 2
    match rule:
        case Uniqueness() if rule.path is None and schema.is_internal(rule.roles):
            agreed = rule.roles if topic.kind == "ring" else topic.subjects
            roles = schema.fact_of[rule.roles[0]].role_ids
            wider = ({*rule.roles, each} for each in roles if each not in agreed)
            return [rule.but(roles=tuple(r for r in roles if r in key)) for key in wider]
        case Frequency():
            return [rule.but(low=min(rule.low, count), high=rule.high and max(rule.high, count))]
        case Ring():
            return [rule.but(properties=admitting(rule.properties, topic.detail))]
        case SetComparison():
            return _set_remnants(rule, topic)
        case ValueConstraint():
            return [rule.but(ranges=_with_value(schema, rule, topic.detail))]
        case ValueComparison():
            admitted = {*RELATIONS[rule.operator], relation_for(rule, topic)}
            return [rule.but(operator=op) for op, r in RELATIONS.items() if set(r) == admitted]
        case Cardinality():
            ranges = _with_count(rule.ranges, count)
            return [] if CountRange() in ranges else [rule.but(ranges=ranges)]
    return []


def _set_remnants(rule: SetComparison, topic: Topic) -> list[Constraint]:
    sides = sides_of(rule, topic)
    if sides is None or rule.kind == "subset":
        return []
    first, second = sides
    rest = [tuple(each for each in rule.sequences if each is not side) for side in sides]
    if rule.kind == "exclusion":
        return [rule.but(sequences=each) for each in rest]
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
    for at, each in enumerate(ranges):
        if each.low != each.high and touches(each.high, each.high_open, 1):
            ranges[at] = each.but(high=value, high_open=False)
            return tuple(ranges)
        if each.low != each.high and touches(each.low, each.low_open, -1):
            ranges[at] = each.but(low=value, low_open=False)
            return tuple(ranges)
    return (*ranges, ValueRange(low=value, high=value))


def _with_count(ranges: tuple[CountRange, ...], count: int) -> tuple[CountRange, ...]:
    """The ranges with one more count, joined to those that it touches."""
    below = [each for each in ranges if each.high == count - 1]
    above = [each for each in ranges if each.low == count + 1]
    joint = CountRange(low=below[0].low if below else count, high=above[0].high if above else count)
    others = (each for each in ranges if each not in below[:1] + above[:1])
    return tuple(sorted([*others, joint], key=lambda each: each.low))
