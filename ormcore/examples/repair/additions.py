"""The facts that a population lacks: those of new instances, and those that a violation wants."""

from collections import Counter
from collections.abc import Collection
from itertools import islice
from typing import assert_never

from ormcore.checker import Violation
from ormcore.checker.conditions import CONVERSE
from ormcore.checker.identity import MISSING_PARTS
from ormcore.examples.genpop.builder import Binding
from ormcore.examples.repair.builder import ExampleBuilder
from ormcore.examples.repair.patterns import PickOrder, partner, steps_of
from ormcore.schema.constraints import Constraint, PathStep, RoleSequence
from ormcore.schema.constraints.conditions import (
    MOST_ALTERNATIVES,
    NEVER,
    alternatives,
    any_of,
    negation,
)
from ormcore.schema.identification import ref_sch
from ormcore.schema.joins import join_of
from ormcore.schema.model import Schema, cached_per_schema
from ormcore.schema.population import Row

Addition = tuple[tuple[PathStep, ...], Binding]
"""Steps to make hold, with the instances that some of their variables stand for."""

Unplayed = Collection[tuple[str, str]]
"""Roles, each with an instance that must stay out of it."""


def fill_mandatory(builder: ExampleBuilder, unplayed: Unplayed, fresh: bool, most: int) -> None:
    """Gives each new instance its identifier and its mandatory roles.

    It stops at `most` instances of a type, since a cycle of mandatory roles could go on for ever.
    """
    view, filled = builder.view, Counter[str]()
    for type_id, key in builder.new_members:
        filled[type_id] += 1
        for column, identifies in _required_columns(view, type_id) * (filled[type_id] <= most):
            if key in builder.uses[column] or (column, key) in unplayed:
                continue
            fact, row = view.facts.get(column) or view.fact_of[column], list[str]()
            for role in fact.role_ids:
                used = {key, *row, *(other for place, other in unplayed if place == role)}
                idle = (other for other in builder.idle(role) if other not in used)
                needy = next(idle, None) if view.is_mandatory(role) else None
                # The only instance of its type can share the entities that identify it.
                valued = view.types[view.player[role]].kind == "value"
                needs_new = valued or (
                    identifies and (fresh or len(builder.instances[type_id]) > 1)
                )
                choice = PickOrder(fresh=needs_new or (fresh and 2 * filled[type_id] < most))
                chosen = key if role == column else needy or partner(builder, role, used, choice)
                row.append(chosen or "")
            if all(row):
                builder.add_fact(fact.id, tuple(row), key if column == fact.id else None)


@cached_per_schema
def _required_columns(view: Schema, type_id: str) -> list[tuple[str, bool]]:
    """The columns that each instance of a type stands in, and whether they need new partners.

    One new part makes an identifier new. A value does so without bringing more facts along.
    """
    scheme, nested = ref_sch(view, type_id), view.types[type_id].objectifies
    parts = {p.near: p.type for p in (scheme.parts if scheme else ()) if p.near and p.far}
    values = [near for near, part in parts.items() if view.types[part].kind == "value"]
    own = [nested] if nested and nested in view.facts else []
    mandatory = (role.id for role in view.roles_of(type_id) if view.is_mandatory(role.id))
    columns = dict.fromkeys([*own, *parts, *mandatory])
    return [(column, column in own or column in (values or parts)) for column in columns]


def additions(view: Schema, violation: Violation) -> list[Addition]:
    """The ways to mend a violation by further facts; none if it is not a want of facts."""
    if rule := view.constraint.get(violation.constraint):
        return _for_rule(view, rule, violation)
    fact, keys = view.facts.get(violation.constraint.removeprefix("rows:")), violation.instances
    if fact and fact.id in view.objectifier and keys and not violation.facts:
        variables = tuple(range(1, len(fact.roles) + 1))
        return [((PathStep(predicate=fact.id, variables=variables, object=0),), {0: keys[0]})]
    return []


def is_lack(view: Schema, violation: Violation) -> bool:
    """Whether a violation is only a want of further facts."""
    return bool(additions(view, violation))


def _for_rule(view: Schema, rule: Constraint, violation: Violation) -> list[Addition]:
    keys, facts = violation.instances, [fact for fact, _ in violation.facts]
    match rule.kind:
        case "mandatory":
            return [_row_in(view, RoleSequence(roles=(role,)), keys) for role in rule.roles]
        case "subset" | "equality":
            sides = rule.sequences[1:] if rule.kind == "subset" else rule.sequences
            return [_row_in(view, side, keys) for side in sides]
        case "frequency":
            too_few = max(map(facts.count, facts), default=0) < rule.low
            return [_row_in(view, rule.sequences[0], keys)] if too_few else []
        case "uniqueness":
            owners = (owner.id for owner in view.object_types if owner.identifier == rule.id)
            schemes = (ref_sch(view, owner) for owner in owners)
            parts = (part for scheme in schemes if scheme for part in scheme.parts)
            near = [part.near for part in parts if part.near and part.fact not in facts]
            wanted = near if violation.detail == MISSING_PARTS else []
            return [_row_in(view, RoleSequence(roles=(role,)), keys[-1:]) for role in wanted]
        case "ring":
            first, last = keys[0], keys[-1]
            pairs = {"symmetric": (last, first), "transitive": (first, last)}
            pair = (pairs | {"reflexive": (first, first)}).get(violation.detail)
            return [_row_in(view, rule.sequences[0], pair)] if pair else []
        case "cardinality":
            if all(allowed.low <= len(keys) for allowed in rule.ranges):
                return []
            return [_one_more(view, rule.subject)]
        case "conditional":
            given, then = rule.implications[violation.detail == CONVERSE]
            mends = NEVER if rule.unique is not None else then
            ways = islice(alternatives(any_of([mends, negation(given)])), MOST_ALTERNATIVES)
            tests = dict.fromkeys(test for way in ways for test, wanted in way if wanted)
            plain = (test for test in tests if test.kind == "has" and not test.ranges)
            return [_one_more(view, has.subject, keys[-1:]) for has in plain]
        case "exclusion" | "value" | "value_comparison" | "opaque":
            return []
        case _:
            assert_never(rule)


def _row_in(view: Schema, sequence: RoleSequence, row: Row) -> Addition:
    return steps_of([(join_of(view, sequence), range(len(row)))]), dict(enumerate(row))


def _one_more(view: Schema, subject: str, row: Row = ()) -> Addition:
    """An instance, by default a new one, in a type or a role."""
    if subject in view.types:
        return (PathStep(predicate=subject, variables=(0,)),), dict(enumerate(row))
    return steps_of([(join_of(view, RoleSequence(roles=(subject,))), [0])]), dict(enumerate(row))
