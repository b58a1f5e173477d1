"""Adding a constraint so that it and its neighbours say as much in as few rules as they can."""

from collections.abc import Iterable
from itertools import combinations
from typing import assert_never

from ormcore.enforcement import why_unenforceable
from ormcore.errors import EditError
from ormcore.schema.constraints import (
    Constraint,
    Frequency,
    Mandatory,
    Ring,
    RoleSequence,
    SetComparison,
    ValueComparison,
    subjects_of,
)
from ormcore.schema.constraints.operators import OUTCOMES, mirrored, operator_for
from ormcore.schema.constraints.rings import strongest_properties
from ormcore.schema.edits.constraints import add_constraint, remove_constraint, replace_constraint
from ormcore.schema.model import Schema


def with_rule(schema: Schema, new: Constraint) -> Schema:
    """The schema with a constraint, merged with those that it extends. Raises `EditError`."""
    placed = schema.constraints_on(*subjects_of(new))
    near = [rule for rule in placed if not why_unenforceable(schema, rule)]
    match new.kind:
        case "ring":
            return _ring(schema, new, near)
        case "frequency":
            return _frequency(schema, new, near)
        case "value_comparison":
            return _comparison(schema, new, near)
        case "subset" | "equality" | "exclusion":
            merge = _exclusion if new.kind == "exclusion" else _subset
            return merge(schema, new, [rule for rule in near if isinstance(rule, SetComparison)])
        case "mandatory":
            return _mandatory(schema, new, near)
        case "uniqueness":
            identifiers = {object_type.identifier for object_type in schema.object_types}
            keys = (c for c in near if c.kind == "uniqueness" and c.id not in identifiers)
            wider = [c for c in keys if c.path is None and set(new.roles) < set(c.roles)]
            return _without(add_constraint(schema, new), wider)
        case "value" | "cardinality" | "conditional" | "opaque":
            return add_constraint(schema, new)
        case _:
            assert_never(new)


def _without(schema: Schema, rules: Iterable[Constraint]) -> Schema:
    for rule in rules:
        schema = remove_constraint(schema, rule.id) if rule.id in schema.constraint else schema
    return schema


def _in_place_of(schema: Schema, new: Constraint, old: list[SetComparison]) -> Schema:
    """The first of the old constraints lives on as the new one, under its id and its name."""
    if not old:
        return add_constraint(schema, new)
    return replace_constraint(_without(schema, old[1:]), new.but(id=old[0].id, name=old[0].name))


def _ring(schema: Schema, new: Ring, near: list[Constraint]) -> Schema:
    for old in near:
        if isinstance(old, Ring) and set(old.roles) == set(new.roles):
            # With both symmetry and no mutual pairs, no two instances could be related at all.
            yielding = "symmetric" if "antisymmetric" in new.properties else None
            kept = (kind for kind in old.properties if kind != yielding)
            properties = strongest_properties([*kept, *new.properties])
            return replace_constraint(schema, old.but(properties=properties))
    return add_constraint(schema, new)


def _frequency(schema: Schema, new: Frequency, near: list[Constraint]) -> Schema:
    for old in near:
        if isinstance(old, Frequency) and set(old.roles) == set(new.roles):
            narrower = old.but(low=max(old.low, new.low), high=new.high or old.high)
            return replace_constraint(schema, narrower)
    return add_constraint(schema, new)


def _comparison(schema: Schema, new: ValueComparison, near: list[Constraint]) -> Schema:
    for old in near:
        if isinstance(old, ValueComparison) and set(old.roles) == set(new.roles):
            added = new.operator if old.roles == new.roles else mirrored(new.operator)
            operator = operator_for(set(OUTCOMES[old.operator]) & set(OUTCOMES[added]))
            if operator is None:
                raise EditError("No order of the two values would be left.")
            return replace_constraint(schema, old.but(operator=operator))
    return add_constraint(schema, new)


def _subset(schema: Schema, new: SetComparison, near: list[SetComparison]) -> Schema:
    """Opposite subsets make an equality, which grows with each that shares a side with it."""
    opposite = [c for c in near if c.kind == "subset" and c.sequences == new.sequences[::-1]]
    if not opposite:
        return add_constraint(schema, new)
    equal = [c for c in near if c.kind == "equality" and set(c.sequences) & set(new.sequences)]
    sides = dict.fromkeys(side for rule in (*equal, *opposite) for side in rule.sequences)
    return _in_place_of(schema, new.but(kind="equality", sequences=tuple(sides)), equal + opposite)


def _exclusion(schema: Schema, new: SetComparison, near: list[SetComparison]) -> Schema:
    """It takes in each sequence that is already excluded from all of its own."""
    around = (side.roles[0] for rule in near if rule.kind == "exclusion" for side in rule.sequences)
    placed = schema.constraints_on(*around)
    stated = [c for c in placed if c.kind == "exclusion" and not why_unenforceable(schema, c)]
    apart = {frozenset(pair) for rule in stated for pair in combinations(rule.sequences, 2)}
    sides = list(new.sequences)
    for side in (side for rule in stated for side in rule.sequences):
        sides += [side] if all(frozenset([side, other]) in apart for other in sides) else []
    place = {role: at for at, role in enumerate(schema.player)}
    roles = sorted((side.roles[0] for side in sides), key=place.__getitem__)
    for rule in schema.constraints_on(roles[0]):
        if rule.kind == "mandatory" and not rule.implied and set(rule.roles) == set(roles):
            roles = list(rule.roles)  # NORMA couples the two only if their order is the same
    sides.sort(key=lambda side: roles.index(side.roles[0]))
    within = [rule for rule in stated if set(rule.sequences) <= set(sides)]
    return _in_place_of(schema, new.but(sequences=tuple(sides)), within)


def _mandatory(schema: Schema, new: Mandatory, near: list[Constraint]) -> Schema:
    """It takes the order of an exclusion on its roles, and the place of what it makes needless."""
    player, sides = schema.mandatory_player(new), {RoleSequence(roles=(r,)) for r in new.roles}
    needless: list[Constraint] = []
    for rule in near:
        if rule.kind == "exclusion" and set(rule.sequences) == sides:
            new = new.but(roles=subjects_of(rule))
        elif rule.kind == "mandatory" and not rule.implied and set(new.roles) < set(rule.roles):
            needless += [rule] if schema.mandatory_player(rule) == player else []
        elif rule.kind == "subset" and {rule.sequences[-1]} == sides:
            inner = schema.player[rule.sequences[0].roles[0]]
            needless += [rule] if player in schema.lineage(inner) else []
    return _without(add_constraint(schema, new), needless)
