"""A population builder that also keeps subtyping, objectification and identification whole."""

from collections.abc import Iterator
from itertools import islice

from ormcore.examples.genpop.builder import PopulationBuilder
from ormcore.examples.supplies import Supplies
from ormcore.schema.identification import simple_chain, value_type_of
from ormcore.schema.model import Schema
from ormcore.schema.population import Population, Row, value_key
from ormcore.values.domains.domain import restrictions

_VALUES_TRIED = 2000


class ExampleBuilder(PopulationBuilder):
    """A builder of whole instances and facts. It leaves the constraints to the checker."""

    def __init__(self, view: Schema, supplies: Supplies, start: Population | None = None) -> None:
        super().__init__(view, start)
        self._supplies = supplies
        self.new_members: list[tuple[str, str]] = []  # each type and key added since the start

    def add_member(self, type_id: str, key: str) -> None:
        """Puts an instance in a type and its supertypes."""
        for above in self.view.lineage(type_id):
            if not self.has(above, key):
                self.add_instance(above, key)
                self.new_members.append((above, key))
                self.on_roll_back(self.new_members.pop)

    def add_fact(self, fact_id: str, row: Row, as_object: str | None = None) -> str | None:
        """Adds a fact with its players. Returns the instance that objectifies it, if one does."""
        cells = dict(zip(self.view.facts[fact_id].role_ids, row, strict=True))
        for role, key in cells.items():
            self.add_member(self.view.player[role], key)
        if nesting := self.view.objectifier.get(fact_id):
            cells[fact_id] = as_object or self.new_key(nesting.id)
            self.add_member(nesting.id, cells[fact_id])
        self.add_row(fact_id, cells)
        return cells.get(fact_id)

    def create(self, subject: str) -> str | None:
        """A new instance of a type or for a role; None if the values have run out."""
        type_id = self.view.player.get(subject, subject)
        about_to_be_named = any(part.near == subject for part in simple_chain(self.view, type_id))
        value_type = value_type_of(self.view, type_id)
        if about_to_be_named or value_type is None:
            key = self.new_key(type_id)
            self.add_member(type_id, key)
            return key
        # A value that nothing has yet makes the instance new at each step of its identification.
        named = self._by_value(type_id, self.view.relatives(type_id))
        in_use = {self.values.get(key) for key in self.instances[value_type]}
        for taken in (in_use, set()):
            for value in self.offered(subject):
                if value not in taken and value not in named:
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
        if self.view.types[type_id].kind == "value":
            key = self._by_value(type_id, [type_id]).get(value)
            key = key or value_key(self.view, type_id, value)
            self.values[key] = value
        else:
            key = self._by_value(type_id, [type_id]).get(value) or self._identified(type_id, value)
        self.add_member(type_id, key)
        return key

    def _identified(self, type_id: str, value: str) -> str:
        part = simple_chain(self.view, type_id)[0]
        inner = self.named(part.type, value)
        if part.fact is None:
            return inner
        key = self.new_key(type_id)
        self.add_member(type_id, key)
        known = {part.near: key, part.far: inner}
        row = tuple(
            known.get(role.id)
            or self.create(role.id)
            or next(iter(self.instances[role.player]), inner)
            for role in self.view.facts[part.fact].roles
        )
        self.add_fact(part.fact, row, None if part.near else key)
        return key

    def _by_value(self, type_id: str, among: list[str]) -> dict[str, str]:
        keys = (key for holder in among for key in self.instances[holder])
        named = ((self.value_of(key, type_id), key) for key in keys)
        return {value: key for value, key in named if value is not None}
