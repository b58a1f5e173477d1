"""The cells that show one instance in one column."""

from collections.abc import Collection

from ormcore.captions.assignment import Captions
from ormcore.schema.identification import is_reference_fact, ref_sch, simple_chain
from ormcore.tables.model import BLANK, NIL, YES, Cell, Column, FactRef


class CellMaker:
    """Makes cells from a population and its captions."""

    def __init__(self, captions: Captions) -> None:
        self.captions, self.view, self.population = captions, captions.view, captions.population
        self._members = {type_id: set(keys) for type_id, keys in self.population.instances.items()}
        self._made: dict[tuple[str, str], Cell] = {}
        facts = (f for f in self.view.fact_types if not is_reference_fact(self.view, f.id))
        players = {role.player for fact in facts for role in fact.roles}
        # Other subtypes explain nothing in a cell, and have a column of their own.
        self._noted = {type_id for player in players for type_id in self.view.lineage(player)}

    def has(self, type_id: str, key: str) -> bool:
        """Whether an instance is of a type."""
        return key in self._members[type_id]

    def cells(self, column: Column, key: str | None, fact: FactRef | None = None) -> list[Cell]:
        """A cell for each leaf of a column; nils for no instance."""
        return self._cells(column, key, key, fact)

    def root_cells(self, column: Column, key: str | None, beside_subtypes: bool) -> list[Cell]:
        """Like `cells`, without a note that the next column would repeat."""
        first, *others = self.cells(column, key)
        if beside_subtypes and key and not others and self.has(column.type, key):
            below = self.view.descendants(column.type)
            first = first._replace(note=self._note(column.type, key, below))
        return [first, *others]

    def subtype_cells(self, column: Column, key: str) -> list[Cell]:
        """A cell for each direct subtype that an instance is in, or else a nil."""
        cells: list[Cell] = []
        for subtype in column.subtypes:
            if self.has(subtype, key):
                types = tuple(t for t in self.view.descendants(subtype) if self.has(t, key))
                name, note = self.view.name_of(subtype), self._lowest(types[1:])
                cells.append(Cell("subtype", name, None, key, note=note, subtypes=types))
        return cells or [Cell("nil", NIL)] * self.has(column.type, key)

    def _cells(
        self, column: Column, key: str | None, owner: str | None, fact: FactRef | None
    ) -> list[Cell]:
        if key is None:
            return [Cell("nil", NIL, None, owner, fact)] * len(column.leaves)
        if column.type not in self.view.types:
            return [Cell("yes", YES, None, owner, fact, label=YES)]
        if not self.has(column.type, key):  # it plays a role that this type inherits
            known_as = next(t for t in self.view.relatives(column.type) if self.has(t, key))
            note = f"not {self.view.name_of(column.type)}"
            return [
                self._value(known_as, key, owner, fact, note),
                *[BLANK for _ in column.leaves[1:]],
            ]
        if not column.parts:
            if (column.type, key) not in self._made:
                note = self._note(column.type, key)
                self._made[column.type, key] = self._value(column.type, key, None, None, note)
            return [self._made[column.type, key]._replace(owner=owner, fact=fact)]
        parts = zip(column.parts, self._identifying(column.type, key), strict=True)
        return [cell for part, found in parts for cell in self._cells(part, found, owner, fact)]

    def _value(
        self, type_id: str, key: str, owner: str | None, fact: FactRef | None, note: str
    ) -> Cell:
        caption, identifier = self.captions[key], self.captions.label(key, type_id)
        name = caption.name if caption.id else ""
        by_parts = caption.kind == "parts"
        return Cell(
            "value", caption.text, key, owner, fact, note, identifier, name, caption.id, by_parts
        )

    def _identifying(self, type_id: str, key: str) -> list[str | None]:
        """The instances in the composite identifier that a type's simple steps lead to."""
        reached: str | None = key
        for step in simple_chain(self.view, type_id):
            reached = reached and self.population.follow(self.view, reached, step)
            type_id = step.type
        scheme = ref_sch(self.view, type_id)
        parts = scheme.parts if scheme else ()
        return [reached and self.population.follow(self.view, reached, part) for part in parts]

    def _note(self, type_id: str, key: str, but: Collection[str] = ()) -> str:
        """The most specific types of an instance, where they say more than its column does."""
        given = self.view.lineage(type_id)
        others = (t for t in self.view.relatives(type_id) if t not in given and t not in but)
        return self._lowest([t for t in others if t in self._noted and self.has(t, key)])

    def _lowest(self, types: Collection[str]) -> str:
        lowest = (t for t in types if not any(sub in types for sub in self.view.subtypes(t)))
        return ", ".join(map(self.view.name_of, lowest))
