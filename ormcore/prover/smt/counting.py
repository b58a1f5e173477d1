"""Sizes as linear constraints, with the memberships of a few single instances beside them."""

from collections.abc import Iterator, Sequence
from math import prod
from typing import assert_never

from ormcore.prover.rules.goals import AtLeast, Demand, Fewer, Never, Without
from ormcore.prover.rules.theory import Theory
from ormcore.prover.smt.script import Script, all_of, any_of, implies, negated
from ormcore.schema.constraints import Cardinality
from ormcore.schema.model import reachable
from ormcore.sizing.premises import PRACTICALLY_UNBOUNDED, Clause, Disjoint, Inequality
from ormcore.sizing.quantities import Quantity, quantity_of
from ormcore.sizing.sizes import Bounds, constraints_of

_EVERY_FACTOR_UP_TO = 4  # a factor this small is tried at each of its values, not just the largest


class Counting:
    """A theory as arithmetic on sizes, for z3. `bounds` may know more than that theory does."""

    def __init__(self, theory: Theory, bounds: Bounds) -> None:
        self.script = Script()
        self._theory, self._membership, self._bounds = theory, theory.membership, bounds
        self._counts: dict[Quantity, str] = {}
        self._instances: dict[tuple[Quantity, Quantity | None], str] = {}
        for rule in theory.inequalities:
            if rule.large or rule.factor < PRACTICALLY_UNBOUNDED:
                self.script.state(self._inequality(rule), rule.constraints)
        for end in theory.chain_ends:
            last = self._instance(end.has, end.lacks)
            self.script.state(implies([self._some(end.has)], last), end.constraints)
        for parts, whole, reasons in self._membership.disjoint_sums():
            total = f"(+ {' '.join(map(self._count, parts))})"
            self.script.state(f"(<= {total} {self._count(whole)})", constraints_of(reasons))
        self._state_cardinalities()

    def goal(self, demands: Sequence[Demand]) -> str:
        parts = (self.script.under(demand.constraints, self._demand(demand)) for demand in demands)
        return self.script.goal(all_of(parts))

    def _count(self, quantity: Quantity) -> str:
        if quantity not in self._counts:
            name = self._counts[quantity] = self.script.fresh("Int")
            self.script.state(f"(>= {name} 0)")
            if self._is_bounded(quantity):
                bound = self._bounds.why[quantity]
                self.script.state(f"(<= {name} {bound.size})", constraints_of((bound,)))
        return self._counts[quantity]

    def _is_bounded(self, quantity: Quantity) -> bool:
        return self._bounds.sizes.get(quantity, PRACTICALLY_UNBOUNDED) < PRACTICALLY_UNBOUNDED

    def _some(self, quantity: Quantity) -> str:
        return f"(>= {self._count(quantity)} 1)"

    def _inequality(self, rule: Inequality) -> str:
        if rule.need:
            return implies([self._some(rule.small)], self._at_least(rule.large, rule.need))
        small = f"(* {rule.divisor} {self._count(rule.small)})"
        if rule.added or (len(rule.large) == 1 and not rule.optional):
            return f"(<= {small} (* {rule.factor} (+ 0 {' '.join(map(self._count, rule.large))})))"
        if not rule.large:
            return f"(<= {small} {rule.factor})"
        needed = (self._some(quantity) for quantity in rule.large if quantity not in rule.optional)
        linear = self._linearised(small, rule.factor, rule.large, rule.optional)
        return all_of([implies([self._some(rule.small)], all_of(needed)), *linear])

    def _at_least(self, factors: Sequence[Quantity], count: int) -> str:
        if not factors:
            return "true" if count <= 1 else "false"
        return all_of(self._linearised(str(count), 1, factors, ()))

    def _linearised(
        self, small: str, factor: int, large: Sequence[Quantity], optional: Sequence[Quantity]
    ) -> Iterator[str]:
        """small ≤ a product, as multiples of each factor for bounds on the others."""
        sizes = self._bounds.sizes
        for at, free in enumerate(large):
            rest = [*large[:at], *large[at + 1 :]]
            if not all(map(self._is_bounded, rest)):
                continue
            trials = [[sizes[other] for other in rest]]
            if len(rest) == 1 and sizes[rest[0]] <= _EVERY_FACTOR_UP_TO:
                trials += [[size] for size in range(1, sizes[rest[0]])]
            for limits in trials:
                pairs = list(zip(rest, limits, strict=True))
                times = factor * prod(limit + (other in optional) for other, limit in pairs)
                term = f"(* {times} (+ {self._count(free)} {int(free in optional)}))"
                held = (f"(<= {self._count(other)} {limit})" for other, limit in pairs)
                yield implies(held, f"(<= {small} {term})")

    def _state_cardinalities(self) -> None:
        schema = self._theory.schema
        for constraint in schema.constraints:
            if not isinstance(constraint, Cardinality) or constraint.deontic:
                continue
            if count := self._counts.get(quantity_of(schema, constraint.subject)):
                ends = [(r.low, count if r.high is None else r.high) for r in constraint.ranges]
                within = any_of(f"(<= {low} {count} {high})" for low, high in ends)
                self.script.state(within, [constraint.id])

    def _demand(self, demand: Demand) -> str:
        match demand:
            case AtLeast():
                some = self._instance(demand.mentions[0], None) if demand.count == 1 else "true"
                return all_of([self._at_least(demand.mentions, demand.count), some])
            case Fewer():
                small, large = map(self._count, demand.mentions)
                times = demand.times
                return f"(< (* {times.numerator} {small}) (* {times.denominator} {large}))"
            case Without():
                return self._instance(*demand.mentions)
            case Never():
                return "false"
            case _:
                assert_never(demand)

    def _instance(self, has: Quantity, lacks: Quantity | None) -> str:
        """Some instance is in one quantity and not in another, and the sizes bear that out."""
        lacks = lacks if lacks in self._membership.by_then else None
        if not self._membership.is_constrained(has, lacks):
            return "true"
        if (has, lacks) not in self._instances:
            self._instances[has, lacks] = self.script.goal(self._any(has, lacks))
        return self._instances[has, lacks]

    def _any(self, has: Quantity, lacks: Quantity | None) -> str:
        """An instance with any memberships that the clauses allow."""
        by_given = self._membership.by_given

        def then(quantity: Quantity) -> list[Quantity]:
            return [q for c in by_given.get(quantity, ()) if isinstance(c, Clause) for q in c.then]

        holds = {quantity: self.script.fresh("Bool") for quantity in reachable([has], then)}
        parts = [holds[has], negated(holds[lacks]) if lacks in holds else "true"]
        parts += [f"(=> {member} {self._some(quantity)})" for quantity, member in holds.items()]
        for clause in dict.fromkeys(c for quantity in holds for c in by_given.get(quantity, ())):
            parts.append(self.script.under(clause.constraints, self._obeyed(clause, holds)))
        return all_of(parts)

    def _obeyed(self, clause: Clause | Disjoint, holds: dict[Quantity, str]) -> str:
        if isinstance(clause, Disjoint):
            members = (holds[quantity] for quantity in clause.mentions if quantity in holds)
            return f"((_ at-most 1) {' '.join(members)})"
        if not all(quantity in holds for quantity in clause.given):
            return "true"
        given, then = ([holds[q] for q in side] for side in (clause.given, clause.then))
        parts = [implies(given, any_of(then))]
        if len(given) == len(then) == 1:
            small, large = map(self._count, clause.mentions)
            parts.append(implies([*then, negated(*given)], f"(< {small} {large})"))
        return all_of(parts)
