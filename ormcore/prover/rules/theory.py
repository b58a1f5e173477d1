"""A theory is all the premises of a schema: what holds in each of its finite populations."""

from collections import Counter
from collections.abc import Iterable, Iterator, Set
from fractions import Fraction
from heapq import nlargest
from itertools import islice
from math import inf, prod

from ormcore.caching import cached_property
from ormcore.progress import Progress, silent
from ormcore.prover.rules.membership import MembershipClauses, clauses
from ormcore.schema.model import Schema, breadth_first, grouped_by_key
from ormcore.sizing.domains import value_exclusions
from ormcore.sizing.premises import ChainEnd, Disjoint, Inequality, Premise
from ormcore.sizing.quantities import Quantity, owner_of
from ormcore.sizing.sizes import (
    Bound,
    Bounds,
    Support,
    dependants_of,
    max_size,
    resize,
    size_premises,
)

Ratio = int | Fraction
_STEP = "Calculating sizes…"
_MOST_DIVISORS = 4  # a chain through more minimum frequencies is left to the solver
_MOST_VISITS = 3  # going round a shrinking cycle would improve a ratio for ever


def theory_of(schema: Schema, progress: Progress = silent) -> "Theory":
    """The theory of an enforceable schema."""
    premises: list[Premise] = []
    for source in (size_premises, clauses, value_exclusions):
        progress(_STEP)
        premises += source(schema)
    return Theory(schema, premises, progress)


