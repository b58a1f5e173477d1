"""A population under construction, in which a failed attempt can be taken back."""

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import replace

from ormcore.examples.columns import columns_of, player_of
from ormcore.schema.constraints import JoinPath
from ormcore.schema.join_rows import join_rows
from ormcore.schema.model import Schema
from ormcore.schema.population import Population, Row

Cells = dict[str, str]
"""An instance for some or all columns of a fact type."""


class PopulationBuilder:
    def __init__(self, view: Schema) -> None:
        self.view = view
        self.columns = {fact: columns_of(view, fact) for fact in view.facts}
        self.instances: dict[str, list[str]] = {each: [] for each in view.types}
        self.types_of: dict[str, list[str]] = {}
        self.values: dict[str, str] = {}
        self.rows: dict[str, list[Cells]] = {fact: [] for fact in view.facts}
        self.uses: dict[str, Counter[str]] = {
            column: Counter() for columns in self.columns.values() for column in columns
        }
        self.family_size: Counter[str] = Counter()
        self._facts: dict[str, list[Row]] = {fact: [] for fact in view.facts}
        self._objects: dict[str, list[str]] = {f: [] for f in view.facts if f in view.objectifier}
        self._undo: list[Callable[[], None]] = []

    @property
    def mark(self) -> int:
        """A point to roll back to. It grows with each addition."""
        return len(self._undo)

    def roll_back(self, mark: int) -> None:
        while len(self._undo) > mark:
            self._undo.pop()()

    def has(self, type_id: str, key: str) -> bool:
        return type_id in self.types_of.get(key, ())

    def idle(self, column: str) -> list[str]:
        """The instances that could stand in a column, and do not."""
        uses = self.uses[column]
        return [key for key in self.instances[player_of(self.view, column)] if key not in uses]

    def matching(self, fact: str, cells: Cells) -> list[Cells]:
        return [row for row in self.rows[fact] if cells.items() <= row.items()]

    def add_instance(self, type_id: str, key: str, value: str | None = None) -> None:
        """Puts an instance in one type. The caller sees to its supertypes."""
        family = self.view.family[type_id]
        if key not in self.types_of:
            self.family_size[family] += 1
            if value is not None:
                self.values[key] = value
        self.types_of.setdefault(key, []).append(type_id)
        self.instances[type_id].append(key)

        def undo() -> None:
            self.instances[type_id].pop()
            self.types_of[key].pop()
            if not self.types_of[key]:
                del self.types_of[key]
                self.values.pop(key, None)
                self.family_size[family] -= 1

        self._undo.append(undo)

    def add_row(self, fact: str, row: Cells) -> None:
        self.rows[fact].append(row)
        self._facts[fact].append(tuple(row[role] for role in self.view.facts[fact].role_ids))
        if fact in row:
            self._objects[fact].append(row[fact])
        for column, key in row.items():
            self.uses[column][key] += 1

        def undo() -> None:
            self.rows[fact].pop()
            self._facts[fact].pop()
            if fact in row:
                self._objects[fact].pop()
            for column, key in row.items():
                self.uses[column][key] -= 1
                if not self.uses[column][key]:
                    del self.uses[column][key]

        self._undo.append(undo)

    def population(self) -> Population:
        return replace(self.part(self.instances, self._facts), values=dict(self.values))

    def part(self, types: Iterable[str], facts: Iterable[str]) -> Population:
        """The population of some object types and fact types only, to read at once."""
        rows = {fact: tuple(self._facts[fact]) for fact in facts}
        return Population(
            {each: tuple(self.instances[each]) for each in types},
            rows,
            {fact: tuple(self._objects[fact]) for fact in rows if fact in self._objects},
            self.values,
        )

    def join_rows(self, join: JoinPath) -> list[Row]:
        read = [step.predicate for step in join.steps]
        if not all(self.rows.get(each) or self.instances.get(each) for each in read):
            return []
        types, facts = (p for p in read if p in self.instances), (p for p in read if p in self.rows)
        return join_rows(self.part(types, facts), join)
