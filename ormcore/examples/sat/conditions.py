"""Conditions and conditional rules as terms."""

from collections.abc import Iterator
from itertools import combinations

from ormcore.examples.sat.formula import FALSE, Term
from ormcore.examples.sat.queries import names, rows_of
from ormcore.examples.sat.relations import Cell, same, table
from ormcore.examples.sat.unknowns import Unknowns
from ormcore.schema.constraints import Condition, Conditional, Has
from ormcore.schema.constraints.conditions import Test, evaluate, tests_in
from ormcore.schema.constraints.operators import OUTCOMES
from ormcore.schema.joins import join_to
from ormcore.schema.model import grouped_by_key
from ormcore.values.domains.data_types import judged_data_type
from ormcore.values.domains.domain import allows, compare


def conditional_term(unknowns: Unknowns, rule: Conditional) -> Term:
    """The term that is true exactly when a conditional rule holds."""
    formula = unknowns.formula
    met = meeting(unknowns, rule, rule.demand)
    terms = [formula.implies(t, met[key]) for key, t in _subjects(unknowns, rule).items()]
    if rule.unique is not None:
        within = meeting(unknowns, rule, rule.where)
        pairs = agreeing(unknowns, rule)
        terms += [-formula.all([within[a], within[b], term]) for (a, b), term in pairs]
    return formula.all(terms)


def meeting(unknowns: Unknowns, rule: Conditional, condition: Condition) -> Cell:
    """For each instance, the term that says that a rule is about it and it meets a condition."""
    formula = unknowns.formula
    passing = {test: _passing(unknowns, test) for test in tests_in(condition)}

    def meets(key: str) -> Term:
        return evaluate(
            condition,
            lambda test: passing[test].get(key, FALSE),
            formula.all,
            formula.any,
            lambda term: -term,
        )

    return {key: formula.both(t, meets(key)) for key, t in _subjects(unknowns, rule).items()}


def agreeing(unknowns: Unknowns, rule: Conditional) -> Iterator[tuple[tuple[str, str], Term]]:
    """Each pair of instances, with the term that says that they agree in the key of a rule."""
    formula, parts = unknowns.formula, [_reached(unknowns, has) for has in rule.unique or ()]
    if rule.ignore_case:
        parts = [{key: _lowered(unknowns, cell) for key, cell in part.items()} for part in parts]
    for (a, one), (b, other) in combinations(_subjects(unknowns, rule).items(), 2):
        alike = (same(formula, part.get(a, {}), part.get(b, {})) for part in parts)
        yield (a, b), formula.all([one, other, *alike])


def _lowered(unknowns: Unknowns, cell: Cell) -> Cell:
    """A cell in which values that differ only in case are one."""
    values = unknowns.pools.values
    ways = grouped_by_key((values[k].lower() if k in values else k, t) for k, t in cell.items())
    return {key: unknowns.formula.any(terms) for key, terms in ways.items()}


def _subjects(unknowns: Unknowns, rule: Conditional) -> Cell:
    types = unknowns.view.types_under(rule)
    return {
        key: unknowns.formula.all(unknowns.is_a(type_id, key) for type_id in types)
        for key in unknowns.member[types[0]]
    }


def _reached(unknowns: Unknowns, has: Has) -> dict[str, Cell]:
    """For each instance, the terms that say which instances a test leads it to."""
    slots = rows_of(unknowns, join_to(unknowns.view, has), as_set=True)
    found: dict[str, Cell] = {}
    for (key, other), term in table(unknowns.formula, slots).items():
        found.setdefault(key, {})[other] = term
    return found


def _values(unknowns: Unknowns, has: Has) -> dict[str, Cell]:
    """For each instance, the terms that say which values in the ranges of a test it has."""
    formula, view = unknowns.formula, unknowns.view
    named = names(unknowns, view.player.get(has.valued, has.valued))
    data_type = judged_data_type(view, has.valued)
    offered = dict.fromkeys(value for cell in named.values() for value in cell)
    allowed = {v for v in offered if not has.ranges or allows(data_type, has.ranges, v)}
    found: dict[str, Cell] = {}
    for key, cell in _reached(unknowns, has).items():
        ways: dict[str, list[Term]] = {}
        for other, there in cell.items():
            for value, term in named.get(other, {}).items():
                if value in allowed:
                    ways.setdefault(value, []).append(formula.both(there, term))
        found[key] = {value: formula.any(terms) for value, terms in ways.items()}
    return found


def _passing(unknowns: Unknowns, test: Test) -> Cell:
    formula = unknowns.formula
    if test.kind == "has":
        cells = (_values if test.ranges else _reached)(unknowns, test)
        return {key: formula.any(cell.values()) for key, cell in cells.items()}
    data_type, accepted = judged_data_type(unknowns.view, test.left.valued), OUTCOMES[test.operator]
    right = _values(unknowns, test.right)

    def fitting(value: str, others: Cell) -> Term:
        return formula.any(t for v, t in others.items() if compare(data_type, value, v) in accepted)

    return {
        key: formula.any(formula.both(t, fitting(v, right.get(key, {}))) for v, t in cell.items())
        for key, cell in _values(unknowns, test.left).items()
    }
