"""Sizes as linear constraints, with the memberships of a few single instances beside them."""

from collections.abc import Iterable, Iterator, Sequence
from math import prod
from typing import assert_never

from ormcore.prover.rules.goals import AtLeast, Demand, Fewer, Never, Without
from ormcore.prover.rules.theory import Theory
from ormcore.prover.smt.script import Script, all_of, any_of, implies, negated
from ormcore.schema.constraints import Cardinality
from ormcore.schema.model import grouped_by_key, reachable
from ormcore.sizing.premises import PRACTICALLY_UNBOUNDED, ChainEnd, Clause, Disjoint, Inequality
from ormcore.sizing.quantities import Quantity, quantity_of
from ormcore.sizing.sizes import Bounds, constraints_of

_EVERY_FACTOR_UP_TO = 4  # a factor this small is tried at each of its values, not just the largest


class Counting:
    """The encoding of a theory. `bounds` may know more than that theory does.

    Unless `exact`, an instance gets the memberships of one witness and not a choice of them all.
    That asks for more, so only "satisfiable" then holds of the exact encoding. It needs no cores,
    so equal quantities share one variable. Together that is far smaller.
    """

    def __init__(self, theory: Theory, bounds: Bounds, exact: bool) -> None:
        self.script = Script(cores=exact)
        self._theory, self._bounds, self._exact = theory, bounds, exact
        self._counts: dict[Quantity, str] = {}
        self._equal = {} if exact else _representatives(theory.inequalities)
        self._roomy: dict[Quantity, str] = {}
        self._instances: dict[tuple[Quantity, Quantity | None], str] = {}
        membership = self._membership = theory.membership
        given = membership.by_given.items()
        compared = (q for q, clauses in given if any(c.ground == "constraint" for c in clauses))
        self._near_comparison = membership.leading_to(compared)
        choices = (c for c in theory.premises if isinstance(c, Clause) and len(c.then) > 1)
        near_choice = membership.leading_to(q for choice in choices for q in choice.given)
        self._near_both = near_choice & membership.leading_to(membership.excluding)
        for premise in theory.premises:
            if isinstance(premise, Inequality):
                if premise.large or premise.factor < PRACTICALLY_UNBOUNDED:
                    self.script.state(self._inequality(premise), premise.constraints)
            elif isinstance(premise, ChainEnd):
                end = self._instance(premise.has, premise.lacks, exact=True)
                self.script.state(implies([self._some(premise.has)], end), premise.constraints)
            elif isinstance(premise, Disjoint) and isinstance(premise.mentions[0], str):
                self._state_sums(premise)
        self._state_cardinalities()

    def goal(self, demands: Sequence[Demand]) -> str:
        parts = (self.script.under(demand.constraints, self._demand(demand)) for demand in demands)
        return self.script.goal(all_of(parts))

    def _count(self, quantity: Quantity) -> str:
        if quantity not in self._counts:
            name = self.script.symbol(("size", self._equal.get(quantity, quantity)), "Int")
            self._counts[quantity] = name
            self.script.state(f"(>= {name} 0)")
            if self._is_bounded(quantity):
                bound = self._bounds.why[quantity]
                why = constraints_of((bound,)) if self._exact else ()
                self.script.state(f"(<= {name} {bound.size})", why)
        return self._counts[quantity]

    def _is_bounded(self, quantity: Quantity) -> bool:
        return self._bounds.sizes.get(quantity, PRACTICALLY_UNBOUNDED) < PRACTICALLY_UNBOUNDED

    def _some(self, quantity: Quantity) -> str:
        return f"(>= {self._count(quantity)} 1)"

    def _inequality(self, rule: Inequality) -> str:
        if rule.need:
            return implies([self._some(rule.small)], self._at_least(rule.large, rule.need))
        if _is_plain(rule):
            small, large = map(self._count, rule.mentions)
            return "true" if small == large else f"(<= {small} {large})"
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
        if len(factors) == 1:
            return f"(>= {self._count(factors[0])} {count})"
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

    def _state_sums(self, disjoint: Disjoint) -> None:
        """Sets that exclude each other fit side by side into whatever holds them all."""
        inside = grouped_by_key(
            (whole, (member, reasons))
            for member in disjoint.mentions
            for whole, reasons in self._membership.entailed(member).items()
        )
        for whole, parts in inside.items():
            if len(parts) > 1:
                why = constraints_of(tuple(reason for _, reasons in parts for reason in reasons))
                total = f"(+ {' '.join(self._count(member) for member, _ in parts)})"
                self.script.state(f"(<= {total} {self._count(whole)})", disjoint.constraints + why)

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
                if times == 1:
                    return f"(< {small} {large})"
                return f"(< (* {times.numerator} {small}) (* {times.denominator} {large}))"
            case Without():
                return self._instance(*demand.mentions)
            case Never():
                return "false"
            case _:
                assert_never(demand)

    def _instance(self, has: Quantity, lacks: Quantity | None, exact: bool = False) -> str:
        """Some instance is in one quantity and not in another, and the sizes bear that out."""
        lacks = lacks if lacks in self._membership.by_then else None
        # Without a set comparison the sizes say all. Without both an exclusion and a choice, the
        # quick rules miss no empty quantity.
        if has not in (self._near_both if lacks is None else self._near_comparison):
            return "true"
        if (has, lacks) not in self._instances:
            name = self._instances[has, lacks] = self.script.fresh("Bool")
            exact = exact or self._exact
            witness = None if exact else self._membership.witness(has, lacks, self._bounds)
            formula = all_of(map(self._has_room, witness)) if witness else self._any(has, lacks)
            self.script.state(implies([name], formula))
        return self._instances[has, lacks]

    def _has_room(self, quantity: Quantity) -> str:
        """A quantity has a member that is in none of the smaller ones that a clause can demand."""
        if quantity not in self._roomy:
            name = self._roomy[quantity] = self.script.fresh("Bool")
            by_then, above = self._membership.by_then, self._membership.entailed(quantity)
            within = (c.given[0] for c in by_then.get(quantity, ()) if len(c.mentions) == 2)
            smaller = (small for small in within if small in by_then and small not in above)
            gaps = (f"(< {self._count(small)} {self._count(quantity)})" for small in smaller)
            self.script.state(implies([name], all_of([self._some(quantity), *gaps])))
        return self._roomy[quantity]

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


def _is_plain(rule: Inequality) -> bool:
    """Whether a rule only says that one size is at most another."""
    return len(rule.large) == rule.factor == rule.divisor == 1 and not (rule.optional or rule.need)


def _representatives(rules: Iterable[Inequality]) -> dict[Quantity, Quantity]:
    """For the quantities that bound each other, one that stands for them all."""
    pairs = dict.fromkeys((rule.small, rule.large[0]) for rule in rules if _is_plain(rule))
    equal = grouped_by_key(pair for pair in pairs if pair[::-1] in pairs)
    found: dict[Quantity, Quantity] = {}
    for first in equal:
        if first not in found:
            found |= dict.fromkeys(reachable([first], equal.__getitem__), first)
    return found
