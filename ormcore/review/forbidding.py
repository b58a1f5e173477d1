"""The constraints that say, each by itself, that a situation cannot happen."""

from itertools import permutations

from ormcore.checker.constraints import is_within, judged_data_type
from ormcore.enforcement import why_unenforceable
from ormcore.review.shapes import forbids
from ormcore.review.topics import RELATIONS, Topic, between, route_of
from ormcore.schema.constraints import (
    Cardinality,
    Constraint,
    Frequency,
    Mandatory,
    Ring,
    RoleSequence,
    SetComparison,
    Uniqueness,
    ValueComparison,
    ValueConstraint,
)
from ormcore.schema.model import Schema
from ormcore.values.domains.domain import allows, restrictions


def forbidding_constraints(schema: Schema, topic: Topic) -> list[Constraint]:
    placed: list[Constraint] = schema.constraints_on(*topic.subjects)
    if topic.kind == "value":
        placed = list(restrictions(schema, topic.subjects[0]))
    return [
        rule
        for rule in placed
        if not rule.deontic
        and _forbids(schema, rule, topic)
        and not why_unenforceable(schema, rule)
    ]


def _forbids(schema: Schema, rule: Constraint, topic: Topic) -> bool:
    subjects = set(topic.subjects)
    match topic.kind, rule:
        case "repeat", Uniqueness() | Frequency(high=1):
            return set(rule.roles) <= subjects and route_of(rule.path) == topic.detail
        case "absent", Mandatory() if set(rule.roles) <= subjects:
            asked_of = schema.mandatory_player(rule.but(roles=topic.subjects))
            return schema.mandatory_player(rule) == asked_of
        case "several", Cardinality():
            return all(each.high is not None and each.high < 2 for each in rule.ranges)
        case "count", Uniqueness():
            return set(rule.roles) <= subjects and rule.path is None and int(topic.detail) > 1
        case "count", Frequency():
            inside = is_within(int(topic.detail), rule.low, rule.high)
            return set(rule.roles) == subjects and not inside
        case "ring", Ring():
            return set(rule.roles) == subjects and forbids(rule.properties, topic.detail)
        case "ring", Uniqueness():  # a shortcut leaves one instance twice, and reaches one twice
            return topic.detail in ("shortcut", "long shortcut") and set(rule.roles) < subjects
        case "overlap" | "outside", SetComparison():
            return sides_of(rule, topic) is not None
        case "value", ValueConstraint():
            return not allows(judged_data_type(schema, rule.subject), rule.ranges, topic.detail)
        case "comparison", ValueComparison():
            relation = relation_for(rule, topic)
            return set(rule.roles) == subjects and relation not in RELATIONS[rule.operator]
        case "size", Cardinality():
            count = int(topic.detail)
            return not any(is_within(count, each.low, each.high) for each in rule.ranges)
    return False


def relation_for(rule: ValueComparison, topic: Topic) -> str:
    """The relation that a topic is about, read in the order of a constraint's roles."""
    turned = {"<": ">", ">": "<"}.get(topic.detail, topic.detail)
    return topic.detail if rule.roles == topic.subjects else turned


def sides_of(rule: SetComparison, topic: Topic) -> tuple[RoleSequence, RoleSequence] | None:
    """The two sequences by which a set comparison forbids a topic, if it does."""
    pairs = list(permutations(rule.sequences, 2))
    for first, second in pairs[:1] if rule.kind == "subset" else pairs:
        if between("overlap" if rule.kind == "exclusion" else "outside", first, second) == topic:
            return first, second
    return None
