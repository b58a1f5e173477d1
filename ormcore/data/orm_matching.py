"""The mapping of a model without tables of its own onto a database, by the names in it."""

import re
from dataclasses import replace
from itertools import permutations

from ormcore.data.names import KEY_WORDS, paired, words_of
from ormcore.data.sources.database import Database
from ormcore.data.table_matching import Corrections, Slot
from ormcore.data.views import Views
from ormcore.relational.catalog import ForeignKey, Table
from ormcore.relational.mapping import Field, FieldKind, Mapping, TableModel
from ormcore.relational.rmap.grouping import Grouping
from ormcore.relational.rmap.membership import membership
from ormcore.schema.constraints import Condition, Has
from ormcore.schema.elements import DataKind, FactType
from ormcore.schema.identification import key_parts, value_type_of
from ormcore.schema.model import Schema

_FILLERS = frozenset({"has", "ha", "is", "was", "wa", "a", "an", "the", "of"})
_PREPOSITIONS = frozenset({"on", "at", "in", "by", "to", "for", "from"})
_MOMENTS = ("date", "time", "timestamp")
_DEEPEST = 6


class OrmMatcher:
    """An entity type meets a table, and its functional roles meet that table's columns.

    Any other fact type meets a table that is named after it, or after its players. A subtype
    without a table is looked for in that of its supertype.
    """

    def __init__(self, schema: Schema, database: Database, corrections: Corrections) -> None:
        self._schema, self._database, self._corrections = schema, database, corrections
        self._wanted = self._table_names()
        self._tables = self._match_tables()
        self._homes = {t: home for t in self._wanted if (home := self._home(t))}
        self._columns = {element: self._match_columns(element) for element in self._tables}

    @property
    def slots(self) -> dict[str, list[Slot]]:
        """What each type or fact type has, or would have, in a table."""
        return {
            element: [slot for own in self._slots_in(element).values() for slot in own]
            for element in self._wanted
            if element in self._tables or not self._fits_a_column(element)
        }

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
            models[key].absorbed = self._absorbed(element, fields)
        return views, Mapping(views.catalog, models, schema=self._schema, is_designed=True)

    def _table_names(self) -> dict[str, list[str]]:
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
        return wanted

    def _match_tables(self) -> dict[str, str]:
        wanted = self._wanted
        stated = {e: self._corrections[e].table for e in wanted if e in self._corrections}
        tables = self._database.catalog.tables
        free = {key: table.name.text for key, table in tables.items() if key not in stated.values()}
        found = paired({e: names for e, names in wanted.items() if e not in stated}, free)
        met = {e: table for e in wanted if (table := stated.get(e) or found.get(e))}
        return {e: table for e, table in met.items() if table not in map(met.get, self._above(e))}

    def _above(self, element: str) -> list[str]:
        return list(self._schema.lineage(element)[1:]) if element in self._schema.types else []

    def _home(self, element: str) -> str | None:
        """The type or fact type in whose table the instances of another are."""
        if element in self._tables:
            return element
        correction = self._corrections.get(element)
        if not self._above(element) or self._linked(element):
            return None
        if correction:
            above = (t for t in self._above(element) if self._tables.get(t, "") == correction.table)
            return next(above, None)
        homes = set(map(self._home, self._schema.supertypes(element)))
        return homes.pop() if len(homes) == 1 else None

    def _fits_a_column(self, element: str) -> bool:
        fact = self._schema.facts.get(element)
        keys = self._schema.keys(element) if fact and len(fact.roles) == 2 else ()
        return any(len(key) == 1 for key in keys)

    def _absorbed(self, element: str, fields: list[Field]) -> dict[str, Condition]:
        """The subtypes in a table, each with what tells its rows: a flag, or else its facts."""
        subtypes = list(self._slots_in(element))[1:]
        grouping = Grouping(self._schema, self._tables) if subtypes else None
        flagged = {field.fact for field in fields}
        told = {
            t: Has(subject=t) if t in flagged else grouping and membership(grouping, t)
            for t in subtypes
        }
        return {subtype: condition for subtype, condition in told.items() if condition}

    def _linked(self, element: str) -> FactType | None:
        """The fact type of which each row of an element's table is one fact."""
        entity = self._schema.types.get(element)
        return self._schema.facts.get(entity.objectifies or "" if entity else element)

    def _slots_in(self, element: str) -> dict[str, list[Slot]]:
        """What a table may hold: for its own element, then for each subtype that is kept in it."""
        below = (t for t, home in self._homes.items() if home == element != t)
        return {
            each: [replace(s, width=len(self._leaves(s.player))) for s in self._slots(each)]
            for each in (element, *below)
            if each in self._homes
        }

    def _slots(self, element: str) -> list[Slot]:
        schema, link = self._schema, self._linked(element)
        slots = [Slot(link.id, "", r.id, r.player, True) for r in link.roles] if link else []
        if element in self._tables:
            slots += [Slot(a.id, "", "", a.supertype) for a in schema.arrows_from(element)]
        else:
            slots.append(Slot(element, "", "", ""))
        for role in schema.roles_of(element):
            fact = schema.fact_of[role.id]
            nesting = schema.objectifier.get(fact.id)
            if (nesting.id if nesting else fact.id) in self._tables:
                continue
            others = [other for other in fact.roles if other is not role]
            if not others:
                slots.append(Slot(fact.id, role.id, "", ""))
            elif len(others) == 1 and frozenset({role.id}) in schema.keys(fact.id):
                slots.append(Slot(fact.id, role.id, others[0].id, others[0].player))
        return slots

    def _leaves(self, type_id: str, depth: int = 0) -> list[tuple[str, str]]:
        """The values that identify an instance: each value type, after the type that it names."""
        if not type_id or value_type_of(self._schema, type_id) or depth > _DEEPEST:
            return [(type_id, value_type_of(self._schema, type_id) or "")]
        parts = key_parts(self._schema, type_id)
        leaves = [leaf for part in parts for leaf in self._leaves(part.type, depth + 1)]
        return leaves or [(type_id, "")]

    def _spellings(self, element: str, slot: Slot, leaf: tuple[str, str]) -> list[str]:
        """What the column for one value of a slot may be called, the likeliest first."""
        schema = self._schema
        if slot.fact in schema.types:
            return [f"is {schema.name_of(slot.fact)}", f"is a {schema.name_of(slot.fact)}"]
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
        if own and owner[1:] and element in schema.types:  # book_language.language_id
            own.insert(-1, f"{owner[-1]} {schema.types[element].reference_mode or 'id'}")
        is_moment = leaf[1] and schema.types[leaf[1]].data_type.kind in ("date", "datetime", "time")
        is_moment = is_moment or words_of(named)[-1] in _MOMENTS  # it may have no data type yet
        event = " ".join(w for w in words_of(f"{role} {short}".strip()) if w not in _MOMENTS)
        timed = [
            f"{event or ' '.join(owner)} {end}" for end in ("on", "at", *_MOMENTS) if is_moment
        ]
        *state, last = words_of(named)
        flags = [f"{verb} {' '.join(state)}" for verb in ("is", "has", "") if last == "flag"]
        return [*found, *(own if not slot.linked else []), *timed, *flags]

    def _match_columns(self, element: str) -> dict[Slot, tuple[str, ...]]:
        """The table's own type chooses first, and its subtypes from what is left."""
        table = self._database.catalog.tables[self._tables[element]]
        own, *below = (dict.fromkeys(slots, t) for t, slots in self._slots_in(element).items())
        theirs = {slot: owner for slots in below for slot, owner in slots.items()}
        corrected = (self._corrections.get(slot.role) for slot in theirs)
        found = self._columns_for(table, own, {c for e in corrected if e for c in e.columns})
        taken = {column for columns in found.values() for column in columns}
        return found | self._columns_for(table, theirs, taken)

    def _columns_for(
        self, table: Table, slots: dict[Slot, str], taken: set[str]
    ) -> dict[Slot, tuple[str, ...]]:
        stated = {
            s: self._corrections[s.role].columns for s in slots if s.role in self._corrections
        }
        stated = {s: c if set(c) <= set(table.columns) else () for s, c in stated.items()}
        leaves = {slot: self._leaves(slot.player) for slot in slots if slot not in stated}
        wanted = {
            (slot, at): self._spellings(slots[slot], slot, leaf)
            for slot in leaves
            for at, leaf in enumerate(leaves[slot])
        }
        taken = taken | {column for columns in stated.values() for column in columns}
        found = paired(wanted, {key: key for key in table.columns if key not in taken})
        for slot in leaves:
            stated[slot] = tuple(found.get((slot, at), "") for at in range(len(leaves[slot])))
        return {slot: stated[slot] for slot in slots if stated[slot] and all(stated[slot])}

    def _identifier(self, element: str) -> tuple[str, ...]:
        home = self._homes[element]
        held = self._columns[home].items()
        if home != element and not self._schema.types[element].identifier:
            arrows = sorted(self._schema.arrows_from(element), key=lambda a: not a.identifies)
            return self._identifier(
                arrows[0].supertype if arrows[0].supertype in self._homes else home
            )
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

    def _field(self, table: str, slot: Slot, columns: tuple[str, ...]) -> Field | None:
        target = self._identifier(slot.player) if slot.player in self._homes else ()
        reference = None
        if len(target) == len(columns):
            name = self._database.catalog.tables[self._tables[self._homes[slot.player]]].name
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
