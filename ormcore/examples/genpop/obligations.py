"""Completes a draft: adds the rows and instances that its constraints ask for."""

from collections import Counter
from collections.abc import Callable
from functools import partial

from ormcore.examples.columns import player_of
from ormcore.examples.genpop.inclusions import Inclusion
from ormcore.examples.genpop.instances import Candidate
from ormcore.examples.genpop.rows import Rows, Runaway
from ormcore.schema.constraints import (
    Cardinality,
    Constraint,
    Frequency,
    Mandatory,
    Uniqueness,
    subjects_of,
)
from ormcore.schema.identification import ref_sch

Duty = Callable[[], None]
MOST_ROUNDS = 12  # each completes the instances that the one before it made


class Obligations:
    """A constraint waits until each of its fact types has had its turn at the significant cases."""

    def __init__(self, rows: Rows, total: list[str]) -> None:
        self._rows, self._draft, self._view = rows, rows.draft, rows.view
        self._waiting: list[tuple[set[str], Duty]] = []
        self._active: list[Duty] = []
        self._duties_of: dict[str, list[Duty]] = {}
        self._done: set[str] = set()
        self._served: Counter[tuple[str, ...]] = Counter()  # how many instances have had a try
        self._tried: set[tuple[object, ...]] = set()
        for column in [*self._view.objectifier, *total]:
            if column in self._view.roles or column in self._view.facts:
                fact = self._view.fact_of[column].id if column in self._view.roles else column
                duty = self._duty_to_play(player_of(self._view, column), (column,))
                self._waiting.append(({fact}, duty))
        for constraint in self._view.constraints:
            self._note(constraint)
        for each in rows.inclusions:
            if any(step.predicate in self._view.types for step in each.inner.steps):
                read = {step.predicate for join in each for step in join.steps}
                self._waiting.append((read & self._view.facts.keys(), partial(self._include, each)))

    def complete(self, *facts: str) -> None:
        """Meets every obligation that lies within these fact types and those before them."""
        self._done.update(facts)
        self._active += [duty for needs, duty in self._waiting if needs <= self._done]
        self._waiting = [each for each in self._waiting if not each[0] <= self._done]
        for _ in range(MOST_ROUNDS):
            mark, before = (
                self._draft.mark,
                {t: len(self._draft.instances[t]) for t in self._view.types},
            )
            for duty in self._active:
                duty()
            if mark == self._draft.mark:
                return
        raise Runaway([t for t in before if len(self._draft.instances[t]) > before[t]])

    def complete_sparing(self, root: str) -> None:
        """Meets every obligation, the root's own last: others may need its few instances."""
        last = [each for each in self._waiting if each[1] in self._duties_of.get(root, ())]
        self._waiting = [each for each in self._waiting if each not in last]
        self.complete(*self._view.facts)
        self._waiting = last
        self.complete()

    def _duty_to_play(self, player: str, columns: tuple[str, ...]) -> Duty:
        duty = partial(self._play_one_of, player, columns)
        for each in self._view.descendants(player):
            self._duties_of.setdefault(each, []).append(duty)
        return duty

    def _note(self, constraint: Constraint) -> None:
        view = self._view
        duties: list[Duty] = []
        match constraint:
            case Mandatory():
                player = view.mandatory_player(constraint) or ""
                duties = [self._duty_to_play(player, constraint.roles)]
            case Frequency() if constraint.low > 1 and view.is_internal(constraint.roles):
                duties = [partial(self._repeat_enough, constraint)]
            case Uniqueness() if not view.is_internal(constraint.roles):
                named = (t.id for t in view.object_types if t.identifier == constraint.id)
                duties = [partial(self._tell_apart, each) for each in named]
            case Cardinality():
                duties = [partial(self._count_up, constraint)]
        needs = {view.fact_of[s].id for s in subjects_of(constraint) if s in view.fact_of}
        self._waiting += [(needs, duty) for duty in duties]

    def _play_one_of(self, player: str, columns: tuple[str, ...]) -> None:
        """Each instance gets one try: what a guard refuses now, it will refuse later too."""
        instances, served = list(self._draft.instances[player]), self._served[columns]
        self._served[columns] = len(instances)
        for key in instances[served:]:
            if not any(self._plays(key, column) for column in columns):
                choices = sorted(columns, key=partial(self._reluctance, key))
                any(self._make_play(key, column) for column in choices)

    def _plays(self, key: str, column: str) -> bool:
        if arrow := self._view.subtyping.get(column):
            return self._draft.has(arrow.subtype, key)
        return key in self._draft.uses[column]

    def _reluctance(self, key: str, column: str) -> tuple[bool, int]:
        """Spares the one instance that shows a role to be optional, and evens the roles out."""
        if arrow := self._view.subtyping.get(column):
            return False, len(self._draft.instances[arrow.subtype])
        return self._draft.idle(column) == [key], len(self._draft.uses[column])

    def _make_play(self, key: str, column: str) -> bool:
        if arrow := self._view.subtyping.get(column):
            return self._rows.instances.get_inst(Candidate(arrow.subtype, key)) is not None
        fact = self._view.fact_of[column].id if column in self._view.roles else column
        return self._rows.add(fact, {column: key}) is not None

    def _tell_apart(self, type_id: str) -> None:
        """Where the parts of an identifier are optional, two instances may still look alike."""
        scheme = ref_sch(self._view, type_id)
        parts = scheme.parts if scheme else ()
        optional = [p.near for p in parts if p.near and self._draft.idle(p.near)]
        if not optional:
            return
        alike: dict[tuple[object, ...], list[str]] = {}
        for key in self._draft.instances[type_id]:
            reached = [(part, self._draft.follow(key, part)) for part in parts]
            looks = tuple(each if part.far else bool(each) for part, each in reached)
            alike.setdefault(looks, []).append(key)
        for keys in (each for each in alike.values() if len(each) > 1):
            gaps = [(key, role) for key in keys for role in optional if not self._plays(key, role)]
            any(self._make_play(key, role) for key, role in gaps)

    def _include(self, inclusion: Inclusion) -> None:
        """Rows see to their own inclusions at once. Being in a subtype may call for rows too."""
        for each in self._rows.lacking(inclusion):
            wanted = (id(inclusion), *each.values())
            if wanted not in self._tried:
                self._tried.add(wanted)
                self._rows.satisfy(inclusion.outer, each)

    def _repeat_enough(self, constraint: Frequency) -> None:
        fact, roles = self._view.fact_of[constraint.roles[0]].id, constraint.roles
        counts = Counter(tuple(row[role] for role in roles) for row in self._draft.rows[fact])
        for keys, count in counts.items():
            for _ in range(constraint.low - count):
                if self._rows.add(fact, dict(zip(roles, keys, strict=True))) is None:
                    break

    def _count_up(self, constraint: Cardinality) -> None:
        subject, draft = constraint.subject, self._draft
        count = len(
            draft.uses[subject] if subject in self._view.roles else draft.instances[subject]
        )
        open_ranges = [r for r in constraint.ranges if r.high is None or count <= r.high]
        for _ in range(min((each.low for each in open_ranges), default=0) - count):
            if subject in self._view.roles:
                player = self._view.player[subject]
                idle = draft.idle(subject) or filter(None, [self._rows.instances.add_new(player)])
                any(self._make_play(key, subject) for key in idle)
            else:
                self._rows.instances.add_new(subject)
