"""Adds one row at a time, with the rows that it calls for, and never one that is forbidden."""

from collections.abc import Callable, Iterator, Sequence
from itertools import chain, product
from math import prod
from typing import NamedTuple

from ormcore.examples.genpop.builder import Binding, Cells, bind, next_step, variables_of
from ormcore.examples.genpop.choices import candidates
from ormcore.examples.genpop.compose import compose
from ormcore.examples.genpop.guards import joins_of
from ormcore.examples.genpop.instances import Candidate, get_inst, is_allowed
from ormcore.examples.genpop.state import FillState
from ormcore.schema.constraints import JoinPath, PathStep, Ring
from ormcore.schema.model import Schema, cached_per_schema
from ormcore.schema.population import columns_of, player_of


class Inclusion(NamedTuple):
    """The demand that every row of one join is a row of another."""

    inner: JoinPath
    outer: JoinPath


@cached_per_schema
def inclusions_of(view: Schema, constraint_id: str) -> list[Inclusion]:
    """The inclusions that a constraint demands; none for most kinds."""
    rule = view.constraint[constraint_id]
    if rule.kind == "ring":
        return _of_ring(rule, joins_of(view, rule.id)[0])
    if rule.kind not in ("subset", "equality"):
        return []
    joins = joins_of(view, rule.id)
    return list(map(Inclusion, joins, joins[1:] + (joins[:1] if rule.kind == "equality" else [])))


def _of_ring(ring: Ring, pairs: JoinPath) -> list[Inclusion]:
    first, second = pairs.outputs
    inner = {
        "symmetric": pairs.but(outputs=(second, first)),
        "reflexive": pairs.but(outputs=(first, first)),
        "transitive": _chained(pairs),
    }
    return [Inclusion(inner[kind], pairs) for kind in ring.properties if kind in inner]


def _chained(pairs: JoinPath) -> JoinPath:
    """The pairs (a, c) for which the join has some (a, b) and (b, c)."""
    first, second = pairs.outputs

    def renamed(variable: int) -> int:
        return second if variable == first else -1 - variable

    again = tuple(
        PathStep(
            predicate=step.predicate,
            variables=tuple(map(renamed, step.variables)),
            object=None if step.object is None else renamed(step.object),
        )
        for step in pairs.steps
    )
    return JoinPath(steps=pairs.steps + again, outputs=(first, renamed(second)))


FAVOURITES = 3  # candidates per column that are tried in order, before Compose spreads the rest
ATTEMPTS = 100
EFFORT = 200  # attempts at the rows that one row calls for; harder cases are for the solver

Sequel = Callable[[Cells], bool]


