"""A greedy search for sizes that meet a goal, which spares z3 the goals that counting allows."""

from collections import Counter, defaultdict, deque
from collections.abc import Iterable, Iterator, Sequence
from math import inf, prod
from typing import NamedTuple, assert_never

from ormcore.prover.rules.goals import AtLeast, Demand, Fewer, Never, Without, minimums
from ormcore.prover.rules.theory import Theory
from ormcore.schema.model import grouped_by_key
from ormcore.sizing.premises import PRACTICALLY_UNBOUNDED, Inequality
from ormcore.sizing.quantities import Quantity, quantity_of

Sizes = defaultdict[Quantity, int]
_MOST_RAISES = 12  # of one size for one goal; more is the sign of a cycle that never settles


class _Rule(NamedTuple):
    """times × the sum of `small` + `extra` ≤ factor × the product of `large`, or their sum."""

    small: tuple[Quantity, ...]
    large: tuple[Quantity, ...]
    times: int = 1
    extra: int = 0
    factor: int = 1
    added: bool = False
    only_with: Quantity | None = None  # the rule holds only while this has a member


_NEVER = _Rule((), (), extra=2)


class SizeSearch:
    """Raises sizes from zero until they meet some demands and all that `Counting` would state.

    Where it succeeds, z3 could not rule the goal out by counting. Failing proves nothing.
    """

    def __init__(self, theory: Theory) -> None:
        self._theory, self._membership = theory, theory.membership
        bounded = theory.bounds.sizes.items()
        self._most = {q: size for q, size in bounded if size < PRACTICALLY_UNBOUNDED}
        sums = self._membership.disjoint_sums()
        self._sums = grouped_by_key((whole, frozenset(parts)) for parts, whole, _ in sums)
        self._subsets: dict[Quantity, frozenset[Quantity]] = {}
        self._rules = _by_cause(self._standing_rules())
        self._least: Sizes = defaultdict(int)
        self._feasible = self._meet(self._least, minimums(theory.schema))
        self._sizes = self._least.copy()

    def can_meet(self, demands: Sequence[Demand]) -> bool:
        """Whether sizes were found. Those of the earlier goals mostly serve already."""
        if not self._feasible:
            return False
        return self._meet(self._sizes, demands) or self._meet(self._least.copy(), demands)

    def _standing_rules(self) -> Iterator[_Rule]:
        theory = self._theory
        yield from (_as_rule(rule) for rule in theory.inequalities if rule.large or rule.need)
        for whole, sums in self._sums.items():
            yield from (_Rule(tuple(parts), (whole,)) for parts in sums)
        for end in theory.chain_ends:
            yield from (r._replace(only_with=end.has) for r in self._instance(end.has, end.lacks))
        for stated in theory.schema.constraints:  # the gaps between ranges are left to z3
            if stated.kind == "cardinality" and sum(r.high != 0 for r in stated.ranges) > 1:
                yield _NEVER._replace(only_with=quantity_of(theory.schema, stated.subject))

    def _demanded(self, demand: Demand) -> Iterator[_Rule]:
        match demand:
            case AtLeast():
                yield _Rule((), demand.mentions, extra=demand.count)
                yield from self._instance(demand.mentions[0], None) if demand.count == 1 else ()
            case Fewer(mentions=(small, large), times=times):
                yield _Rule((small,), (large,), times.numerator, 1, times.denominator)
            case Without():
                yield from self._instance(*demand.mentions)
            case Never():
                yield _NEVER
            case _:
                assert_never(demand)

    def _instance(self, has: Quantity, lacks: Quantity | None) -> Iterator[_Rule]:
        """Room for one witness: in all that it is in, and beyond each subset that it is not in."""
        membership = self._membership
        if not membership.is_constrained(has, lacks):
            return
        witness = membership.witness(has, lacks, self._theory.bounds)
        if witness is None:
            yield _NEVER
            return
        for quantity in witness:
            yield _Rule((), (quantity,), extra=1)
            if quantity not in self._subsets:
                self._subsets[quantity] = frozenset(membership.subsets_of(quantity))
            # A sum that counts the witness already leaves that room beyond its other parts.
            sums = (parts for parts in self._sums.get(quantity, ()) if witness.keys() & parts)
            for subset in sorted(self._subsets[quantity].difference(*sums, witness), key=str):
                yield _Rule((subset,), (quantity,), extra=1)

    def _meet(self, sizes: Sizes, demands: Iterable[Demand]) -> bool:
        """Raises some sizes to meet the demands too, or leaves them as they are."""
        demanded = [rule for demand in demands for rule in self._demanded(demand)]
        to_do = deque(rule for rule in demanded if _shortfall(rule, sizes))
        if not to_do:
            return True
        by_cause = _by_cause(demanded)
        before: dict[Quantity, int] = {}
        raises = Counter[Quantity]()
        while to_do:
            rule = to_do.popleft()
            while needed := _shortfall(rule, sizes):
                term, size = self._raised(rule, needed, sizes)
                raises[term] += 1
                if not size or raises[term] > _MOST_RAISES:
                    sizes.update(before)
                    return False
                before.setdefault(term, sizes[term])
                sizes[term] = size
                to_do.extend((*self._rules.get(term, ()), *by_cause.get(term, ())))
        return True

    def _raised(self, rule: _Rule, needed: int, sizes: Sizes) -> tuple[Quantity, int]:
        """The smallest term that can still grow, with its new size; 0 if there is none."""
        growing = (q for q in rule.large if sizes[q] < self._most.get(q, inf))
        term = min(growing, key=sizes.__getitem__, default=None)
        if term is None:
            return "", 0
        others = [sizes[other] for other in rule.large if other != term]
        if rule.added:
            size = needed - sum(others)
        else:
            size = -(-needed // prod(others)) if all(others) else 1
        return term, min(size, self._most.get(term, size))


def _as_rule(inequality: Inequality) -> _Rule:
    """An optional term counts without its missing value, which only asks for more."""
    if inequality.need:
        return _Rule((), inequality.large, extra=inequality.need, only_with=inequality.small)
    small, large = (inequality.small,), inequality.large
    return _Rule(small, large, inequality.divisor, 0, inequality.factor, inequality.added)


def _by_cause(rules: Iterable[_Rule]) -> dict[Quantity, list[_Rule]]:
    """The rules, by each quantity that can break them by growing."""
    return grouped_by_key((q, rule) for rule in rules for q in (*rule.small, rule.only_with) if q)


def _shortfall(rule: _Rule, sizes: Sizes) -> int:
    """What the larger side of a broken rule must come to; 0 if the rule holds."""
    if rule.only_with and not sizes[rule.only_with]:
        return 0
    size = sizes.__getitem__
    left = rule.times * sum(map(size, rule.small)) + rule.extra
    if left <= rule.factor * (sum if rule.added else prod)(map(size, rule.large)):
        return 0
    return -(-left // max(rule.factor, 1))
