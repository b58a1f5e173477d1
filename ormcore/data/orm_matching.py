"""The mapping of a model without tables of its own onto a database, by the names in it."""

import re
from dataclasses import dataclass
from itertools import permutations

from ormcore.data.names import KEY_WORDS, paired, words_of
from ormcore.data.sources.database import Database
from ormcore.data.views import Views
from ormcore.document import DataMatch
from ormcore.relational.catalog import ForeignKey
from ormcore.relational.mapping import Field, FieldKind, Mapping, TableModel
from ormcore.schema.elements import DataKind, FactType
from ormcore.schema.identification import key_parts, value_type_of
from ormcore.schema.model import Schema

_FILLERS = frozenset({"has", "ha", "is", "was", "wa", "a", "an", "the", "of"})
_PREPOSITIONS = frozenset({"on", "at", "in", "by", "to", "for", "from"})
_DEEPEST = 6


@dataclass(frozen=True)
class _Slot:
    """A fact that a table may hold."""

    fact: str
    near: str
    far: str
    player: str
    linked: bool = False

    @property
    def role(self) -> str:
        return self.far or self.near or self.fact


class OrmMatcher:
    """An entity type meets a table, and its functional roles meet that table's columns.

    Any other fact type meets a table that is named after it, or after its players.
    """

    def __init__(
        self, schema: Schema, database: Database, corrections: dict[str, DataMatch]
    ) -> None:
        self._schema, self._database, self._corrections = schema, database, corrections
        self._tables = self._match_tables()
        self._columns = {element: self._match_columns(element) for element in self._tables}

    def result(self) -> tuple[Views, Mapping]:
        views = Views(self._database)
        views.add_all(self._kinds())
        models: dict[str, TableModel] = {}
        seen: set[str] = set()  # a one-to-one fact type may have a column in both tables
        for element, key in self._tables.items():
            found = (self._field(key, *each) for each in self._columns[element].items())
            fields = [field for field in found if field and field.fact not in seen]
            links = [field for field in fields if field.linked]
            if links and len(links) < len(self._schema.facts[links[0].fact].roles):
                fields = [field for field in fields if not field.linked]
            seen |= {field.fact for field in fields}
            is_entity = element in self._schema.types
            table, identifier = views.catalog.tables[key], self._identifier(element)
            models[key] = TableModel(element, table, identifier, fields, is_entity=is_entity)
        return views, Mapping(views.catalog, models, schema=self._schema)

    def _match_tables(self) -> dict[str, str]:
        schema, wanted = self._schema, dict[str, list[str]]()
        for entity in schema.object_types:
            if entity.kind == "entity":
                wanted[entity.id] = [entity.name]
        for fact in schema.fact_types:
            if fact.complete and len(fact.roles) > 1:
                players = [schema.name_of(role.player) for role in fact.roles]
                orders = permutations(players) if len(players) < 4 else [tuple(players)]
                nesting = schema.objectifier.get(fact.id)
                names = wanted.setdefault(nesting.id if nesting else fact.id, [""])
                names += [fact.name, *map(" ".join, orders)]
        stated = {e: self._corrections[e].table for e in wanted if e in self._corrections}
        tables = self._database.catalog.tables
        free = {key: table.name.text for key, table in tables.items() if key not in stated.values()}
        found = paired({e: names for e, names in wanted.items() if e not in stated}, free)
        return {e: table for e in wanted if (table := stated.get(e) or found.get(e))}

    def _linked(self, element: str) -> FactType | None:
        """The fact type of which each row of an element's table is one fact."""
        entity = self._schema.types.get(element)
        return self._schema.facts.get(entity.objectifies or "" if entity else element)

    def _slots(self, element: str) -> list[_Slot]:
        schema, link = self._schema, self._linked(element)
        slots = [_Slot(link.id, "", r.id, r.player, True) for r in link.roles] if link else []
        slots += [_Slot(a.id, "", "", a.supertype) for a in schema.arrows_from(element)]
        for role in schema.roles_of(element):
            fact = schema.fact_of[role.id]
            nesting = schema.objectifier.get(fact.id)
            if (nesting.id if nesting else fact.id) in self._tables:
                continue
            others = [other for other in fact.roles if other is not role]
            if not others:
                slots.append(_Slot(fact.id, role.id, "", ""))
            elif len(others) == 1 and frozenset({role.id}) in schema.keys(fact.id):
                slots.append(_Slot(fact.id, role.id, others[0].id, others[0].player))
        return slots

    def _leaves(self, type_id: str, depth: int = 0) -> list[tuple[str, str]]:
        """The values that identify an instance: each value type, after the type that it names."""
        if not type_id or value_type_of(self._schema, type_id) or depth > _DEEPEST:
            return [(type_id, value_type_of(self._schema, type_id) or "")]
        parts = key_parts(self._schema, type_id)
        leaves = [leaf for part in parts for leaf in self._leaves(part.type, depth + 1)]
        return leaves or [(type_id, "")]

    def _spellings(self, element: str, slot: _Slot, leaf: tuple[str, str]) -> list[str]:
        """What the column for one value of a slot may be called, the likeliest first."""
        schema = self._schema
        fact = schema.facts.get(slot.fact)
        texts = (r.text for r in fact.readings if r.roles[0] == slot.near) if fact else iter(())
        verb = words_of(re.sub(r"\{\d+\}", " ", next(texts, "")).strip())
        said = " ".join(word for word in verb if word not in _FILLERS)
        short = " ".join(w for w in said.split() if w not in _PREPOSITIONS)
        if not slot.player:
            return [" ".join(verb), said, f"is {said}", f"has {said}"]
        named, values = (schema.name_of(type_id) if type_id else "" for type_id in leaf)
        owner = words_of(schema.name_of(element))
        role = schema.roles[slot.far].name if slot.far else ""

        def bare(name: str) -> str:
            words = words_of(name)
            return " ".join(words[len(owner) :]) if words[: len(owner)] == owner else ""

        mode = schema.types[leaf[0]].reference_mode if leaf[0] in schema.types else ""
        is_own = not slot.far or any(p.far == slot.far for p in key_parts(schema, element))
        is_single = len(self._leaves(slot.player)) == 1
        stems = [role, said and f"{said} {named}", said, short and f"{short} {named}", short]
        stems = [stem if is_single or not stem else f"{stem} {named}" for stem in stems]
        stems += [named, values, bare(named), bare(values), f"{' '.join(owner)} {named}"]
        endings = ["", mode, *KEY_WORDS, "name"] if named != values else [""] * 2
        found = [
            stem and f"{stem} {end}"
            for stem in stems
            for end in endings + [""] * (13 - len(endings))
        ]
        own = [mode, "id", f"{' '.join(owner)} id", " ".join(owner)] if is_own and is_single else []
        return [*found, *(own if not slot.linked else [])]

    def _match_columns(self, element: str) -> dict[_Slot, tuple[str, ...]]:
        table, slots = self._database.catalog.tables[self._tables[element]], self._slots(element)
        stated = {
            s: self._corrections[s.role].columns for s in slots if s.role in self._corrections
        }
        stated = {s: c if set(c) <= set(table.columns) else () for s, c in stated.items()}
        leaves = {slot: self._leaves(slot.player) for slot in slots if slot not in stated}
        wanted = {
            (slot, at): self._spellings(element, slot, leaf)
            for slot in leaves
            for at, leaf in enumerate(leaves[slot])
        }
        taken = {column for columns in stated.values() for column in columns}
        found = paired(wanted, {key: key for key in table.columns if key not in taken})
        for slot in leaves:
            stated[slot] = tuple(found.get((slot, at), "") for at in range(len(leaves[slot])))
        return {slot: stated[slot] for slot in slots if stated[slot] and all(stated[slot])}

    def _identifier(self, element: str) -> tuple[str, ...]:
        held = self._columns[element].items()
        if element not in self._schema.types:
            return tuple(column for _, columns in held for column in columns)
        parts = [
            next(
                (
                    c
                    for s, c in held
                    if (s.far == p.far if p.far else not s.near and s.player == p.type)
                ),
                (),
            )
            for p in key_parts(self._schema, element)
        ]
        return tuple(column for columns in parts for column in columns) if all(parts) else ()

    def _field(self, table: str, slot: _Slot, columns: tuple[str, ...]) -> Field | None:
        target = self._identifier(slot.player) if slot.player in self._tables else ()
        reference = None
        if len(target) == len(columns):
            name = self._database.catalog.tables[self._tables[slot.player]].name
            reference = ForeignKey(columns, name, target)
        is_arrow = slot.fact in self._schema.subtyping
        if reference is None and (is_arrow or len(columns) > 1):
            return None
        kind: FieldKind = "reference" if reference else "value" if slot.player else "true"
        kind = "supertype" if is_arrow else kind
        return Field(
            slot.role, table, columns, kind, slot.fact, slot.near, slot.far, slot.player,
            reference, slot.linked,
        )  # fmt: skip

    def _kinds(self) -> dict[tuple[str, str], DataKind]:
        kinds: dict[tuple[str, str], DataKind] = {}
        for element, table in self._tables.items():
            for slot, columns in self._columns[element].items():
                for column, (_, values) in zip(columns, self._leaves(slot.player), strict=False):
                    kind = self._schema.types[values].data_type.kind if values else "unspecified"
                    kinds[table, column] = kind if slot.player else "boolean"
        return kinds
