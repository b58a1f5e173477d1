"""A subtype definition as a term."""

from ormcore.examples.sat.formula import FALSE, Term
from ormcore.examples.sat.queries import names, players
from ormcore.examples.sat.relations import Cell, project, table
from ormcore.examples.sat.unknowns import Unknowns
from ormcore.schema.constraints import Condition, SubtypeDefinition
from ormcore.values.domains.data_types import data_type_at
from ormcore.values.domains.domain import allows


def definition_term(unknowns: Unknowns, definition: SubtypeDefinition) -> Term:
    """The term that is true exactly when the subtype holds the instances that qualify for it."""
    formula, supertypes = unknowns.formula, unknowns.view.supertypes(definition.subtype)
    meets = {condition: _meeting(unknowns, condition) for condition in definition.conditions}
    terms: list[Term] = []
    for key in unknowns.member[supertypes[0]]:
        met = [formula.all(meets[c].get(key, FALSE) for c in a) for a in definition.alternatives]
        qualifies = formula.all([formula.any(met), *(unknowns.is_a(t, key) for t in supertypes)])
        member = unknowns.is_a(definition.subtype, key)
        terms += [formula.implies(member, qualifies), formula.implies(qualifies, member)]
    return formula.all(terms)


def _meeting(unknowns: Unknowns, condition: Condition) -> Cell:
    """For each instance, the term that says that it meets a condition."""
    formula, view, subject = unknowns.formula, unknowns.view, condition.subject
    holders = unknowns.member[subject] if subject in view.types else players(unknowns, subject)
    if not condition.ranges:
        return holders
    valued = condition.value_role or subject
    judged = view.player.get(valued, valued)
    data_type = data_type_at(view, judged)
    allowed = {
        key: formula.any(t for v, t in cell.items() if allows(data_type, condition.ranges, v))
        for key, cell in names(unknowns, judged).items()
    }
    pairs = {(key, key): term for key, term in holders.items()}
    if condition.value_role:
        places = [view.position[subject], view.position[valued]]
        rows = table(formula, project(unknowns.slots[view.fact_of[subject].id], places))
        pairs = {(row[0], row[1]): term for row, term in rows.items()}
    ways: dict[str, list[Term]] = {}
    for (key, other), term in pairs.items():
        ways.setdefault(key, []).append(formula.both(term, allowed.get(other, FALSE)))
    return {key: formula.any(terms) for key, terms in ways.items()}
