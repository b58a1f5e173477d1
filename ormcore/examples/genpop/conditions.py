"""Conditions in GenPop: giving an instance the facts that make it meet one, or fail it."""

from collections.abc import Iterator
from itertools import islice

from ormcore.examples.dependencies import holder_of
from ormcore.examples.genpop.guards import is_in_range, meets, reached, repeats, subjects_under
from ormcore.examples.genpop.instances import Candidate, add_new, get_inst
from ormcore.examples.genpop.rows import Rows
from ormcore.examples.genpop.state import FillState
from ormcore.examples.ranges import values_beyond
from ormcore.schema.constraints import Condition, Conditional, Has, ValueConstraint, value_test
from ormcore.schema.constraints.conditions import (
    MOST_ALTERNATIVES,
    Signed,
    Test,
    all_of,
    alternatives,
    negation,
    tests_in,
)
from ormcore.schema.identification import simple_chain, value_type_of
from ormcore.schema.joins import join_to
from ormcore.schema.population import value_key

VALUES_TRIED = 12


def meet_conditional(rows: Rows, rule: Conditional) -> None:
    """Gives each instance that breaks a conditional rule the facts that mend it, if any do."""
    draft, subtype = rows.draft, rule.defines
    for key in subjects_under(draft, rule):
        if subtype and meets(draft, rule.then, key):
            get_inst(rows.state, Candidate(subtype, key))
        elif subtype and draft.has(subtype, key):
            make_member(rows, rule, key)
        elif not subtype:
            for given, then in rule.implications:
                if meets(draft, given, key) and not make_meet(rows, then, key):
                    make_meet(rows, negation(given), key)
    within = (key for key in subjects_under(draft, rule) if meets(draft, rule.where, key))
    for key in list(repeats(draft, rule, within)):
        make_meet(rows, negation(rule.where), key)


def show_side(rows: Rows, rule: Conditional, side: Condition) -> bool:
    """Makes an instance meet the condition of a rule or its opposite, with all that follows.

    Where a lack of facts will do, it is the last instance, since that is to have none.
    """
    keys = subjects_under(rows.draft, rule)
    ready = [key for key in reversed(keys) if meets(rows.draft, side, key)]
    return any(_settle(rows, rule, side, key) for key in _then_new(rows, rule, ready + keys))


def show_shared_key(rows: Rows, rule: Conditional) -> bool:
    """Gives an instance that fails the condition of a key the values of one that meets it."""
    draft, parts = rows.draft, rule.unique or ()
    keys = subjects_under(draft, rule)
    within = [key for key in keys if meets(draft, rule.where, key)]
    if any(repeats(draft, rule, keys)) or not within:
        return bool(within)
    one = within[-1]  # where a lack of facts meets the condition, the last keeps meeting it
    for key in _then_new(rows, rule, [key for key in keys[:-1] if key != one]):
        mark = draft.mark
        if all(make_meet(rows, has, one) for has in parts) and (
            _settle(rows, rule, rule.where, one) and _settle(rows, rule, negation(rule.where), key)
        ):
            ends = ((join_to(rows.view, has), reached(draft, has, one)[0]) for has in parts)
            if all(rows.satisfy(j, dict(zip(j.outputs, (key, e), strict=True))) for j, e in ends):
                return True
        draft.roll_back(mark)
    return False


def _then_new(rows: Rows, rule: Conditional, keys: list[str]) -> Iterator[str]:
    yield from keys
    yield from filter(None, [add_new(rows.state, rule.about or "")])


def _settle(rows: Rows, rule: Conditional, side: Condition, key: str) -> bool:
    """Puts an instance on one side of a rule, so that no later value moves it to the other."""
    draft, mark = rows.draft, rows.draft.mark
    if make_meet(rows, side, key) and (side != rule.where or make_meet(rows, rule.then, key)):
        keep_out(rows, all_of(t for t in tests_in(side) if not meets(draft, t, key)), key)
        return True
    draft.roll_back(mark)
    return False


def make_meet(rows: Rows, condition: Condition, key: str) -> bool:
    """Gives an instance the facts that make it meet a condition, or changes nothing."""
    return meets(rows.draft, condition, key) or any(
        _take(rows, way, key) for way in _ways(condition)
    )


def _ways(condition: Condition) -> list[tuple[Signed, ...]]:
    return list(islice(alternatives(condition), MOST_ALTERNATIVES))


