"""A population under construction, in which a failed attempt can be taken back."""

from collections.abc import Callable, Iterator, Sequence
from itertools import count
from typing import TypeVar

from ormcore.schema.constraints import JoinPath, PathStep
from ormcore.schema.identification import Part, simple_chain
from ormcore.schema.model import Schema
from ormcore.schema.population import (
    Population,
    Row,
    columns_of,
    empty_population,
    entity_key,
    player_of,
)

Cells = dict[str, str]
"""An instance for some or all columns of a fact type."""

Binding = dict[int, str]
"""An instance for some or all variables of a join."""

Item = TypeVar("Item")


class OnDemand(dict[str, Item]):
    """A dictionary that makes each entry on first use. Its keys are thus what was asked for."""

    def __init__(self, make: Callable[[str], Item]) -> None:
        super().__init__()
        self._make = make

    def __missing__(self, key: str) -> Item:
        made = self[key] = self._make(key)
        return made


class PopulationBuilder:
    """A changeable copy of a population, with indexes and an undo log. It enforces nothing.

    An object type or fact type is copied when it is first used, so a builder costs no more than
    the part of the population that its user looks at.
    """

    def __init__(self, view: Schema, start: Population | None = None) -> None:
        self.view, self.start = view, start or empty_population(view)
        self.instances = OnDemand(self._copy_instances)  # by object type; each an ordered set
        self.rows = OnDemand(self._copy_rows)  # by fact type
        self.uses = OnDemand(self._index)  # by column and instance: the rows in which it stands
        self.values = dict(self.start.values)
        self._undo: list[Callable[[], object]] = []

    def _copy_instances(self, type_id: str) -> dict[str, None]:
        return dict.fromkeys(self.start.instances.get(type_id, ()))

    def _copy_rows(self, fact: str) -> list[Cells]:
        columns, rows = columns_of(self.view, fact), self.start.facts.get(fact, ())
        if fact in columns:
            objects = self.start.objects.get(fact, ())
            rows = tuple((*row, key) for row, key in zip(rows, objects, strict=True))
        return [dict(zip(columns, row, strict=True)) for row in rows]

    def _index(self, column: str) -> dict[str, list[Cells]]:
        index: dict[str, list[Cells]] = {}
        for row in self.rows[self.view.fact_of[column].id if column in self.view.roles else column]:
            index.setdefault(row[column], []).append(row)
        return index

    @property
    def mark(self) -> int:
        """A point to roll back to. It grows with each change."""
        return len(self._undo)

    def roll_back(self, mark: int) -> None:
        """Takes back every change since a mark."""
        while len(self._undo) > mark:
            self._undo.pop()()

    def on_roll_back(self, undo: Callable[[], object]) -> None:
        """Has a change to the caller's own state taken back along with the population's."""
        self._undo.append(undo)

    def has(self, type_id: str, key: str) -> bool:
        """Whether an object type has an instance."""
        return key in self.instances[type_id]

    def idle(self, column: str) -> list[str]:
        """The instances that could stand in a column, and do not."""
        uses = self.uses[column]
        return [key for key in self.instances[player_of(self.view, column)] if key not in uses]

    def matching(self, fact: str, cells: Cells) -> list[Cells]:
        """The rows of a fact type that have these cells."""
        for column, key in cells.items():
            rows = self.uses[column].get(key, ())
            return [row for row in rows if len(cells) == 1 or cells.items() <= row.items()]
        return list(self.rows[fact])

    def new_key(self, entity_type: str) -> str:
        """A key that no instance of a type or of its relatives has."""
        view = self.view
        tops = [self.instances[t] for t in view.relatives(entity_type) if not view.arrows_from(t)]
        keys = (entity_key(view, entity_type, n) for n in count(max(map(len, tops)) + 1))
        return next(key for key in keys if not any(key in taken for taken in tops))

    def add_instance(self, type_id: str, key: str, value: str | None = None) -> None:
        """Puts an instance in one type. The caller sees to its supertypes."""
        if not self.has(type_id, key):
            self.instances[type_id][key] = None
            if value is not None:
                self.values[key] = value
            self._undo.append(lambda: self.instances[type_id].pop(key))

    def add_row(self, fact: str, row: Cells) -> None:
        """Adds a row, which has a cell for every column. The caller sees to its instances."""
        for column, key in row.items():
            self.uses[column].setdefault(key, []).append(row)
        self.rows[fact].append(row)

        def undo() -> None:
            for column, key in row.items():
                index = self.uses[column]
                index[key].pop()
                if not index[key]:
                    del index[key]
            self.rows[fact].pop()

        self._undo.append(undo)

    def bindings(self, steps: Sequence[PathStep], known: Binding) -> Iterator[Binding]:
        """Every way to extend a binding so that the steps of a join hold."""
        if not steps:
            yield known
            return
        step, rest = next_step(steps, known)
        variables = variables_of(self.view, step)
        if step.predicate in self.view.types:
            keys = self.instances[step.predicate]
            wanted = known.get(step.variables[0])
            rows = [{step.predicate: k} for k in ([wanted] if wanted else keys) if k in keys]
        else:
            fixed = {column: known[v] for column, v in variables.items() if v in known}
            rows = self.matching(step.predicate, fixed)
        for row in rows:
            if (bound := bind(variables, row, known)) is not None:
                yield from self.bindings(rest, bound)

    def join_rows(self, join: JoinPath) -> list[Row]:
        """The outputs of a join: one row for each binding, so rows may repeat."""
        return [tuple(b[v] for v in join.outputs) for b in self.bindings(join.steps, {})]

    def follow(self, key: str, part: Part) -> str | None:
        """The instance that one step of identification leads to; the key itself for a unary."""
        if part.fact is None:
            return key
        rows = self.uses[part.near or part.fact].get(key)
        return rows[0][part.far or part.near or part.fact] if rows else None

    def value_of(self, key: str, type_id: str) -> str | None:
        """The value that names an instance as one of this type, if a single value does."""
        for part in simple_chain(self.view, type_id):
            if (reached := self.follow(key, part)) is None:
                return None
            key = reached
        return self.values.get(key)

    def used_part(self) -> Population:
        """The present population of the object types and fact types that have been used."""
        view = self.view
        instances = {type_id: tuple(keys) for type_id, keys in self.instances.items()}
        facts, objects = {}, {}
        for fact, rows in self.rows.items():
            roles = view.facts[fact].role_ids
            facts[fact] = tuple([tuple([row[role] for role in roles]) for row in rows])
            if fact in view.objectifier:
                objects[fact] = tuple([row[fact] for row in rows])
        values = {
            k: self.values[k] for keys in instances.values() for k in keys if k in self.values
        }
        return Population(instances, facts, objects, values)

    def population(self) -> Population:
        """The whole population as it stands."""
        return updated(self.start, self.used_part())


