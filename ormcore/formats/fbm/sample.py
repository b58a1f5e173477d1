"""The facts in an FBM file, in which an entity is written as the value that identifies it."""

from ormcore.formats.fbm.roles import RoleTable
from ormcore.formats.fbm.source import FbmFile
from ormcore.formats.literals import read_literal
from ormcore.formats.xml import Element, children, text_at
from ormcore.schema.elements import FactType, Sample, SampleFact, SampleInstance
from ormcore.schema.identification import ref_sch, value_type_of
from ormcore.schema.model import Schema
from ormcore.values.domains.data_types import data_type_of


def read_sample(source: FbmFile, roles: RoleTable, schema: Schema) -> Sample:
    """The sample population in the <Facts> of the fact types."""
    builder = _SampleBuilder(schema)
    for key in roles.facts:
        fact, partial = schema.facts[source.fact_id(key)], 0
        for element in children(source.facts[key], "Facts", "Fact"):
            cells = _cells(source, element)
            if fact.complete and all(cells.get(role) for role in fact.role_ids):
                builder.add(fact, cells, element.get("Id", ""))
            else:
                partial += 1
        if partial:
            source.note(fact.name, f"Sample facts that lack a value are left out: {partial}.")
    return builder.done()


def _cells(source: FbmFile, fact: Element) -> dict[str, str]:
    cells = children(fact, "Data", "FactData")
    return {source.role_in(cell): text_at(cell, "Data|Value").strip() for cell in cells}


class _SampleBuilder:
    def __init__(self, schema: Schema) -> None:
        self._schema = schema
        self._types: dict[str, dict[str, None]] = {}
        self._values: dict[str, str] = {}
        self._facts: dict[tuple[str, tuple[str, ...]], str | None] = {}

    def add(self, fact: FactType, cells: dict[str, str], fact_key: str) -> None:
        """An objectifying instance is written as the Id of its fact."""
        row = tuple(self._instance(role.player, cells[role.id]) for role in fact.roles)
        nested = self._schema.objectifier.get(fact.id)
        name = fact_key or " ".join(row)
        self._facts[fact.id, row] = self._member(nested.id, name) if nested else None

    def _instance(self, type_id: str, text: str) -> str:
        schema = self._schema
        value_type = None if schema.types[type_id].objectifies else value_type_of(schema, type_id)
        if value_type:
            text = read_literal(data_type_of(schema, value_type), text, None)
        key = self._member(type_id, text)
        scheme = ref_sch(schema, type_id)
        if value_type == type_id:
            self._values[key] = text
        elif value_type and scheme:
            (part,) = scheme.parts
            name = self._instance(part.type, text)
            if part.fact and part.near:
                row = (key, name) if schema.position[part.near] == 0 else (name, key)
                self._facts.setdefault((part.fact, row), None)
        return key

    def _member(self, type_id: str, text: str) -> str:
        key = f"{self._schema.family[type_id]}={text}"
        self._types.setdefault(key, {}).update(dict.fromkeys(self._schema.lineage(type_id)))
        return key

    def done(self) -> Sample:
        instances = tuple(
            SampleInstance(key=key, types=tuple(types), value=self._values.get(key))
            for key, types in self._types.items()
        )
        facts = (SampleFact(fact=f, row=row, object=key) for (f, row), key in self._facts.items())
        return Sample(instances=instances, facts=tuple(facts))
