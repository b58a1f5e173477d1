"""How much of a population the solver may change, and how much room it has to add to it."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

from ormcore.schema.cases import Case
from ormcore.schema.constraints import sequences_of, subjects_of
from ormcore.schema.joins import join_of
from ormcore.schema.model import Schema
from ormcore.sizing.negotiation import greatest_demand

SMALL_VIEW = 8  # fact types; in a larger view, the solver first changes only those in trouble
MOST_EXTRA_ROOM = 6


@dataclass(frozen=True)
class SearchScope:
    """The fact types whose rows the solver may change, and how much it may add."""

    free: frozenset[str]  # the other fact types keep their rows, and gain some for new instances
    room: dict[str, int]  # spare instances for each object type, spare rows for each fact type


def scope_of(
    view: Schema, free: Iterable[str], room: int, missing: Iterable[Case] = ()
) -> SearchScope:
    """The scope that frees some fact types, with two more players for each missing case."""
    free, room = frozenset(free), room + greatest_demand(view)
    facts = (fact for case in missing for fact in facts_under(view, case.fact))
    wanted = Counter(type_id for fact in facts for type_id in _types_in(view, fact))
    busy = {subject for fact in free for subject in (fact, *_types_in(view, fact))}
    spare = {
        subject: room + min(2 * wanted[subject], MOST_EXTRA_ROOM)
        if subject in busy
        else (room + 1) // 2
        for subject in (*view.types, *view.facts)
    }
    return SearchScope(free, spare)


def neighbourhood(view: Schema, troubles: Iterable[str]) -> set[str]:
    """The fact types under some constraints or cases, and those that a constraint ties to them."""
    facts = {fact for trouble in troubles for fact in facts_under(view, trouble)}
    roles = [role for fact in facts for role in view.facts[fact].role_ids]
    return facts.union(*(facts_under(view, rule.id) for rule in view.constraints_on(*roles)))


def facts_under(view: Schema, subject: str) -> list[str]:
    """The fact types that a constraint reads; a fact type, or its "rows:" rule, reads itself."""
    constraint = view.constraint.get(subject)
    if constraint is None:
        return [fact for fact in [subject.removeprefix("rows:")] if fact in view.facts]
    placed = [view.fact_of[role].id for role in subjects_of(constraint) if role in view.fact_of]
    steps = (
        step for sequence in sequences_of(constraint) for step in join_of(view, sequence).steps
    )
    return placed + [step.predicate for step in steps if step.predicate in view.facts]


def _types_in(view: Schema, fact: str) -> set[str]:
    nesting = [view.objectifier[fact].id] if fact in view.objectifier else []
    return {*(role.player for role in view.facts[fact].roles), *nesting}
