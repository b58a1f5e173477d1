"""The sample population. An instance keeps the id that it has in its topmost type."""

from collections.abc import Iterator

from ormcore.formats.norma.roles import RoleTable
from ormcore.formats.norma.source import (
    INVARIANT_VALUE,
    NESTED_INSTANCE,
    OBJECTS,
    SUPERTYPE_INSTANCE,
    VALUE,
    ModelFile,
    id_of,
)
from ormcore.formats.xml import Element, child, children, text_at
from ormcore.schema.elements import FactType, Sample, SampleFact, SampleInstance
from ormcore.schema.model import Schema, reachable
from ormcore.values.domains.data_types import data_type_of
from ormcore.values.literals import read_values


def read_sample(source: ModelFile, roles: RoleTable, schema: Schema) -> Sample:
    """The sample population in the <Instances> of object types and fact types."""
    reader = _SampleReader(source, roles, schema)
    facts = dict.fromkeys([*reader.identifying_facts(), *reader.stated_facts()])
    return Sample(instances=reader.instances(), facts=tuple(facts))


class _SampleReader:
    def __init__(self, source: ModelFile, roles: RoleTable, schema: Schema) -> None:
        self._source, self._roles, self._schema = source, roles, schema
        self._elements = source.indexed(children(source.model, OBJECTS, "*", "Instances", "*"))
        self._type = {
            id_of(instance): key
            for key in schema.types
            for instance in children(source.objects[key], "Instances", "*")
        }
        self._key = {key: reachable([key], self._above)[-1] for key in self._type}
        self._uses = {
            id_of(use): (role, source.target(use, self._elements, "instance"))
            for role, element in source.roles.items()
            for use in children(element, "RoleInstances", "*")
        }

    def _above(self, key: str) -> list[str]:
        element = self._elements[key]
        above = self._source.target_at(element, SUPERTYPE_INSTANCE, self._elements, "instance")
        return [above] if above in self._type else []

    def instances(self) -> tuple[SampleInstance, ...]:
        types: dict[str, list[str]] = {}
        values = self._values()
        for instance_id, key in self._key.items():
            types.setdefault(key, []).extend(self._schema.lineage(self._type[instance_id]))
        return tuple(
            SampleInstance(key=key, types=tuple(dict.fromkeys(own)), value=values.get(key))
            for key, own in types.items()
        )

    def _values(self) -> dict[str, str]:
        """The value of each instance of a value type. Those of one type share their notation."""
        written: dict[str, dict[str, str]] = {}
        for key in self._key.values():
            if self._schema.types[self._type[key]].kind == "value":
                element = self._elements[key]
                text = text_at(element, INVARIANT_VALUE) or text_at(element, VALUE)
                written.setdefault(self._type[key], {})[key] = text
        values: dict[str, str] = {}
        for type_id, texts in written.items():
            read = read_values(data_type_of(self._schema, type_id), list(texts.values()))
            values |= zip(texts, read, strict=True)
        return values

    def _players(self, instance: Element) -> Iterator[tuple[str, str | None]]:
        """The real roles that an entity or a fact mentions, each with the key that plays it."""
        for reference in children(instance, "RoleInstances", "*"):
            if reference.tag.endswith("UnaryRoleInstance"):
                role, player = self._source.target(reference, self._source.roles, "role"), ""
            else:
                use = self._source.target(reference, self._uses, "instance")
                role, player = self._uses[use] if use else ("", "")
            if (real := self._roles.real.get(role, "")) in self._schema.fact_of:
                yield real, self._key.get(player)

    def identifying_facts(self) -> Iterator[SampleFact]:
        """The facts that NORMA folds into the entities that they identify."""
        for instance_id, key in self._key.items():
            for role, part in self._players(self._elements[instance_id]):
                fact = self._schema.fact_of[role]
                if fact.id == self._schema.types[self._type[instance_id]].objectifies:
                    continue
                if len(fact.roles) == 1:
                    yield SampleFact(fact=fact.id, row=(key,))
                elif len(fact.roles) == 2 and part:
                    row = tuple(part if other == role else key for other in fact.role_ids)
                    yield SampleFact(fact=fact.id, row=row)

    def stated_facts(self) -> Iterator[SampleFact]:
        objects = {
            nested.get("ref"): key
            for instance_id, key in self._key.items()
            if (nested := child(self._elements[instance_id], NESTED_INSTANCE)) is not None
        }
        for fact in self._schema.fact_types:
            elements = children(self._source.facts[fact.id], "Instances", "*")
            rows = {
                id_of(element): row for element in elements if (row := self._row(fact, element))
            }
            for key, row in rows.items():
                nesting = objects.get(key) if fact.id in self._schema.objectifier else None
                yield SampleFact(fact=fact.id, row=row, object=nesting)
            if partial := len(elements) - len(rows):
                self._source.note(
                    fact.name, f"Sample rows with an empty cell are left out: {partial}."
                )

    def _row(self, fact: FactType, instance: Element) -> tuple[str, ...]:
        players = {role: key for role, key in self._players(instance) if key}
        complete = all(role in players for role in fact.role_ids)
        return tuple(players[role] for role in fact.role_ids) if complete else ()
