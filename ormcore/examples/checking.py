"""The checker's verdict on a population, kept table by table so that an edit rechecks little.

An umbrella is one table of a grid: a node with the fact types directly under it.
"""

from collections.abc import Iterable
from typing import NamedTuple

from ormcore.checker import breaches, missing_cases
from ormcore.checker.structure import structural_violations
from ormcore.examples.dependencies import Contents, contents_of, read_by, structure_of
from ormcore.examples.memo import Memo
from ormcore.examples.plan import Task, Umbrella, cases_of, turns
from ormcore.schema.cases import Case
from ormcore.schema.constraints import Constraint
from ormcore.schema.model import Schema, cached_per_schema
from ormcore.schema.population import Population


class Faults(NamedTuple):
    """The ids of the constraints that a population breaks, and the cases that it lacks."""

    broken: tuple[str, ...]
    missing: tuple[Case, ...]


class CheckScope(NamedTuple):
    """The part of the checking that falls to one umbrella: all that comes into view with it."""

    subjects: tuple[str, ...]
    constraints: list[Constraint]
    cases: list[Case]
    structures: dict[str, object]  # of each object type and fact type that the checker reads


_verdicts: Memo[tuple[list[Contents], CheckScope, Faults]] = Memo(512)


def faults_of(task: Task, population: Population) -> Faults:
    """All that is wrong with a population. An umbrella that is as before is not checked again."""
    broken: list[str] = []
    missing: list[Case] = []
    for scope in _scopes(task.view, task.plan.umbrellas):
        held = [contents_of(population, subject) for subject in scope.structures]
        part = _verdict(task.view, scope, held, population)
        broken += part.broken
        missing += part.missing
    return Faults(tuple(dict.fromkeys(broken)), tuple(missing))


def _verdict(
    view: Schema, scope: CheckScope, held: list[Contents], population: Population
) -> Faults:
    known = _verdicts.find(scope.subjects, lambda old: old[:2] == (held, scope))
    entry = known or (held, scope, check_umbrella(view, scope, population))
    return (known or _verdicts.keep(scope.subjects, entry))[2]


def check_umbrella(view: Schema, scope: CheckScope, population: Population) -> Faults:
    """The checker's verdict on one umbrella's part of a population."""
    broken = [v.constraint for v in structural_violations(view, population, scope.subjects)]
    broken += [rule.id for rule in scope.constraints if breaches(view, population, rule)]
    return Faults(tuple(broken), tuple(missing_cases(view, population, scope.cases)))


@cached_per_schema
def _scopes(view: Schema, umbrellas: tuple[Umbrella, ...]) -> list[CheckScope]:
    turn_of = turns(umbrellas)
    scopes = [CheckScope(umbrella.subjects, [], [], {}) for umbrella in umbrellas]

    def note(read: Iterable[str]) -> CheckScope:
        subjects = list(read)
        scope = scopes[max(turn_of[subject] for subject in subjects)]
        scope.structures.update((s, structure_of(view, s)) for s in subjects)
        return scope

    for subject in turn_of:
        if subject in view.types:
            note([subject, *view.supertypes(subject)])
            continue
        scope = note([subject, *(role.player for role in view.facts[subject].roles)])
        if objects := view.objectifier.get(subject):
            scope.structures[objects.id] = structure_of(view, objects.id)
    for rule in view.constraints:
        note(read_by(view, rule.id)).constraints.append(rule)
    for case in cases_of(view):
        read = [case.fact] if case.fact in view.facts else read_by(view, case.fact)
        note(read).cases.append(case)
    return scopes
