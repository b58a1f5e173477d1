"""The first step of Rmap: which types get a table, and to which of them each fact type goes."""

from collections.abc import Collection

from ormcore.schema.elements import FactType, ObjectType, Role
from ormcore.schema.identification import Part, key_parts, ref_sch, value_type_of
from ormcore.schema.model import Schema, grouped_by_key, reachable
from ormcore.values.domains.data_types import data_type_of

_MOST_KEY_COLUMNS = 16  # MySQL's limit


def separable(schema: Schema) -> list[ObjectType]:
    """The subtypes that may be given a table of their own, by name."""
    subtypes = (t for t in schema.object_types if t.kind == "entity" and schema.supertypes(t.id))
    return sorted(subtypes, key=lambda subtype: subtype.name.casefold())


class Grouping:
    """Where the types and the fact types of a schema are stored, before any column is named.

    A type has a table, is absorbed into that of another, or is embedded: it then exists only in the
    columns that mention it. A fact type is grouped to one of its players, or is a link table.
    """

    def __init__(self, schema: Schema, separate: Collection[str]) -> None:
        self.schema, self._separate = schema, separate
        self._identifying = {
            part.near for type_id in schema.types for part in key_parts(schema, type_id)
        }
        self.facts = [fact for fact in schema.fact_types if self._is_stored(fact)]
        self._functional = {fact.id: self._functional_roles(fact) for fact in self.facts}
        self.near: dict[str, Role] = {}  # by grouped fact type, the role that the row plays
        self.host: dict[str, str] = {}  # by absorbed type, the one that it is absorbed into
        self._group_facts()
        self._homes: dict[str, str] = {}
        self.grouped = grouped_by_key((self.home(r.player), r) for r in self.near.values())
        self.links = {fact.id: fact for fact in self.facts if fact.id not in self.near}
        self.own = [type_id for type_id in schema.types if self.home(type_id) == type_id]
        self.numbered = set(filter(self._lacks_key, self.own))  # those that get a surrogate key
        self.tabled = self.numbered | set(filter(self._needs_table, self.own))
        self._number_weak_keys()

    def _is_stored(self, fact: FactType) -> bool:
        """A derived fact type is not, unless something else is built on it."""
        is_needed = fact.id in self.schema.objectifier or self._identifying & set(fact.role_ids)
        return fact.complete and (
            not fact.derivation or fact.derivation.is_partial or bool(is_needed)
        )

    def is_value(self, type_id: str) -> bool:
        return any(self.schema.types[t].kind == "value" for t in self.schema.lineage(type_id))

    def _functional_roles(self, fact: FactType) -> list[Role]:
        """The roles in which an instance has at most one fact, where that fits into its row."""
        keys = self.schema.keys(fact.id)
        return [role for role in fact.roles if len(fact.roles) <= 2 and {role.id} in keys]

    def _group_facts(self) -> None:
        schema = self.schema
        owned = grouped_by_key(
            (roles[0].player, roles[0].id)
            for roles in self._functional.values()
            if len(roles) == 1 and roles[0].id not in self._identifying
        )

        def merit(role: Role) -> tuple[int, ...]:
            """A one-to-one fact goes where it leaves the fewest NULLs, and needs fewest columns."""
            return (
                role.id in self._identifying,
                not self.is_value(role.player),
                schema.is_mandatory(role.id),
                any(
                    c.kind == "mandatory" and not c.implied for c in schema.constraints_on(role.id)
                ),
                role.player in owned or bool(schema.supertypes(role.player)),
                len(key_parts(schema, role.player)),
            )

        for fact in self.facts:
            near = max(self._functional[fact.id], key=merit, default=None)
            if near is None:
                continue
            is_lone = len(fact.roles) == 2 and len(owned.get(near.player, ())) < 2
            if self.is_value(near.player) and is_lone and not schema.types[near.player].independent:
                continue
            if nesting := schema.objectifier.get(fact.id):
                if not self._can_absorb(nesting.id, near.player):
                    continue
                self.host[nesting.id] = near.player
            self.near[fact.id] = near

    def _can_absorb(self, nesting: str, player: str) -> bool:
        """Whether an objectified fact is no more than something that one player has."""
        scheme = ref_sch(self.schema, nesting)
        if nesting in self._separate or self.schema.supertypes(nesting):
            return False
        above = reachable([player], self.above)
        return scheme is not None and scheme.kind == "roles" and nesting not in above

    def above(self, type_id: str) -> list[str]:
        """The types in whose rows the instances of a type have to be."""
        if type_id in self.host:
            return [self.host[type_id]]
        return [] if self.is_value(type_id) else self.schema.supertypes(type_id)

    def home(self, type_id: str) -> str:
        """The type whose table, or whose columns, hold the instances of a type."""
        if type_id not in self._homes:
            homes = {self.home(above) for above in self.above(type_id)}
            is_apart = type_id in self._separate or bool(self.schema.types[type_id].objectifies)
            is_absorbed = type_id in self.host or (len(homes) == 1 and not is_apart)
            self._homes[type_id] = homes.pop() if is_absorbed else type_id
        return self._homes[type_id]

    def parts(self, type_id: str) -> tuple[Part, ...]:
        """What identifies a type that is absorbed into no other. A subtype's key is inherited."""
        return () if self.above(type_id) else key_parts(self.schema, type_id)

    def _keyed_by(self, type_id: str) -> list[str]:
        """The types whose columns make up the key of a type."""
        parts = (part.type for part in self.parts(type_id) if part.far)
        return [self.home(other) for other in self.above(type_id) or parts]

    def _lacks_key(self, type_id: str) -> bool:
        if self.is_value(type_id) or self.above(type_id):
            return False
        parts = self.parts(type_id)
        fits = (
            (near := self.near.get(part.fact or "")) and near.id == part.near
            if part.near
            else part.fact in self.links
            for part in parts
        )
        is_cyclic = type_id in reachable(self._keyed_by(type_id), self._keyed_by)
        return not parts or not all(fits) or is_cyclic

    def _needs_table(self, type_id: str) -> bool:
        schema, subject = self.schema, self.schema.types[type_id]
        identifying = {part.near for part in self.parts(type_id)}
        if subject.independent or any(
            role.id not in identifying for role in self.grouped.get(type_id, ())
        ):
            return True
        if self.is_value(type_id):
            return False
        if subject.objectifies or schema.relatives(type_id)[1:]:
            return True
        named_by = value_type_of(schema, type_id)
        is_counted = named_by and data_type_of(schema, named_by).kind == "counter"
        mentions = (
            r for r in schema.roles_of(type_id) if schema.fact_of[r.id].id in self._functional
        )
        return bool(is_counted) or all(role.id in identifying for role in mentions)

    def mere_names(self) -> list[str]:
        """The entity types of which nothing is known, so that a table would hold only numbers."""
        schema = self.schema
        return [
            subject.id
            for subject in schema.object_types
            if subject.id in self.numbered and subject.id not in self.grouped
            if not (subject.identifier or subject.objectifies or subject.independent)
            if schema.roles_of(subject.id) and not schema.relatives(subject.id)[1:]
        ]

    def optional_parts(self, type_id: str) -> list[Part]:
        """The parts of a composite identifier that an instance may lack."""
        parts = self.parts(type_id)
        binary = (part for part in parts if part.near and part.far and parts[1:])
        return [part for part in binary if not self.schema.is_mandatory(part.near or "")]

    def _has_gaps(self, type_id: str) -> bool:
        """Whether the columns that identify a type may hold a NULL."""
        if type_id in self.numbered:
            return False
        return bool(self.optional_parts(type_id)) or any(
            map(self._has_gaps, self._keyed_by(type_id))
        )

    def _width(self, type_id: str) -> int:
        if type_id in self.numbered or self.is_value(type_id):
            return 1
        flags = sum(part.far is None for part in self.parts(type_id))
        return flags + sum(map(self._width, self._keyed_by(type_id)))

    def _number_weak_keys(self) -> None:
        """No key takes a NULL, or very many columns. Parts come first, which may mend the whole."""

        def is_weak(type_id: str) -> bool:
            if type_id in self.numbered or self.above(type_id):
                return False
            facts = (self.schema.fact_of[role.id].id for role in self.schema.roles_of(type_id))
            needs_key = type_id in self.tabled or not self.links.keys().isdisjoint(facts)
            return needs_key and (
                self._has_gaps(type_id) or self._width(type_id) > _MOST_KEY_COLUMNS
            )

        while weak := list(filter(is_weak, self.own)):
            first = min(weak, key=lambda type_id: len(reachable([type_id], self._keyed_by)))
            self.numbered.add(first)
            self.tabled.add(first)
