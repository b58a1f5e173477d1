"""The examples that reveal a forgotten constraint between roles, at no cost in instances.

The first row of a table has all its optional facts and the last has none. The rows between lack
one in three, each column in other rows. Subtypes are assigned in the same way.
"""

from itertools import islice

from ormcore.examples.columns import columns_of, player_of
from ormcore.examples.dependencies import holder_of
from ormcore.examples.genpop.definitions import definition_in, join_subtype, keep_out
from ormcore.examples.genpop.rows import Rows
from ormcore.examples.genpop.turn import Turn
from ormcore.examples.plan import Umbrella

MOST_SIBLINGS = 4  # that one instance is put in; more would not fit its cell


def queue_rows(turn: Turn, umbrella: Umbrella, role: str) -> None:
    """Settles which rows of a table are to play one of its roles, and in which order.

    The choice depends on the place of the role alone, so an edit elsewhere does not move it.
    """
    keys, place = list(turn.draft.instances[umbrella.root]), umbrella.roles.index(role)
    absent = keys[1:-1][place % 3 :: 3] + keys[1:][-1:] if turn.is_optional(role) else []
    present = [key for key in keys if key not in absent]
    # The pattern takes the first two for its pair, so each column has that in other rows.
    first = 0 if _is_compared(turn, role) else place % max(len(present) - 1, 1)
    turn.queue[role] = present[first:] + present[:first] + absent
    if turn.view.player[role] in turn.view.lineage(umbrella.root):
        turn.shown_as[role] = umbrella.root
        turn.wanted[role] = present


def spread(rows: Rows, fact: str) -> None:
    """Gives a fact to each row that is to have one, as the report's repeated pattern does."""
    turn, draft, roles = rows.turn, rows.draft, rows.view.facts[fact].role_ids
    role = next((role for role in roles if role in turn.wanted), None)
    if role is None or not turn.is_optional(role) or _is_compared(turn, role):
        return
    for key in dict.fromkeys(turn.wanted[role] + turn.queue[role]):
        wanted = key in turn.wanted[role] or any(_lacks_values(turn, far) for far in roles)
        spare = key not in draft.uses[role] and len(draft.idle(role)) > 1
        if wanted and spare and _has_room(turn, fact, role):
            rows.add(fact, {role: key})


def _lacks_values(turn: Turn, role: str) -> bool:
    """Whether a role has yet to show some value of a small domain."""
    rules = turn.rules[turn.view.player[role]]
    return rules.small and len(turn.draft.uses[role]) < (rules.ceiling or 0)


def _has_room(turn: Turn, fact: str, role: str) -> bool:
    """Whether one more fact would make neither its own table nor another one long."""
    view, draft = turn.view, turn.draft
    if len(draft.uses[role]) >= turn.rules[view.player[role]].size:
        return False
    for column in columns_of(view, fact):
        player = player_of(view, column)
        rules, count = turn.rules[player], len(draft.instances[player])
        needs_new = frozenset([column]) in turn.keys(fact) and len(draft.idle(column)) < 2
        if column != role and needs_new and not rules.value_like and count >= rules.size:
            return False
    return True


def _is_compared(turn: Turn, role: str) -> bool:
    """Whether rows beyond the cases would use up the room of other roles, or drag more in."""
    return any(
        rule.kind in ("subset", "equality", "exclusion")
        or (rule.kind == "frequency" and rule.low > 1)
        for rule in turn.rules[holder_of(turn.view, role)].constraints
    )


def assign_subtypes(rows: Rows, umbrella: Umbrella) -> None:
    """Puts the instances of a table in its subtypes, at every level of the hierarchy.

    The first is in several siblings, the last in none, and those between in one each.
    """
    turn, draft = rows.turn, rows.draft
    for above in (umbrella.root, *umbrella.subtypes):
        below = [subtype for subtype in rows.view.subtypes(above) if subtype in umbrella.subtypes]
        keys = list(draft.instances[above])[:-1] if below else []
        joined = (t for t in below for key in keys[:1] if join_subtype(rows, t, key))
        list(islice(joined, MOST_SIBLINGS))
        definitions = {subtype: definition_in(turn, subtype) for subtype in below}
        for key in keys[1:]:
            # A definition adds facts, and the pattern needs instances that have none yet.
            wanted = {t: 1 if definitions[t] else 2 + bool(rows.view.subtypes(t)) for t in below}
            open_to = [t for t in below if len(draft.instances[t]) < wanted[t]]
            if not any(draft.has(subtype, key) for subtype in below):
                open_to.sort(key=lambda subtype: len(draft.instances[subtype]))
                any(join_subtype(rows, subtype, key) for subtype in open_to)
        for rule in filter(None, definitions.values()):
            for key in keys[-1:]:
                keep_out(rows, rule, key)
