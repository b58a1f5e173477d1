"""Joins and values over an unknown population."""

from itertools import combinations

from ormcore.examples.sat.formula import FALSE, TRUE
from ormcore.examples.sat.relations import Cell, Slot, distinct, join, project, same, table
from ormcore.examples.sat.unknowns import Unknowns
from ormcore.schema.constraints import JoinPath, PathStep
from ormcore.schema.identification import Part, simple_chain


def rows_of(unknowns: Unknowns, path: JoinPath, as_set: bool) -> list[Slot]:
    """The outputs of a join: a row for each binding, or, `as_set`, with repeats perhaps merged."""
    formula = unknowns.formula
    slots, variables = _step(unknowns, path.steps[0])
    for at, step in enumerate(path.steps[1:], 1):
        if as_set:
            later = {v for ahead in path.steps[at:] for v in (*ahead.variables, ahead.object)}
            live = [v for v in dict.fromkeys(variables) if v in later or v in path.outputs]
            slots = distinct(formula, project(slots, [variables.index(v) for v in live]))
            variables = live
        right, named = _step(unknowns, step)
        on = [(variables.index(v), place) for place, v in enumerate(named) if v in variables]
        slots, variables = join(formula, slots, right, on), variables + named
    return project(slots, [variables.index(v) for v in path.outputs])


def _step(unknowns: Unknowns, step: PathStep) -> tuple[list[Slot], list[int]]:
    formula = unknowns.formula
    variables = [*step.variables, *([] if step.object is None else [step.object])]
    if step.predicate in unknowns.member:
        members = unknowns.member[step.predicate].items()
        return [Slot(term, ({key: TRUE},)) for key, term in members], variables
    equal_places = [
        (a, b) for a, b in combinations(range(len(variables)), 2) if variables[a] == variables[b]
    ]
    return [
        Slot(
            formula.all(
                [s.used, *(same(formula, s.cells[a], s.cells[b]) for a, b in equal_places)]
            ),
            s.cells,
        )
        for s in project(unknowns.slots[step.predicate], range(len(variables)))
    ], variables


def players(unknowns: Unknowns, role: str) -> Cell:
    """For each instance, the term that says that it plays a role or is in a subtype."""
    view = unknowns.view
    if role in view.subtyping:
        return unknowns.member[view.subtyping[role].subtype]
    slots = project(unknowns.slots[view.fact_of[role].id], [view.position[role]])
    return {key: term for (key,), term in table(unknowns.formula, slots).items()}


def steps(unknowns: Unknowns, part: Part) -> dict[str, Cell]:
    """For each instance, where one step of identification leads it."""
    view = unknowns.view
    near = -1 if part.near is None else view.position[part.near]
    far = near if part.far is None else view.position[part.far]
    found: dict[str, Cell] = {}
    slots = project(unknowns.slots[part.fact or ""], [near, far])
    for (key, reached), term in table(unknowns.formula, slots).items():
        found.setdefault(key, {})[reached if part.far else ""] = term
    return found


def names(unknowns: Unknowns, type_id: str) -> dict[str, Cell]:
    """For each instance of a type, the terms that say which value names it."""
    formula = unknowns.formula
    reached = {key: {key: TRUE} for key in unknowns.member[type_id]}
    for part in simple_chain(unknowns.view, type_id):
        if part.fact is None:
            continue
        onward = steps(unknowns, part)
        for key, cell in reached.items():
            ends: Cell = {}
            for middle, there in cell.items():
                for end, term in onward.get(middle, {}).items():
                    ends[end] = formula.any([ends.get(end, FALSE), formula.both(there, term)])
            reached[key] = ends
    values = unknowns.pools.values
    return {key: {values[k]: term for k, term in cell.items()} for key, cell in reached.items()}
