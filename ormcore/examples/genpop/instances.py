"""The report's GetInst: which instance should stand in a column, and bringing it into being."""

from dataclasses import dataclass
from itertools import islice

from ormcore.examples.columns import player_of
from ormcore.examples.genpop.draft import Cells, Draft
from ormcore.examples.genpop.guards import Guards
from ormcore.examples.supplies import Supplies
from ormcore.schema.constraints import ValueConstraint
from ormcore.schema.identification import simple_chain
from ormcore.schema.population import entity_key, value_key

SPARE_VALUES = 4  # enough to step past one that a comparison or an exclusion refuses


@dataclass(frozen=True, slots=True)
class Candidate:
    type: str
    key: str | None = None  # None for a new entity
    value: str | None = None


class Instances:
    def __init__(
        self,
        draft: Draft,
        supplies: Supplies,
        ceilings: dict[str, int | None],
        size: int,
        shown_as: dict[str, str],
    ) -> None:
        self.draft, self.view, self.guards = draft, draft.view, Guards(draft)
        self.optional: set[str] = set()  # the roles that should keep an instance out
        self.scarce: set[str] = set()  # the types that get a new instance only where they must
        self._supplies, self.ceilings, self._shown_as = supplies, ceilings, shown_as
        self._variety = {"entity": max(2, size // 2), "value": max(3, 2 * size // 3)}
        self._limited_roles = [
            c for c in self.view.constraints if isinstance(c, ValueConstraint)
            if c.subject in self.view.roles
        ]  # fmt: skip

    def get_inst(self, candidate: Candidate) -> str | None:
        """Makes a candidate an instance of its type; None, with nothing changed, if not."""
        draft, view, mark = self.draft, self.view, self.draft.mark
        number = draft.family_size[view.family[candidate.type]] + 1
        key = candidate.key or entity_key(view, candidate.type, number)
        for type_id in view.lineage(candidate.type):
            if not draft.has(type_id, key):
                draft.add_instance(type_id, key, candidate.value)
                ceiling = self.ceilings[type_id]
                overfull = ceiling is not None and len(draft.instances[type_id]) > ceiling
                if overfull or not self.guards.hold(type_id):
                    draft.roll_back(mark)
                    return None
        return key

    def add_new(self, type_id: str, role: str | None = None) -> str | None:
        """One more instance of a type, chosen to suit a role that it does not play."""
        type_id = self._shown_as.get(role or "", type_id)
        fresh = [
            c for c in self._unused(type_id, role, {}) if not self.draft.has(type_id, c.key or "")
        ]
        return next(filter(None, map(self.get_inst, fresh)), None)

    def candidates(self, column: str, fixed: Cells, single: bool) -> list[Candidate]:
        """What could stand in a column, the most natural first.

        Instances that are there already come before new ones, so that tables link up. New ones
        come before repeats only until the column shows some variety.
        """
        draft, player = self.draft, player_of(self.view, column)
        wanted, uses = self._shown_as.get(column, player), draft.uses[column]
        idle = sorted(draft.idle(column), key=lambda key: not draft.has(wanted, key))
        witness = idle[-1:] if len(idle) == 1 and column in self.optional else []
        spare = [Candidate(player, key) for key in idle if key not in witness]
        new = [c for c in self._unused(wanted, column, fixed) if c.key not in witness]
        repeats = (
            [] if single else [Candidate(player, k) for k in sorted(uses, key=uses.__getitem__)]
        )
        kind = self.view.types[player].kind
        if kind == "value" and column not in self._shown_as and player not in self.scarce:
            first, last = [], spare  # a value that came for another role may not suit this one
        else:
            first, last = spare, []
        varied = player in self.scarce or len(uses) >= self._variety[kind]
        middle = repeats + new if varied else new + repeats
        last += [Candidate(player, key) for key in witness] + self._strangers(player)
        ordered = list(dict.fromkeys(first + middle + last))
        return sorted(ordered, key=lambda each: each.key in fixed.values())

    def _unused(self, type_id: str, role: str | None, fixed: Cells) -> list[Candidate]:
        """New values; or instances of a supertype that can join the type, then a new entity."""
        draft, view = self.draft, self.view
        if view.types[type_id].kind == "value":
            role = role if role in view.roles else None
            stream = self._supplies.values(type_id, role, self._demands_on_name(role, fixed))
            every = (Candidate(type_id, value_key(view, type_id, v), v) for v in stream)
            taken = draft.uses[role] if role else ()
            spare = SPARE_VALUES + len(draft.instances[type_id]) - len(taken)
            return list(islice((each for each in every if each.key not in taken), spare))
        above = view.lineage(type_id)[1:]
        plain = (
            k for t in above for k in draft.instances[t] if set(draft.types_of[k]) <= set(above)
        )
        return [*(Candidate(type_id, key) for key in dict.fromkeys(plain)), Candidate(type_id)]

    def _strangers(self, type_id: str) -> list[Candidate]:
        """The instances of related types, which join this one only as a last resort."""
        others = (k for t in self.view.relatives(type_id)[1:] for k in self.draft.instances[t])
        return [
            Candidate(type_id, k) for k in dict.fromkeys(others) if not self.draft.has(type_id, k)
        ]

    def _demands_on_name(self, role: str | None, fixed: Cells) -> tuple[ValueConstraint, ...]:
        """The value constraints of the roles played by the entity that this role is to name."""
        return tuple(
            each
            for each in self._limited_roles
            if any(
                part.far == role and fixed.get(part.near or "") in self.draft.uses[each.subject]
                for part in simple_chain(self.view, self.view.player[each.subject])
            )
        )
