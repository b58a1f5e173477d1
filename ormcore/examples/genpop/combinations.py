"""The examples that reveal a forgotten constraint between roles, at no cost in instances.

The first row of a table has all its optional facts and the last has none. The rows between lack
one in three, each column in other rows. Subtypes are assigned in the same way.
"""

from itertools import islice

from ormcore.examples.dependencies import holder_of
from ormcore.examples.genpop.conditions import definition_in, join_subtype, keep_out
from ormcore.examples.genpop.rows import Rows
from ormcore.examples.genpop.state import FillState
from ormcore.examples.plan import Umbrella
from ormcore.schema.population import columns_of, player_of

MOST_SIBLINGS = 4  # that one instance is put in; more would not fit its cell


def queue_rows(state: FillState, umbrella: Umbrella, role: str) -> None:
    """Settles which rows of a table are to play one of its roles, and in which order.

    The choice depends on the place of the role alone, so an edit elsewhere does not move it.
    """
    keys, place = list(state.draft.instances[umbrella.root]), umbrella.roles.index(role)
    absent = keys[1:-1][place % 3 :: 3] + keys[1:][-1:] if state.is_optional(role) else []
    present = [key for key in keys if key not in absent]
    # The pattern takes the first two for its pair, so each column has that in other rows.
    first = 0 if _is_compared(state, role) else place % max(len(present) - 1, 1)
    state.queue[role] = present[first:] + present[:first] + absent
    if state.view.player[role] in state.view.lineage(umbrella.root):
        state.shown_as[role] = umbrella.root
        state.wanted[role] = present


def spread(rows: Rows, fact: str) -> None:
    """Gives a fact to each row that is to have one, as the report's repeated pattern does."""
    state, draft, roles = rows.state, rows.draft, rows.view.facts[fact].role_ids
    role = next((role for role in roles if role in state.wanted), None)
    if role is None or not state.is_optional(role) or _is_compared(state, role):
        return
    for key in dict.fromkeys(state.wanted[role] + state.queue[role]):
        wanted = key in state.wanted[role] or any(_lacks_values(state, far) for far in roles)
        spare = key not in draft.uses[role] and len(draft.idle(role)) > 1
        if wanted and spare and _has_room(state, fact, role):
            rows.add(fact, {role: key})


def _lacks_values(state: FillState, role: str) -> bool:
    """Whether a role has yet to show some value of a small domain."""
    rules = state.rules[state.view.player[role]]
    return rules.small and len(state.draft.uses[role]) < (rules.ceiling or 0)


def _has_room(state: FillState, fact: str, role: str) -> bool:
    """Whether one more fact would make neither its own table nor another one long."""
    view, draft = state.view, state.draft
    if len(draft.uses[role]) >= state.rules[view.player[role]].size:
        return False
    for column in columns_of(view, fact):
        player = player_of(view, column)
        rules, count = state.rules[player], len(draft.instances[player])
        needs_new = frozenset([column]) in state.keys(fact) and len(draft.idle(column)) < 2
        if column != role and needs_new and not rules.value_like and count >= rules.size:
            return False
    return True


def _is_compared(state: FillState, role: str) -> bool:
    """Whether rows beyond the cases would use up the room of other roles, or drag more in."""
    return any(
        rule.kind in ("subset", "equality", "exclusion")
        or (rule.kind == "frequency" and rule.low > 1)
        for rule in state.rules[holder_of(state.view, role)].constraints
    )


def assign_subtypes(rows: Rows, umbrella: Umbrella) -> None:
    """Puts the instances of a table in its subtypes, at every level of the hierarchy.

    The first is in several siblings, the last in none, and those between in one each.
    """
    state, draft = rows.state, rows.draft
    for above in (umbrella.root, *umbrella.subtypes):
        below = [subtype for subtype in rows.view.subtypes(above) if subtype in umbrella.subtypes]
        keys = list(draft.instances[above])[:-1] if below else []
        joined = (t for t in below for key in keys[:1] if join_subtype(rows, t, key))
        list(islice(joined, MOST_SIBLINGS))
        definitions = {subtype: definition_in(state, subtype) for subtype in below}
        for key in keys[1:]:
            # A definition adds facts, and the pattern needs instances that have none yet.
            wanted = {t: 1 if definitions[t] else 2 + bool(rows.view.subtypes(t)) for t in below}
            open_to = [t for t in below if len(draft.instances[t]) < wanted[t]]
            if not any(draft.has(subtype, key) for subtype in below):
                open_to.sort(key=lambda subtype: len(draft.instances[subtype]))
                any(join_subtype(rows, subtype, key) for subtype in open_to)
        for rule in filter(None, definitions.values()):
            for key in keys[-1:]:
                keep_out(rows, rule.then, key)
