"""The report's GetInst: which instance should stand in a column, and bringing it into being."""

from collections.abc import Iterator
from itertools import chain, islice
from typing import NamedTuple

from ormcore.examples.columns import player_of
from ormcore.examples.genpop.builder import Cells, PopulationBuilder
from ormcore.examples.genpop.guards import Guards
from ormcore.examples.supplies import Supplies
from ormcore.schema.constraints import ValueConstraint
from ormcore.schema.identification import simple_chain
from ormcore.schema.population import value_key

SPARE_VALUES = 4  # enough to step past one that a comparison or an exclusion refuses


class Candidate(NamedTuple):
    type: str
    key: str | None = None  # None for a new entity
    value: str | None = None


class Instances:
    def __init__(
        self,
        draft: PopulationBuilder,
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
        key = candidate.key or draft.new_key(candidate.type)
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
        unused = self._unused(type_id, role, {})
        fresh = (each for each in unused if not self.draft.has(type_id, each.key or ""))
        return next(filter(None, map(self.get_inst, fresh)), None)

    def candidates(self, column: str, fixed: Cells, single: bool) -> Iterator[Candidate]:
        """What could stand in a column, each once, and last those that are in the row already."""
        seen: dict[Candidate, bool] = {}
        for each in self._by_preference(column, fixed, single):
            if each not in seen:
                seen[each] = each.key in fixed.values()
                if not seen[each]:
                    yield each
        yield from (each for each, in_row in seen.items() if in_row)

    def _by_preference(self, column: str, fixed: Cells, single: bool) -> Iterator[Candidate]:
        """Instances that are there already come before new ones, so that tables link up. New ones
        come before repeats only until the column shows some variety."""
        draft, player = self.draft, player_of(self.view, column)
        wanted, uses = self._shown_as.get(column, player), draft.uses[column]
        idle = sorted(draft.idle(column), key=lambda key: not draft.has(wanted, key))
        witness = idle if len(idle) == 1 and column in self.optional else []
        spare = (Candidate(player, key) for key in idle if key not in witness)
        new = (each for each in self._unused(wanted, column, fixed) if each.key not in witness)
        least_used = [] if single else sorted(uses, key=lambda key: len(uses[key]))
        repeats = (Candidate(player, key) for key in least_used)
        kind, scarce = self.view.types[player].kind, player in self.scarce
        varied = scarce or len(uses) >= self._variety[kind]
        middle = chain(repeats, new) if varied else chain(new, repeats)
        # A value that came for another role may not suit this one.
        suit = kind == "entity" or column in self._shown_as or scarce
        yield from chain(spare, middle) if suit else chain(middle, spare)
        yield from (Candidate(player, key) for key in witness)
        yield from self._strangers(player)

    def _unused(self, type_id: str, role: str | None, fixed: Cells) -> Iterator[Candidate]:
        """New values; or instances of a supertype that can join the type, then a new entity."""
        draft, view = self.draft, self.view
        if view.types[type_id].kind == "value":
            role = role if role in view.roles else None
            stream = self._supplies.values(type_id, role, self._demands_on_name(role, fixed))
            every = (Candidate(type_id, value_key(view, type_id, v), v) for v in stream)
            taken = draft.uses[role] if role else ()
            spare = SPARE_VALUES + len(draft.instances[type_id]) - len(taken)
            yield from islice((each for each in every if each.key not in taken), spare)
            return
        above = set(view.lineage(type_id)[1:])
        keys = dict.fromkeys(key for t in view.lineage(type_id)[1:] for key in draft.instances[t])
        others = [t for t in view.relatives(type_id) if t not in above]
        plain = (key for key in keys if not any(draft.has(t, key) for t in others))
        yield from (Candidate(type_id, key) for key in plain)
        yield Candidate(type_id)

    def _strangers(self, type_id: str) -> list[Candidate]:
        """The instances of related types, which join this one only as a last resort."""
        draft, related = self.draft, self.view.relatives(type_id)[1:]
        keys = dict.fromkeys(key for each in related for key in draft.instances[each])
        return [Candidate(type_id, key) for key in keys if not draft.has(type_id, key)]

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
