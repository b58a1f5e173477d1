"""The population nearest to a given one that breaks a chosen constraint."""

from ormcore.examples.sat.formula import TooHard
from ormcore.examples.sat.scope import SMALL_VIEW, facts_under, neighbourhood, scope_of
from ormcore.examples.sat.search import SatSearch
from ormcore.examples.sat.terms import constraint_term
from ormcore.examples.sat.unknowns import Unknowns
from ormcore.examples.supplies import Supplies
from ormcore.progress import Progress, silent
from ormcore.schema.model import Schema
from ormcore.schema.population import Population

ROOM = 2


def break_constraint(
    schema: Schema, view: Schema, given: Population, constraint: str, progress: Progress = silent
) -> Population | None:
    """A population of an enforceable view that breaks this constraint, and as few others as can be.

    It keeps the given rows and keys where it can. None if it finds no way to break it, which is
    always so for a value constraint: the solver knows only allowed values.
    """
    scope = scope_of(
        view,
        view.facts if len(view.facts) <= SMALL_VIEW else neighbourhood(view, [constraint]),
        ROOM,
    )
    try:
        unknowns = Unknowns(
            view, Supplies(schema, view), given, scope, facts_under(view, constraint)
        )
        terms = {rule.id: constraint_term(unknowns, rule) for rule in view.constraints}
    except TooHard:
        return None
    formula = unknowns.formula
    formula.require(-terms.pop(constraint))
    others = [formula.switch(term) for term in terms.values()]
    search = SatSearch(formula, progress)
    search.step = "Looking for a forbidden example"
    if not search.grant([]):
        return None
    search.grant_most(others)
    search.approach(unknowns.closeness())
    return unknowns.population(search.holds)
