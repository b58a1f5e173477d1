"""A membership is being in a type or playing a role. This finds which ones an instance can combine.

It reasons from exclusions, subsets and mandatory constraints.
"""

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import islice, permutations

from ormcore.caching import cached_property
from ormcore.schema.constraints import Conditional, Mandatory, RoleSequence, SetComparison
from ormcore.schema.constraints.conditions import MOST_ALTERNATIVES, all_of, alternatives, negation
from ormcore.schema.joins import join_of
from ormcore.schema.model import Schema, grouped_by_key, reachable
from ormcore.sizing.inequalities import inclusions
from ormcore.sizing.premises import Clause, Disjoint, Premise
from ormcore.sizing.quantities import Quantity, columns_of, places_of, quantity_of
from ormcore.sizing.sizes import Bounds, Support

_SPLIT_DEPTH = 2  # deeper case analysis is left to the solver
_MOST_REORDERED = 3  # a longer sequence is compared only in the order given

Memberships = dict[Quantity, Support]
"""The types, roles and sequences that something must be in, each with the reasons."""


def clauses(schema: Schema) -> Iterator[Clause | Disjoint]:
    """What structure, mandatory constraints and set comparisons say of any one instance or row."""
    for arrow in schema.subtypings:
        yield Clause("subtype", (arrow.subtype,), (arrow.supertype,))
    for fact in schema.fact_types:
        if fact.complete:
            yield from (Clause("player", (role.id,), (role.player,)) for role in fact.roles)
    for constraint in schema.constraints:
        if constraint.deontic:
            continue
        if isinstance(constraint, Mandatory) and (player := schema.mandatory_player(constraint)):
            roles = tuple(quantity_of(schema, role) for role in constraint.roles)
            yield Clause("mandatory", (player,), roles, (constraint.id,))
        elif isinstance(constraint, SetComparison):
            yield from _compared(schema, constraint)
        elif isinstance(constraint, Conditional):
            yield from _conditional(schema, constraint)


def _conditional(schema: Schema, rule: Conditional) -> Iterator[Clause]:
    """What a conditional rule says of roles and types. Its values are left to the solver."""
    for where, then in rule.implications:
        for breach in islice(alternatives(all_of([where, negation(then)])), MOST_ALTERNATIVES):
            passed = [test for test, wanted in breach if wanted]
            plain = [test.subject for test in passed if test.kind == "has" and not test.ranges]
            if len(plain) < len(passed):
                continue
            failed = (t if t.kind == "has" else t.left for t, wanted in breach if not wanted)
            known = {t for s in plain for t in schema.lineage(schema.player.get(s, s))}
            plain += [type_id for type_id in schema.types_under(rule) if type_id not in known]
            given = dict.fromkeys(quantity_of(schema, subject) for subject in plain)
            one_of = dict.fromkeys(quantity_of(schema, has.subject) for has in failed)
            if given.keys().isdisjoint(one_of):
                yield Clause("constraint", tuple(given), tuple(one_of), (rule.id,))


def _compared(schema: Schema, constraint: SetComparison) -> Iterator[Clause | Disjoint]:
    ids = (constraint.id,)
    for inner, outer in inclusions(constraint):
        for sides in _aligned(schema, (inner, outer)):
            yield Clause("constraint", sides[:1], sides[1:], ids)
        join = join_of(schema, outer)
        if len(join.outputs) > 1 or not columns_of(schema, outer):
            places = places_of(schema, join)
            for column, variable in zip(columns_of(schema, inner), join.outputs, strict=False):
                yield from (Clause("constraint", (column,), (at,), ids) for at in places[variable])
    for sides in _aligned(schema, constraint.sequences) if constraint.kind == "exclusion" else ():
        times = Counter(sides)
        yield Disjoint(tuple(times), ids)
        yield from (Clause("constraint", (side,), (), ids) for side in times if times[side] > 1)


