"""The report's GetInst: bringing an instance into being, and the new ones that are on offer."""

from collections.abc import Collection, Iterator
from itertools import islice
from typing import NamedTuple

from ormcore.examples.dependencies import holder_of
from ormcore.examples.genpop.builder import Cells
from ormcore.examples.genpop.guards import still_holds
from ormcore.examples.genpop.state import FillState
from ormcore.examples.ranges import compared_with, values_beside
from ormcore.schema.constraints import ValueConstraint
from ormcore.schema.identification import simple_chain
from ormcore.schema.population import value_key

SPARE_VALUES = 6  # enough to step past those that a comparison or an exclusion refuses


class Candidate(NamedTuple):
    """An instance, old or new, as a member of a type."""

    type: str
    key: str | None = None  # None for a new entity
    value: str | None = None


def get_inst(state: FillState, candidate: Candidate) -> str | None:
    """Makes a candidate an instance of its type; None, with nothing changed, if it may not be."""
    draft, mark = state.draft, state.draft.mark
    key = candidate.key or draft.new_key(candidate.type)
    if draft.has(candidate.type, key):
        return key
    for type_id in state.view.lineage(candidate.type):
        if not draft.has(type_id, key):
            draft.add_instance(type_id, key, candidate.value)
            ceiling = state.rules[type_id].ceiling
            overfull = ceiling is not None and len(draft.instances[type_id]) > ceiling
            if overfull or not is_allowed(state, type_id, {type_id: key}):
                draft.roll_back(mark)
                return None
    return key


def is_allowed(state: FillState, changed: str, added: Cells) -> bool:
    """Whether no constraint forbids the row or the instance that has just been added."""
    state.changed[changed] = None
    return all(still_holds(state.draft, c, changed, added) for c in state.rules[changed].guards)


def add_new(state: FillState, type_id: str, role: str | None = None) -> str | None:
    """One more instance of a type, chosen to suit a role that it does not play."""
    type_id = state.shown_as.get(role or "", type_id)
    for candidate in new_candidates(state, type_id, role, {}, [state.draft.instances[type_id]]):
        if key := get_inst(state, candidate):
            if role and candidate.key is None:
                state.made_for[key] = role
            return key
    return None


def new_candidates(
    state: FillState, type_id: str, column: str | None, fixed: Cells, taken: list[Collection[str]]
) -> Iterator[Candidate]:
    """Values that are not taken; or instances of a supertype with no subtype, then a new entity."""
    draft, view = state.draft, state.view
    if view.types[type_id].kind == "value":
        for stream in _streams(state, type_id, column if column in view.roles else None, fixed):
            keyed = ((value_key(view, type_id, value), value) for value in stream)
            free = (pair for pair in keyed if not any(pair[0] in keys for keys in taken))
            yield from (Candidate(type_id, *pair) for pair in islice(free, SPARE_VALUES))
        return
    if above := view.lineage(type_id)[1:]:
        others = [draft.instances[t] for t in view.relatives(type_id) if t not in above]
        keys = dict.fromkeys(key for supertype in above for key in draft.instances[supertype])
        yield from (Candidate(type_id, k) for k in keys if not any(k in held for held in others))
    yield Candidate(type_id)


def _streams(
    state: FillState, value_type: str, role: str | None, fixed: Cells
) -> Iterator[Iterator[str]]:
    """The values for a role; then those that meet a comparison with each value on its far side."""
    view, supplies = state.view, state.supplies
    named = next((state.made_for[key] for key in fixed.values() if key in state.made_for), None)
    context = named if role and named and _names(state, role, view.player[named]) else None
    also = _demands_on_name(state, role, fixed)
    yield supplies.values(value_type, role, also, context)
    if own := context or role:
        for other, outcomes in compared_with(view, own):
            for key in list(state.draft.uses[other])[-SPARE_VALUES:]:
                if value := state.draft.value_of(key, view.player[other]):
                    beside = values_beside(own, outcomes, value)
                    yield supplies.values(value_type, role, (*also, beside), context)


def _names(state: FillState, role: str, type_id: str) -> bool:
    return any(part.far == role for part in simple_chain(state.view, type_id))


def _demands_on_name(
    state: FillState, role: str | None, fixed: Cells
) -> tuple[ValueConstraint, ...]:
    """The value constraints on the roles and types of the entity that a role is to name."""
    view, draft = state.view, state.draft
    found = []
    for rule in state.rules[holder_of(view, role)].constraints if role and fixed else ():
        if rule.kind == "value" and rule.subject != role:
            holders = draft.uses if rule.subject in view.roles else draft.instances
            chain = simple_chain(view, view.player.get(rule.subject, rule.subject))
            named = [fixed[p.near] for p in chain if p.far == role and p.near in fixed]
            if any(
                k in holders[rule.subject] or state.made_for.get(k) == rule.subject for k in named
            ):
                found.append(rule)
    return tuple(found)
