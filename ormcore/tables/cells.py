"""The cells that show one instance in one column."""

from ormcore.schema.identification import ref_sch, simple_chain
from ormcore.schema.labels import label
from ormcore.schema.model import Schema
from ormcore.schema.population import Population
from ormcore.tables.model import NIL, YES, Cell, Column, FactRef

BLANK = Cell("blank")


class CellMaker:
    def __init__(self, view: Schema, population: Population) -> None:
        self.view, self.population = view, population
        self._members = {each: set(keys) for each, keys in population.instances.items()}

    def has(self, type_id: str, key: str) -> bool:
        return key in self._members[type_id]

    def cells(self, column: Column, key: str | None, fact: FactRef | None = None) -> list[Cell]:
        """A cell for each leaf of a column; nils for no instance."""
        return self._cells(column, key, key, fact)

    def _cells(
        self, column: Column, key: str | None, owner: str | None, fact: FactRef | None
    ) -> list[Cell]:
        if key is None:
            return [Cell("nil", NIL, None, owner, fact)] * len(column.leaves)
        if column.type not in self.view.types:
            return [Cell("yes", YES, None, owner, fact)]
        if not self.has(column.type, key):
            return self._outsider(column, key, owner, fact)
        if not column.parts:
            text = label(self.view, self.population, key, column.type)
            return [Cell("value", text, key, owner, fact, self._subtypes(column.type, key))]
        parts = zip(column.parts, self._identifying(column.type, key), strict=True)
        return [cell for part, each in parts for cell in self._cells(part, each, owner, fact)]

    def _outsider(
        self, column: Column, key: str, owner: str | None, fact: FactRef | None
    ) -> list[Cell]:
        """An instance of a related type, which plays a role that this type inherits."""
        known_as = next(t for t in self.view.relatives(column.type) if self.has(t, key))
        text = label(self.view, self.population, key, known_as)
        note = f"not {self.view.name_of(column.type)}"
        return [Cell("value", text, key, owner, fact, note)] + [BLANK] * (len(column.leaves) - 1)

    def _identifying(self, type_id: str, key: str) -> list[str | None]:
        """The instances in the composite identifier that a type's simple steps lead to."""
        reached: str | None = key
        for step in simple_chain(self.view, type_id):
            reached = reached and self.population.follow(self.view, reached, step)
            type_id = step.type
        scheme = ref_sch(self.view, type_id)
        parts = scheme.parts if scheme else ()
        return [reached and self.population.follow(self.view, reached, part) for part in parts]

    def _subtypes(self, type_id: str, key: str) -> str:
        """The most specific types of an instance, where they say more than its column does."""
        given = self.view.lineage(type_id)
        more = [t for t in self.view.relatives(type_id) if t not in given and self.has(t, key)]
        lowest = [t for t in more if not any(sub in more for sub in self.view.subtypes(t))]
        return ", ".join(self.view.name_of(each) for each in lowest)
