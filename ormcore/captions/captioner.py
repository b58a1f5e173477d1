"""Choosing the caption of each instance: its value, its name, its parts or a stand-in."""

from collections import Counter
from collections.abc import Iterator, Mapping

from ormcore.captions.caption import (
    Caption,
    Order,
    handle_prefix,
    handles,
    identifier_parts,
    identifying,
    part_text,
    prefix_of,
    reads_well,
    surrogates,
)
from ormcore.captions.identifiers import has_examples, is_mere_number, is_stated, is_telling
from ormcore.captions.names import (
    NameFact,
    fitting_names,
    is_person,
    name_fact_drawn_on,
    name_facts,
    proper_name_theme,
)
from ormcore.schema.model import Schema, cached_per_structure, reachable
from ormcore.schema.population import Population
from ormcore.values.meaning import style_of_type


class Captioner:
    """One pass over a population that gives each instance its caption."""

    def __init__(
        self,
        schema: Schema,
        view: Schema,
        population: Population,
        order: Order,
        earlier: Mapping[str, Caption],
    ) -> None:
        self.schema, self.view, self.population, self.earlier = schema, view, population, earlier
        self.types_of: dict[str, list[str]] = {}
        for type_id, keys in population.instances.items():
            for key in keys:
                self.types_of.setdefault(key, []).append(type_id)
        self.column: dict[str, str] = {}  # the type that each instance is first met as
        rest = ((key, types[0]) for key, types in self.types_of.items())
        known_as = ((key, caption.type) for key, caption in earlier.items())
        for key, type_id in (*known_as, *order, *rest):
            if type_id in self.types_of.get(key, ()):
                self.column.setdefault(key, type_id)
        self.done = {
            key: Caption(value, "value", self.column.get(key, ""))
            for key, value in population.values.items()
        }
        self.families: dict[str, list[str]] = {}  # the keys of those that are not yet captioned
        for key, met in self.column.items():
            self.families.setdefault(view.family[met], []).append(key)
        known = [text for caption in earlier.values() for text in (caption.name, caption.id)]
        self.taken = {*population.values.values(), *known}
        self.look_alikes = set(map(prefix_of, population.values.values()))
        self.prefixes = {c.type: prefix_of(c.handle) for c in earlier.values() if c.handle}
        self.by_parts = {caption.type: caption.kind == "parts" for caption in earlier.values()}
        self.streams: dict[tuple[str, ...], Iterator[str]] = {}

    def captions(self) -> dict[str, Caption]:
        """The caption of each instance, by key."""
        for family in list(self.families):
            self._caption_family(family)
        return self.done

    def _caption_family(self, type_id: str) -> None:
        """Captions the instances of a type and its relatives, after those that identify them."""
        keys = self.families.pop(self.view.family[type_id], [])
        for key in keys:
            if key not in self.done:
                self.done[key] = self._caption(key)
        names = Counter(self.done[key].name for key in keys)
        for key in keys:
            caption = self.done[key]
            if caption.shared != (shared := names[caption.name] > 1):
                handle = caption.id or (self._handle(key) if shared else "")
                self.done[key] = caption._replace(id=handle, shared=shared)

    def _caption(self, key: str) -> Caption:
        met = self.column[key]
        types = self.types_of[key]
        naming = name_facts(self.schema, tuple(types))
        in_view = [fact for fact in naming if fact.fact in self.view.facts]
        if shown := self._by_value(key, [met, *types], named=bool(in_view)):
            return self._with_name(key, shown, types, in_view)
        names = self._names(key, in_view)
        kept = self.earlier.get(key)
        if kept and self._still_holds(key, kept, in_view):
            return kept
        identifier = {part.fact for part in identifier_parts(self.view, met)}
        if names and identifier == set(names):
            return Caption(" ".join(names.values()), "parts", met, facts=tuple(names))
        own_name = not identifier >= {fact.fact for fact in in_view}
        # A manager is Alex, and not "Acme, 1".
        personal = identifier and not in_view and is_person(self.schema, met)
        if personal and (name := self._fitting_name(key, met, types)):
            return Caption(name, "name", met, self._handle(key))
        if not own_name and (parts := self._short_parts(key, met)):
            return Caption(parts, "parts", met)
        if names:
            name = " ".join(names.values())
            return Caption(name, "name", met, self._handle(key), facts=tuple(names))
        if not in_view and (name := self._fitting_name(key, met, types)):
            return Caption(name, "name", met, self._handle(key))
        if len(identifier_parts(self.view, met)) > 1 and not own_name:
            return Caption(self._surrogate(met), "surrogate", met)
        exemplified = not identifier and has_examples(self.schema, met)
        if exemplified and (value := self.population.value_of(self.view, key, met)):
            return Caption(value, "value", met)
        return Caption(self._handle(key), "handle", met)

    def _by_value(self, key: str, types: list[str], named: bool) -> Caption | None:
        """The caption of an entity whose reference mode says something."""
        values = {
            type_id: value
            for type_id in types
            if not identifier_parts(self.view, type_id)
            if (value := self.population.value_of(self.view, key, type_id)) is not None
        }
        stated = [t for t, value in values.items() if is_stated(self.schema, t, value)]
        telling = stated or [t for t in values if is_telling(self.schema, t, values[t], named)]
        return Caption(values[telling[0]], "value", telling[0]) if telling else None

    def _with_name(
        self, key: str, shown: Caption, types: list[str], in_view: list[NameFact]
    ) -> Caption:
        """An invented number that only a range makes worth showing goes beside the name."""
        if not is_mere_number(self.schema, shown.type, shown.name):
            return shown
        kept, names = self.earlier.get(key), self._names(key, in_view)
        if kept and shown.name in (kept.id, kept.name) and self._still_holds(key, kept, in_view):
            return kept
        name = " ".join(names.values())
        if not in_view and name_fact_drawn_on(self.schema, tuple(types)):
            name = self._fitting_name(key, shown.type, types)
        return Caption(name, "name", shown.type, shown.name, facts=tuple(names)) if name else shown

    def _still_holds(self, key: str, kept: Caption, in_view: list[NameFact]) -> bool:
        """Whether an earlier caption agrees with the names and the identifier now in view."""
        if kept.kind == "parts" and not kept.facts:
            now = self._parts(key, kept.type) if kept.type in self.view.types else []
            return not all(now) or not now or ", ".join(now) == kept.name
        if kept.kind in ("handle", "surrogate") or not in_view:
            return True
        names = [name for fact in in_view for name in self._names_in(key, fact)]
        return any(f" {name} " in f" {kept.name} " for name in names)

    def _names(self, key: str, facts: list[NameFact]) -> dict[str, str]:
        """The name that an instance has in view, by fact type: one, or given and family name."""
        first: dict[str, tuple[str, str]] = {}
        for fact in facts:
            for name in self._names_in(key, fact)[:1]:
                first.setdefault(fact.part, (fact.fact, name))
        pair = [first[part] for part in ("given", "family") if part in first]
        return dict(pair if len(pair) == 2 else list(first.values())[:1])

    def _names_in(self, key: str, fact: NameFact) -> list[str]:
        view, population = self.view, self.population
        near, far = view.position[fact.near], view.position[fact.far]
        keys = (row[far] for row in population.facts.get(fact.fact, ()) if row[near] == key)
        names = (population.value_of(view, name, view.player[fact.far]) for name in keys)
        return [name for name in names if name]

    def _parts(self, key: str, type_id: str) -> list[str]:
        reached = identifying(self.view, self.population, key, type_id)
        for part, _ in reached:
            if part.far:
                self._caption_family(part.type)
        return [part_text(self.view, part, found, self.done) for part, found in reached]

    def _short_parts(self, key: str, type_id: str) -> str:
        """An identifier as its parts, if those of all the type's instances read well."""
        parts = identifier_parts(self.view, type_id)
        nested = (identifier_parts(self.view, part.type) for part in parts if part.far)
        if not 0 < len(parts) <= 3 or any(len(inner) > 1 for inner in nested):
            return ""
        if type_id not in self.by_parts:
            every = (self._parts(other, type_id) for other in self.population.instances[type_id])
            self.by_parts[type_id] = all(map(reads_well, every))
        texts = self._parts(key, type_id)
        return ", ".join(texts) if self.by_parts[type_id] and all(texts) else ""

    def _fitting_name(self, key: str, met: str, types: list[str]) -> str:
        """A free name; none for a Driver that a Person identifies, who has one already."""
        played = (role for type_id in types for role in self.view.roles_of(type_id))
        facts = (self.view.fact_of[role.id].id for role in played)
        unaries = tuple(fact for fact in facts if (key,) in self.population.facts.get(fact, ()))
        stream = ("names", *types, *unaries)
        if stream not in self.streams:
            theme = proper_name_theme(self.schema, tuple(types))
            lineages = (tuple(self.schema.lineage(part)) for part in self._part_types(met))
            theme_taken = theme and any(
                proper_name_theme(self.schema, part) is theme for part in lineages
            )
            names = iter(()) if theme_taken else fitting_names(self.schema, tuple(types), unaries)
            self.streams[stream] = names
        return self._next_free(self.streams[stream])

    def _handle(self, key: str) -> str:
        kept = self.earlier.get(key)
        if kept and kept.handle:
            return kept.handle
        type_id = self.column[key]
        if ("handles", type_id) not in self.streams:
            self.streams["handles", type_id] = handles(self._prefix(type_id))
        return self._next_free(self.streams["handles", type_id])

    def _prefix(self, type_id: str) -> str:
        """The start of a type's handles, unless a value that is shown would pass for one."""
        if not self.prefixes.get(type_id):
            name = self.view.name_of(type_id)
            usual = _usual_prefixes(self.schema, handle_prefix(name, ())[0])
            others = (prefix for other, prefix in usual.items() if other != type_id)
            taken = {*self.look_alikes, *self.prefixes.values(), *others}
            self.prefixes[type_id] = handle_prefix(name, taken)
        return self.prefixes[type_id]

    def _surrogate(self, type_id: str) -> str:
        """A type's name and a letter that is the value of none of its parts."""
        if ("surrogates", type_id) not in self.streams:
            inner = reachable([type_id], self._part_types)[1:]
            for part_type in inner:
                self._caption_family(part_type)
            keys = (key for part_type in inner for key in self.population.instances[part_type])
            names = (self.done[key].name for key in keys if key in self.done)
            letters = {name.upper() for name in names}
            self.streams["surrogates", type_id] = surrogates(self.view.name_of(type_id), letters)
        return self._next_free(self.streams["surrogates", type_id])

    def _part_types(self, type_id: str) -> list[str]:
        return [part.type for part in identifier_parts(self.view, type_id) if part.far]

    def _next_free(self, texts: Iterator[str]) -> str:
        text = next((text for text in texts if text not in self.taken), "")
        self.taken.add(text)
        return text


@cached_per_structure
def _usual_prefixes(schema: Schema, initial: str) -> dict[str, str]:
    """A prefix of its own for each entity type with an initial, so that I1 is one thing throughout.

    Types that have no name to go by choose first, in the schema's order.
    """

    def has_other_caption(type_id: str) -> bool:
        named = proper_name_theme(schema, tuple(schema.lineage(type_id)))
        plain = style_of_type(schema, type_id) in ("serial", None)
        return bool(named or identifier_parts(schema, type_id) or not plain)

    entities = (each for each in schema.object_types if each.kind == "entity")
    rivals = (each.id for each in entities if handle_prefix(each.name, ())[0] == initial)
    chosen: dict[str, str] = {}
    for type_id in sorted(rivals, key=has_other_caption):
        chosen[type_id] = handle_prefix(schema.name_of(type_id), set(chosen.values()))
    return chosen
