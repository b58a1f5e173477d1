"""The rows of a join over a population."""

from ormcore.schema.constraints import JoinPath, PathStep
from ormcore.schema.population import Population, Row

Binding = dict[int, str]


def bindings(population: Population, join: JoinPath) -> list[Binding]:
    """Every way to give the variables of a join instances so that all its steps hold."""
    found: list[Binding] = [{}]
    for step in join.steps:
        matches = _matches(population, step)
        shared = [v for v in matches[0] if v in found[0]] if matches and found else []
        by_shared: dict[Row, list[Binding]] = {}
        for match in matches:
            by_shared.setdefault(tuple(match[v] for v in shared), []).append(match)
        found = [
            known | match
            for known in found
            for match in by_shared.get(tuple(known[v] for v in shared), [])
        ]
    return found


def join_rows(population: Population, join: JoinPath) -> list[Row]:
    """The outputs of a join: one row for each binding, so rows may repeat."""
    return [tuple(binding[v] for v in join.outputs) for binding in bindings(population, join)]


def _matches(population: Population, step: PathStep) -> list[Binding]:
    variables, rows = step.variables, list(population.facts.get(step.predicate, ()))
    if step.predicate in population.instances:
        rows = [(key,) for key in population.instances[step.predicate]]
    elif step.object is not None:
        objects = population.objects.get(step.predicate, ())
        variables = (*variables, step.object)
        rows = [(*row, key) for row, key in zip(rows, objects, strict=False)]
    matches = [dict(zip(variables, row, strict=True)) for row in rows]
    if len(set(variables)) == len(variables):
        return matches
    pairs = zip(rows, matches, strict=True)
    return [match for row, match in pairs if tuple(match[v] for v in variables) == row]
