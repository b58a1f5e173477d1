"""A refutation is an argument that no population meets some demands. These need no solver."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import ceil, prod

from ormcore.prover.rules.goals import AtLeast, Demand, Fewer, Never, Without
from ormcore.prover.rules.theory import Theory
from ormcore.schema.model import Schema
from ormcore.sizing.premises import PRACTICALLY_UNBOUNDED
from ormcore.sizing.quantities import Quantity, owner_of
from ormcore.sizing.sizes import Bound, Bounds, Support, constraints_of, premises_of, resize


@dataclass(frozen=True, slots=True)
class Refutation:
    """Demands that cannot be met, the one that fails first, and the reasons."""

    demands: tuple[Demand, ...]
    support: Support

    @property
    def constraints(self) -> tuple[str, ...]:
        demanding = (
            constraint_id for demand in self.demands for constraint_id in demand.constraints
        )
        return tuple(dict.fromkeys((*constraints_of(self.support), *demanding)))


def refute(theory: Theory, demands: Sequence[Demand]) -> Refutation | None:
    """The first reason found why no finite population meets all the demands."""
    return next(_refutations(theory, demands), None)


def minimised(theory: Theory, demands: Sequence[Demand], found: Refutation) -> Refutation:
    """A refutation from which these arguments can spare no constraint."""
    sources = (*premises_of(found.support), *found.demands)
    around = _types_involved(
        theory.schema, [quantity for source in sources for quantity in source.mentions]
    )
    theory = theory.part(around, set(found.constraints))
    for dropped in reversed(found.constraints):
        rest = set(found.constraints) - {dropped}
        if rest and dropped in found.constraints:
            standing = [demand for demand in demands if rest.issuperset(demand.constraints)]
            found = refute(theory.part(around, rest), standing) or found
    return found


def _types_involved(schema: Schema, quantities: Sequence[Quantity]) -> list[str]:
    """The types in which some quantities are counted, with their players and all supertypes."""
    around = []
    for owner in dict.fromkeys(owner_of(schema, quantity) for quantity in quantities):
        players = (
            [role.player for role in schema.facts[owner].roles] if owner in schema.facts else []
        )
        around += [above for type_id in (owner, *players) for above in schema.lineage(type_id)]
    return around


def _refutations(theory: Theory, demands: Sequence[Demand]) -> Iterator[Refutation]:
    """The plainest arguments come first, since the first one found is what the modeller reads."""
    bounds = theory.bounds
    yield from (Refutation((demand,), ()) for demand in demands if isinstance(demand, Never))
    yield from _too_few(bounds, demands)
    for demand in demands:
        if isinstance(demand, Without) and demand.mentions[1] in theory.membership.by_then:
            support = theory.membership.clash(*demand.mentions, bounds)
            yield from [] if support is None else [Refutation((demand,), support)]
    gaps = [demand for demand in demands if isinstance(demand, Fewer)]
    for gap in gaps:
        small, large = gap.mentions
        if chain := theory.least_ratio(large, small, gap.times, bounds):
            yield Refutation((gap,), chain[1])
    for gap in gaps:
        yield from _under_tighter_bound(theory, gap, demands)


def _too_few(bounds: Bounds, demands: Sequence[Demand]) -> Iterator[Refutation]:
    for demand in demands:
        if isinstance(demand, AtLeast) and all(
            quantity in bounds.sizes for quantity in demand.mentions
        ):
            limits = tuple(bounds.why[quantity] for quantity in demand.mentions)
            if prod(limit.size for limit in limits) < demand.count:
                yield Refutation((demand,), limits)


def _under_tighter_bound(
    theory: Theory, gap: Fewer, demands: Sequence[Demand]
) -> Iterator[Refutation]:
    """Below a bounded quantity there is less room, which may be too little for something else."""
    small, large = gap.mentions
    limit = theory.bounds.why.get(large)
    if limit and 0 < limit.size < PRACTICALLY_UNBOUNDED:
        tighter = Bound(small, ceil(Fraction(limit.size) / gap.times) - 1, (limit,))
        if tighter.size < theory.bounds.sizes.get(small, limit.size):
            bounds = theory.bounds.copy()
            bounds.lower(tighter)
            resize(bounds, theory.dependants, [small])
            for found in _too_few(bounds, demands):
                yield Refutation((gap, *found.demands), found.support)
