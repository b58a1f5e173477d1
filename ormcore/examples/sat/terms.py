"""Each constraint and each case as a term: a SAT variable that is true exactly when it holds."""

from itertools import combinations, permutations
from typing import assert_never

from ormcore.examples.sat.conditions import agreeing, conditional_term, meeting
from ormcore.examples.sat.formula import FALSE, Term
from ormcore.examples.sat.queries import names, players, rows_of, steps
from ormcore.examples.sat.relations import Slot, contains, project, table, tallies
from ormcore.examples.sat.rings import ring_term
from ormcore.examples.sat.unknowns import Unknowns
from ormcore.schema.cases import Case, side_of
from ormcore.schema.constraints import (
    Cardinality,
    Conditional,
    Constraint,
    Frequency,
    Mandatory,
    OpaqueConstraint,
    Ring,
    SetComparison,
    Uniqueness,
    ValueComparison,
    ValueConstraint,
    sequences_of,
)
from ormcore.schema.constraints.operators import OUTCOMES
from ormcore.schema.derived import derived_fact_type
from ormcore.schema.identification import ref_sch, value_type_of
from ormcore.schema.joins import counted_join, join_of
from ormcore.schema.model import Schema
from ormcore.values.domains.data_types import data_type_of
from ormcore.values.domains.domain import allows, compare


def constraint_term(unknowns: Unknowns, constraint: Constraint) -> Term:
    """The term that is true exactly when an enforceable constraint holds."""
    formula, view = unknowns.formula, unknowns.view
    if isinstance(constraint, Uniqueness | Frequency):
        rows = [rows_of(unknowns, counted_join(view, constraint), as_set=False)]
    else:
        rows = [rows_of(unknowns, join_of(view, s), as_set=True) for s in sequences_of(constraint)]
    match constraint:
        case Uniqueness():
            once = [formula.at_most(tally, 1) for tally in tallies(formula, rows[0])]
            return formula.all([*once, _identifies(unknowns, constraint)])
        case Frequency(low=low, high=high):
            return formula.all(
                formula.implies(formula.any(tally), formula.between(tally, low, high))
                for tally in tallies(formula, rows[0])
            )
        case Mandatory():
            columns = [players(unknowns, role) for role in constraint.roles]
            return formula.all(
                formula.any([-term, *(column.get(key, FALSE) for column in columns)])
                for key, term in unknowns.member[view.mandatory_player(constraint) or ""].items()
            )
        case Ring():
            pairs = table(formula, rows[0])
            return formula.all(ring_term(formula, kind, pairs) for kind in constraint.properties)
        case SetComparison():
            return _set_comparison(unknowns, constraint, rows)
        case ValueConstraint():
            return _values_allowed(unknowns, constraint)
        case ValueComparison():
            return _values_compare(unknowns, constraint, rows[0])
        case Conditional():
            return conditional_term(unknowns, constraint)
        case Cardinality():
            counted = list(_holders(unknowns, constraint.subject).values())
            return formula.any(formula.between(counted, r.low, r.high) for r in constraint.ranges)
        case OpaqueConstraint():
            raise ValueError(f"constraint {constraint.id} is not enforceable")
        case _:
            assert_never(constraint)


def case_term(unknowns: Unknowns, case: Case) -> Term:
    """The term that is true exactly when the population shows a case.

    Two rows that agree on a largest set without a key can agree on nothing more.
    """
    formula, view = unknowns.formula, unknowns.view
    if side := side_of(view, case):
        met = meeting(unknowns, *side)
        if case.kind != "shares":
            return formula.any(met.values())
        pairs = agreeing(unknowns, side[0])
        return formula.any(formula.both(t, formula.any([met[a], met[b]])) for (a, b), t in pairs)
    if case.kind == "absent":
        playing = players(unknowns, case.roles[0])
        members = unknowns.member[view.player[case.roles[0]]].items()
        return formula.any(formula.both(t, -playing.get(key, FALSE)) for key, t in members)
    if case.fact in view.facts:
        rows = project(unknowns.slots[case.fact], [view.position[role] for role in case.roles])
    else:
        derived = derived_fact_type(view, view.constraint[case.fact])
        assert derived is not None
        places = [derived.roles.index(role) for role in case.roles]
        rows = project(rows_of(unknowns, derived.join, as_set=False), places)
    low, high = (2, None) if case.kind == "repeat" else (case.count, case.count)
    return formula.any(formula.between(tally, low, high) for tally in tallies(formula, rows))


