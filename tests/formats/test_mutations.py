"""Damaged input is refused with a message, or else opens and works.

ORMGRID_FUZZ_ROUNDS multiplies the number of mutants, for a longer run.
"""

import os
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from random import Random

import pytest

from ormcore.checker import violations
from ormcore.document import Document
from ormcore.errors import EditError, InputError
from ormcore.forest.offers import grid_roots
from ormcore.formats.document.writer import document_bytes
from ormcore.formats.load import load_bytes
from ormcore.grid_edits import new_grid, with_grid
from ormcore.language.entry.entering import enter
from ormcore.language.outline import as_text, outline
from ormcore.schema.integrity import first_fault
from ormcore.schema.model import Schema
from ormcore.tables.grid import fill_grid
from support import fbm, ossie
from support.mutations import mutated, mutated_line
from support.norma_xml import library, load_text

ROUNDS = int(os.environ.get("ORMGRID_FUZZ_ROUNDS", 1))
PATH = Path("mutant")
LINES = [
    "Customer(.name) places Order(.nr) / Order is placed by Customer",
    "Order was placed on Date(date)",
    "Customer1 introduced Customer2",
    "Customer bought Product(.code) in Quantity(integer)",
    "Member is a subtype of Customer",
    "Product has list- Price(money)",
    "Order is urgent",
]


def fbm_model():
    twice = fbm.argument(1, "likes.0 likes.1", "likes.0 likes.1 likes.0 likes.1")
    cells = (
        fbm.tag("FactData", fbm.tag("Data", v), RoleId=f"rated.{at}")
        for at, v in enumerate(("Uma", "40"))
    )
    return fbm.model(
        *fbm.people(),
        fbm.entity("knows", IsObjectifyingEntityType="true"),
        fbm.fact("knows", "Person Boss", IsObjectified="true", ObjectifyingEntityTypeId="knows"),
        fbm.fact("link", "knows! Boss", IsLinkFactType="true", LinkFactTypeRoleId="knows.1"),
        fbm.fact("since", "knows Age"),
        fbm.fact(
            "rated", "Boss Age", fbm.tag("Facts", fbm.tag("Fact", fbm.tag("Data", *cells), Id="1"))
        ),
        fbm.constraint("ring", "Ring", "likes.0 likes.1", RingConstraintType="Irreflexive"),
        fbm.constraint("few", "Frequency", "aged.0", CardinalityRangeType="Equal", Cardinality=2),
        fbm.constraint("key", "ExternalUniqueness", "link.1 since.1"),
        fbm.constraint(
            "path", "Subset", "", fbm.tag("Argument", twice, fbm.argument(2, "knows.0 knows.1"))
        ),
    )


def own_document():
    document = load_text(library().text())
    document = with_grid(document, 0, new_grid(document.schema, "Loan"))
    return document_bytes(replace(document, source=None, imported=None), PATH).decode()


SOURCES = {
    "norma": lambda: library().text(),
    "fbm": fbm_model,
    "ossie": lambda: ossie.SHOP,
    "ormgrid": own_document,
}


def put_to_work(document, random):
    schema = document.schema
    assert load_bytes(document_bytes(document, PATH), PATH).schema == schema
    as_text(outline(schema))
    roots = grid_roots(schema)
    for spec in document.grids or [new_grid(schema, random.choice(roots)) for _ in roots[:1]]:
        examples = fill_grid(schema, spec).examples
        assert violations(examples.enforced, examples.population) == []


def opens(data, random):
    try:
        document = load_bytes(data, PATH)
    except InputError as error:
        assert error.file == "mutant"
        assert error.cause
        return False
    put_to_work(document, random)
    return True


@pytest.mark.parametrize("batch", range(ROUNDS))
@pytest.mark.parametrize("kind", SOURCES)
def test_a_damaged_file(kind, batch):
    source = SOURCES[kind]().encode()
    randoms = [Random(f"{batch} {number}") for number in range(30)]
    outcomes = {opens(mutated(source, random), random) for random in randoms}
    assert outcomes == {True, False}


@pytest.mark.parametrize("batch", range(ROUNDS))
def test_a_mistyped_fact_type(batch):
    random, schema = Random(batch), Schema()
    for line in LINES:
        for typed in (line, *(mutated_line(line, LINES, random) for _ in range(12))):
            with suppress(EditError):
                schema = enter(schema, typed).schema
            assert first_fault(schema) is None, typed
    assert len(schema.fact_types) > len(LINES)
    put_to_work(Document(schema), random)
