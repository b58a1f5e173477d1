"""Ranges that steer the choice of values, though no constraint states them."""

from functools import partial

from ormcore.schema.constraints import Has, ValueComparison, ValueConstraint, ValueRange, value_test
from ormcore.schema.constraints.operators import OUTCOMES
from ormcore.schema.model import Schema, reachable
from ormcore.values.domains.data_types import judged_data_type
from ormcore.values.domains.domain import order_key, restrictions


def values_beyond(test: ValueConstraint) -> list[ValueConstraint]:
    """For each end of a range in a test, a constraint that allows only what lies beyond it."""
    ranges = [r for r in test.ranges if r.low != r.high]
    beyond = [ValueRange(high=r.low, high_open=not r.low_open) for r in ranges if r.low]
    beyond += [ValueRange(low=r.high, low_open=not r.high_open) for r in ranges if r.high]
    return [_within(test.subject, allowed) for allowed in beyond]


def compared_with(view: Schema, role: str) -> list[tuple[str, set[int]]]:
    """The roles that a role is compared with, each with the outcomes that are allowed."""
    rules = (rule for rule in view.constraints_on(role) if isinstance(rule, ValueComparison))
    return [
        (rule.roles[1 - at], {(1 - 2 * at) * outcome for outcome in OUTCOMES[rule.operator]})
        for rule in rules
        for at in [rule.roles.index(role)]
        if judged_data_type(view, rule.roles[0]).kind == judged_data_type(view, rule.roles[1]).kind
    ]


def values_beside(role: str, outcomes: set[int], value: str) -> ValueConstraint:
    """The values of a role that compare with a value in one of some ways."""
    strict = 0 not in outcomes
    low, high = (None if -1 in outcomes else value), (None if 1 in outcomes else value)
    allowed = ValueRange(
        low=low, high=high, low_open=strict and bool(low), high_open=strict and bool(high)
    )
    return _within(role, allowed)


def comparable_values(view: Schema, role: str) -> list[ValueConstraint]:
    """The limits that reach a role through comparisons: what is below at most 5 is below 5."""
    limits = []
    for side in (-1, 1) if compared_with(view, role) else ():

        def beyond(here: str, side: int = side) -> list[str]:
            return [other for other, ways in compared_with(view, here) if -side not in ways]

        for other in reachable([role], beyond)[1:]:
            for rule in restrictions(view, other):
                ends = [r.high if side < 0 else r.low for r in rule.ranges]
                if ends and all(ends):
                    known = sorted(
                        filter(None, ends), key=partial(order_key, judged_data_type(view, other))
                    )
                    limits.append(values_beside(role, {side}, known[-1 if side < 0 else 0]))
    return limits


def _within(subject: str, allowed: ValueRange) -> ValueConstraint:
    return value_test(Has(subject=subject, ranges=(allowed,)))
