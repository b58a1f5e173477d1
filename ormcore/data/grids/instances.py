"""The population of some chosen rows: each instance with its types, its identifier and its name."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress

from ormcore.captions.caption import Caption, identifier_parts
from ormcore.captions.names import name_facts
from ormcore.captions.real import RealCaptions, legible
from ormcore.data.grids.choice import Choice
from ormcore.data.grids.reader import Fact, Instance, Reader, text_of
from ormcore.data.grids.relations import LACKING
from ormcore.data.sources.database import QueryFailed
from ormcore.schema.identification import Part, ref_sch
from ormcore.schema.model import Schema
from ormcore.schema.population import Population
from ormcore.tables.real import STRAY

_DEEPEST = 8  # identifiers within identifiers


class Instances:
    """Reads what a reader needs to know of the instances that were chosen."""

    def __init__(self, reader: Reader, view: Schema, choices: Sequence[Choice]) -> None:
        self._reader, self._view = reader, view
        self._members: dict[str, dict[str, None]] = {type_id: {} for type_id in view.types}
        self._facts: dict[str, dict[Fact, int]] = {fact: {} for fact in view.facts}
        self._parts: dict[tuple[str, Part], list[Fact]] = {}  # where the data says what they are
        for choice in choices:
            self._add_choice(choice)
        done: dict[str, int] = {}
        for _ in range(_DEEPEST):
            for type_id, keys in self._members.items():
                if len(keys) > done.get(type_id, 0):
                    done[type_id] = len(keys)
                    with suppress(QueryFailed):
                        self._describe(type_id, list(keys))

    def _add_choice(self, choice: Choice) -> None:
        view, picked, root = self._view, choice.picked, choice.table.columns[0].type
        for place, facts in choice.facts.items():
            picked.rows[place] = [self._add_fact(fact) for fact in facts]
        for role, key in picked.unused.items():
            self._add(view.player[role or ""], key)
        # An inherited role may have brought in an instance of a supertype.
        for type_id in view.lineage(root):
            members: dict[str, bool] = {}
            with suppress(QueryFailed):
                is_top = not view.supertypes(type_id)
                members = {} if is_top else self._reader.members(type_id, picked.roots)
            for key in picked.roots:
                if members.get(key, True):
                    self._add(type_id, key)

    def _add(self, type_id: str, key: str) -> None:
        for above in self._view.lineage(type_id):
            self._members[above][key] = None

    def _add_fact(self, fact: Fact) -> int:
        for role, key in zip(self._view.facts[fact.type].roles, fact.row, strict=True):
            self._add(role.player, key)
        if nesting := self._view.objectifier.get(fact.type):
            self._add(nesting.id, fact.object)
        else:
            fact = fact._replace(object="")
        return self._facts[fact.type].setdefault(fact, len(self._facts[fact.type]))

    def _describe(self, type_id: str, keys: list[str]) -> None:
        for subtype in self._view.subtypes(type_id):
            members = self._reader.members(subtype, keys)
            for key in filter(members.get, keys):
                self._add(subtype, key)
        scheme = ref_sch(self._view, type_id)
        for part in scheme.parts if scheme else ():
            for key, facts in self._identifying(type_id, part, keys):
                self._parts[key, part] = facts
                for fact in facts:
                    self._add_fact(fact)

    def _identifying(
        self, type_id: str, part: Part, keys: list[str]
    ) -> Iterator[tuple[str, list[Fact]]]:
        reader, view, relations = self._reader, self._view, self._reader.relations
        if part.fact and relations.facts(part.fact):
            known = reader.facts_of(part.fact, part.near or part.fact, keys)
            yield from ((key, known[key].first[:1]) for key in keys if key in known)
            return
        scheme = ref_sch(view, type_id)
        is_sole = scheme and len(scheme.parts) == 1 and part.near and part.far
        if part.fact and is_sole and not relations.has_table(type_id):
            for key in keys:  # what mentions it is its identifier
                space, values, stray = reader.known[key]
                far = reader.key(Instance(relations.space(part.type), values, stray))
                roles = view.facts[part.fact].role_ids
                if space == type_id and len(roles) == 2 and part.fact not in view.objectifier:
                    row = tuple(far if role == part.far else key for role in roles)
                    yield key, [Fact(part.fact, row)]

    def has_parts(self, key: str, type_id: str, depth: int = 0) -> bool:
        """Whether all of an instance's identifier was read, so that a missing part is a nil."""
        scheme = ref_sch(self._view, type_id) if depth < _DEEPEST else None

        def is_read(part: Part) -> bool:
            if part.fact is None:
                return self.has_parts(key, part.type, depth + 1)
            place = self._view.position.get(part.far or "", 0)
            facts = self._parts.get((key, part))
            inner = (self.has_parts(f.row[place], part.type, depth + 1) for f in facts or ())
            return facts is not None and all(inner)

        return all(map(is_read, scheme.parts if scheme else ()))

    def strays(self) -> dict[str, str]:
        """What to say beside each instance that has no row."""
        known = self._reader.known
        return {
            key: "no identifier" if None in known[key].values else STRAY
            for key in self._types_by_key()
            if known[key].stray
        }

    def _types_by_key(self) -> dict[str, list[str]]:
        types: dict[str, list[str]] = {}
        for type_id, keys in self._members.items():
            for key in keys:
                types.setdefault(key, []).append(type_id)
        return types

    def captions(self) -> RealCaptions:
        """The population with its captions: identifiers, and names where the data has them."""
        view, known, types = self._view, self._reader.known, self._types_by_key()
        labels = {key: self._label(key) for key in types}
        population = Population(
            {type_id: tuple(keys) for type_id, keys in self._members.items()},
            {fact: tuple(each.row for each in rows) for fact, rows in self._facts.items()},
            {
                f: tuple(each.object for each in self._facts[f])
                for f in view.objectifier
                if f in view.facts
            },
            {key: labels[key] for key in types if view.types[types[key][0]].kind == "value"},
        )
        names: dict[str, tuple[str, tuple[str, ...]]] = {}
        for type_id, keys in self._members.items():
            with suppress(QueryFailed):
                names = self._names(type_id, [key for key in keys if key not in names]) | names
        captions = {}
        for key, own in types.items():
            type_id = known[key].space if known[key].space in own else own[0]
            text = ", ".join(map(legible, self._texts(key)))
            is_plain = len(known[key].values) == 1 and not identifier_parts(view, type_id)
            if self._reader.relations.is_numbered(type_id):
                text, is_plain = labels[key], False
            captions[key] = Caption(text, "value" if is_plain else "parts", type_id)
            name, facts = names.get(key, ("", ()))
            if name.strip() and legible(name) != text:
                captions[key] = Caption(legible(name), "name", type_id, text, True, facts)
        return RealCaptions(self._reader.schema, view, population, captions, labels)

    def _label(self, key: str) -> str:
        space, _, stray = self._reader.known[key]
        is_numbered = not stray and self._reader.relations.is_numbered(space)
        return "row " * is_numbered + ", ".join(self._texts(key))

    def _texts(self, key: str) -> list[str]:
        return [text_of(value) for value in self._reader.known[key].values if value != LACKING]

    def _names(self, type_id: str, keys: Iterable[str]) -> dict[str, tuple[str, tuple[str, ...]]]:
        """The whole name of each instance, or its given and its family name, with their facts."""
        reader, schema = self._reader, self._reader.schema
        stored = [f for f in name_facts(schema, (type_id,)) if reader.relations.facts(f.fact)]
        first = {fact.part: fact for fact in reversed(stored)}
        pair = [first[part] for part in ("given", "family") if part in first]
        naming = pair if len(pair) == 2 and "whole" not in first else stored[:1]
        found = [(each, reader.facts_of(each.fact, each.near, keys)) for each in naming]
        names = {}
        for key in keys if naming else ():
            held = (
                reader.known[fact.row[schema.position[each.far]]]
                for each, known in found
                for fact in (known[key].first[:1] if key in known else ())
            )
            text = " ".join(text_of(name.values[0]) for name in held)
            names[key] = text, tuple(each.fact for each in naming)
        return names
