"""Adds the rows that show what one fact type allows: a fact, each repeat and each absence.

This is the report's GenPattern. To probe a case is to try to add the row that shows it.
"""

from collections import Counter
from collections.abc import Sequence

from ormcore.examples.genpop.builder import Cells, variables_of
from ormcore.examples.genpop.conditions import show_shared_key, show_side
from ormcore.examples.genpop.instances import add_new
from ormcore.examples.genpop.rows import Rows
from ormcore.schema.cases import Case, side_of
from ormcore.schema.derived import DerivedFactType, derived_fact_type
from ormcore.schema.model import Schema


def gen_pattern(rows: Rows, fact: str, cases: Sequence[Case]) -> None:
    """Adds a first fact, then each allowed repeat, then each absence, unless it shows already.

    The mandatory roles are completed afterwards, by `Obligations`. An unused value is left for
    the end, since the values of another role may show that case.
    """
    view = rows.view
    stated = [case for case in cases if case.fact == fact]
    for case in cases:
        if case.fact != fact:
            probe(rows, case)
    if stated and not rows.draft.rows[fact] and not _add_loop(rows, fact):
        rows.add(fact, {})
    for case in sorted(stated, key=lambda case: case.kind != "repeat"):
        if case.kind != "absent" or not rows.state.rules[view.player[case.roles[0]]].value_like:
            probe(rows, case)


def _add_loop(rows: Rows, fact: str) -> bool:
    """Relates a row of the table to itself, which reveals most forgotten ring constraints."""
    view, state, roles = rows.view, rows.state, rows.view.facts[fact].roles
    ring = len(roles) == 2 and view.family[roles[0].player] == view.family[roles[1].player]
    if not ring or state.minimal or state.rules[roles[0].player].value_like:
        return False
    keys = next((state.wanted[role.id] for role in roles if role.id in state.wanted), [])
    return any(rows.add(fact, {role.id: key for role in roles}) for key in keys[1:2])


def probe(rows: Rows, case: Case) -> None:
    """Adds what one case needs, or else nothing."""
    mark = rows.draft.mark
    if side := side_of(rows.view, case):
        shown = show_shared_key(rows, side[0]) if case.kind == "shares" else show_side(rows, *side)
    elif case.fact not in rows.view.facts:
        shown = _probe_derived(rows, case)
    elif case.kind == "absent":
        shown = _probe_totality(rows, case.roles[0])
    else:
        shown = (_probe_uniqueness if case.kind == "repeat" else _probe_frequency)(rows, case)
    if not shown:
        rows.draft.roll_back(mark)


def _shared(case: Case, row: Cells) -> Cells:
    return {role: row[role] for role in case.roles}


def _groups(rows: Rows, case: Case) -> Counter[tuple[tuple[str, str], ...]]:
    return Counter(tuple(_shared(case, row).items()) for row in rows.draft.rows[case.fact])


def _probe_uniqueness(rows: Rows, case: Case) -> bool:
    """Adds a row that agrees with another in the roles of a case. Keys make the rest differ."""
    groups = _groups(rows, case)
    if len(groups) < groups.total() or any(rows.add(case.fact, dict(cells)) for cells in groups):
        return True
    fresh = rows.add(case.fact, {})
    return bool(fresh and rows.add(case.fact, _shared(case, fresh)))


def _probe_totality(rows: Rows, role: str) -> bool:
    """Keeps an instance out of a role. The nil tuple is no more than that: it uses up no fact."""
    state, player = rows.state, rows.view.player[role]
    # A value that the role does not allow stays out of it too.
    return bool(rows.draft.idle(role) or add_new(state, player, role) or add_new(state, player))


def _probe_frequency(rows: Rows, case: Case) -> bool:
    """Fills the fullest group that is short of the count, or else a new one."""
    groups = _groups(rows, case)
    if case.count in groups.values():
        return True
    short = (dict(cells) for cells, count in groups.most_common() if count < case.count)
    start = next(short, None) or rows.add(case.fact, {})
    if start is None:
        return False
    cells = _shared(case, start)
    lacking = case.count - len(rows.draft.matching(case.fact, cells))
    return all(rows.add(case.fact, cells) for _ in range(lacking))


def _probe_derived(rows: Rows, case: Case) -> bool:
    """Probes uniqueness in a derived fact type: a second thing that shares all parts but one."""
    draft, state = rows.draft, rows.state
    derived = derived_fact_type(rows.view, rows.view.constraint[case.fact])
    assert derived is not None
    join, hub = derived.join, derived.hub
    variables = [join.outputs[derived.roles.index(role)] for role in case.roles]
    whole = list(draft.bindings(join.steps, {}))
    if len({tuple(binding[v] for v in variables) for binding in whole}) < len(whole):
        return True
    if not whole:
        first = next(iter(draft.instances[derived.hub_type]), None)
        first = first or add_new(state, derived.hub_type)
        whole = [base] if first and (base := rows.satisfy(join, {hub: first})) else []
    joined = {binding[hub] for binding in whole}
    hubs = sorted(draft.instances[derived.hub_type], key=lambda key: key in joined)
    if has_optional_part(rows.view, derived) and len(hubs) > len(joined):
        del hubs[-1 - len(joined)]  # it is to show that the parts may be missing
    # The newest row goes first, so that each pair is shared by two rows and no more.
    bases = [{v: binding[v] for v in variables} for binding in reversed(whole)][:3]
    if any(
        rows.satisfy(join, base | {hub: key}) and len(draft.join_rows(join)) > len(whole)
        for base in bases
        for key in hubs
    ):
        return True
    second = add_new(state, derived.hub_type)
    return bool(second and any(rows.satisfy(join, base | {hub: second}) for base in bases))


def has_optional_part(view: Schema, derived: DerivedFactType) -> bool:
    """Whether the thing that a derived fact type is about may lack one of its parts."""
    return any(
        variable == derived.hub and role in view.roles and not view.is_mandatory(role)
        for step in derived.join.steps
        for role, variable in variables_of(view, step).items()
    )
