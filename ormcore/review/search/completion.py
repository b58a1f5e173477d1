"""The further facts that make a population whole, with nothing taken out of it."""

from functools import partial

from ormcore.checker import Violation, violations
from ormcore.examples.supplies import Supplies
from ormcore.review.objections import is_lack
from ormcore.review.search.draft import Draft
from ormcore.review.search.repairs import additions
from ormcore.schema.model import Schema
from ormcore.schema.population import Population

_STEPS = 40


def completed(view: Schema, supplies: Supplies, start: Population) -> Population | None:
    """A population that has all of `start` and breaks nothing. None proves nothing."""
    frontier: list[tuple[list[Violation], Population]] = [(violations(view, start), start)]
    seen = [start]
    for _ in range(_STEPS):
        if not frontier:
            break
        nearest = min(range(len(frontier)), key=lambda at: len(frontier[at][0]))
        wants, population = frontier.pop(nearest)
        if not wants:
            return population
        for draft in additions(view, wants[0], partial(Draft, view, supplies, population)):
            if (grown := draft.population()) in seen:
                continue
            seen.append(grown)
            found = violations(view, grown)
            if all(is_lack(view, each) for each in found):
                frontier.append((found, grown))
                if len(found) < len(wants):
                    break
    return None
