"""The facts in an FBM file, in which an entity is written as the value that identifies it."""

from collections.abc import Iterable

from ormcore.formats.fbm.roles import RoleTable
from ormcore.formats.fbm.source import FbmFile
from ormcore.formats.xml import Element, children, text_at
from ormcore.schema.elements import FactType, Sample, SampleFact, SampleInstance
from ormcore.schema.identification import ref_sch, value_type_of
from ormcore.schema.model import Schema
from ormcore.values.domains.data_types import data_type_of
from ormcore.values.literals import read_values

Written = tuple[str, str]
"""A value type, and a text for one of its values."""


def read_sample(source: FbmFile, roles: RoleTable, schema: Schema) -> Sample:
    """The sample population in the <Facts> of the fact types."""
    rows: list[tuple[FactType, dict[str, str], str]] = []
    for key in roles.facts:
        fact, partial = schema.facts[source.fact_id(key)], 0
        for element in children(source.facts[key], "Facts", "Fact"):
            cells = _cells(source, element)
            if fact.complete and all(cells.get(role) for role in fact.role_ids):
                rows.append((fact, cells, element.get("Id", "")))
            else:
                partial += 1
        if partial:
            source.note(fact.name, f"Sample facts that lack a value are left out: {partial}.")
    written = ((role.player, cells[role.id]) for fact, cells, _ in rows for role in fact.roles)
    builder = _SampleBuilder(schema, _canonical_values(schema, written))
    for row in rows:
        builder.add(*row)
    return builder.done()


def _canonical_values(schema: Schema, cells: Iterable[tuple[str, str]]) -> dict[Written, str]:
    """What each text means in its value type. The values of one type share their notation."""
    texts: dict[str, list[str]] = {}
    for player, text in cells:
        if value_type := value_type_of(schema, player):
            texts.setdefault(value_type, []).append(text)
    return {
        (value_type, text): value
        for value_type, own in texts.items()
        for text, value in zip(own, read_values(data_type_of(schema, value_type), own), strict=True)
    }


def _cells(source: FbmFile, fact: Element) -> dict[str, str]:
    cells = children(fact, "Data", "FactData")
    return {source.role_in(cell): text_at(cell, "Data|Value").strip() for cell in cells}


class _SampleBuilder:
    def __init__(self, schema: Schema, canonical: dict[Written, str]) -> None:
        self._schema, self._canonical = schema, canonical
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
            text = self._canonical.get((value_type, text), text)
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
