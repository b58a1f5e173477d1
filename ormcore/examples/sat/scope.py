"""How much of a population the solver may change, and how much room it has to add to it."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

from ormcore.examples.dependencies import read_by
from ormcore.schema.cases import Case
from ormcore.schema.model import Schema
from ormcore.sizing.negotiation import greatest_demand

MOST_EXTRA_ROOM = 6


@dataclass(frozen=True)
class SearchScope:
    """The fact types whose rows the solver may change, and how much it may add."""

    free: frozenset[str]  # the other fact types keep their rows, and gain some for new instances
    room: dict[str, int]  # spare instances for each object type, spare rows for each fact type
    pooled: bool = False  # whether each instance is offered to all its family's types and roles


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


def facts_under(view: Schema, subject: str) -> list[str]:
    """The fact types that a constraint reads. A fact type reads itself."""
    read = read_by(view, subject) if subject in view.constraint else [subject]
    return [fact for fact in read if fact in view.facts]


def _types_in(view: Schema, fact: str) -> set[str]:
    nesting = [view.objectifier[fact].id] if fact in view.objectifier else []
    return {*(role.player for role in view.facts[fact].roles), *nesting}
