"""Adds one row at a time, with the rows that it calls for, and never one that is forbidden."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, product
from math import prod
from zlib import crc32

from ormcore.examples.columns import columns_of, player_of
from ormcore.examples.genpop.builder import Cells
from ormcore.examples.genpop.compose import compose
from ormcore.examples.genpop.inclusions import Inclusion, inclusions
from ormcore.examples.genpop.instances import Candidate, Instances
from ormcore.schema.constraints import JoinPath, PathStep
from ormcore.schema.join_rows import Binding

FAVOURITES = 3  # candidates per column that are tried in order, before Compose spreads the rest
ATTEMPTS = 150
EFFORT = 200  # attempts at the rows that one row calls for; harder cases are for the solver

Sequel = Callable[[Cells], bool]


class Runaway(Exception):
    """A cycle of constraints keeps asking for more instances of some types."""

    def __init__(self, types: list[str]) -> None:
        super().__init__()
        self.types = types


class Rows:
    def __init__(self, instances: Instances, most_rows: int) -> None:
        self.instances, self.draft, self.view = instances, instances.draft, instances.view
        self.keys = {fact: self._keys(fact) for fact in self.view.facts}
        self.inclusions = inclusions(self.view)
        self._most_rows, self._effort = most_rows, 0
        self._set_off_by: dict[str, list[Inclusion]] = {}
        for each in self.inclusions:
            for predicate in dict.fromkeys(step.predicate for step in each.inner.steps):
                self._set_off_by.setdefault(predicate, []).append(each)

    def _keys(self, fact: str) -> list[frozenset[str]]:
        return self.view.keys(fact) + ([frozenset([fact])] if fact in self.view.objectifier else [])

    def add(self, fact: str, fixed: Cells, vary: bool = False) -> Cells | None:
        """A new row with some cells fixed; None, with nothing changed, if none is found.

        With `vary`, each fact type passes over a different number of the instances at hand, so
        that the columns of a table do not all repeat in the same two rows.
        """
        self._effort = EFFORT
        return self._add(fact, fixed, vary, lambda row: self._follow_up([fact]))

    def satisfy(self, join: JoinPath, known: Binding) -> Binding | None:
        """Makes the steps of a join hold for some variables, adding only the rows that lack."""
        mark, self._effort = self.draft.mark, EFFORT
        found = self._satisfy(join.steps, known)
        if found is None or not self._follow_up([step.predicate for step in join.steps]):
            self.draft.roll_back(mark)
            return None
        return found

    def lacking(self, inclusion: Inclusion) -> list[Binding]:
        """The rows of the inner join that the outer one does not have yet."""
        inner, outer = (self.draft.join_rows(join) for join in inclusion)
        wanted = (row for row in dict.fromkeys(inner) if row not in outer)
        return [dict(zip(inclusion.outer.outputs, row, strict=True)) for row in wanted]

    def _follow_up(self, changed: list[str]) -> bool:
        """Adds all that the newest rows call for. Later, the choices may be made."""
        for predicate in changed:
            for inclusion in self._set_off_by.get(predicate, ()):
                lacking = self.lacking(inclusion)
                mark = self.draft.mark
                if not all(self._satisfy(inclusion.outer.steps, each) for each in lacking):
                    return False
                if lacking and mark == self.draft.mark:
                    return False  # the join has one variable where the row has two instances
                changed += [step.predicate for step in inclusion.outer.steps if lacking]
        return True

    def _add(self, fact: str, fixed: Cells, vary: bool, sequel: Sequel) -> Cells | None:
        draft, mark = self.draft, self.draft.mark
        if self.instances.ceilings[fact] == 0:
            return None
        if len(draft.rows[fact]) >= self._most_rows:
            raise Runaway([player_of(self.view, column) for column in columns_of(self.view, fact)])
        given = (Candidate(player_of(self.view, column), key) for column, key in fixed.items())
        if not self._clashes(fact, fixed) and all(map(self.instances.get_inst, given)):
            free = [column for column in columns_of(self.view, fact) if column not in fixed]
            choices = [self._choices(fact, column, fixed, vary) for column in free]
            for picked in _combinations(choices):
                if row := self._attempt(fact, fixed, dict(zip(free, picked, strict=True)), sequel):
                    return row
                if self._effort <= 0:
                    break
        draft.roll_back(mark)
        return None

    def _satisfy(self, steps: Sequence[PathStep], known: Binding) -> Binding | None:
        if not steps:
            return known
        self._effort -= 1
        if self._effort < 0:
            return None
        step = max(steps, key=lambda s: sum(v in known for v in (*s.variables, s.object)))
        rest = [each for each in steps if each is not step]
        if step.predicate in self.view.types:
            key, mark = known.get(step.variables[0]), self.draft.mark
            joined = key and self.instances.get_inst(Candidate(step.predicate, key))
            if not (done := self._satisfy(rest, known) if joined else None):
                self.draft.roll_back(mark)
            return done
        variable = dict(zip(self.view.facts[step.predicate].role_ids, step.variables, strict=True))
        if step.object is not None:
            variable[step.predicate] = step.object
        fixed = {column: known[v] for column, v in variable.items() if v in known}
        found: list[Binding | None] = [None]

        def go_on(row: Cells) -> bool:
            bound = known | {v: row[column] for column, v in variable.items()}
            if all(bound[v] == row[column] for column, v in variable.items()):
                found.append(self._satisfy(rest, bound))
            return found[-1] is not None

        if not any(map(go_on, self.draft.matching(step.predicate, fixed))):
            self._add(step.predicate, fixed, False, go_on)
        return found[-1]

    def _choices(self, fact: str, column: str, fixed: Cells, vary: bool) -> Iterable[Candidate]:
        ranked = self.instances.candidates(column, fixed, frozenset([column]) in self.keys[fact])
        if not vary:
            return ranked
        choices = list(ranked)
        at_hand = set(self.draft.idle(column)) - set(fixed.values())
        leading = next((at for at, c in enumerate(choices) if c.key not in at_hand), len(choices))
        turn = crc32(fact.encode()) % (leading - 1) if leading > 2 else 0
        return choices[turn:leading] + choices[:turn] + choices[leading:]

    def _attempt(
        self, fact: str, fixed: Cells, picked: dict[str, Candidate], sequel: Sequel
    ) -> Cells | None:
        mark, row = self.draft.mark, dict(fixed)
        for column, candidate in picked.items():
            if (key := self.instances.get_inst(candidate)) is None:
                break
            row[column] = key
        else:
            if not self._clashes(fact, row):
                self.draft.add_row(fact, row)
                if self.instances.guards.hold(fact) and sequel(row):
                    return row
        self.draft.roll_back(mark)
        return None

    def _clashes(self, fact: str, cells: Cells) -> bool:
        return any(
            self.draft.matching(fact, {column: cells[column] for column in key})
            for key in self.keys[fact]
            if key <= cells.keys()
        )


def _combinations(columns: Sequence[Iterable[Candidate]]) -> Iterator[tuple[Candidate, ...]]:
    """The favourite combinations, those without an instance twice first, and then a spread."""
    if len(columns) == 1:
        return ((each,) for each in columns[0])
    choices = [list(each) for each in columns]
    favourites = (each[: FAVOURITES if len(choices) < 5 else 2] for each in choices)
    sizes = [len(each) for each in choices]
    spread = (
        tuple(each[at] for each, at in zip(choices, compose(sizes, m), strict=True))
        for m in range(min(prod(sizes), ATTEMPTS))
    )
    return chain(sorted(product(*favourites), key=_twice)[:ATTEMPTS], spread)


def _twice(picked: tuple[Candidate, ...]) -> int:
    keys = [each.key for each in picked if each.key]
    return len(keys) - len(set(keys))
