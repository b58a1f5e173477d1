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

    For each largest set of roles that may repeat, they are those of one combination that does:
    the first that occurs just twice, or else the first that occurs least.
    """
    fact = view.facts[group.fact or ""]
    marked: set[tuple[FactRef, str]] = set()
    for roles in repeat_sets(fact.role_ids, view.keys(fact.id)):
        alike: dict[tuple[str, ...], list[FactRef]] = {}
        for ref in facts:
            row = population.facts[fact.id][ref.row]
            alike.setdefault(tuple(row[view.position[role]] for role in roles), []).append(ref)
        pair = min((refs for refs in alike.values() if len(refs) > 1), key=len, default=[])
        marked.update((ref, role) for ref in pair for role in roles if role != group.near)
    return marked