class Rows:
    """The search for new rows in one turn. Each addition succeeds whole or changes nothing."""

    def __init__(self, state: FillState) -> None:
        self.state, self.draft, self.view = state, state.draft, state.view
        self._effort = 0

    def add(self, fact: str, fixed: Cells) -> Cells | None:
        """A new row with some cells fixed; None if none is found."""
        self._effort = EFFORT
        return self._add(fact, fixed, lambda row: self._follow_up([fact]))

    def satisfy(self, join: JoinPath, known: Binding) -> Binding | None:
        """Makes the steps of a join hold for some variables, adding only the rows that lack."""
        self._effort = EFFORT
        mark, predicates = self.draft.mark, [step.predicate for step in join.steps]
        found = self._satisfy(join.steps, known)
        if found is None or not self._follow_up(predicates):
            self.draft.roll_back(mark)
            return None
        return found

    def lacking(self, inclusion: Inclusion) -> list[Binding]:
        """The rows of the inner join that the outer one does not have yet."""
        inner = dict.fromkeys(self.draft.join_rows(inclusion.inner))
        outer = set(self.draft.join_rows(inclusion.outer) if inner else ())
        wanted = (row for row in inner if row not in outer)
        return [dict(zip(inclusion.outer.outputs, row, strict=True)) for row in wanted]

    def _follow_up(self, changed: list[str]) -> bool:
        """Adds all that the newest rows call for. Later, the choices may be made."""
        for predicate in changed:
            rules = self.state.rules[predicate].constraints
            for inclusion in (i for rule in rules for i in inclusions_of(self.view, rule.id)):
                if all(step.predicate != predicate for step in inclusion.inner.steps):
                    continue
                lacking, mark = self.lacking(inclusion), self.draft.mark
                if not all(self._satisfy(inclusion.outer.steps, row) for row in lacking):
                    return False
                if lacking and mark == self.draft.mark:
                    return False  # the join has one variable where the row has two instances
                changed += [step.predicate for step in inclusion.outer.steps if lacking]
        return True

    def _add(self, fact: str, fixed: Cells, sequel: Sequel) -> Cells | None:
        state, mark = self.state, self.draft.mark
        ceiling = state.rules[fact].ceiling
        if ceiling is not None and len(self.draft.rows[fact]) >= ceiling:
            return None
        given = (Candidate(player_of(self.view, column), key) for column, key in fixed.items())
        if not self._clashes(fact, fixed) and all(get_inst(state, cell) for cell in given):
            free = [column for column in columns_of(self.view, fact) if column not in fixed]
            for picked in self._combinations(free, fixed):
                if row := self._attempt(fact, fixed, dict(zip(free, picked, strict=True)), sequel):
                    return row
                if self._effort <= 0:
                    break
        self.draft.roll_back(mark)
        return None

    def _combinations(self, free: list[str], fixed: Cells) -> Iterator[tuple[Candidate, ...]]:
        """The best cell for each column in turn; then the favourites together; then a spread."""
        if len(free) == 1:
            yield from ((cell,) for cell in candidates(self.state, free[0], fixed))
            return
        best, row = [], dict(fixed)
        for column in free:
            if (cell := next(candidates(self.state, column, row), None)) is None:
                return
            best.append(cell)
            row |= {column: cell.key} if cell.key else {}
        yield tuple(best)
        choices = [list(candidates(self.state, column, fixed)) for column in free]
        favourites = (cells[: FAVOURITES if len(free) < 5 else 2] for cells in choices)
        sizes = [len(cells) for cells in choices]
        spread = (
            tuple(cells[at] for cells, at in zip(choices, compose(sizes, m), strict=True))
            for m in range(min(prod(sizes), ATTEMPTS))
        )
        yield from chain(sorted(product(*favourites), key=_twice)[:ATTEMPTS], spread)

    def _satisfy(self, steps: Sequence[PathStep], known: Binding) -> Binding | None:
        if not steps:
            return known
        self._effort -= 1
        if self._effort < 0:
            return None
        step, rest = next_step(steps, known)
        if step.predicate in self.view.types:
            key, mark = known.get(step.variables[0]), self.draft.mark
            joined = key and get_inst(self.state, Candidate(step.predicate, key))
            if not (done := self._satisfy(rest, known) if joined else None):
                self.draft.roll_back(mark)
            return done
        variables = variables_of(self.view, step)
        fixed = {column: known[v] for column, v in variables.items() if v in known}
        found: list[Binding | None] = [None]

        def go_on(row: Cells) -> bool:
            if (bound := bind(variables, row, known)) is not None:
                found.append(self._satisfy(rest, bound))
            return found[-1] is not None

        if not any(map(go_on, self.draft.matching(step.predicate, fixed))):
            self._add(step.predicate, fixed, go_on)
        return found[-1]

    def _attempt(
        self, fact: str, fixed: Cells, picked: dict[str, Candidate], sequel: Sequel
    ) -> Cells | None:
        state, mark, row = self.state, self.draft.mark, dict(fixed)
        for column, candidate in picked.items():
            if (key := get_inst(state, candidate)) is None:
                break
            row[column] = key
            if candidate.key is None and column != fact:
                state.made_for[key] = column
        else:
            if not self._clashes(fact, row):
                self.draft.add_row(fact, row)
                if is_allowed(state, fact, row) and sequel(row):
                    return row
        self.draft.roll_back(mark)
        return None

    def _clashes(self, fact: str, cells: Cells) -> bool:
        barred = self.state.barred
        return any(barred.get(column) == key for column, key in cells.items() if barred) or any(
            self.draft.matching(fact, {column: cells[column] for column in key})
            for key in self.state.keys(fact)
            if key <= cells.keys()
        )


def _twice(picked: tuple[Candidate, ...]) -> int:
    keys = [cell.key for cell in picked if cell.key]
    return len(keys) - len(set(keys))
