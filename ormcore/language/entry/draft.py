"""A schema under construction, in which a line costs the same however large the schema is."""

from collections.abc import Callable, Iterable
from hashlib import sha256

from ormcore.errors import EditError
from ormcore.schema.constraints import Constraint, subjects_of
from ormcore.schema.edits.ids import unused_id
from ormcore.schema.edits.names import tidy, valid_name
from ormcore.schema.elements import FactType, ObjectType, Subtyping
from ormcore.schema.model import Schema, reachable

Edit = Callable[[Schema], Schema]
Element = ObjectType | FactType | Subtyping | Constraint
_STEM = 4  # the letters by which names are indexed


class Draft:
    """The elements of a schema in mutable tables. An edit runs on just the part that it needs."""

    def __init__(self, start: Schema) -> None:
        self.start, self.name = start, start.name
        self.line = 0  # that which is being entered
        self.made_by: dict[str, int] = {}  # the line of each new element
        self.changed_by: set[int] = set()
        self._load(start)

    def _load(self, schema: Schema) -> None:
        self.types: dict[str, ObjectType] = {}
        self.facts: dict[str, FactType] = {}
        self.arrows: dict[str, Subtyping] = {}
        self.rules: dict[str, Constraint] = {}
        self.players: dict[str, str] = {}
        self._named: dict[str, dict[str, None]] = {}
        self._stems: dict[str, dict[str, None]] = {}
        self._near: dict[str, dict[str, None]] = {}  # the facts, arrows and rules on each id
        self._sample = schema.sample
        for element in _elements(schema):
            self._store(element)
        self._schema: Schema | None = schema

    @property
    def schema(self) -> Schema:
        if self._schema is None:
            self._schema = Schema(
                name=self.name,
                object_types=tuple(self.types.values()),
                fact_types=tuple(self.facts.values()),
                subtypings=tuple(self.arrows.values()),
                constraints=tuple(self.rules.values()),
                sample=self._sample,
            )
        return self._schema

    def _store(self, element: Element) -> None:
        places: Iterable[str] = ()
        if isinstance(element, ObjectType):
            self.types[element.id], folded = element, tidy(element.name).casefold()
            self._named.setdefault(folded, {})[element.id] = None
            stem = folded[:-1] or folded  # a plural may change the last letter
            self._stems.setdefault(stem[:_STEM], {})[element.name] = None
        elif isinstance(element, FactType):
            self.facts[element.id] = element
            self.players |= {role.id: role.player for role in element.roles}
            places = [_players_key(role.player for role in element.roles)]
        elif isinstance(element, Subtyping):
            self.arrows[element.id], places = element, (element.subtype, element.supertype)
        else:
            self.rules[element.id], places = element, subjects_of(element)
        for place in places:
            self._near.setdefault(place, {})[element.id] = None

    def get(self, key: str) -> Element | None:
        return (
            self.types.get(key)
            or self.facts.get(key)
            or self.arrows.get(key)
            or self.rules.get(key)
        )

    def put(self, element: Element) -> None:
        """Adds an element, or replaces the one with its id."""
        if (old := self.get(element.id)) != element:
            if old is None:
                self.made_by[element.id] = self.line
            self._store(element)
            self._touch()

    def remove_rule(self, rule_id: str) -> None:
        del self.rules[rule_id]
        self._touch()

    def rename(self, name: str) -> None:
        if name != self.name:
            self.name = name
            self._touch()

    def _touch(self) -> None:
        self._schema = None
        self.changed_by.add(self.line)

    def new_id(self, kind: str, *seed: str) -> str:
        return unused_id(lambda key: key in self.players or bool(self.get(key)), kind, *seed)

    def add_type(self, name: str, kind: str) -> ObjectType:
        name = valid_name(name)
        self.put(added := ObjectType(id=self.new_id("type", name), name=name).but(kind=kind))
        return added

    def add_rule(self, rule: Constraint) -> Constraint:
        seed = subjects_of(rule) or (sha256(repr(rule).encode()).hexdigest(),)
        self.put(added := rule.but(id=self.new_id(rule.kind, *seed)))
        return added

    def named(self, name: str) -> ObjectType | None:
        """The type with this name, or else with this name in another case."""
        name = tidy(name)
        alike = [self.types[key] for key in self._named.get(name.casefold(), ())]
        return next((each for each in alike if each.name == name), next(iter(alike), None))

    def known(self, name: str) -> ObjectType:
        """The type that a sentence names, perhaps in square brackets."""
        if found := self.named(name) or self.named(name.strip().strip("[]")):
            return found
        raise EditError(f"There is no type called {name}.")

    def names_in(self, line: str) -> tuple[str, ...]:
        """The names that may stand in a line, in the singular or the plural."""
        line = tidy(line).casefold()
        parts = {line[at : at + n] for at in range(len(line)) for n in range(1, _STEM + 1)}
        names = (name for part in parts & self._stems.keys() for name in self._stems[part])
        return tuple(sorted(name for name in names if name.casefold()[:-1] in line))

    def facts_of(self, players: Iterable[str]) -> list[FactType]:
        """The fact types with just these players, in any order."""
        return [self.facts[key] for key in self._near.get(_players_key(players), ())]

    def rules_on(self, *subjects: str) -> list[Constraint]:
        keys = dict.fromkeys(key for subject in subjects for key in self._near.get(subject, ()))
        return [self.rules[key] for key in keys if key in self.rules]

    def arrows_at(self, type_id: str) -> list[Subtyping]:
        return [self.arrows[key] for key in self._near.get(type_id, ()) if key in self.arrows]

    def arrows_from(self, type_id: str) -> list[Subtyping]:
        return [arrow for arrow in self.arrows_at(type_id) if arrow.subtype == type_id]

    def lineage(self, type_id: str) -> list[str]:
        return reachable([type_id], lambda own: [a.supertype for a in self.arrows_from(own)])

    def outline_of(self, types: Iterable[str]) -> Schema:
        """Some types and their relatives, with their subtypings and nothing else."""
        related = reachable(
            types, lambda own: [t for a in self.arrows_at(own) for t in (a.subtype, a.supertype)]
        )
        return Schema(
            object_types=tuple(self.types[type_id] for type_id in related),
            subtypings=tuple(arrow for type_id in related for arrow in self.arrows_from(type_id)),
        )

    def stand_ins(self, types: Iterable[str]) -> tuple[ObjectType, ...]:
        """Types without what refers to other elements."""
        own = map(self.types.__getitem__, dict.fromkeys(types))
        return tuple(each.but(identifier=None, objectifies=None) for each in own)

    def edit_types(self, types: list[str], edit: Edit) -> None:
        """Makes an edit to the first of some types. Only a new one is sure to affect no other."""
        subject = self.types[types[0]]
        linked = subject.identifier or subject.objectifies or self.arrows_at(subject.id)
        if subject.id in self.made_by and not linked:
            part = Schema(object_types=self.stand_ins(types))
            before = {element.id: element for element in _elements(part)}
            changed = [each for each in _elements(edit(part)) if before.get(each.id) != each]
            if not any(each.id not in before and self.get(each.id) for each in changed):
                for element in changed:
                    self.put(element)
                return
        whole = self.schema
        if (after := edit(whole)) != whole:
            self.made_by |= {e.id: self.line for e in _elements(after) if not self.get(e.id)}
            self._touch()
            self._load(after)


def _players_key(players: Iterable[str]) -> str:
    return "{" + " ".join(sorted(players))  # no id has braces


def _elements(schema: Schema) -> list[Element]:
    return [*schema.object_types, *schema.fact_types, *schema.subtypings, *schema.constraints]
