import pytest

from ormcore.atomic import WriteError
from ormcore.checker import missing_cases, violations
from ormcore.findings.check import check
from ormcore.formats.document.bundled import bundled_models
from ormcore.formats.document.writer import document_bytes, save_document
from ormcore.formats.load import load
from ormcore.tables.grid import fill_grid, quick_grid

each_model = pytest.mark.parametrize("path", bundled_models(), ids=lambda path: path.stem)


def test_the_first_grid_has_four_linked_tables_and_needs_no_solver():
    document = load(bundled_models()[0])
    assert document.schema.name == "Orders"
    assert len(quick_grid(document.schema, document.grids[0]).tables) == 4


def test_the_first_grid_leaves_a_newcomer_something_to_extend():
    document = load(bundled_models()[0])
    first = quick_grid(document.schema, document.grids[0]).tables[0]
    assert [column.can_extend for column in first.columns] == [True, True]


@each_model
def test_every_grid_is_sound_and_shows_every_case(path):
    document = load(path)
    assert len(document.grids) > 1
    for spec in document.grids:
        examples = fill_grid(document.schema, spec).examples
        assert violations(examples.view, examples.population) == []
        assert missing_cases(examples.view, examples.population) == []


@each_model
def test_an_example_opens_without_problems(path):
    assert not check(load(path).schema).findings


@each_model
def test_an_example_is_stored_as_ormgrid_would_save_it(path):
    assert document_bytes(load(path), path).decode() == path.read_text(encoding="utf-8")


@each_model
def test_an_example_is_never_written_to(path):
    with pytest.raises(WriteError, match="bundled"):
        save_document(load(path), path)


def test_the_examples_cover_the_notation():
    schemas = [load(path).schema for path in bundled_models()]
    kinds = {each.kind for schema in schemas for each in schema.constraints}
    assert kinds >= {"ring", "frequency", "subset", "exclusion"}
    assert {len(fact.roles) for schema in schemas for fact in schema.fact_types} == {1, 2, 3}
    assert any(schema.subtypings and schema.objectifier for schema in schemas)
