"""Pruning: taking rows and instances out of a population until it breaks no constraint."""

from collections.abc import Collection

from ormcore.checker import Violation, breaches, violations
from ormcore.examples.checking import faults_of
from ormcore.examples.plan import Task
from ormcore.schema.constraints import Cardinality
from ormcore.schema.model import Schema
from ormcore.schema.population import Population, Row, renumbered


def pruned(task: Task, population: Population) -> Population:
    """A part of the population that breaks no constraint, unless it is a least cardinality."""
    view = task.view
    while faults := [fault for fault in _violations(task, population) if _mendable(view, fault)]:
        task.progress("Making examples")
        facts = {fault.facts[-1] for fault in faults if fault.facts}
        keys = {fault.instances[-1] for fault in faults if not fault.facts}
        population = without(view, population, facts, keys)
    return renumbered(view, population)


def _violations(task: Task, population: Population) -> list[Violation]:
    view, broken = task.view, faults_of(task, population).broken
    if any(rule not in view.constraint for rule in broken):
        return violations(view, population)
    return [v for rule in broken for v in breaches(view, population, view.constraint[rule])]


def _mendable(view: Schema, fault: Violation) -> bool:
    rule = view.constraint.get(fault.constraint)
    return not isinstance(rule, Cardinality) or any(
        r.high is not None and len(fault.instances) > r.high for r in rule.ranges
    )


def without(
    view: Schema, population: Population, facts: Collection[tuple[str, Row]], keys: set[str]
) -> Population:
    """A population without some facts and instances, and without the facts of those."""
    kept_facts: dict[str, tuple[Row, ...]] = {}
    kept_objects: dict[str, Row] = {}
    for fact, rows in population.facts.items():
        objects = population.objects.get(fact, ())
        kept = [
            at
            for at, row in enumerate(rows)
            if (fact, row) not in facts and keys.isdisjoint((*row, *objects[at : at + 1]))
        ]
        kept_facts[fact] = tuple(rows[at] for at in kept)
        if fact in view.objectifier:
            kept_objects[fact] = tuple(objects[at] for at in kept)
    return Population(
        {t: tuple(k for k in held if k not in keys) for t, held in population.instances.items()},
        kept_facts,
        kept_objects,
        {key: value for key, value in population.values.items() if key not in keys},
    )
