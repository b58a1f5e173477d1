"""Exclusion, subset and mandatory reasoning: which types and roles one instance can combine."""

from collections.abc import Iterable, Iterator
from itertools import combinations, islice, permutations, product

from ormcore.schema.constraints import Mandatory, RoleSequence, SetComparison, SubtypeDefinition
from ormcore.schema.joins import join_of
from ormcore.schema.model import Schema
from ormcore.sizing.inequalities import inclusions
from ormcore.sizing.premises import Clause
from ormcore.sizing.quantities import Quantity, columns_of, places_of, quantity_of
from ormcore.sizing.sizes import Bounds, Support

_SPLIT_DEPTH = 2  # deeper case analysis is left to the solver
_MOST_CLAUSES = 32  # for one definition; its alternatives multiply out
_MOST_REORDERED = 3  # a longer sequence is compared only in the order given

Memberships = dict[Quantity, Support]
"""The types, roles and sequences that something must be in, each with the reasons."""


def clauses(schema: Schema) -> Iterator[Clause]:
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
        elif isinstance(constraint, SubtypeDefinition):
            yield from _defined(schema, constraint)


def _defined(schema: Schema, definition: SubtypeDefinition) -> Iterator[Clause]:
    """What a definition says of roles and types. What it says of values is left to the solver."""
    ids, subtype = (definition.id,), (definition.subtype,)
    needs = [[quantity_of(schema, c.subject) for c in a] for a in definition.alternatives]
    for one_of in islice(product(*needs), _MOST_CLAUSES):
        yield Clause("constraint", subtype, tuple(dict.fromkeys(one_of)), ids)
    for alternative, needed in zip(definition.alternatives, needs, strict=True):
        if not any(condition.ranges for condition in alternative):
            given = dict.fromkeys([*needed, *schema.supertypes(definition.subtype)])
            yield Clause("constraint", tuple(given), subtype, ids)


def _compared(schema: Schema, constraint: SetComparison) -> Iterator[Clause]:
    ids = (constraint.id,)
    for inner, outer in inclusions(constraint):
        for given, then in _paired(schema, inner, outer):
            yield Clause("constraint", (given,), (then,), ids)
        join = join_of(schema, outer)
        if len(join.outputs) > 1 or not columns_of(schema, outer):
            places = places_of(schema, join)
            for column, variable in zip(columns_of(schema, inner), join.outputs, strict=False):
                yield from (Clause("constraint", (column,), (at,), ids) for at in places[variable])
    if constraint.kind == "exclusion":
        for first, second in combinations(constraint.sequences, 2):
            yield from (Clause("constraint", p, (), ids) for p in _paired(schema, first, second))


def _paired(
    schema: Schema, first: RoleSequence, second: RoleSequence
) -> list[tuple[Quantity, Quantity]]:
    """Two sequences as quantities, in every order of their columns."""
    a, b = columns_of(schema, first), columns_of(schema, second)
    if not a or not b:
        return []
    if len(a) == 1:
        return [(a[0], b[0])]
    orders = permutations(range(len(a))) if len(a) <= _MOST_REORDERED else [tuple(range(len(a)))]
    return [(tuple(a[at] for at in order), tuple(b[at] for at in order)) for order in orders]


class MembershipClauses:
    """Follows clauses from some memberships to all that they entail."""

    def __init__(self, known: Iterable[Clause]) -> None:
        self.by_given: dict[Quantity, list[Clause]] = {}
        for clause in known:
            for quantity in dict.fromkeys(clause.given):
                self.by_given.setdefault(quantity, []).append(clause)

    def entailed(self, quantity: Quantity) -> Memberships:
        """The quantities that hold every member of this one."""
        held: Memberships = {quantity: ()}
        self._follow(held, [quantity], [])
        return held

    def clash(self, has: Quantity, lacks: Quantity | None, bounds: Bounds) -> Support | None:
        """Why nothing is in one quantity and not in the other; None if no reason is found."""
        return self._clash({has: ()}, [has], [], lacks, bounds, _SPLIT_DEPTH)

    def _follow(
        self, held: Memberships, new: list[Quantity], choices: list[Clause]
    ) -> Support | None:
        """Adds what follows, and sets aside the clauses that leave a choice."""
        for quantity in new:
            for clause in self.by_given.get(quantity, ()):
                if len(clause.given) > 1 and not all(required in held for required in clause.given):
                    continue
                if not clause.then:
                    return _through(held, clause)
                if len(clause.then) > 1:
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
        if (support := self._follow(held, new, choices)) is not None:
            return support
        if lacks is not None and lacks in held:
            return held[lacks]
        if empty := [quantity for quantity in new if bounds.sizes.get(quantity) == 0]:
            return (*held[empty[0]], bounds.why[empty[0]])
        for choice in choices if depth else ():
            if any(option in held for option in choice.then):
                continue
            support, left = _through(held, choice), []
            for option in choice.then:
                against = self._clash(held | {option: ()}, [option], [], lacks, bounds, depth - 1)
                support += against or ()
                left += [option] if against is None else []
                if len(left) > 1:
                    break
            if not left:
                return support
            if len(left) == 1:
                held[left[0]] = tuple(dict.fromkeys(support))
                return self._clash(held, left, choices, lacks, bounds, depth)
        return None


def _through(held: Memberships, clause: Clause) -> Support:
    return (*(reason for quantity in clause.given for reason in held[quantity]), clause)
