"""The constraints by which one row calls for another, each as one join within another."""

from typing import NamedTuple

from ormcore.schema.constraints import JoinPath, PathStep, Ring, SetComparison
from ormcore.schema.joins import join_of
from ormcore.schema.model import Schema


class Inclusion(NamedTuple):
    inner: JoinPath
    outer: JoinPath


def inclusions(view: Schema) -> list[Inclusion]:
    found: list[Inclusion] = []
    for each in view.constraints:
        if isinstance(each, SetComparison) and each.kind != "exclusion":
            joins = [join_of(view, sequence) for sequence in each.sequences]
            around = joins[:1] if each.kind == "equality" else []
            found += map(Inclusion, joins, joins[1:] + around)
        elif isinstance(each, Ring):
            found += _of_ring(each, join_of(view, each.sequences[0]))
    return found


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
