"""A document as a NORMA file: an edited copy of the one that it came from, or of an empty one."""

from dataclasses import dataclass, replace
from pathlib import Path

from ormcore.diagram.pages import completed_pages
from ormcore.document import DiagramPage, Document
from ormcore.errors import EditError, InputError
from ormcore.formats.load import load_bytes, read_bytes
from ormcore.formats.norma.object_types import is_implicit
from ormcore.formats.norma.source import find_model
from ormcore.formats.norma.writing.adaptation import adapted, file_ids, guid, with_file_ids
from ormcore.formats.norma.writing.differences import as_losses, differences, lost_sample_rows
from ormcore.formats.norma.writing.patch import patch
from ormcore.formats.norma.writing.shapes import DIAGRAM_NAMESPACE
from ormcore.formats.norma.writing.target import TargetFile
from ormcore.formats.xml import parse_xml, serialise_like
from ormcore.progress import Progress, silent
from ormcore.schema.elements import FactType, ObjectType
from ormcore.schema.model import Schema

_EMPTY = """\
\ufeff<?xml version="1.0" encoding="utf-8"?>
<ormRoot:ORM2 xmlns:orm="http://schemas.neumont.edu/ORM/2006-04/ORMCore" xmlns:ormDiagram="{}" \
xmlns:ormRoot="http://schemas.neumont.edu/ORM/2006-04/ORMRoot">
\t<orm:ORMModel id="{}" Name="" />
</ormRoot:ORM2>
""".replace("\n", "\r\n")
_CHANGED = "it has changed since it was imported. To get a copy, reload it in the window."
_TOO_OLD = "(The 2006-01 format takes few kinds of edit. Save the source in NORMA, and reload it.)"


@dataclass(frozen=True)
class WriteBack:
    """The content of a NORMA file, with what it carries and what it lacks.

    Both lists come from reading the content back, so they say what it really holds.
    """

    data: bytes
    carried: tuple[str, ...]  # the edits that it has, as sentences; none for a new file
    left_out: tuple[str, ...]  # the edits that it lacks
    is_copy: bool = True  # whether it is an edited copy of the source


def to_norma(document: Document, progress: Progress = silent) -> WriteBack:
    """An edited copy of a document's NORMA source if that can be had, and else a new file."""
    if document.source is None or document.source.format != "norma":
        return new_file(document, progress)
    try:
        return write_back(document, progress)
    except InputError as error:
        written = new_file(document, progress)
        name = Path(document.source.path).name
        lost = f"What only {name} holds, such as extensions. This is no copy of it: {error.cause}"
        return replace(written, left_out=(lost, *written.left_out))


def write_back(document: Document, progress: Progress = silent) -> WriteBack:
    """The source file with the edits that were made since. Nothing is saved."""
    if document.source is None or document.source.format != "norma":
        raise EditError("Only a model that was imported from a NORMA file can go back to one.")
    path = Path(document.source.path)
    data = read_bytes(path)
    original = load_bytes(data, path)
    if original.source is None or original.source.sha256 != document.source.sha256:
        raise InputError(str(path), _CHANGED)
    return _patched(data, path, original.schema, document.schema, (), progress)


def new_file(document: Document, progress: Progress = silent) -> WriteBack:
    """A document as a NORMA file of its own, with all its schema on diagrams."""
    schema = document.schema.but(name=document.schema.name or "Model")
    data = _EMPTY.format(DIAGRAM_NAMESPACE, guid(f"model {schema.name}")).encode()
    pages = completed_pages(document, progress) or (DiagramPage(name=schema.name),)
    written = _patched(data, Path("new.orm"), Schema(), schema, pages, progress)
    sample = ["The sample population."] * bool(schema.sample.instances)
    return WriteBack(written.data, (), (*as_losses(written.left_out), *sample), is_copy=False)


def _patched(
    data: bytes,
    path: Path,
    original: Schema,
    edited: Schema,
    pages: tuple[DiagramPage, ...],
    progress: Progress,
) -> WriteBack:
    progress("Writing the model…")
    root = parse_xml(data, str(path))
    model = find_model(root)
    if model is None:
        raise InputError(str(path), "this is not a NORMA model.")
    target = TargetFile(root, model, str(path))
    edited = adapted(original, edited)
    ids = file_ids(target, original, edited)
    edited = with_file_ids(edited, ids)
    moved = [
        page.but(positions=[p.but(element=ids.get(p.element, p.element)) for p in page.positions])
        for page in pages
    ]
    implicit = {key for key, element in target.objects.items() if is_implicit(element)}
    implicit -= set(ids.values())
    patch(target, original, edited, moved)
    copy = serialise_like(root, data)
    progress("Reading it back…")
    written = _with_old_words(load_bytes(copy, path).schema, original, edited)
    lacking = differences(written, edited, implicit, rewordings=False)
    left_out = tuple(each.removeprefix("Changed in ") for each in lacking)  # it may be new
    if pages:
        return WriteBack(copy, (), left_out)
    left_out += (_TOO_OLD,) * bool(left_out and "2006-01" in model.tag)
    left_out += tuple(lost_sample_rows(written, edited))
    carried = differences(original, written, implicit, rewordings=True)
    return WriteBack(data if written == original else copy, carried, left_out)


def _with_old_words(written: Schema, original: Schema, edited: Schema) -> Schema:
    """The reader words a formal rule by its fact types. A new name for one is no edit to it."""

    def worded(element: ObjectType | FactType) -> ObjectType | FactType:
        old, new = (s.types.get(element.id) or s.facts.get(element.id) for s in (original, edited))
        is_untouched = old and new and old.derivation and old.derivation == new.derivation
        if old and is_untouched and element.derivation:
            return element.but(derivation=old.derivation)
        return element

    types, facts = ([*map(worded, each)] for each in (written.object_types, written.fact_types))
    return written.but(object_types=types, fact_types=facts)
