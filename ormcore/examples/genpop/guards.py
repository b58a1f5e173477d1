"""Guards: the tests that a new row must pass before it is kept.

They are for the constraints that an addition can break for good, since no later row would mend
them.
"""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import islice, product
from typing import assert_never

from ormcore.examples.dependencies import holder_of
from ormcore.examples.genpop.builder import Cells, PopulationBuilder, bind, variables_of
from ormcore.schema.constraints import (
    Condition,
    Conditional,
    Constraint,
    Frequency,
    Has,
    JoinPath,
    Ring,
    Uniqueness,
    ValueComparison,
    ValueConstraint,
    sequences_of,
)
from ormcore.schema.constraints.conditions import Test, evaluate, holds
from ormcore.schema.constraints.operators import OUTCOMES
from ormcore.schema.joins import counted_join, join_of
from ormcore.schema.model import Schema, cached_per_schema, reachable
from ormcore.schema.population import Row
from ormcore.values.domains.data_types import judged_data_type
from ormcore.values.domains.domain import allows, compare

_NO, _MAYBE, _YES = -1, 0, 1


def needs_guard(view: Schema, rule: Constraint) -> bool:
    """Whether additions must be tested against a constraint. Keys are tested sooner, by `Rows`."""
    return rule.kind != "mandatory" and not (
        rule.kind == "uniqueness" and view.is_internal(rule.roles)
    )


def still_holds(draft: PopulationBuilder, rule: Constraint, changed: str, added: Cells) -> bool:
    """Whether a constraint can still be met, now that a fact type or object type has grown.

    The sizes of types are left to `get_inst`.
    """
    view = draft.view
    match rule.kind:
        case "mandatory" | "subset" | "equality" | "opaque":
            return True
        case "uniqueness":
            return _at_most(draft, rule, 1, changed, added)
        case "frequency":
            return rule.high is None or _at_most(draft, rule, rule.high, changed, added)
        case "exclusion":
            joins = joins_of(view, rule.id)
            return not any(
                _count(draft, other, row, 1)
                for at, join in enumerate(joins)
                for row in _new_rows(draft, join, changed, added)
                for other in joins[:at] + joins[at + 1 :]
            )
        case "ring":
            return _ring_allows(rule, draft.join_rows(joins_of(view, rule.id)[0]))
        case "value_comparison":
            return _compares(draft, rule)
        case "value":
            return _values_allowed(draft, rule, changed, added)
        case "cardinality":
            counted = rule.subject in view.roles and rule.most is not None
            return not counted or len(draft.uses[rule.subject]) <= (rule.most or 0)
        case "conditional":
            return _may_hold(draft, rule)
        case _:
            assert_never(rule)


@cached_per_schema
def joins_of(view: Schema, constraint_id: str) -> list[JoinPath]:
    """The joins whose rows a constraint counts or compares."""
    rule = view.constraint[constraint_id]
    if rule.kind == "uniqueness" or rule.kind == "frequency":
        return [counted_join(view, rule)]
    return [join_of(view, sequence) for sequence in sequences_of(rule)]


def _new_rows(draft: PopulationBuilder, join: JoinPath, changed: str, row: Cells) -> Iterator[Row]:
    """The rows of a join that rest on one new row."""
    for at, step in enumerate(join.steps):
        if step.predicate == changed and (known := bind(variables_of(draft.view, step), row, {})):
            for binding in draft.bindings(join.steps[:at] + join.steps[at + 1 :], known):
                yield tuple([binding[variable] for variable in join.outputs])


def _count(draft: PopulationBuilder, join: JoinPath, row: Row, enough: int) -> int:
    """How often a join has a row, counted no further than is enough."""
    known = dict(zip(join.outputs, row, strict=True))
    if len(known) < len(row) and tuple(known[variable] for variable in join.outputs) != row:
        return 0
    return len(list(islice(draft.bindings(join.steps, known), enough)))


def _at_most(
    draft: PopulationBuilder, rule: Uniqueness | Frequency, high: int, changed: str, added: Cells
) -> bool:
    (join,) = joins_of(draft.view, rule.id)
    rows = _new_rows(draft, join, changed, added)
    return all(_count(draft, join, row, high + 1) <= high for row in rows)


def _values_allowed(
    draft: PopulationBuilder, rule: ValueConstraint, changed: str, added: Cells
) -> bool:
    view, subject = draft.view, rule.subject
    judged = view.player.get(subject, subject)
    if changed == holder_of(view, subject):
        keys = [added[subject]]
    else:
        keys = list(draft.uses[subject] if subject in view.roles else draft.instances[judged])
    values = (draft.value_of(key, judged) for key in keys)
    return all(value is None or is_in_range(view, rule, value) for value in values)


def is_in_range(view: Schema, rule: ValueConstraint, value: str) -> bool:
    """Whether a value constraint allows a value."""
    return allows(judged_data_type(view, rule.subject), rule.ranges, value)


