"""The examples that reveal a forgotten constraint between roles, at no cost in instances.

The first row of a table has all its optional facts and the last has none. The rows between lack
one in three, each column in other rows. Subtypes are dealt out in the same way.
"""

from itertools import islice

from ormcore.examples.columns import columns_of, player_of
from ormcore.examples.dependencies import holder_of
from ormcore.examples.genpop.definitions import definition_in, join_subtype, keep_out
from ormcore.examples.genpop.rows import Rows
from ormcore.examples.genpop.turn import Turn
from ormcore.examples.plan import Umbrella

MOST_SIBLINGS = 3  # that one instance is put in; more would not fit its cell


def queue_rows(turn: Turn, umbrella: Umbrella, role: str) -> list[str]:
    """The rows of a table that are to play one of its roles. The others queue up behind them.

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
    return present


def spread(rows: Rows, role: str, keys: list[str]) -> None:
    """Gives each of some instances a fact, as the report's repeated pattern does."""
    turn, fact = rows.turn, holder_of(rows.view, role)
    if turn.is_optional(role) and role in turn.shown_as and not _is_compared(turn, role):
        for key in keys:
            spare = len(rows.draft.idle(role)) > 1 and _has_room(turn, fact, role)
            if spare and key not in rows.draft.uses[role]:
                rows.add(fact, {role: key})


def _has_room(turn: Turn, fact: str, role: str) -> bool:
    """Whether one more fact would make neither its own table nor another one long."""
    view, draft = turn.view, turn.draft
    if len(draft.uses[role]) > turn.rules[view.player[role]].variety:
        return False
    for column in columns_of(view, fact):
        rules, count = (
            turn.rules[player_of(view, column)],
            len(draft.instances[player_of(view, column)]),
        )
        needs_new = frozenset([column]) in turn.keys(fact) and len(draft.idle(column)) < 2
        if column != role and needs_new and not rules.value_like and count > rules.variety:
            return False
    return True


def add_loop(rows: Rows, fact: str, keys: list[str]) -> None:
    """Relates one thing to itself, unless a constraint forbids it."""
    view, turn = rows.view, rows.turn
    roles = view.facts[fact].roles
    ring = len(roles) == 2 and view.family[roles[0].player] == view.family[roles[1].player]
    if ring and not turn.rules[roles[0].player].value_like:
        free = sorted(keys, key=lambda key: key in rows.draft.uses[roles[0].id])
        spare = (
            key
            for key in free
            if not any(turn.is_optional(r.id) and rows.draft.idle(r.id) == [key] for r in roles)
        )
        any(rows.add(fact, {role.id: key for role in roles}) for key in spare)


def _is_compared(turn: Turn, role: str) -> bool:
    """Whether rows beyond the cases would use up the room of other roles, or drag more in."""
    return any(
        rule.kind in ("subset", "equality", "exclusion")
        or (rule.kind == "frequency" and rule.low > 1)
        for rule in turn.rules[holder_of(turn.view, role)].constraints
    )


def deal_subtypes(rows: Rows, umbrella: Umbrella) -> None:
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
            open_to = [t for t in below if not (definitions[t] and draft.instances[t])]
            if not any(draft.has(subtype, key) for subtype in below):
                open_to.sort(key=lambda subtype: len(draft.instances[subtype]))
                any(join_subtype(rows, subtype, key) for subtype in open_to)
        for rule in filter(None, definitions.values()):
            for key in keys[-1:]:
                keep_out(rows, rule, key)
