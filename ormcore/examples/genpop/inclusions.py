"""The constraints by which one row calls for another, each as one join within another."""

from typing import NamedTuple

from ormcore.examples.genpop.guards import joins_of
from ormcore.schema.constraints import JoinPath, PathStep, Ring
from ormcore.schema.model import Schema, cached_per_schema


class Inclusion(NamedTuple):
    """The demand that every row of one join is a row of another."""

    inner: JoinPath
    outer: JoinPath


@cached_per_schema
def inclusions_of(view: Schema, constraint_id: str) -> list[Inclusion]:
    """The inclusions that a constraint demands; none for most kinds."""
    rule = view.constraint[constraint_id]
    if rule.kind == "ring":
        return _of_ring(rule, joins_of(view, rule.id)[0])
    if rule.kind not in ("subset", "equality"):
        return []
    joins = joins_of(view, rule.id)
    return list(map(Inclusion, joins, joins[1:] + (joins[:1] if rule.kind == "equality" else [])))


def _of_ring(ring: Ring, pairs: JoinPath) -> list[Inclusion]:
    first, second = pairs.outputs
    inner = {
        "symmetric": pairs.but(outputs=(second, first)),
        "reflexive": pairs.but(outputs=(first, first)),
        "transitive": _chained(pairs),
    }
    return [Inclusion(inner[kind], pairs) for kind in ring.properties if kind in inner]


def _chained(pairs: JoinPath) -> JoinPath:
    """The pairs (a, c) for which the join has some (a, b) and (b, c)."""
    first, second = pairs.outputs

    def renamed(variable: int) -> int:
        return second if variable == first else -1 - variable

    again = tuple(
        PathStep(
            predicate=step.predicate,
            variables=tuple(map(renamed, step.variables)),
            object=None if step.object is None else renamed(step.object),
        )
        for step in pairs.steps
    )
    return JoinPath(steps=pairs.steps + again, outputs=(first, renamed(second)))
