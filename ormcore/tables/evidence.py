"""The facts that show that a value may be shared."""

from collections.abc import Sequence

from ormcore.schema.cases import repeat_sets
from ormcore.schema.model import Schema
from ormcore.schema.population import Population
from ormcore.tables.model import FactRef, Group


def shared_values(
    view: Schema, population: Population, group: Group, facts: Sequence[FactRef]
) -> set[tuple[FactRef, str]]:
    """The facts and roles to mark in a group, whose facts are given from top to bottom.

    Each role that may repeat gets one pair: of two root instances if that can be, and with a
    combination that occurs as seldom as possible.
    """
    fact = view.facts[group.fact or ""]
    repeats = repeat_sets(fact.role_ids, view.keys(fact.id))
    marked: set[tuple[FactRef, str]] = set()
    for roles in sorted(repeats, key=lambda roles: group.near in roles):
        alike: dict[tuple[str, ...], list[FactRef]] = {}
        for ref in facts:
            row = population.facts[fact.id][ref.row]
            alike.setdefault(tuple(row[view.position[role]] for role in roles), []).append(ref)
        pair = min((refs for refs in alike.values() if len(refs) > 1), key=len, default=[])[:2]
        unmarked = set(roles) - {group.near, *(role for _, role in marked)}
        marked.update((ref, role) for ref in pair for role in unmarked)
    return marked
