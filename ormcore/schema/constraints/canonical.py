"""A constraint under other ids, and in the one form that all its plain rewordings share."""

from collections.abc import Mapping
from typing import Any, assert_never

from ormcore.frozen import Frozen
from ormcore.schema.constraints.conditions import ALWAYS, canonical_condition
from ormcore.schema.constraints.kinds import Constraint, Uniqueness
from ormcore.schema.constraints.operators import mirrored
from ormcore.schema.constraints.rings import strongest_properties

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


def canonical(constraint: Constraint) -> Constraint:
    """A constraint without its id and name, and with its parts in a fixed order.

    Two with one canonical form mean the same, as `a < b` and `b > a` do. Others may too.
    """
    rule = constraint.but(id="", name="")
    match rule.kind:
        case "frequency" if rule.low <= 1 and rule.high == 1:
            key = Uniqueness(id="", deontic=rule.deontic, roles=rule.roles, path=rule.path)
            return canonical(key)
        case "uniqueness" | "frequency":
            return rule if rule.path else rule.but(roles=sorted(rule.roles))
        case "mandatory":
            return rule.but(roles=sorted(rule.roles), implied=False)
        case "ring":
            return rule.but(properties=sorted(strongest_properties(rule.properties)))
        case "value_comparison":
            turned = rule.but(roles=rule.roles[::-1], operator=mirrored(rule.operator))
            return rule if rule.path or rule.roles <= turned.roles else turned
        case "equality" | "exclusion":
            return rule.but(sequences=sorted(rule.sequences, key=repr))
        case "value" | "cardinality":
            return rule.but(ranges=sorted(set(rule.ranges), key=repr))
        case "conditional" if rule.defines:
            return rule.but(then=canonical_condition(rule.then))
        case "conditional" if rule.unique is not None:
            parts = sorted(rule.unique, key=repr)
            return rule.but(where=canonical_condition(rule.where), unique=parts)
        case "conditional":
            return rule.but(where=ALWAYS, then=canonical_condition(rule.demand), both_ways=False)
        case "subset" | "opaque":
            return rule
        case _:
            assert_never(rule)