def _take(rows: Rows, way: tuple[Signed, ...], key: str) -> bool:
    draft, mark = rows.draft, rows.draft.mark
    passed = all(meets(draft, t, key) or _make_pass(rows, t, key) for t, wanted in way if wanted)
    if passed and not any(meets(draft, test, key) for test, wanted in way if not wanted):
        return True
    draft.roll_back(mark)
    return False


def join_subtype(rows: Rows, subtype: str, key: str) -> bool:
    """Puts an instance in a subtype, defined or not, or changes nothing."""
    if rule := definition_in(rows.state, subtype):
        return make_member(rows, rule, key)
    return get_inst(rows.state, Candidate(subtype, key)) is not None


def definition_in(state: FillState, subtype: str) -> Conditional | None:
    """The definition of a subtype, if it has one in view."""
    rules = state.rules[subtype].constraints
    return next((c for c in rules if c.kind == "conditional" and c.defines == subtype), None)


def make_member(rows: Rows, rule: Conditional, key: str) -> bool:
    """Puts an instance in a defined subtype with the facts that it takes, or changes nothing."""
    draft, mark, subtype, ways = rows.draft, rows.draft.mark, rule.defines or "", _ways(rule.then)
    first = len(draft.instances[subtype]) % max(len(ways), 1)
    for way in ways[first:] + ways[:first]:
        if _take(rows, way, key) and get_inst(rows.state, Candidate(subtype, key)):
            return True
        draft.roll_back(mark)
    return False


def keep_out(rows: Rows, condition: Condition, key: str) -> None:
    """Gives an instance values that fail the tests of a condition, where it has none yet."""
    for has in (t for t in tests_in(condition) if t.kind == "has" and t.ranges and t.value_role):
        if has.subject in rows.view.roles and key not in rows.draft.uses[has.subject]:
            test = value_test(has)
            limits = [(), *((beyond,) for beyond in values_beyond(test))]
            offered = (v for also in limits for v in _values(rows, has.valued, also))
            failing = (v for v in offered if not is_in_range(rows.view, test, v))
            any(_add_with_value(rows, has, key, value) for value in failing)


def _make_pass(rows: Rows, test: Test, key: str) -> bool:
    if test.kind == "compares":  # the guards steer the values
        sides = (test.left, test.right)
        filled = all(reached(rows.draft, has, key) or _make_pass(rows, has, key) for has in sides)
        return filled and meets(rows.draft, test, key)
    view, subject, far = rows.view, test.subject, test.value_role
    if subject in view.types:
        joined = get_inst(rows.state, Candidate(subject, key))
        return bool(joined) and meets(rows.draft, test, key)
    if subject in view.subtyping:
        return get_inst(rows.state, Candidate(holder_of(view, subject), key)) is not None
    if not test.ranges or far is None:
        return rows.add(holder_of(view, subject), {subject: key}) is not None
    offered = list(_values(rows, far, (value_test(test),)))
    uses = rows.draft.uses[far]
    times = {rows.draft.value_of(k, view.player[far]): len(held) for k, held in uses.items()}
    if max(times.values(), default=0) > 1:  # one shared value shows that case, and more hide it
        offered.sort(key=lambda value: times.get(value, 0))
    return any(_add_with_value(rows, test, key, value) for value in offered)


def _values(rows: Rows, role: str, also: tuple[ValueConstraint, ...]) -> Iterator[str]:
    value_type = value_type_of(rows.view, rows.view.player[role]) or ""
    return islice(rows.state.supplies.values(value_type, role, also), VALUES_TRIED)


def _add_with_value(rows: Rows, has: Has, key: str, value: str) -> bool:
    view, mark, far = rows.view, rows.draft.mark, has.valued
    other = _named(rows, view.player[far], value)
    if other and rows.add(holder_of(view, far), {has.subject: key, far: other}):
        return True
    rows.draft.roll_back(mark)
    return False


def _named(rows: Rows, type_id: str, value: str) -> str | None:
    """The instance of a type that a value identifies, made if there is none."""
    view, draft, state = rows.view, rows.draft, rows.state
    if view.types[type_id].kind == "value":
        return get_inst(state, Candidate(type_id, value_key(view, type_id, value), value))
    part = simple_chain(view, type_id)[0]
    inner = _named(rows, part.type, value)
    if inner is None or part.fact is None or part.far is None:
        return inner and get_inst(state, Candidate(type_id, inner))
    near = part.near or part.fact
    if named := draft.uses[part.far].get(inner):
        return get_inst(state, Candidate(type_id, named[0][near]))
    key = get_inst(state, Candidate(type_id))
    return key if key and rows.add(part.fact, {near: key, part.far: inner}) else None
