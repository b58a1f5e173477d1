"""Defined subtypes in GenPop: giving an instance the facts that put it in one, or keep it out."""

from collections.abc import Iterator
from itertools import islice

from ormcore.examples.dependencies import holder_of
from ormcore.examples.genpop.guards import is_in_range, meets
from ormcore.examples.genpop.instances import Candidate, get_inst
from ormcore.examples.genpop.rows import Rows
from ormcore.examples.genpop.state import FillState
from ormcore.examples.ranges import values_beyond
from ormcore.schema.constraints import Condition, SubtypeDefinition, ValueConstraint
from ormcore.schema.identification import simple_chain, value_type_of
from ormcore.schema.population import value_key

VALUES_TRIED = 12


def meet_definition(rows: Rows, rule: SubtypeDefinition) -> None:
    """Puts each instance that qualifies in the subtype, and makes each member qualify."""
    draft, supertypes = rows.draft, rows.view.supertypes(rule.subtype)
    for key in list(draft.instances[supertypes[0]]):
        qualifies = any(all(meets(draft, c, key) for c in both) for both in rule.alternatives)
        if qualifies and all(draft.has(supertype, key) for supertype in supertypes):
            get_inst(rows.state, Candidate(rule.subtype, key))
        elif draft.has(rule.subtype, key):
            make_member(rows, rule, key)


def join_subtype(rows: Rows, subtype: str, key: str) -> bool:
    """Puts an instance in a subtype, defined or not, or changes nothing."""
    if rule := definition_in(rows.state, subtype):
        return make_member(rows, rule, key)
    return get_inst(rows.state, Candidate(subtype, key)) is not None


def definition_in(state: FillState, subtype: str) -> SubtypeDefinition | None:
    """The definition of a subtype, if it has one in view."""
    rules = state.rules[subtype].constraints
    return next((c for c in rules if c.kind == "definition" and c.subtype == subtype), None)


def make_member(rows: Rows, rule: SubtypeDefinition, key: str) -> bool:
    """Puts an instance in a defined subtype with the facts that it takes, or changes nothing."""
    draft, mark = rows.draft, rows.draft.mark
    first = len(draft.instances[rule.subtype]) % len(rule.alternatives)
    for alternative in rule.alternatives[first:] + rule.alternatives[:first]:
        met = all(meets(draft, c, key) or _make_meet(rows, c, key) for c in alternative)
        if met and get_inst(rows.state, Candidate(rule.subtype, key)):
            return True
        draft.roll_back(mark)
    return False


def keep_out(rows: Rows, rule: SubtypeDefinition, key: str) -> None:
    """Gives an instance a value that fails a condition, where it has no such fact yet."""
    draft = rows.draft
    for condition in rule.conditions:
        if condition.ranges and condition.value_role and key not in draft.uses[condition.subject]:
            limits = [(), *((test,) for test in values_beyond(condition.value_test))]
            offered = (v for also in limits for v in _values(rows, condition.value_role, also))
            failing = (v for v in offered if not is_in_range(rows.view, condition.value_test, v))
            any(_add_with_value(rows, condition, key, value) for value in failing)


def _make_meet(rows: Rows, condition: Condition, key: str) -> bool:
    view, subject, far = rows.view, condition.subject, condition.value_role
    if subject in view.types:
        joined = get_inst(rows.state, Candidate(subject, key))
        return bool(joined) and meets(rows.draft, condition, key)
    if not condition.ranges or far is None:
        return rows.add(holder_of(view, subject), {subject: key}) is not None
    offered = list(_values(rows, far, (condition.value_test,)))
    uses = rows.draft.uses[far]
    times = {rows.draft.value_of(k, view.player[far]): len(held) for k, held in uses.items()}
    if max(times.values(), default=0) > 1:  # one shared value shows that case, and more hide it
        offered.sort(key=lambda value: times.get(value, 0))
    return any(_add_with_value(rows, condition, key, value) for value in offered)


def _values(rows: Rows, role: str, also: tuple[ValueConstraint, ...]) -> Iterator[str]:
    value_type = value_type_of(rows.view, rows.view.player[role]) or ""
    return islice(rows.state.supplies.values(value_type, role, also), VALUES_TRIED)


def _add_with_value(rows: Rows, condition: Condition, key: str, value: str) -> bool:
    view, mark, far = rows.view, rows.draft.mark, condition.value_role or ""
    other = _named(rows, view.player[far], value)
    if other and rows.add(holder_of(view, far), {condition.subject: key, far: other}):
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