def _holders(unknowns: Unknowns, subject: str) -> dict[str, Term]:
    return unknowns.member[subject] if subject in unknowns.member else players(unknowns, subject)


def _identifies(unknowns: Unknowns, constraint: Uniqueness) -> Term:
    """Each instance has some part of its identifier, and no two agree in all, missing ones too."""
    formula, view = unknowns.formula, unknowns.view
    terms: list[Term] = []
    for identified in view.object_types:
        scheme = ref_sch(view, identified.id) if identified.identifier == constraint.id else None
        if scheme is None or view.is_internal(constraint.roles):
            continue
        if all(
            part.far and (not part.near or view.is_mandatory(part.near)) for part in scheme.parts
        ):
            continue
        parts = [steps(unknowns, part) for part in scheme.parts]
        for key, member in unknowns.member[identified.id].items():
            held = (term for part in parts for term in part.get(key, {}).values())
            terms.append(formula.any([-member, *held]))
        for (one, a), (other, b) in combinations(unknowns.member[identified.id].items(), 2):
            differences = [
                formula.both(term, -part.get(second, {}).get(reached, FALSE))
                for part in parts
                for first, second in ((one, other), (other, one))
                for reached, term in part.get(first, {}).items()
            ]
            terms.append(formula.any([-a, -b, *differences]))
    return formula.all(terms)


def _set_comparison(unknowns: Unknowns, constraint: SetComparison, rows: list[list[Slot]]) -> Term:
    formula = unknowns.formula
    excludes = constraint.kind == "exclusion"
    pairs = permutations(rows, 2) if constraint.kind == "equality" else combinations(rows, 2)
    return formula.all(
        formula.implies(here, -there if excludes else there)
        for inner, outer in pairs
        for here, there in contains(formula, outer, inner)
    )


def _value_type(view: Schema, subject: str) -> str:
    return value_type_of(view, view.player.get(subject, subject)) or ""


def _values_allowed(unknowns: Unknowns, constraint: ValueConstraint) -> Term:
    formula, view, subject = unknowns.formula, unknowns.view, constraint.subject
    data_type = data_type_of(view, _value_type(view, subject))
    named = names(unknowns, view.player.get(subject, subject))
    values = dict.fromkeys(value for cell in named.values() for value in cell)
    refused = {value for value in values if not allows(data_type, constraint.ranges, value)}
    return formula.all(
        formula.implies(holds, -term)
        for key, holds in _holders(unknowns, subject).items()
        for value, term in named.get(key, {}).items()
        if value in refused
    )


def _values_compare(unknowns: Unknowns, constraint: ValueComparison, rows: list[Slot]) -> Term:
    formula, view = unknowns.formula, unknowns.view
    data_type = data_type_of(view, _value_type(view, constraint.roles[0]))
    left, right = (names(unknowns, view.player[role]) for role in constraint.roles)
    accepted = OUTCOMES[constraint.operator]
    wrong = {
        (value, key): formula.any(
            [t for other, t in cell.items() if compare(data_type, value, other) not in accepted]
        )
        for value in dict.fromkeys(value for cell in left.values() for value in cell)
        for key, cell in right.items()
    }
    return formula.all(
        -formula.all([pair, term, wrong.get((value, b), FALSE)])
        for (a, b), pair in table(formula, rows).items()
        for value, term in left.get(a, {}).items()
    )
