"""A mapping serves whoever made it, and tells the review what a rule would be in SQL."""

import sqlite3
from dataclasses import replace

import pytest

from ormcore.document import Document
from ormcore.formats.sql.testdata.rows import table_rows
from ormcore.relational.catalog import Catalog, Column, ColumnType, Key, Name, Table
from ormcore.relational.mapping import Field, Mapping, TableModel
from ormcore.relational.rules.declarations import declarations
from ormcore.relational.rules.violations import Violations
from ormcore.relational.stored import mapping_of, read_mapping
from ormcore.schema.constraints import Mandatory, Uniqueness, ValueConstraint, ValueRange
from ormcore.schema.elements import FactType, ObjectType, Role
from ormcore.schema.model import Schema
from ormcore.schema.population import Population
from support.sql import edited, read

SCRIPT = 'CREATE TABLE "Pets" (id int PRIMARY KEY, "Tag" varchar(9), age int);'
TAGGED = Mandatory(id="new", roles=("Pets/Tag:0",))


def mapped_from_a_model():
    """Its ids say nothing, and in “Tag is of Pet” the row plays the second role."""
    names = {key: Name(key, key, key) for key in ("pets", "nr", "tag")}
    columns = {key: Column(names[key], ColumnType("text", "text")) for key in ("nr", "tag")}
    table = Table(names["pets"], columns, [Key(("nr",), primary=True)])
    values = [ObjectType(id=key, name=key, kind="value") for key in "NT"]
    schema = Schema(
        object_types=(ObjectType(id="P", name="Pet"), *values),
        fact_types=(
            FactType(id="f", name="f", roles=(Role(id="a", player="P"), Role(id="b", player="N"))),
            FactType(id="g", name="g", roles=(Role(id="c", player="T"), Role(id="d", player="P"))),
        ),
    )
    fields = [
        Field("1", "pets", ("nr",), "value", "f", "a", "b", "N"),
        Field("2", "pets", ("tag",), "value", "g", "d", "c", "T"),
    ]
    tables = {"pets": TableModel("P", table, ("nr",), fields)}
    return Mapping(Catalog("sqlite", {"pets": table}), tables, schema=schema)


def test_queries_and_rows_follow_a_mapping_that_was_made_from_a_model():
    mapping = mapped_from_a_model()
    population = Population(
        instances={"P": ("p", "q"), "N": ("1", "2"), "T": ("x",)},
        facts={"f": (("p", "1"), ("q", "2")), "g": (("x", "q"),)},
        values={"1": "1", "2": "2", "x": "x"},
    )
    rows = table_rows(mapping, population)["pets"]
    assert rows == [{"nr": "1", "tag": None}, {"nr": "2", "tag": "x"}]
    database = sqlite3.connect(":memory:")
    database.execute("CREATE TABLE pets (nr, tag)")
    database.executemany("INSERT INTO pets VALUES (:nr, :tag)", rows)
    (found,) = Violations(mapping.schema, mapping).of(Mandatory(id="m", roles=("d",)))
    assert database.execute(found.query).fetchall() == [("1", None)]
    (key,) = declarations(mapping.schema, mapping, Uniqueness(id="u", roles=("c",)))
    assert (key.kind, key.columns) == ("unique", ("tag",))


def test_the_mapping_of_a_document_outlasts_edits_and_not_its_source():
    document = read(SCRIPT)
    assert mapping_of(edited(document, [TAGGED])) is mapping_of(document)
    assert list(mapping_of(read("CREATE TABLE b (id int);")).tables) == ["b"]
    assert mapping_of(document).schema == read_mapping(document).schema == document.schema
    assert mapping_of(replace(document, source=None)) is mapping_of(Document()) is None


@pytest.mark.parametrize(
    ("rule", "kind", "column", "ending"),
    [
        (TAGGED, "not null", "Tag", 'ALTER COLUMN "Tag" SET NOT NULL;'),
        (Uniqueness(id="new", roles=("Pets/Tag:1",)), "unique", "Tag", 'UNIQUE ("Tag");'),
        (
            ValueConstraint(id="new", subject="Pets/age:1", ranges=(ValueRange(low="0"),)),
            "check",
            "age",
            "CHECK (age >= 0);",
        ),
    ],
)
def test_a_rule_is_declared_with_the_names_of_the_source(rule, kind, column, ending):
    document = read(SCRIPT)
    (found,) = declarations(document.schema, mapping_of(document), rule)
    assert (found.kind, found.table, found.columns) == (kind, "Pets", (column,))
    assert found.statement.endswith(ending)
    after = read(f"{SCRIPT}\n{found.statement}").schema
    assert len(after.constraints) == len(document.schema.constraints) + 1
