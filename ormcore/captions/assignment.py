"""The caption of each instance of a population."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

from ormcore.captions.fitting_names import fitting_names
from ormcore.captions.handles import handle_prefix, handles, prefix_of, surrogates
from ormcore.captions.identifiers import is_stated, is_telling
from ormcore.captions.name_facts import NameFact, name_facts
from ormcore.captions.terms import identifier_term, value_term
from ormcore.schema.identification import Part, ref_sch, simple_chain
from ormcore.schema.model import Schema, reachable
from ormcore.schema.population import Population

Order = Iterable[tuple[str, str]]
"""Instance keys as a reader meets them, each with the type of its column."""

_LONGEST_PARTS = 26  # characters


@dataclass(frozen=True, slots=True)
class Caption:
    """What a reader sees for one instance."""

    name: str
    kind: Literal["value", "name", "handle", "parts", "surrogate"]
    type: str  # the type that it is captioned as
    id: str = ""  # the handle that stands beside a name
    shared: bool = False  # whether another instance has the same name
    facts: tuple[str, ...] = ()  # the name facts that the name comes from

    @property
    def text(self) -> str:
        """The caption as one string that no other instance of its type has."""
        return f"{self.name} ({self.id})" if self.shared else self.name


class Captions:
    """The captions of a population's instances, by key. They are assigned on first use.

    `schema` is the whole schema, and `view` the part that is populated. Handles and names are
    given out in `order`; the instances that it leaves out follow.
    """

    def __init__(
        self,
        schema: Schema,
        view: Schema,
        population: Population,
        order: Order = (),
        earlier: "Captions | None" = None,
    ) -> None:
        self.schema, self.view, self.population = schema, view, population
        self._order, self._earlier = tuple(order), earlier

    @cached_property
    def by_key(self) -> Mapping[str, Caption]:
        earlier = self._earlier.by_key if self._earlier else {}
        assignment = _Assignment(self.schema, self.view, self.population, self._order, earlier)
        return assignment.captions()

    def __getitem__(self, key: str) -> Caption:
        return self.by_key[key]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Captions) and self.by_key == other.by_key

    def __hash__(self) -> int:
        return hash(frozenset(self.by_key))

    def extended(self, view: Schema, population: Population, order: Order = ()) -> "Captions":
        """Captions for a changed population, in which the instances known here keep theirs."""
        return Captions(self.schema, view, population, order, self)

    def term(self, key: str, type_id: str, fact: str | None = None, full: bool = False) -> str:
        """An instance as a noun phrase: "Rosa", "Claim C1", "Policy A" or "Colour 'red'".

        `fact` is the fact type of the clause that it stands in. With `full`, it says its type.
        """
        caption, type_name = self[key], self.view.name_of(type_id)
        if caption.kind == "value":
            return value_term(self.view, caption.name, caption.type, type_id, fact, full)
        if caption.id and fact in caption.facts:  # "Alex has Name 'Alex'" would say nothing
            return f"{type_name} {caption.id}"
        if caption.kind == "parts" and not caption.facts:
            return self.described(key, type_id)
        says_type = caption.name.casefold().startswith(f"{type_name} ".casefold())
        alone = says_type or (caption.kind != "handle" and not full)
        return caption.text if alone else f"{type_name} {caption.text}"

    def described(self, key: str, type_id: str) -> str:
        """An instance by its identifier, "Seat (Row A, 3)", for where its caption is not shown."""
        reached = _identifying(self.view, self.population, key, type_id)
        if not reached or self[key].facts:
            return self.term(key, type_id)
        if len(reached) == 1 and (only := reached[0])[1]:
            return identifier_term(self.view, type_id, self.term(only[1], only[0].type))
        texts = (_part_text(self.view, part, found, self.by_key) for part, found in reached)
        return f"{self.view.name_of(type_id)} ({', '.join(filter(None, texts))})"


def _identifier_parts(view: Schema, type_id: str) -> tuple[Part, ...]:
    """The parts of a type's identifier, which may be inherited; none for a reference mode."""
    for step in simple_chain(view, type_id):
        if step.fact is not None:
            break
        type_id = step.type
    scheme = ref_sch(view, type_id)
    parts = scheme.parts if scheme and scheme.kind != "supertype" else ()
    sole = view.types.get(parts[0].type) if len(parts) == 1 else None
    return () if sole and sole.kind == "value" else parts


def _identifying(
    view: Schema, population: Population, key: str, type_id: str
) -> list[tuple[Part, str | None]]:
    return [(part, population.follow(view, key, part)) for part in _identifier_parts(view, type_id)]


def _part_text(view: Schema, part: Part, key: str | None, captions: Mapping[str, Caption]) -> str:
    """One part of an identifier; empty where an instance lacks it."""
    if part.far is None:
        return view.name_of(part.type) if key else ""
    if key is None or key not in captions:
        return ""
    return f"({captions[key].text})" if ", " in captions[key].text else captions[key].text


