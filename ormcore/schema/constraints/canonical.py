"""A constraint under other ids, and in the one form that all its plain rewordings share."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, assert_never

from ormcore.frozen import Frozen
from ormcore.schema.constraints.conditions import (
    ALWAYS,
    Condition,
    Has,
    Test,
    ValueRange,
    canonical_condition,
    replaced,
)
from ormcore.schema.constraints.kinds import (
    Conditional,
    Constraint,
    CountRange,
    RoleSequence,
    SequenceConstraint,
    SetComparison,
    Uniqueness,
)
from ormcore.schema.constraints.operators import mirrored
from ormcore.schema.constraints.rings import implied_properties, strongest_properties
from ormcore.schema.join_builder import canonical_join, simplified
from ormcore.schema.joins import join_of
from ormcore.schema.model import Schema

Respelling = Callable[[Schema, str, tuple[ValueRange, ...]], tuple[ValueRange, ...]]
"""Gives the one way to write some ranges of the values of a role or a type."""

_REFERENCES = {"about", "predicate", "roles", "subject", "subjects", "value_role"}


def with_ids(constraint: Constraint, new_ids: Mapping[str, str]) -> Constraint:
    """A constraint that names other roles, subtypings and types, at any depth. Its own id stays."""

    def changed(value: Any, field: str) -> Any:
        if isinstance(value, Frozen):
            names = type(value).model_fields
            return value.but(**{name: changed(getattr(value, name), name) for name in names})
        if isinstance(value, tuple):
            return tuple(changed(item, field) for item in value)
        return new_ids.get(value, value) if field in _REFERENCES else value

    result: Constraint = changed(constraint, "")
    return result


def canonical(schema: Schema, constraint: Constraint, respell: Respelling) -> Constraint:
    """A constraint without its id and name, and with its parts in a fixed order and spelling.

    Two with one canonical form mean the same, as `a < b` and `b > a` do. Others may too.
    """
    rule = constraint.but(id="", name="")
    match rule.kind:
        case "frequency" if rule.low <= 1 and rule.high == 1:
            key = Uniqueness(id="", deontic=rule.deontic, roles=rule.roles, path=rule.path)
            return canonical(schema, key, respell)
        case "uniqueness" | "frequency":
            order = sorted(range(len(rule.roles)), key=rule.roles.__getitem__)
            least = {"low": max(rule.low, 1)} if rule.kind == "frequency" else {}
            return rule.but(**_columns(schema, rule, order), **least)
        case "mandatory":
            ordered = rule.but(roles=sorted(set(rule.roles)), implied=False)
            # Where several supertypes are nearest, the first role says which one is bound.
            alike = not rule.roles or len({*map(schema.mandatory_player, (rule, ordered))}) == 1
            return ordered if alike else rule.but(implied=False)
        case "ring":
            implied = implied_properties(rule.properties)
            directed = "reflexive" in implied and "symmetric" not in implied
            turned = not directed and rule.roles > rule.roles[::-1]
            properties = sorted(strongest_properties(rule.properties))
            return rule.but(**_pair(schema, rule, turned), properties=properties)
        case "value_comparison":
            turned = rule.roles > rule.roles[::-1]
            operator = mirrored(rule.operator) if turned else rule.operator
            return rule.but(**_pair(schema, rule, turned), operator=operator)
        case "subset" | "equality" | "exclusion":
            return rule.but(sequences=_sides(schema, rule))
        case "value":
            return rule.but(ranges=respell(schema, rule.subject, rule.ranges))
        case "cardinality":
            return rule.but(ranges=_merged_counts(rule.ranges))
        case "conditional":
            return _conditional(schema, rule, respell)
        case "opaque":
            return rule.but(subjects=sorted(set(rule.subjects)))
        case _:
            assert_never(rule)


def _reordered(schema: Schema, sequence: RoleSequence, order: Iterable[int]) -> RoleSequence:
    """A sequence with its roles in another order, and with a path only if it is not obvious."""
    places, path = list(order), sequence.path
    plain = RoleSequence(roles=tuple(sequence.roles[at] for at in places))
    if path is None:
        return plain
    if path.unsupported or len(path.outputs) != len(places):
        return sequence
    path = path.but(outputs=[path.outputs[at] for at in places])
    stated, obvious = (
        canonical_join(simplified(schema, j)) for j in (path, join_of(schema, plain))
    )
    return plain if stated == obvious else plain.but(path=stated)


def _columns(schema: Schema, rule: SequenceConstraint, order: Iterable[int]) -> dict[str, object]:
    sequence = _reordered(schema, rule.sequences[0], order)
    return {"roles": sequence.roles, "path": sequence.path}


def _pair(schema: Schema, rule: SequenceConstraint, turned: bool) -> dict[str, object]:
    places = range(len(rule.roles))
    if turned and rule.path and rule.path.unsupported:
        return {"roles": rule.roles[::-1], "path": rule.path.but(outputs=rule.path.outputs[::-1])}
    return _columns(schema, rule, places[::-1] if turned else places)


def _sides(schema: Schema, rule: SetComparison) -> list[RoleSequence]:
    """The columns may be put in any order, if it is the same on all sides."""
    sides = rule.sequences
    if len({len(side.roles) for side in sides}) != 1 or any(
        side.path and side.path.unsupported for side in sides
    ):
        return list(sides)
    columns = list(zip(*(side.roles for side in sides), strict=True))

    def led_by(lead: int) -> list[RoleSequence]:
        order = sorted(range(len(columns)), key=lambda at: (columns[at][lead], sorted(columns[at])))
        moved = [_reordered(schema, side, order) for side in sides]
        return moved if rule.kind == "subset" else sorted(moved, key=repr)

    return min(map(led_by, range(len(sides) if len(columns) > 1 else 1)), key=repr)


def _merged_counts(ranges: Iterable[CountRange]) -> list[CountRange]:
    merged: list[CountRange] = []
    for counts in sorted(ranges, key=lambda counts: counts.low):
        reached = merged[-1].high if merged else None
        if not merged or (reached is not None and counts.low > reached + 1):
            merged.append(counts)
        elif reached is not None and (counts.high is None or counts.high > reached):
            merged[-1] = merged[-1].but(high=counts.high)
    return merged


def _conditional(schema: Schema, rule: Conditional, respell: Respelling) -> Conditional:
    def side(has: Has) -> Has:
        return has.but(ranges=respell(schema, has.valued, has.ranges)) if has.ranges else has

    def respelt(test: Test) -> Test:
        if test.kind == "has":
            return side(test)
        return test.but(left=side(test.left), right=side(test.right))

    def form(condition: Condition) -> Condition:
        return canonical_condition(replaced(condition, respelt))

    if rule.defines:
        return rule.but(then=form(rule.then))
    if rule.unique is not None:
        return rule.but(where=form(rule.where), unique=sorted(set(rule.unique), key=repr))
    return rule.but(where=ALWAYS, then=form(rule.demand), both_ways=False)
