"""Every role sequence as an inner join, and the rows that a join has in a population."""

from itertools import count

from ormcore.schema.constraints import Frequency, Has, JoinPath, PathStep, RoleSequence, Uniqueness
from ormcore.schema.model import Schema, cached_per_structure
from ormcore.schema.population import Population, Row

Binding = dict[int, str]
"""An instance for some or all variables of a join."""

_HUB = 0


def join_of(schema: Schema, sequence: RoleSequence) -> JoinPath:
    """The join that gives the rows of a sequence: its stated path, or the one obvious path.

    Where there is neither, `unsupported` says why.
    """
    return sequence.path or _obvious_join(schema, sequence.roles)


@cached_per_structure
def _obvious_join(schema: Schema, roles: tuple[str, ...]) -> JoinPath:
    if len(roles) == 1 and roles[0] in schema.subtyping:
        step = PathStep(predicate=schema.subtyping[roles[0]].subtype, variables=(0,))
        return JoinPath(steps=(step,), outputs=(0,))
    if not roles or not all(role in schema.fact_of for role in roles):
        return JoinPath(unsupported="a role that lies in no fact type")
    if schema.is_internal(roles):
        fact = schema.fact_of[roles[0]]
        step = PathStep(predicate=fact.id, variables=tuple(range(len(fact.roles))))
        return JoinPath(steps=(step,), outputs=tuple(schema.position[role] for role in roles))
    return _star_join(schema, roles)


def join_to(schema: Schema, has: Has) -> JoinPath:
    """The join from an instance to the one whose value a test reads, which may be itself."""
    return _join_to(schema, (has.subject, has.valued))


@cached_per_structure
def _join_to(schema: Schema, ends: tuple[str, str]) -> JoinPath:
    subject, valued = ends
    if subject in schema.fact_of:
        return _obvious_join(schema, ends)
    if valued in schema.fact_of:  # the subject objectifies its fact type
        fact = schema.fact_of[valued]
        width = len(fact.roles)
        step = PathStep(predicate=fact.id, variables=tuple(range(width)), object=width)
        return JoinPath(steps=(step,), outputs=(width, schema.position[valued]))
    type_id = schema.subtyping[subject].subtype if subject in schema.subtyping else subject
    return JoinPath(steps=(PathStep(predicate=type_id, variables=(0,)),), outputs=(0, 0))


def counted_roles(schema: Schema, constraint: Uniqueness | Frequency) -> tuple[str, ...]:
    """The roles whose combinations are counted. In a join, a unary only selects the rows."""
    if schema.is_internal(constraint.roles):
        return constraint.roles
    unary = (r for r in constraint.roles if r in schema.fact_of and not schema.fact_of[r].roles[1:])
    selecting = set(unary)
    return tuple(role for role in constraint.roles if role not in selecting)


def counted_join(schema: Schema, constraint: Uniqueness | Frequency) -> JoinPath:
    """The join of a uniqueness or frequency constraint, with an output per counted role."""
    join, counted = join_of(schema, constraint.sequences[0]), counted_roles(schema, constraint)
    if join.unsupported or counted == constraint.roles:
        return join
    pairs = zip(constraint.roles, join.outputs, strict=True)
    return join.but(outputs=tuple(output for role, output in pairs if role in counted))


def _star_join(schema: Schema, roles: tuple[str, ...]) -> JoinPath:
    """Joins the fact types of the roles on the one family of types that they all touch."""
    facts = list(dict.fromkeys(schema.fact_of[role].id for role in roles))
    for spare_only in (True, False):
        offers = [_join_points(schema, fact, roles if spare_only else ()) for fact in facts]
        shared = [family for family in offers[0] if all(family in offer for offer in offers)]
        if len(shared) == 1 and all(len(offer[shared[0]]) == 1 for offer in offers):
            return _joined_at(schema, roles, facts, [offer[shared[0]][0] for offer in offers])
    return JoinPath(unsupported="no single way to join its fact types")


def _join_points(schema: Schema, fact_id: str, taken: tuple[str, ...]) -> dict[str, list[str]]:
    """By family, where a fact type can be joined: at a role, or as an object (its own id)."""
    fact = schema.facts[fact_id]
    points: dict[str, list[str]] = {}
    for role in fact.roles:
        if role.player and (role.id not in taken or len(fact.roles) == 1):
            points.setdefault(schema.family[role.player], []).append(role.id)
    if fact_id in schema.objectifier:
        points.setdefault(schema.family[schema.objectifier[fact_id].id], [fact_id])
    return points


def _joined_at(
    schema: Schema, roles: tuple[str, ...], facts: list[str], points: list[str]
) -> JoinPath:
    fresh = count(_HUB + 1)
    variable = {
        role: _HUB if role in points else next(fresh)
        for fact in facts
        for role in schema.facts[fact].role_ids
    }
    steps = tuple(
        PathStep(
            predicate=fact,
            variables=tuple(variable[role] for role in schema.facts[fact].role_ids),
            object=_HUB if fact in points else None,
        )
        for fact in facts
    )
    return JoinPath(steps=steps, outputs=tuple(variable[role] for role in roles))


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
