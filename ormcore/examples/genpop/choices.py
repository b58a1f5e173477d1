"""Which instance should stand in a column: the order of preference that makes a table readable."""

from collections.abc import Collection, Iterable, Iterator
from itertools import chain

from ormcore.examples.dependencies import holder_of
from ormcore.examples.genpop.builder import Cells
from ormcore.examples.genpop.instances import Candidate, new_candidates
from ormcore.examples.genpop.state import FillState
from ormcore.schema.population import player_of


def candidates(state: FillState, column: str, fixed: Cells) -> Iterator[Candidate]:
    """What could stand in a column beside some cells, best first, and coincidences last."""
    seen: set[Candidate] = set()
    coincidences = []
    for candidate in _by_preference(state, column, fixed):
        if candidate not in seen:
            seen.add(candidate)
            if candidate.key and is_coincidence(state, column, candidate.key, fixed):
                coincidences.append(candidate)
            else:
                yield candidate
    yield from coincidences


def is_coincidence(state: FillState, column: str, key: str, fixed: Cells) -> bool:
    """Whether an instance would stand twice in a row, or a thing would have one value twice.

    "Alex Alex", or a minimum that equals its maximum, reads as a rule or as an error.
    """
    return any(
        key == other
        or _has_already(state, (other_column, other), (column, key))
        or _has_already(state, (column, key), (other_column, other))
        for other_column, other in fixed.items()
    )


def _has_already(state: FillState, owner: tuple[str, str], value: tuple[str, str]) -> bool:
    """Whether the instance in one column has the value in another column through a further role."""
    view, draft, value_type = state.view, state.draft, player_of(state.view, value[0])
    if not state.rules[value_type].value_like or not draft.has(value_type, value[1]):
        return False
    return any(
        key == value[1] and column != value[0]
        for role in state.rules[player_of(view, owner[0])].roles
        for row in draft.uses[role].get(owner[1], ())
        for column, key in row.items()
    )


def _by_preference(state: FillState, column: str, fixed: Cells) -> Iterator[Candidate]:
    """Those that must play the role come first, and the one that shows it optional comes last.

    Entities that are there already come before new ones, so that tables link up. Values that came
    for another role come after them. A column repeats an instance only once it shows variety.
    """
    draft, player = state.draft, player_of(state.view, column)
    rules, wanted = state.rules[player], state.shown_as.get(column, player)

    def known(keys: Iterable[str]) -> Iterator[Candidate]:
        return (Candidate(player, key) for key in keys)

    least = _least_frequency(state, column)
    uses = draft.uses[column]
    if least > 1:
        yield from known([key for key, rows in uses.items() if len(rows) < least])
    if column not in state.queue:
        yield from known(_due(state, column))
    if rules.value_like and column not in state.queue and not _is_shared(state, column):
        beside = [role for role in rules.roles if state.may_stand_beside(column, role)]
        taken: list[Collection[str]] = [uses, *(draft.uses[role] for role in beside)]
    else:
        yield from known(_spare(state, column))
        taken = [draft.instances[wanted]]
    fresh = chain(new_candidates(state, wanted, column, fixed, taken), known(_spare(state, column)))
    repeats = known(_least_used(state, column))
    varied = len(uses) >= _variety(state, column, least)
    yield from chain(repeats, fresh) if varied else chain(fresh, repeats)
    yield from known(draft.idle(column))
    for relative in state.view.relatives(player)[1:]:
        yield from known([key for key in draft.instances[relative] if not draft.has(player, key)])


def _spare(state: FillState, column: str) -> Iterator[str]:
    """The instances that do not stand in a column, unless one alone shows that they need not."""
    idle = state.in_queue_order(column, state.draft.idle(column))
    if (
        idle[1:]
        or not state.is_optional(column)
        or state.rules[player_of(state.view, column)].small
    ):
        yield from idle


def _least_used(state: FillState, column: str) -> Iterator[str]:
    uses = state.draft.uses[column]
    if frozenset([column]) not in state.keys(holder_of(state.view, column)):
        yield from sorted(uses, key=lambda key: len(uses[key]))


def _least_frequency(state: FillState, column: str) -> int:
    placed = state.rules[holder_of(state.view, column)].constraints
    return max((c.low for c in placed if c.kind == "frequency" and c.roles == (column,)), default=1)


def _variety(state: FillState, column: str, least: int) -> int:
    """How many different instances a column should have."""
    rules = state.rules[player_of(state.view, column)]
    if least > 1:  # each instance brings a group of rows
        rows = state.rules[holder_of(state.view, column)].ceiling
        return 2 if rows is None else rows // least
    if rules.small:
        return rules.ceiling or 0
    scarce = not rules.value_like or rules.is_tight
    plenty = len(state.draft.instances[player_of(state.view, column)]) >= rules.size
    return 0 if scarce and (state.minimal or (plenty and not rules.value_like)) else rules.variety


def _is_shared(state: FillState, column: str) -> bool:
    """Whether the instances of a column must all play some other role of limited room as well."""
    rules = state.rules[player_of(state.view, column)]
    return rules.is_tight and any(
        rule.kind == "mandatory" and len(rule.roles) == 1 and rule.roles != (column,)
        for rule in rules.constraints
    )


def _due(state: FillState, column: str) -> Iterator[str]:
    """The instances that have yet to meet a mandatory constraint on a column."""
    view = state.view
    for rule in state.rules[holder_of(view, column)].constraints:
        if rule.kind == "mandatory" and column in rule.roles:
            playing = [state.draft.uses[role] for role in rule.roles if role in view.roles]
            yield from [k for k in _spare(state, column) if not any(k in held for held in playing)]
