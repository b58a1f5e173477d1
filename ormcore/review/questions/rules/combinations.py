"""Which roles and subtypes one instance can combine, as a question for the SAT solver."""

from collections.abc import Iterable, Iterator
from itertools import combinations, count

from pysat.solvers import Minisat22

from ormcore.enforcement import enforceable
from ormcore.prover.rules.membership import clauses
from ormcore.review.situations import types_of
from ormcore.schema.constraints import RoleSequence, SetComparison
from ormcore.schema.joins import join_of
from ormcore.schema.model import Schema, once_per_schema
from ormcore.schema.situation_kinds import Profile
from ormcore.sizing.premises import Clause
from ormcore.sizing.quantities import Quantity, places_of, quantity_of


class RoleCombinations:
    """What the constraints say of any one instance of a type or of its relatives.

    `refused` are the profiles that an answer has ruled out, whether or not a constraint does.
    """

    def __init__(self, schema: Schema, type_id: str, refused: Iterable[Profile] = ()) -> None:
        self._schema = schema
        self._clauses = _clauses_by_family(schema).get(schema.family[type_id], [])
        self._numbers: dict[Quantity, int] = {}
        written = [self._written(clause) for clause in self._clauses]
        written += [[-literal for literal in self._literals(profile)] for profile in refused]
        self._solver = Minisat22(bootstrap_with=written)

    def allows(self, profile: Profile, *types: str) -> bool:
        """Whether an instance of some types can have a profile."""
        return bool(self._solver.solve([*map(self._number, types), *self._literals(profile)]))

    def against(self, profile: Profile) -> tuple[str, ...] | None:
        """The constraints that together rule a profile out; None if they allow it."""
        written, wanted = [self._written(c) for c in self._clauses], self._literals(profile)
        switches = dict(zip(count(len(self._numbers) + 1), self._clauses))
        guarded = [[-switch, *clause] for switch, clause in zip(switches, written, strict=True)]
        with Minisat22(bootstrap_with=guarded) as solver:
            if solver.solve([*wanted, *switches]):
                return None
            core = [switches[n] for n in sorted(solver.get_core() or ()) if n in switches]
        return tuple(dict.fromkeys(rule for clause in core for rule in clause.constraints))

    def _number(self, quantity: Quantity) -> int:
        return self._numbers.setdefault(quantity, len(self._numbers) + 1)

    def _written(self, clause: Clause) -> list[int]:
        return [*(-self._number(q) for q in clause.given), *map(self._number, clause.then)]

    def _literals(self, profile: Profile) -> list[int]:
        schema = self._schema
        played = [quantity_of(schema, role) for role in profile.present]
        if not played and profile.absent:
            played = types_of(schema, profile)
        unplayed = (-self._number(quantity_of(schema, role)) for role in profile.absent)
        return [*map(self._number, played), *unplayed]


@once_per_schema
def _clauses_by_family(schema: Schema) -> dict[str, list[Clause]]:
    enforced, found = enforceable(schema)[0], dict[str, list[Clause]]()
    for premise in (*clauses(enforced), *_conjunctions(enforced)):
        if isinstance(first := premise.mentions[0], str):
            own = found.setdefault(schema.family[schema.player.get(first, first)], [])
            if isinstance(premise, Clause):
                own.append(premise)
            else:
                pairs = combinations(premise.mentions, 2)
                own += [Clause("constraint", pair, (), premise.constraints) for pair in pairs]
    return found


def _conjunctions(schema: Schema) -> Iterator[Clause]:
    """The clauses of the comparisons in which a side is several roles of one instance at once."""
    for rule in schema.constraints:
        if isinstance(rule, SetComparison) and len(rule.sequences) == 2:
            first, second = (_conjunction(schema, side) for side in rule.sequences)
            if first and second and len(first + second) > 2:
                if rule.kind == "exclusion":
                    yield Clause("constraint", first + second, (), (rule.id,))
                else:
                    yield from (Clause("constraint", first, (q,), (rule.id,)) for q in second)


def _conjunction(schema: Schema, side: RoleSequence) -> tuple[str, ...]:
    join = join_of(schema, side)
    places = places_of(schema, join)
    own = places.pop(join.outputs[0])
    unjoined = all(len(others) == 1 for others in places.values())
    return tuple(own) if unjoined and len(own) == len(join.steps) and not side.roles[1:] else ()
