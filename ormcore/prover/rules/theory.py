"""All that is known about the finite populations of one schema, without a solver."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from fractions import Fraction
from functools import cached_property
from math import prod

from ormcore.progress import Progress, silent
from ormcore.prover.rules.membership import MembershipClauses, clauses
from ormcore.schema.model import Schema
from ormcore.sizing.domains import domain_limits, value_clauses
from ormcore.sizing.inequalities import inequalities
from ormcore.sizing.premises import ChainEnd, Clause, Inequality, Premise
from ormcore.sizing.quantities import Quantity, owner_of
from ormcore.sizing.rings import ring_premises
from ormcore.sizing.sizes import Bound, Bounds, Support, constant_bounds, dependants_of, resize

Ratio = int | Fraction
_STEP = "Calculating sizes…"
_MOST_DIVISORS = 4  # a chain through more minimum frequencies is left to the solver
_MOST_VISITS = 3  # going round a shrinking cycle would improve a ratio for ever


def theory_of(schema: Schema, progress: Progress = silent) -> "Theory":
    """The theory of an enforceable schema."""
    sources = (domain_limits, inequalities, clauses, value_clauses, ring_premises)
    premises: list[Premise] = []
    for premise in (statement for source in sources for statement in source(schema)):
        progress(_STEP)
        premises.append(premise)
    return Theory(schema, premises, progress)


class Theory:
    """The premises that hold in every finite population of a schema, indexed for the rules."""

    def __init__(
        self, schema: Schema, premises: list[Premise], progress: Progress = silent
    ) -> None:
        self.schema, self.premises, self._progress = schema, premises, progress
        self.inequalities = [premise for premise in premises if isinstance(premise, Inequality)]
        self.dependants = dependants_of(self.inequalities)
        self.membership = MembershipClauses(
            premise for premise in premises if isinstance(premise, Clause)
        )
        self.about: dict[Quantity, list[Premise]] = {}  # by the first thing that they mention
        for premise in premises:
            self.about.setdefault(premise.mentions[0], []).append(premise)
        divisors = sorted((rule.divisor for rule in self.inequalities), reverse=True)
        self._slack = prod(divisors[:_MOST_DIVISORS])

    def part(self, owners: Iterable[str], constraints: Collection[str] | None = None) -> "Theory":
        """What is known of some object types and fact types, from some constraints or from all."""
        within = dict.fromkeys(owners)
        premises = [
            premise
            for owner in within
            for premise in self._by_owner.get(owner, ())
            if constraints is None
            or all(constraint_id in constraints for constraint_id in premise.constraints)
            if all(owner_of(self.schema, quantity) in within for quantity in premise.mentions)
        ]
        return Theory(self.schema, premises)

    @cached_property
    def _by_owner(self) -> dict[str, list[Premise]]:
        by_owner: dict[str, list[Premise]] = {}
        for quantity, premises in self.about.items():
            by_owner.setdefault(owner_of(self.schema, quantity), []).extend(premises)
        return by_owner

    @cached_property
    def bounds(self) -> Bounds:
        """CalcSizes, carried on with whatever exclusion reasoning and cycles show to be empty."""
        bounds = constant_bounds(self.inequalities)
        changed = list(bounds.sizes)
        while True:
            resize(bounds, self.dependants, changed)
            changed = []
            for empty in self._empties(bounds):
                if bounds.lower(empty):
                    changed.append(empty.subject)
                    resize(bounds, self.dependants, [empty.subject])
            if not changed:
                return bounds

    def _empties(self, bounds: Bounds) -> Iterator[Bound]:
        for premise in self.premises:
            if bounds.sizes.get(premise.mentions[0]) != 0:
                if isinstance(premise, ChainEnd):
                    support = self.membership.clash(premise.has, premise.lacks, bounds)
                    if support is not None:
                        yield Bound(premise.has, 0, (premise, *support))
                elif isinstance(premise, Inequality) and premise.divisor > 1:
                    yield from self._shrinking_cycle(premise, bounds)
        excluding = any(
            isinstance(premise, Clause) and not premise.then for premise in self.premises
        )
        if excluding or 0 in bounds.sizes.values():
            for quantity in sorted(self.membership.by_given, key=self._most_general_first):
                subject = quantity if isinstance(quantity, str) else owner_of(self.schema, quantity)
                if bounds.sizes.get(subject) != 0:
                    self._progress(_STEP)
                    support = self.membership.clash(quantity, None, bounds)
                    yield from [] if support is None else [Bound(subject, 0, support)]

    def _most_general_first(self, quantity: Quantity) -> tuple[bool, int]:
        """So that a fault is laid at the type that has it, not at the roles of that type."""
        if isinstance(quantity, str) and quantity in self.schema.types:
            return False, len(self.schema.lineage(quantity))
        return True, 0

    def _shrinking_cycle(self, rule: Inequality, bounds: Bounds) -> Iterator[Bound]:
        found = self.least_ratio(rule.large[0], rule.small, rule.divisor, bounds)
        if found and found[0] < rule.divisor:
            yield Bound(rule.small, 0, (rule, *found[1]))

    def least_ratio(
        self, start: Quantity, end: Quantity, wanted: Ratio, bounds: Bounds
    ) -> tuple[Ratio, Support] | None:
        """The least r, up to `wanted`, for which a chain of inequalities gives |start| ≤ r|end|."""
        ceiling = max(wanted, 1) * self._slack
        last_steps = (s for rule in self.dependants.get(end, ()) for s in _steps(rule, bounds))
        if not any(there == end and step <= ceiling for there, step, _ in last_steps):
            return None  # as for most cases, which so need no search
        best: dict[Quantity, tuple[Ratio, Support]] = {start: (1, ())}
        to_do, visits = [start], Counter[Quantity]()
        for here in to_do:
            rules = (
                premise for premise in self.about.get(here, ()) if isinstance(premise, Inequality)
            )
            for there, step, reasons in (s for rule in rules for s in _steps(rule, bounds)):
                ratio = best[here][0] * step
                better = there not in best or ratio < best[there][0]
                if better and ratio <= ceiling and visits[there] < _MOST_VISITS:
                    best[there] = (ratio, best[here][1] + reasons)
                    visits[there] += 1
                    to_do.append(there)
        return best[end] if end in best and best[end][0] <= wanted else None


def _steps(rule: Inequality, bounds: Bounds) -> Iterator[tuple[Quantity, Ratio, Support]]:
    """An inequality as a multiple of each one of its terms, given bounds for the others."""
    for at, large in enumerate(() if rule.need else rule.large):
        rest = rule.large[:at] + rule.large[at + 1 :]
        if large in rule.optional or not all(other in bounds.sizes for other in rest):
            continue
        sizes = [bounds.sizes[other] + (other in rule.optional) for other in rest]
        if not (rule.added and any(sizes)):
            times = rule.factor * (1 if rule.added else prod(sizes))
            ratio = Fraction(times, rule.divisor) if rule.divisor > 1 else times
            yield large, ratio, (rule, *(bounds.why[other] for other in rest))