def meets(draft: PopulationBuilder, condition: Condition, key: str) -> bool:
    """Whether an instance meets a condition as things stand."""
    return holds(condition, lambda test: _outlook(draft, test, key) == _YES)


def subjects_under(draft: PopulationBuilder, rule: Conditional) -> list[str]:
    """The instances that a conditional rule is about."""
    first, *others = draft.view.types_under(rule)
    return [key for key in draft.instances[first] if all(draft.has(t, key) for t in others)]


def repeats(draft: PopulationBuilder, rule: Conditional, keys: Iterable[str]) -> Iterator[str]:
    """Those of some instances that agree with an earlier one in the key of a rule."""
    seen: set[Row] = set()
    for key in keys if rule.unique is not None else ():
        own = set(product(*(reached(draft, has, key) for has in rule.unique or ())))
        if own & seen:
            yield key
        seen |= own


def reached(draft: PopulationBuilder, has: Has, key: str) -> list[str]:
    """The instances whose values a test reads for an instance."""
    view, holder = draft.view, holder_of(draft.view, has.valued)
    if holder in view.types:
        return [key] * draft.has(holder, key)
    column = has.subject if has.subject in view.roles else holder
    return [row[has.valued] for row in draft.uses[column].get(key, ())]


def _may_hold(draft: PopulationBuilder, rule: Conditional) -> bool:
    def outlook(condition: Condition, key: str) -> int:
        return evaluate(condition, partial(_outlook, draft, key=key), _worst, _best, _opposite)

    keys = subjects_under(draft, rule)
    within = (key for key in keys if outlook(rule.where, key) == _YES)
    return all(outlook(rule.demand, key) != _NO for key in keys) and not any(
        repeats(draft, rule, within)
    )


def _worst(outlooks: list[int]) -> int:
    return min(outlooks, default=_YES)


def _best(outlooks: list[int]) -> int:
    return max(outlooks, default=_NO)


def _opposite(outlook: int) -> int:
    return -outlook


def _outlook(draft: PopulationBuilder, test: Test, key: str) -> int:
    """Whether an instance passes a test, fails it for good, or may yet pass it with more rows."""
    if test.kind == "has" and not test.ranges:
        return _YES if reached(draft, test, key) else _MAYBE
    if test.kind == "has":
        values, settled = _values(draft, test, key)
        return _YES if values else _NO if settled else _MAYBE
    (left, settled), (right, too) = _values(draft, test.left, key), _values(draft, test.right, key)
    data_type, accepted = judged_data_type(draft.view, test.left.valued), OUTCOMES[test.operator]
    if any(compare(data_type, a, b) in accepted for a, b in product(left, right)):
        return _YES
    return _NO if settled and too else _MAYBE


def _values(draft: PopulationBuilder, has: Has, key: str) -> tuple[list[str], bool]:
    """The values of an instance in the ranges of a test, and whether it can get no other."""
    view, subject = draft.view, has.subject
    judged, data_type = view.player.get(has.valued, has.valued), judged_data_type(view, has.valued)
    found = (draft.value_of(other, judged) for other in reached(draft, has, key))
    values = [value for value in found if value is not None]
    single = subject not in view.roles or frozenset([subject]) in view.keys(
        holder_of(view, subject)
    )
    allowed = [v for v in values if not has.ranges or allows(data_type, has.ranges, v)]
    return allowed, single and bool(values)


def _compares(draft: PopulationBuilder, rule: ValueComparison) -> bool:
    view = draft.view
    left, right = (view.player[role] for role in rule.roles)
    rows = draft.join_rows(joins_of(view, rule.id)[0])
    pairs = ((draft.value_of(a, left), draft.value_of(b, right)) for a, b in rows)
    data_type, accepted = judged_data_type(view, left), OUTCOMES[rule.operator]
    return all(a is None or b is None or compare(data_type, a, b) in accepted for a, b in pairs)


def _ring_allows(rule: Ring, rows: list[Row]) -> bool:
    pairs = {(row[0], row[1]) for row in rows}
    onward: dict[str, list[str]] = {}
    for a, b in pairs:
        onward.setdefault(a, []).append(b)

    def beyond(key: str) -> list[str]:
        return reachable(onward.get(key, ()), lambda here: onward.get(here, ()))

    forbidden: dict[str, Callable[[str, str], bool]] = {
        "irreflexive": lambda a, b: a == b,
        "purely_reflexive": lambda a, b: a != b,
        "asymmetric": lambda a, b: (b, a) in pairs,
        "antisymmetric": lambda a, b: a != b and (b, a) in pairs,
        "intransitive": lambda a, b: any((a, c) in pairs for c in onward.get(b, ())),
        "strongly_intransitive": lambda a, b: any((a, c) in pairs for c in beyond(b)),
        "acyclic": lambda a, b: a in beyond(b),
    }
    tests = [forbidden[kind] for kind in rule.properties if kind in forbidden]
    return not any(test(a, b) for test in tests for a, b in pairs)
