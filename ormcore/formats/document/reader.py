"""Reads a document."""

from collections.abc import Iterator
from pathlib import Path

from ormcore.document import Document, GridSpec
from ormcore.errors import InputError
from ormcore.forest.axioms import AxiomError, check_axioms
from ormcore.formats.document.local_edits import COLLECTIONS, ids_of
from ormcore.formats.document.parsing import Step, parse, place_of
from ormcore.formats.document.sources import located_from_document
from ormcore.formats.document.stored import StoredDocument
from ormcore.formats.document.upgrade import upgraded
from ormcore.grid_edits import with_schema
from ormcore.limits import MAX_GRID_NODES, MAX_GRID_SIZE
from ormcore.schema.integrity import Fault, first_fault
from ormcore.schema.model import Schema

_FARTHEST = 10**8  # from the origin of the canvas

Faults = Iterator[tuple[tuple[Step, ...], str]]


def read_document(text: str, path: Path) -> Document:
    """The document in a text that came from a path. Raises `InputError`."""
    stored = parse(text, str(path))
    for steps, cause in _faults(stored):
        raise InputError(str(path), cause, place_of(text, steps))
    stored = upgraded(stored)
    document = Document(
        schema=stored.schema_,
        grids=stored.grids,
        answers=stored.answers,
        source=stored.source and located_from_document(stored.source, path),
        imported=stored.imported,
        notes=stored.notes,
        data=stored.data and located_from_document(stored.data, path),
        separate=stored.separate,
        pages=stored.pages,
    )
    # The axioms let a tree that was edited by hand leave out a role, which would misstate a key.
    return with_schema(document, document.schema)


def _faults(stored: StoredDocument) -> Faults:
    """Each check may rely on those before it."""
    for key, link in (("source", stored.source), ("data", stored.data)):
        if link and "\0" in link.path:
            yield (key, "path"), "a path cannot hold a null character"
    for key, schema in (("schema", stored.schema_), ("imported", stored.imported)):
        if schema and (fault := first_fault(schema)):
            yield (key, *_steps_to(schema, fault)), fault.message
    for at, spec in enumerate(stored.grids):
        for steps, cause in _grid_faults(stored.schema_, spec):
            yield ("grids", at, *steps), cause


def _steps_to(schema: Schema, fault: Fault) -> tuple[Step, ...]:
    """The way to the element at fault. What has no id of its own lies in the sample."""
    found = [
        (name, at)
        for name in COLLECTIONS
        for at, element in enumerate(getattr(schema, name))
        if fault.element in ids_of(element)
    ]
    return found[-1] if found else ("sample",)


def _grid_faults(schema: Schema, spec: GridSpec) -> Faults:
    if not 1 <= spec.size <= MAX_GRID_SIZE:
        yield ("size",), f"the number of examples must lie between 1 and {MAX_GRID_SIZE}"
    if len(spec.tree.nodes) > MAX_GRID_NODES:
        yield ("tree", "nodes"), f"a grid holds at most {MAX_GRID_NODES} nodes"
    for at, placement in enumerate(spec.placements):
        if max(abs(placement.x), abs(placement.y)) > _FARTHEST:
            yield ("placements", at), "the table lies outside the canvas"
    try:
        check_axioms(schema, spec.tree)
    except AxiomError as error:
        yield ("tree",), str(error)
