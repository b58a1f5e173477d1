"""A population under change."""

from collections.abc import Iterator
from itertools import count, islice

from ormcore.examples.supplies import Supplies
from ormcore.schema.identification import simple_chain, value_type_of
from ormcore.schema.model import Schema
from ormcore.schema.population import Population, Row, entity_key, value_key
from ormcore.values.domains.domain import restrictions

_VALUES_TRIED = 2000


class Draft:
    """Keeps subtyping and objectification whole, and leaves the constraints to the checker."""

    def __init__(self, view: Schema, supplies: Supplies, start: Population) -> None:
        self.view, self._supplies = view, supplies
        self.instances: dict[str, tuple[str, ...]] = dict.fromkeys(view.types, ()) | dict(
            start.instances
        )
        self.facts: dict[str, tuple[Row, ...]] = dict.fromkeys(view.facts, ()) | dict(start.facts)
        nested = [each for each in view.objectifier if each in view.facts]
        self.objects: dict[str, tuple[str, ...]] = dict.fromkeys(nested, ()) | dict(start.objects)
        self.values = dict(start.values)
        self.changes = 0

    def population(self) -> Population:
        return Population(
            dict(self.instances), dict(self.facts), dict(self.objects), dict(self.values)
        )

    def enrol(self, type_id: str, key: str) -> None:
        for each in self.view.lineage(type_id):
            if key not in self.instances[each]:
                self.instances[each] += (key,)
                self.changes += 1

    def add_row(self, fact_id: str, row: Row, as_object: str | None = None) -> None:
        for role, key in zip(self.view.facts[fact_id].roles, row, strict=True):
            self.enrol(role.player, key)
        self.facts[fact_id] += (row,)
        self.changes += 1
        if fact_id in self.objects:
            object_type = self.view.objectifier[fact_id].id
            key = as_object or self._new_key(object_type)
            self.enrol(object_type, key)
            self.objects[fact_id] += (key,)

    def remove_row(self, fact_id: str, row: Row) -> None:
        rows = self.facts[fact_id]
        if row not in rows:
            return
        at = rows.index(row)
        self.facts[fact_id] = rows[:at] + rows[at + 1 :]
        self.changes += 1
        if at < len(objects := self.objects.get(fact_id, ())):
            self.objects[fact_id] = objects[:at] + objects[at + 1 :]
            self.expel(self.view.objectifier[fact_id].id, objects[at])

    def withdraw(self, role: str, key: str) -> None:
        """Takes an instance out of a role, or out of the subtype of a subtyping."""
        if role in self.view.subtyping:
            self.expel(self.view.subtyping[role].subtype, key)
            return
        fact_id, at = self.view.fact_of[role].id, self.view.position[role]
        for row in [row for row in self.facts[fact_id] if row[at] == key]:
            self.remove_row(fact_id, row)

    def expel(self, type_id: str, key: str) -> None:
        """Takes an instance out of a type and its subtypes, with the facts that it has there."""
        for each in self.view.descendants(type_id):
            if key not in self.instances[each]:
                continue
            self.instances[each] = tuple(other for other in self.instances[each] if other != key)
            self.changes += 1
            for role in self.view.roles_of(each):
                self.withdraw(role.id, key)
            nested = self.view.types[each].objectifies or ""
            if key in self.objects.get(nested, ()):
                self.remove_row(nested, self.facts[nested][self.objects[nested].index(key)])

    def create(self, subject: str) -> str | None:
        """A new instance of a type or for a role; None if the values have run out."""
        type_id = self.view.player.get(subject, subject)
        about_to_be_named = any(part.near == subject for part in simple_chain(self.view, type_id))
        value_type = value_type_of(self.view, type_id)
        if about_to_be_named or value_type is None:
            key = self._new_key(type_id)
            self.enrol(type_id, key)
            return key
        # A value that nothing has yet makes the instance new at each step of its identification.
        in_use = {self.values.get(key) for key in self.instances[value_type]}
        for taken in (in_use, set()):
            for value in (each for each in self.offered(subject) if each not in taken):
                if value not in self._by_value(type_id, anywhere=True):
                    return self.named(type_id, value)
        return None

    def offered(self, subject: str) -> Iterator[str]:
        """The values that suit a type or a role, best first."""
        type_id = self.view.player.get(subject, subject)
        roles = [subject] * (subject in self.view.roles)
        roles += [part.far for part in simple_chain(self.view, type_id) if part.far]
        values = self._supplies.values(
            value_type_of(self.view, type_id) or type_id,
            roles[-1] if roles else None,
            tuple(restrictions(self.view, subject)),
        )
        return islice(values, _VALUES_TRIED)

    def named(self, type_id: str, value: str) -> str:
        """The instance of a type that a value identifies, made if there is none."""
        key = self._by_value(type_id).get(value)
        if key is None and self.view.types[type_id].kind == "value":
            key = value_key(self.view, type_id, value)
            self.values[key] = value
        elif key is None:
            key = self._identified(type_id, value)
        self.enrol(type_id, key)
        return key

    def _identified(self, type_id: str, value: str) -> str:
        part = simple_chain(self.view, type_id)[0]
        inner = self.named(part.type, value)
        if part.fact is None:
            return inner
        key = self._new_key(type_id)
        self.enrol(type_id, key)
        roles = self.view.facts[part.fact].role_ids
        row = tuple(key if role == part.near else inner for role in roles)
        self.add_row(part.fact, row, None if part.near else key)
        return key

    def _by_value(self, type_id: str, anywhere: bool = False) -> dict[str, str]:
        """The instances of a type by their values; with `anywhere`, those of its relatives too."""
        population = self.population()
        types = self.view.relatives(type_id) if anywhere else [type_id]
        keys = (key for each in types for key in self.instances[each])
        named = ((population.value_of(self.view, key, type_id), key) for key in keys)
        return {value: key for value, key in named if value is not None}

    def _new_key(self, type_id: str) -> str:
        taken = {key for each in self.view.relatives(type_id) for key in self.instances[each]}
        keys = (entity_key(self.view, type_id, number) for number in count(len(taken) + 1))
        return next(key for key in keys if key not in taken)