class Theory:
    """The premises that hold in every finite population of a schema, indexed for the rules."""

    def __init__(
        self, schema: Schema, premises: list[Premise], progress: Progress = silent
    ) -> None:
        self.schema, self.premises, self._progress = schema, premises, progress
        self.inequalities = [premise for premise in premises if isinstance(premise, Inequality)]
        self.chain_ends = [premise for premise in premises if isinstance(premise, ChainEnd)]
        self.dependants = dependants_of(self.inequalities)
        self.membership = MembershipClauses(premises)

    def part(self, owners: Iterable[str], constraints: Set[str] | None = None) -> "Theory":
        """What is known of some object types and fact types, from some constraints or from all."""
        within = dict.fromkeys(owners)
        near = dict.fromkeys(p for owner in within for p in self._by_owner.get(owner, ()))
        premises: list[Premise] = []
        for premise in near:
            if constraints is None or constraints >= set(premise.constraints):
                inside = tuple(q for q in premise.mentions if owner_of(self.schema, q) in within)
                if len(inside) == len(premise.mentions):
                    premises.append(premise)
                elif isinstance(premise, Disjoint) and len(inside) > 1:
                    premises.append(Disjoint(inside, premise.constraints))
        return Theory(self.schema, premises)

    @cached_property
    def _by_owner(self) -> dict[str, list[Premise]]:
        """Each premise under a type that any part with it must have."""
        return grouped_by_key(
            (owner_of(self.schema, quantity), premise)
            for premise in self.premises
            for quantity in premise.mentions[: None if isinstance(premise, Disjoint) else 1]
        )

    @cached_property
    def bounds(self) -> Bounds:
        """CalcSizes, carried on with whatever exclusion reasoning and cycles show to be empty."""
        bounds = max_size(self.inequalities)
        resize(bounds, self.dependants, list(bounds.sizes))
        changed = True
        while changed:
            changed = False
            for empty in self._empties(bounds):
                if bounds.lower(empty):
                    changed = True
                    resize(bounds, self.dependants, [empty.subject])
        return bounds

    def _empties(self, bounds: Bounds) -> Iterator[Bound]:
        for rule in self.inequalities:
            if rule.divisor > 1 and bounds.sizes.get(rule.small) != 0:
                self._progress(_STEP)
                yield from self._shrinking_cycle(rule, bounds)
        for end in self.chain_ends:
            if bounds.sizes.get(end.has) != 0:
                support = self.membership.clash(end.has, end.lacks, bounds)
                yield from [] if support is None else [Bound(end.has, 0, (end, *support))]
        for quantity in self._at_risk(bounds):
            subject = quantity if isinstance(quantity, str) else owner_of(self.schema, quantity)
            if bounds.sizes.get(subject) != 0:
                self._progress(_STEP)
                support = self.membership.clash(quantity, None, bounds)
                yield from [] if support is None else [Bound(subject, 0, support)]

    def _at_risk(self, bounds: Bounds) -> list[Quantity]:
        """The quantities whose members may run into an exclusion or an empty quantity.

        The most general come first, so that a fault is laid at the type that has it. A role or a
        subtype with no clause of its own is empty only along with its type.
        """
        membership, types = self.membership, self.schema.types
        empty = (quantity for quantity, size in bounds.sizes.items() if size == 0)
        leading = membership.leading_to([*membership.excluding, *empty])
        found = [
            quantity
            for quantity, own in membership.by_given.items()
            if quantity in leading and (len(own) > 1 or own[0].constraints)
        ]
        depth: dict[Quantity, int] = {t: len(self.schema.lineage(t)) for t in types if t in leading}
        return sorted(found, key=lambda quantity: depth.get(quantity, inf))

    def _shrinking_cycle(self, rule: Inequality, bounds: Bounds) -> Iterator[Bound]:
        found = self.least_ratio(rule.large[0], rule.small, rule.divisor, bounds)
        if found and found[0] < rule.divisor:
            yield Bound(rule.small, 0, (rule, *found[1]))

    @cached_property
    def _limiting(self) -> dict[Quantity, list[Inequality]]:
        return grouped_by_key((rule.small, rule) for rule in self.inequalities)

    @cached_property
    def _slack(self) -> int:
        """The most that the rest of a chain can divide a ratio by."""
        return prod(nlargest(_MOST_DIVISORS, (rule.divisor for rule in self.inequalities)))

    def least_ratio(
        self, start: Quantity, end: Quantity, wanted: Ratio, bounds: Bounds
    ) -> tuple[Ratio, Support] | None:
        """The least r, up to `wanted`, for which a chain of inequalities gives |start| ≤ r|end|."""
        ceiling = max(wanted, 1) * self._slack
        if not self._has_chain(start, end, ceiling, bounds):
            return None
        best: dict[Quantity, tuple[Ratio, Support]] = {start: (1, ())}
        to_do, visits = [start], Counter[Quantity]()
        for here in to_do:
            for rule in self._limiting.get(here, ()):
                for there, step in _steps(rule, bounds):
                    ratio = best[here][0] * step
                    better = there not in best or ratio < best[there][0]
                    if better and ratio <= ceiling and visits[there] < _MOST_VISITS:
                        others = list(rule.large)
                        others.remove(there)
                        limits = (bounds.why[other] for other in others)
                        best[there] = (ratio, (*best[here][1], rule, *limits))
                        visits[there] += 1
                        to_do.append(there)
        return best[end] if end in best and best[end][0] <= wanted else None

    def _has_chain(self, start: Quantity, end: Quantity, ceiling: Ratio, bounds: Bounds) -> bool:
        """Whether steps lead from one quantity to the other at all, which they seldom do.

        It walks from both ends in turn, since one of them usually comes to a stop at once.
        """

        def larger(here: Quantity) -> Iterator[Quantity]:
            for rule in self._limiting.get(here, ()):
                yield from (there for there, step in _steps(rule, bounds) if step <= ceiling)

        def smaller(here: Quantity) -> Iterator[Quantity]:
            for rule in self.dependants.get(here, ()):
                if any(there == here and step <= ceiling for there, step in _steps(rule, bounds)):
                    yield rule.small

        walks = zip(breadth_first([end], smaller), breadth_first([start], larger), strict=False)
        return any(behind == start or ahead == end for behind, ahead in walks)


def _steps(rule: Inequality, bounds: Bounds) -> list[tuple[Quantity, Ratio]]:
    """An inequality as a multiple of each one of its terms, given bounds for the others."""
    if rule.need:
        return []
    sizes = bounds.sizes
    ratio = Fraction(rule.factor, rule.divisor) if rule.divisor > 1 else rule.factor
    if len(rule.large) == 1:
        return [] if rule.optional else [(rule.large[0], ratio)]
    if rule.added:  # a sum is a multiple of one term only where the others are nothing
        filled = list(islice((term for term in rule.large if sizes.get(term) != 0), 2))
        return [(filled[0], ratio)] if len(filled) == 1 else []
    steps = []
    for at, term in enumerate(rule.large):
        rest = rule.large[:at] + rule.large[at + 1 :]
        if term not in rule.optional and all(other in sizes for other in rest):
            steps.append((term, ratio * prod(sizes[q] + (q in rule.optional) for q in rest)))
    return steps