def updated(whole: Population, part: Population) -> Population:
    """A population in which some object types and fact types have other contents."""
    return Population(
        {**whole.instances, **part.instances},
        {**whole.facts, **part.facts},
        {**whole.objects, **part.objects},
        {**whole.values, **part.values},
    )


def variables_of(view: Schema, step: PathStep) -> dict[str, int]:
    """The variable in each column of a step. An object type is its own single column."""
    columns = view.facts[step.predicate].role_ids if step.predicate in view.facts else ()
    variables = dict(zip(columns or (step.predicate,), step.variables, strict=True))
    return variables if step.object is None else variables | {step.predicate: step.object}


def bind(variables: dict[str, int], row: Cells, known: Binding) -> Binding | None:
    """A binding extended by the cells of a row; None if the two disagree."""
    bound = dict(known)
    agree = all(bound.setdefault(v, row[column]) == row[column] for column, v in variables.items())
    return bound if agree else None


def next_step(steps: Sequence[PathStep], known: Binding) -> tuple[PathStep, Sequence[PathStep]]:
    """The step of a join of which most is known, and the other steps."""
    if len(steps) == 1:
        return steps[0], ()
    counts = [sum([v in known for v in (*step.variables, step.object)]) for step in steps]
    at = counts.index(max(counts))
    return steps[at], (*steps[:at], *steps[at + 1 :])
