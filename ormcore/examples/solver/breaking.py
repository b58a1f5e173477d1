"""The population nearest to a given one that breaks a chosen constraint."""

from ormcore.examples.solver.formula import TooLarge
from ormcore.examples.solver.pools import Pools
from ormcore.examples.solver.search import Search
from ormcore.examples.solver.terms import constraint_term
from ormcore.examples.solver.unknowns import Unknowns
from ormcore.examples.supplies import Supplies
from ormcore.progress import Progress, silent
from ormcore.schema.constraints import subjects_of
from ormcore.schema.model import Schema
from ormcore.schema.population import Population
from ormcore.sizing.negotiation import greatest_demand

ROOM = 2


def break_constraint(
    schema: Schema, view: Schema, given: Population, constraint: str, progress: Progress = silent
) -> Population | None:
    """A population of an enforceable view that breaks this constraint, and as few others as can be.

    It keeps the given rows and keys where it can. None if it finds no way to break it, which is
    always so for a value constraint: the solver knows only allowed values.
    """
    room = ROOM + greatest_demand(view)
    broken = view.constraint[constraint]
    loose = {view.fact_of[each].id for each in subjects_of(broken) if each in view.fact_of}
    try:
        unknowns = Unknowns(
            view, Pools(view, Supplies(schema, view), given, room), given, room, loose
        )
        terms = {each.id: constraint_term(unknowns, each) for each in view.constraints}
    except TooLarge:
        return None
    formula = unknowns.formula
    formula.require(-terms.pop(constraint))
    others = [formula.switch(term) for term in terms.values()]
    search = Search(formula, progress)
    search.step = "Looking for a forbidden example"
    if not search.grant([]):
        return None
    search.grant_most(others)
    kept, nothing_new = unknowns.closeness()
    search.grant_most(kept + nothing_new)
    return unknowns.population(search.holds, renumber=False)
