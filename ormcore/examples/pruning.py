"""Makes any population sound by taking things away. It is what is left when the solver gives up."""

from collections.abc import Collection

from ormcore.checker import Violation, violations
from ormcore.schema.constraints import Cardinality
from ormcore.schema.model import Schema
from ormcore.schema.population import Population, Row, renumbered


def pruned(view: Schema, population: Population) -> Population:
    """A part of the population that breaks no constraint, unless it is a least cardinality."""
    while faults := [fault for fault in violations(view, population) if _mendable(view, fault)]:
        facts = {fault.facts[-1] for fault in faults if fault.facts}
        keys = {fault.instances[-1] for fault in faults if not fault.facts}
        population = _without(view, population, facts, keys)
    return renumbered(view, population)


def _mendable(view: Schema, fault: Violation) -> bool:
    rule = view.constraint.get(fault.constraint)
    return not isinstance(rule, Cardinality) or any(
        r.high is not None and len(fault.instances) > r.high for r in rule.ranges
    )


def _without(
    view: Schema, population: Population, facts: Collection[tuple[str, Row]], keys: set[str]
) -> Population:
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