def _aligned(schema: Schema, sequences: Iterable[RoleSequence]) -> list[tuple[Quantity, ...]]:
    """Two or more sequences as quantities, once for every order of their columns."""
    sides = [columns for sequence in sequences if (columns := columns_of(schema, sequence))]
    if len(sides) < 2:
        return []
    if (width := len(sides[0])) == 1:
        return [tuple(side[0] for side in sides)]
    orders = permutations(range(width)) if width <= _MOST_REORDERED else [tuple(range(width))]
    return [tuple(tuple(side[at] for at in order) for side in sides) for order in orders]


class MembershipClauses:
    """The clauses of a theory, indexed to follow some memberships to all that they entail."""

    def __init__(self, premises: Iterable[Premise]) -> None:
        self.by_given: dict[Quantity, list[Clause | Disjoint]] = {}
        self.by_then: dict[Quantity, list[Clause]] = {}
        self._members: dict[Premise, frozenset[Quantity]] = {}  # of each exclusion and choice
        self._entailed: dict[Quantity, Memberships] = {}
        for premise in premises:
            if isinstance(premise, Disjoint):
                self._members[premise] = frozenset(premise.mentions)
                for quantity in premise.mentions:
                    self.by_given.setdefault(quantity, []).append(premise)
            elif isinstance(premise, Clause):
                if len(premise.then) > 1:
                    self._members[premise] = frozenset(premise.then)
                for quantity in dict.fromkeys(premise.given):
                    self.by_given.setdefault(quantity, []).append(premise)
                for quantity in premise.then:
                    self.by_then.setdefault(quantity, []).append(premise)

    def leading_to(self, targets: Iterable[Quantity]) -> set[Quantity]:
        """The quantities from which some chain of clauses leads to one of the targets."""
        by_then = self.by_then
        return set(reachable(targets, lambda q: (g for c in by_then.get(q, ()) for g in c.given)))

    @cached_property
    def excluding(self) -> list[Quantity]:
        """The quantities that some clause keeps apart from others, or keeps empty."""
        return [
            quantity
            for quantity, premises in self.by_given.items()
            if any(isinstance(premise, Disjoint) or not premise.then for premise in premises)
        ]

    def is_constrained(self, has: Quantity, lacks: Quantity | None) -> bool:
        """Whether the clauses say more of such an instance than sizes and `clash` already do.

        It takes a set comparison to keep an instance from lacking something, and both an exclusion
        and a choice for `clash` to miss an empty quantity.
        """
        return has in (self._near_comparison if lacks in self.by_then else self._near_both)

    @cached_property
    def _near_comparison(self) -> set[Quantity]:
        given = self.by_given.items()
        return self.leading_to(q for q, own in given if any(c.ground == "constraint" for c in own))

    @cached_property
    def _near_both(self) -> set[Quantity]:
        choices = (premise for premise in self._members if isinstance(premise, Clause))
        near_choice = self.leading_to(given for choice in choices for given in choice.given)
        return near_choice & self.leading_to(self.excluding)

    def subsets_of(self, quantity: Quantity) -> list[Quantity]:
        """The quantities that lie within one, and that a clause can require in their turn."""
        within = (c.given[0] for c in self.by_then.get(quantity, ()) if len(c.mentions) == 2)
        return [subset for subset in within if subset in self.by_then]

    def disjoint_sums(self) -> Iterator[tuple[tuple[Quantity, ...], Quantity, Support]]:
        """Sets that exclude each other, each quantity that holds them side by side, and why."""
        for disjoint in self._members:
            if isinstance(disjoint, Disjoint) and isinstance(disjoint.mentions[0], str):
                above = {member: self.entailed(member) for member in disjoint.mentions}
                inside = grouped_by_key((whole, part) for part in above for whole in above[part])
                for whole, parts in inside.items():
                    if len(parts) > 1:
                        reasons = (reason for part in parts for reason in above[part][whole])
                        yield tuple(parts), whole, (disjoint, *reasons)

    def entailed(self, quantity: Quantity) -> Memberships:
        """The quantities that hold every member of this one."""
        if quantity not in self._entailed:
            self._entailed[quantity] = {quantity: ()}
            self._follow(self._entailed[quantity], [quantity], [])
        return self._entailed[quantity]

    def clash(self, has: Quantity, lacks: Quantity | None, bounds: Bounds) -> Support | None:
        """Why nothing is in one quantity and not in the other; None if no reason is found."""
        return self._clash({has: ()}, [has], [], lacks, bounds, _SPLIT_DEPTH)

    def witness(self, has: Quantity, lacks: Quantity | None, bounds: Bounds) -> Memberships | None:
        """All the memberships of one thing that obeys the clauses, if a greedy search finds one."""
        held: Memberships = {has: ()}
        choices: list[Clause] = []
        if self._clash(held, [has], choices, lacks, bounds, 0) is not None:
            return None
        for choice in choices:
            for option in choice.then if self._is_open(choice, held) else ():
                extended, further = held | {option: ()}, list[Clause]()
                if self._clash(extended, [option], further, lacks, bounds, 0) is None:
                    held = extended
                    choices += further
                    break
            if self._is_open(choice, held):
                return None
        return held

    def _is_open(self, choice: Clause, held: Memberships) -> bool:
        return held.keys().isdisjoint(self._members[choice])

    def _follow(
        self, held: Memberships, new: list[Quantity], choices: list[Clause]
    ) -> Support | None:
        """Adds what follows, and sets aside the clauses that leave a choice. Returns a clash."""
        for quantity in new:
            for clause in self.by_given.get(quantity, ()):
                if isinstance(clause, Disjoint):
                    if len(met := held.keys() & self._members[clause]) > 1:
                        a, b, *_ = (member for member in clause.mentions if member in met)
                        return (*held[a], *held[b], Disjoint((a, b), clause.constraints))
                elif len(clause.given) > 1 and not all(other in held for other in clause.given):
                    continue
                elif not clause.then:
                    return _through(held, clause)
                elif len(clause.then) > 1:
                    choices.append(clause)
                elif clause.then[0] not in held:
                    held[clause.then[0]] = _through(held, clause)
                    new.append(clause.then[0])
        return None

    def _clash(
        self,
        held: Memberships,
        new: list[Quantity],
        choices: list[Clause],
        lacks: Quantity | None,
        bounds: Bounds,
        depth: int,
    ) -> Support | None:
        while True:
            if (support := self._follow(held, new, choices)) is not None:
                return support
            if lacks is not None and lacks in held:
                return held[lacks]
            if empty := [quantity for quantity in new if bounds.sizes.get(quantity) == 0]:
                return (*held[empty[0]], bounds.why[empty[0]])
            for choice in (c for c in choices if self._is_open(c, held)) if depth else ():
                left, support = self._options_left(held, choice, lacks, bounds, depth)
                if not left:
                    return support
                if len(left) == 1:
                    held[left[0]], new = support, left
                    break
            else:
                return None

    def _options_left(
        self, held: Memberships, choice: Clause, lacks: Quantity | None, bounds: Bounds, depth: int
    ) -> tuple[list[Quantity], Support]:
        """Up to two options of a choice that lead to no clash, and why the others do."""
        left, support = [], list(_through(held, choice))
        for option in choice.then:
            against = self._clash(held | {option: ()}, [option], [], lacks, bounds, depth - 1)
            support += against or ()
            left += [option] if against is None else []
            if len(left) > 1:
                break
        return left, tuple(dict.fromkeys(support))


def _through(held: Memberships, clause: Clause) -> Support:
    if len(clause.given) == 1:
        return (*held[clause.given[0]], clause)
    return (*dict.fromkeys(reason for given in clause.given for reason in held[given]), clause)
