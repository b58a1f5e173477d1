"""The schema: the report's tuple of types, roles, subtyping and constraints, with look-ups."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from functools import wraps
from operator import attrgetter
from typing import Any, TypeVar

from ormcore.caching import cached_property
from ormcore.frozen import Frozen
from ormcore.schema.constraints import Conditional, Constraint, Mandatory, Uniqueness, subjects_of
from ormcore.schema.elements import FactType, ObjectType, Role, Sample, Subtyping

Item = TypeVar("Item")
Subject = TypeVar("Subject")
LookUp = Callable[["Schema", Subject], Item]

_STRUCTURAL = (
    "types", "facts", "roles", "subtyping", "fact_of", "position", "player", "objectifier",
    "family", "_played", "_upward", "_downward",
)  # fmt: skip


def grouped_by_key(pairs: Iterable[tuple[Subject, Item]]) -> dict[Subject, list[Item]]:
    """The second of each pair, listed under the first."""
    groups: dict[Subject, list[Item]] = {}
    for key, item in pairs:
        groups.setdefault(key, []).append(item)
    return groups


def reachable(start: Iterable[Item], neighbours: Callable[[Item], Iterable[Item]]) -> list[Item]:
    """The start and all that it leads to, nearest first. Start-up cannot afford networkx."""
    return list(breadth_first(start, neighbours))


def breadth_first(
    start: Iterable[Item], neighbours: Callable[[Item], Iterable[Item]]
) -> Iterator[Item]:
    """`reachable` as an iterator, which looks no further than it is read."""
    found = list(dict.fromkeys(start))
    seen = set(found)
    yield from found
    for item in found:
        for neighbour in neighbours(item):
            if neighbour not in seen:
                seen.add(neighbour)
                found.append(neighbour)
                yield neighbour


def _cached_in(memo: str, look_up: LookUp[Subject, Item]) -> LookUp[Subject, Item]:
    @wraps(look_up)
    def recall(schema: "Schema", subject: Subject) -> Item:
        answers: dict[Subject, Item] = getattr(schema, memo)[look_up]
        if subject not in answers:
            answers[subject] = look_up(schema, subject)
        return answers[subject]

    return recall


def cached_per_schema(look_up: LookUp[Subject, Item]) -> LookUp[Subject, Item]:
    """Keeps the answers of a look-up with the schema. Callers must not change them."""
    return _cached_in("memo", look_up)


def cached_per_structure(look_up: LookUp[Subject, Item]) -> LookUp[Subject, Item]:
    """The same for a look-up that reads no constraint but the preferred identifiers.

    Its answers outlive an edit to other constraints.
    """
    return _cached_in("structure_memo", look_up)


def once_per_schema(compute: Callable[["Schema"], Item]) -> Callable[["Schema"], Item]:
    """Keeps the result of a function of the schema alone with that schema."""

    @wraps(compute)
    def recall(schema: "Schema") -> Item:
        results: dict[None, Item] = schema.memo[compute]
        if not results:
            results[None] = compute(schema)
        return results[None]

    return recall


class Schema(Frozen):
    """An immutable ORM schema. Its look-ups are built on first use, and must not be changed."""

    name: str = ""
    object_types: tuple[ObjectType, ...] = ()
    fact_types: tuple[FactType, ...] = ()
    subtypings: tuple[Subtyping, ...] = ()
    constraints: tuple[Constraint, ...] = ()
    sample: Sample = Sample()

    def __eq__(self, other: object) -> bool:
        """By the fields alone. pydantic would compare the look-ups too, which hold schemas."""
        return self is other or (isinstance(other, Schema) and _FIELDS(self) == _FIELDS(other))

    def __hash__(self) -> int:
        return hash(_FIELDS(self))

    @cached_property
    def memo(self) -> dict[object, dict[Any, Any]]:
        return defaultdict(dict)

    @cached_property
    def structure_memo(self) -> dict[object, dict[Any, Any]]:
        return defaultdict(dict)

    def with_constraints(self, constraints: Iterable[Constraint]) -> "Schema":
        """The schema with other constraints. It shares the look-ups that read none."""
        given = tuple(constraints)
        if given == self.constraints:
            return self
        changed = self.but(constraints=given)
        known = vars(self)
        vars(changed).update({name: known[name] for name in _STRUCTURAL if name in known})
        identifiers = filter(None, (object_type.identifier for object_type in self.object_types))
        if all(changed.constraint.get(key) is self.constraint.get(key) for key in identifiers):
            vars(changed)["structure_memo"] = self.structure_memo
        return changed

    @cached_property
    def types(self) -> dict[str, ObjectType]:
        return {object_type.id: object_type for object_type in self.object_types}

    @cached_property
    def facts(self) -> dict[str, FactType]:
        return {fact.id: fact for fact in self.fact_types}

    @cached_property
    def roles(self) -> dict[str, Role]:
        return {role.id: role for fact in self.fact_types for role in fact.roles}

    @cached_property
    def subtyping(self) -> dict[str, Subtyping]:
        return {arrow.id: arrow for arrow in self.subtypings}

    @cached_property
    def constraint(self) -> dict[str, Constraint]:
        return {constraint_id.id: constraint_id for constraint_id in self.constraints}

    @cached_property
    def fact_of(self) -> dict[str, FactType]:
        """The report's Rel: the fact type of each role."""
        return {role.id: fact for fact in self.fact_types for role in fact.roles}

    @cached_property
    def position(self) -> dict[str, int]:
        """The place of each role in its fact type, and so in that fact type's rows."""
        return {r.id: at for fact in self.fact_types for at, r in enumerate(fact.roles)}

    @cached_property
    def player(self) -> dict[str, str]:
        """The report's Player. The role of a subtyping is played by the supertype."""
        players = {role.id: role.player for role in self.roles.values()}
        return players | {arrow.id: arrow.supertype for arrow in self.subtypings}

    @cached_property
    def objectifier(self) -> dict[str, ObjectType]:
        """The object type of each objectified fact type."""
        return {
            object_type.objectifies: object_type
            for object_type in self.object_types
            if object_type.objectifies
        }

    def name_of(self, type_id: str) -> str:
        """The name of an object type or a fact type."""
        return (self.types.get(type_id) or self.facts[type_id]).name

    @cached_property
    def _played(self) -> dict[str, list[Role]]:
        return grouped_by_key((r.player, r) for f in self.fact_types if f.complete for r in f.roles)

    def roles_of(self, type_id: str) -> list[Role]:
        """The roles that a type itself plays in complete fact types."""
        return self._played.get(type_id, [])

    @cached_property
    def _upward(self) -> dict[str, list[Subtyping]]:
        return grouped_by_key((arrow.subtype, arrow) for arrow in self.subtypings)

    @cached_property
    def _downward(self) -> dict[str, list[Subtyping]]:
        return grouped_by_key((arrow.supertype, arrow) for arrow in self.subtypings)

    def arrows_from(self, type_id: str) -> list[Subtyping]:
        """The subtypings that lead from a type to its direct supertypes."""
        return self._upward.get(type_id, [])

    def supertypes(self, type_id: str) -> list[str]:
        return [arrow.supertype for arrow in self.arrows_from(type_id)]

    def subtypes(self, type_id: str) -> list[str]:
        return [arrow.subtype for arrow in self._downward.get(type_id, [])]

    @cached_per_structure
    def lineage(self, type_id: str) -> list[str]:
        """A type and all its supertypes, nearest first."""
        return reachable([type_id], self.supertypes)

    def descendants(self, type_id: str) -> list[str]:
        """A type and all its subtypes, nearest first."""
        return reachable([type_id], self.subtypes)

    @cached_per_structure
    def relatives(self, type_id: str) -> list[str]:
        """The types that may share instances with a type (type relatedness), nearest first."""
        return reachable(
            [type_id], lambda related: self.supertypes(related) + self.subtypes(related)
        )

    @cached_property
    def family(self) -> dict[str, str]:
        """For each type, a topmost type that stands for all its relatives."""
        family: dict[str, str] = {}
        for top in sorted(self.types, key=lambda type_id: type_id in self._upward):
            if top not in family:
                family |= dict.fromkeys(self.relatives(top), top)
        return family

    @cached_property
    def _placed(self) -> dict[str, list[Constraint]]:
        return grouped_by_key(
            (s, c) for c in self.constraints for s in dict.fromkeys(subjects_of(c))
        )

    def constraints_on(self, *subjects: str) -> list[Constraint]:
        """The constraints, deontic ones too, on any of these roles, subtypings or object types."""
        placed = self._placed
        if len(subjects) == 1:
            return list(placed.get(subjects[0], ()))
        return list({c.id: c for subject in subjects for c in placed.get(subject, ())}.values())

    def is_internal(self, roles: Iterable[str]) -> bool:
        """Whether the roles all lie in one fact type."""
        facts = {self.fact_of[role].id if role in self.fact_of else None for role in roles}
        return len(facts) == 1 and None not in facts

    @cached_per_schema
    def uniqueness_of(self, fact_id: str) -> list[Uniqueness]:
        """The internal uniqueness constraints of a fact type, deontic ones too."""
        placed = self.constraints_on(*self.facts[fact_id].role_ids)
        return [c for c in placed if isinstance(c, Uniqueness) and self.is_internal(c.roles)]

    @cached_per_schema
    def keys(self, fact_id: str) -> list[frozenset[str]]:
        """The report's Unique: the alethic keys of a fact type, or the spanning one."""
        stated = [frozenset(c.roles) for c in self.uniqueness_of(fact_id) if not c.deontic]
        return stated or [frozenset(self.facts[fact_id].role_ids)]

    @cached_per_schema
    def mandatory_on(self, role: str) -> list[Mandatory]:
        """The simple mandatory constraints on a role, deontic ones too."""
        placed = self.constraints_on(role)
        return [c for c in placed if isinstance(c, Mandatory) and c.roles == (role,)]

    @cached_per_schema
    def is_mandatory(self, role: str) -> bool:
        """The report's Total, for one role."""
        return any(not mandatory.deontic for mandatory in self.mandatory_on(role))

    def mandatory_player(self, constraint: Mandatory) -> str | None:
        """The type that a mandatory constraint binds: the nearest one above all its players."""
        return self._common_player(constraint.roles)

    @cached_per_structure
    def _common_player(self, roles: tuple[str, ...]) -> str | None:
        first, *others = (self.lineage(self.player[role]) for role in roles)
        common = [above for above in first if above and all(above in other for other in others)]
        lowest = (c for c in common if not any(c in self.lineage(d)[1:] for d in common))
        return next(lowest, None)

    def types_under(self, rule: Conditional) -> list[str]:
        """The types that an instance must all be of for a conditional rule to be about it."""
        return [rule.about] if rule.about else self.supertypes(rule.defines or "")


_FIELDS = attrgetter(*Schema.model_fields)
