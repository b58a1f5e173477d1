"""Adds the rows and instances that constraints call for, while a table is being filled.

An obligation is a constraint that more rows can meet, such as a mandatory role or a subset.
"""

from collections import Counter
from collections.abc import Collection
from functools import partial
from typing import assert_never

from ormcore.examples.dependencies import holder_of, identified_by, obliged_type, read_by
from ormcore.examples.genpop.conditions import join_subtype, meet_conditional
from ormcore.examples.genpop.instances import add_new
from ormcore.examples.genpop.rows import Rows, inclusions_of
from ormcore.schema.constraints import Cardinality, Constraint, Frequency
from ormcore.schema.identification import ref_sch
from ormcore.schema.population import player_of

MOST_ROUNDS = 10  # each completes the instances that the one before it made
MOST_CHANGES = 30_000  # in one completion; far above what the longest table that is drawn takes


class Runaway(Exception):
    """A cycle of constraints keeps asking for more instances of some types."""

    def __init__(self, types: tuple[str, ...]) -> None:
        super().__init__()
        self.types = types


class Obligations:
    """Meets the constraints that call for rows, on whatever has changed in a turn.

    A constraint waits until each of its fact types has had its chance at the significant cases.
    """

    def __init__(self, rows: Rows) -> None:
        self._rows, self._state, self._draft, self._view = rows, rows.state, rows.draft, rows.view
        self._tried: set[tuple[object, ...]] = set()  # what is refused now will be later, too

    def complete(self) -> None:
        """Meets every obligation on the changed types, and those that follow from doing so."""
        state, start = self._state, self._draft.mark
        for _ in range(MOST_ROUNDS):
            changed, state.changed = state.changed, {}
            if not changed:
                return
            rules = {rule.id: rule for s in changed for rule in state.rules[s].constraints}
            for subject in changed:
                self._meet_structure(subject)
            # A condition may ask for a certain value where a mandatory role would take any.
            for rule in sorted(
                rules.values(), key=lambda c: c.kind != "conditional" or not c.about
            ):
                if (rule.kind == "conditional" and rule.defines) or state.pending.isdisjoint(
                    read_by(self._view, rule.id)
                ):
                    self._meet(rule)
            if self._draft.mark > start + MOST_CHANGES:
                break
        if growing := tuple(subject for subject in state.changed if subject in self._view.types):
            raise Runaway(growing)

    def _meet_structure(self, subject: str) -> None:
        """Each object needs its fact, and a role that can never be absent is mandatory."""
        view, state = self._view, self._state
        if subject in view.facts:
            columns = [subject] * (subject in view.objectifier) + list(view.facts[subject].role_ids)
        else:
            nested = view.types[subject].objectifies
            columns = [nested] if nested in view.facts else []
            columns += state.rules[subject].total
        for column in columns:
            fact = holder_of(view, column)
            player = player_of(view, column)
            if fact not in state.pending and (
                column == fact or column in state.rules[player].total
            ):
                self._play_one_of(player, (column,))

    def _meet(self, rule: Constraint) -> None:
        view = self._view
        match rule.kind:
            case "mandatory":
                self._play_one_of(obliged_type(view, rule.id), rule.roles)
            case "frequency":
                if rule.low > 1 and view.is_internal(rule.roles):
                    self._repeat_enough(rule)
            case "uniqueness":
                if not view.is_internal(rule.roles):
                    for type_id in identified_by(view, rule.id):
                        self._tell_apart(type_id)
            case "cardinality":
                self._count_up(rule)
            case "subset" | "equality":
                self._include(rule)
            case "conditional":
                meet_conditional(self._rows, rule)
            case "exclusion" | "ring" | "value" | "value_comparison" | "opaque":
                pass
            case _:
                assert_never(rule)

    def _is_new(self, *attempt: object) -> bool:
        new = attempt not in self._tried
        self._tried.add(attempt)
        return new

    def _play_one_of(self, player: str, columns: tuple[str, ...]) -> None:
        playing = [self._players(column) for column in columns]
        keys = [key for key in self._draft.instances[player] if key not in playing[0]]
        for key in self._state.in_queue_order(columns[0], keys):
            if not any(key in held for held in playing) and self._is_new(key, columns):
                choices = sorted(columns, key=partial(self._cost, key)) if columns[1:] else columns
                any(self._make_play(key, column) for column in choices)

    def _players(self, column: str) -> Collection[str]:
        if arrow := self._view.subtyping.get(column):
            return self._draft.instances[arrow.subtype]
        return self._draft.uses[column]

    def _cost(self, key: str, column: str) -> tuple[int, int, int]:
        """How unwelcome it is that an instance plays a role, or joins a subtype.

        One that is in no subtype, or alone shows a role to be optional, is best left so. Other
        things being equal, the roles are evened out.
        """
        if arrow := self._view.subtyping.get(column):
            demands = (
                len(self._state.rules[arrow.subtype].constraints) if self._state.minimal else 0
            )
            return 1, demands, len(self._players(column))
        return 2 * (self._draft.idle(column) == [key]), 0, len(self._players(column))

    def _make_play(self, key: str, column: str) -> bool:
        if arrow := self._view.subtyping.get(column):
            return join_subtype(self._rows, arrow.subtype, key)
        return self._rows.add(holder_of(self._view, column), {column: key}) is not None

    def _tell_apart(self, type_id: str) -> None:
        """Where the parts of an identifier are optional, an instance may have none, or a twin."""
        draft, scheme = self._draft, ref_sch(self._view, type_id)
        parts = scheme.parts if scheme else ()
        optional = [part.near for part in parts if part.near and draft.idle(part.near)]
        alike: dict[tuple[str | bool | None, ...], list[str]] = {}
        for key in draft.instances[type_id] if optional else ():
            reached = [(part, draft.follow(key, part)) for part in parts]
            looks = tuple(end if part.far else bool(end) for part, end in reached)
            alike.setdefault(looks, []).append(key)
        for looks, keys in alike.items():
            for key in keys[:-1] if any(looks) else keys:
                gaps = sorted(optional, key=lambda role: len(draft.uses[role]))
                gaps = [role for role in gaps if key not in draft.uses[role]]
                any(self._is_new(key, role) and self._make_play(key, role) for role in gaps)

    def _include(self, rule: Constraint) -> None:
        """Rows see to their own inclusions at once. Being in a subtype may call for rows too."""
        for at, inclusion in enumerate(inclusions_of(self._view, rule.id)):
            if any(step.predicate in self._view.types for step in inclusion.inner.steps):
                for row in self._rows.lacking(inclusion):
                    if self._is_new(rule.id, at, *row.values()):
                        self._rows.satisfy(inclusion.outer, row)

    def _repeat_enough(self, rule: Frequency) -> None:
        fact, roles = self._view.fact_of[rule.roles[0]].id, rule.roles
        counts = Counter(tuple(row[role] for role in roles) for row in self._draft.rows[fact])
        for keys, count in counts.items():
            for _ in range(rule.low - count if self._is_new(rule.id, keys) else 0):
                if self._rows.add(fact, dict(zip(roles, keys, strict=True))) is None:
                    break

    def _count_up(self, rule: Cardinality) -> None:
        subject, draft = rule.subject, self._draft
        is_role = subject in self._view.roles
        count = len(draft.uses[subject] if is_role else draft.instances[subject])
        lows = (r.low for r in rule.ranges if r.high is None or count <= r.high)
        for _ in range(min(lows, default=0) - count if self._is_new(rule.id, count) else 0):
            if not is_role:
                add_new(self._state, subject)
                continue
            keys = draft.idle(subject) or [add_new(self._state, self._view.player[subject]) or ""]
            any(key and self._make_play(key, subject) for key in keys)
