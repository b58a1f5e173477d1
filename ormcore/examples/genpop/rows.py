"""Adds one row at a time, never one that a uniqueness constraint or a guard forbids."""

from collections.abc import Iterator, Sequence
from itertools import chain, product
from math import prod
from zlib import crc32

from ormcore.examples.columns import player_of
from ormcore.examples.genpop.compose import compose
from ormcore.examples.genpop.draft import Cells
from ormcore.examples.genpop.instances import Candidate, Instances
from ormcore.schema.constraints import JoinPath, PathStep
from ormcore.schema.join_rows import Binding

FAVOURITES = 3  # candidates per column that are tried in order, before Compose spreads the rest
ATTEMPTS = 150


class Rows:
    def __init__(self, instances: Instances, most_rows: int) -> None:
        self.instances, self.draft, self.view = instances, instances.draft, instances.view
        self.keys = {fact: self._keys(fact) for fact in self.view.facts}
        self.overran = False  # a cycle of constraints kept asking for more
        self._most_rows = most_rows

    def _keys(self, fact: str) -> list[frozenset[str]]:
        return self.view.keys(fact) + ([frozenset([fact])] if fact in self.view.objectifier else [])

    def add(self, fact: str, fixed: Cells, vary: bool = False) -> Cells | None:
        """A new row with some cells fixed; None, with nothing changed, if none is found.

        With `vary`, each fact type passes over a different number of the instances at hand, so
        that the columns of a table do not all repeat in the same two rows.
        """
        draft, mark = self.draft, self.draft.mark
        if len(draft.rows[fact]) >= self._most_rows:
            self.overran = True
            return None
        given = (Candidate(player_of(self.view, column), key) for column, key in fixed.items())
        if not self._clashes(fact, fixed) and all(map(self.instances.get_inst, given)):
            free = [column for column in draft.columns[fact] if column not in fixed]
            choices = [self._choices(fact, column, fixed, vary) for column in free]
            for picked in _combinations(choices):
                if row := self._attempt(fact, fixed, dict(zip(free, picked, strict=True))):
                    return row
        draft.roll_back(mark)
        return None

    def satisfy(self, join: JoinPath, known: Binding) -> Binding | None:
        """Makes the steps of a join hold for some variables, adding only the rows that lack."""
        mark, known = self.draft.mark, dict(known)
        steps = list(join.steps)
        while steps:
            step = max(steps, key=lambda s: sum(v in known for v in (*s.variables, s.object)))
            steps.remove(step)
            if not self._satisfy_step(step, known):
                self.draft.roll_back(mark)
                return None
        return known

    def _satisfy_step(self, step: PathStep, known: Binding) -> bool:
        if step.predicate in self.view.types:
            candidate = Candidate(step.predicate, known.get(step.variables[0]))
            return candidate.key is not None and self.instances.get_inst(candidate) is not None
        variable = dict(zip(self.view.facts[step.predicate].role_ids, step.variables, strict=True))
        if step.object is not None:
            variable[step.predicate] = step.object
        fixed = {column: known[v] for column, v in variable.items() if v in known}
        present = self.draft.matching(step.predicate, fixed)
        row = present[0] if present else self.add(step.predicate, fixed)
        if row is None:
            return False
        return all(
            known.setdefault(v, row[column]) == row[column] for column, v in variable.items()
        )

    def _choices(self, fact: str, column: str, fixed: Cells, vary: bool) -> list[Candidate]:
        choices = self.instances.candidates(column, fixed, frozenset([column]) in self.keys[fact])
        at_hand = set(self.draft.idle(column)) - set(fixed.values())
        leading = next((at for at, c in enumerate(choices) if c.key not in at_hand), len(choices))
        turn = crc32(fact.encode()) % (leading - 1) if vary and leading > 2 else 0
        return choices[turn:leading] + choices[:turn] + choices[leading:]

    def _attempt(self, fact: str, fixed: Cells, picked: dict[str, Candidate]) -> Cells | None:
        mark, row = self.draft.mark, dict(fixed)
        for column, candidate in picked.items():
            if (key := self.instances.get_inst(candidate)) is None:
                break
            row[column] = key
        else:
            if not self._clashes(fact, row):
                self.draft.add_row(fact, row)
                if self.instances.guards.hold(fact):
                    return row
        self.draft.roll_back(mark)
        return None

    def _clashes(self, fact: str, cells: Cells) -> bool:
        return any(
            self.draft.matching(fact, {column: cells[column] for column in key})
            for key in self.keys[fact]
            if key <= cells.keys()
        )


def _combinations(choices: Sequence[list[Candidate]]) -> Iterator[tuple[Candidate, ...]]:
    """The favourite combinations, those without an instance twice first, and then a spread."""
    favourites = (each[: FAVOURITES if len(choices) < 5 else 2] for each in choices)
    if len(choices) == 1:
        return ((each,) for each in choices[0])
    sizes = [len(each) for each in choices]
    spread = (
        tuple(each[at] for each, at in zip(choices, compose(sizes, m), strict=True))
        for m in range(min(prod(sizes), ATTEMPTS))
    )
    return chain(sorted(product(*favourites), key=_twice)[:ATTEMPTS], spread)


def _twice(picked: tuple[Candidate, ...]) -> int:
    keys = [each.key for each in picked if each.key]
    return len(keys) - len(set(keys))