class _Assignment:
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
        for key, type_id in (*order, *rest):
            if type_id in self.types_of.get(key, ()):
                self.column.setdefault(key, type_id)
        self.done = {
            key: Caption(value, "value", self.column.get(key, ""))
            for key, value in population.values.items()
        }
        self.started: set[str] = set()  # families
        known = [text for caption in earlier.values() for text in (caption.name, caption.id)]
        self.taken = {*population.values.values(), *known}
        self.prefixes = {c.type: prefix_of(c.id or c.name) for c in earlier.values() if _handled(c)}
        self.by_parts = {caption.type: caption.kind == "parts" for caption in earlier.values()}
        self.streams: dict[tuple[str, ...], Iterator[str]] = {}

    def captions(self) -> dict[str, Caption]:
        for type_id in self.column.values():
            self._caption_family(type_id)
        return self.done

    def _caption_family(self, type_id: str) -> None:
        """Captions the instances of a type and its relatives, after those that identify them."""
        family = self.view.family[type_id]
        if family in self.started:
            return
        self.started.add(family)
        keys = [key for key, met in self.column.items() if self.view.family[met] == family]
        for key in keys:
            if key not in self.done:
                self.done[key] = self._caption(key)
        names = Counter(self.done[key].name for key in keys)
        for key in keys:
            caption = self.done[key]
            if caption.shared != (shared := names[caption.name] > 1):
                handle = caption.id or (self._handle(key) if shared else "")
                self.done[key] = replace(caption, id=handle, shared=shared)

    def _caption(self, key: str) -> Caption:
        met = self.column[key]
        types = self.types_of[key]
        naming = name_facts(self.schema, tuple(types))
        in_view = [fact for fact in naming if fact.fact in self.view.facts]
        if shown := self._by_value(key, [met, *types], named=bool(in_view)):
            return shown
        names = self._names(key, in_view)
        kept = self.earlier.get(key)
        if kept and self._still_holds(key, kept, in_view):
            return kept
        identifier = {part.fact for part in _identifier_parts(self.view, met)}
        if names and identifier == set(names):
            return Caption(" ".join(names.values()), "parts", met, facts=tuple(names))
        if (not names or identifier >= set(names)) and (parts := self._short_parts(key, met)):
            return Caption(parts, "parts", met)
        if names:
            name = " ".join(names.values())
            return Caption(name, "name", met, self._handle(key), facts=tuple(names))
        if not in_view and (name := self._fitting_name(types)):
            return Caption(name, "name", met, self._handle(key))
        if len(_identifier_parts(self.view, met)) > 1:
            return Caption(self._surrogate(met), "surrogate", met)
        return Caption(self._handle(key), "handle", met)

    def _by_value(self, key: str, types: list[str], named: bool) -> Caption | None:
        """The caption of an entity whose reference mode says something."""
        values = {
            type_id: value
            for type_id in types
            if type_id in self.schema.types and not _identifier_parts(self.view, type_id)
            if (value := self.population.value_of(self.view, key, type_id)) is not None
        }
        stated = [t for t, value in values.items() if is_stated(self.schema, t, value)]
        telling = stated or [t for t in values if is_telling(self.schema, t, values[t], named)]
        return Caption(values[telling[0]], "value", telling[0]) if telling else None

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
        reached = _identifying(self.view, self.population, key, type_id)
        for part, _ in reached:
            if part.far:
                self._caption_family(part.type)
        return [_part_text(self.view, part, found, self.done) for part, found in reached]

    def _short_parts(self, key: str, type_id: str) -> str:
        """An identifier as its parts, if those of all the type's instances read well."""
        parts = _identifier_parts(self.view, type_id)
        nested = (_identifier_parts(self.view, part.type) for part in parts if part.far)
        if not 0 < len(parts) <= 3 or any(len(inner) > 1 for inner in nested):
            return ""
        if type_id not in self.by_parts:
            every = (self._parts(other, type_id) for other in self.population.instances[type_id])
            self.by_parts[type_id] = all(map(_reads_well, every))
        texts = self._parts(key, type_id)
        return ", ".join(texts) if self.by_parts[type_id] and all(texts) else ""

    def _fitting_name(self, types: list[str]) -> str:
        known = tuple(type_id for type_id in types if type_id in self.schema.types)
        if ("names", *known) not in self.streams:
            self.streams["names", *known] = fitting_names(self.schema, known)
        return self._next_free(self.streams["names", *known])

    def _handle(self, key: str) -> str:
        kept = self.earlier.get(key)
        if kept and _handled(kept):
            return kept.id or kept.name
        type_id = self.column[key]
        if ("handles", type_id) not in self.streams:
            taken = {*map(prefix_of, self.taken), *self.prefixes.values()}
            prefix = self.prefixes.get(type_id) or handle_prefix(self.view.name_of(type_id), taken)
            self.prefixes[type_id] = prefix
            self.streams["handles", type_id] = handles(prefix)
        return self._next_free(self.streams["handles", type_id])

    def _surrogate(self, type_id: str) -> str:
        """A type's name and a letter that none of its parts shows."""
        if ("surrogates", type_id) not in self.streams:
            inner = reachable([type_id], self._part_types)[1:]
            for part_type in inner:
                self._caption_family(part_type)
            keys = (key for part_type in inner for key in self.population.instances[part_type])
            names = (self.done[key].name for key in keys if key in self.done)
            letters = {name.rpartition(" ")[2].upper() for name in names}
            self.streams["surrogates", type_id] = surrogates(self.view.name_of(type_id), letters)
        return self._next_free(self.streams["surrogates", type_id])

    def _part_types(self, type_id: str) -> list[str]:
        return [part.type for part in _identifier_parts(self.view, type_id) if part.far]

    def _next_free(self, texts: Iterator[str]) -> str:
        text = next((text for text in texts if text not in self.taken), "")
        self.taken.add(text)
        return text


def _handled(caption: Caption) -> bool:
    return bool(caption.id) or caption.kind == "handle"


def _reads_well(parts: list[str]) -> bool:
    """Whether an identifier's parts are all there, are short, and are not just numbers."""
    numbers = sum(not any(letter.isalpha() for letter in part) for part in parts)
    return all(parts) and numbers <= 1 and len(", ".join(parts)) <= _LONGEST_PARTS
