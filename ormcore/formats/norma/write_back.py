"""A copy of an imported NORMA file, with those edits that NORMA can take."""

from dataclasses import dataclass
from pathlib import Path

from ormcore.document import Document
from ormcore.errors import EditError, InputError
from ormcore.formats.load import load_bytes, read_bytes
from ormcore.formats.norma.object_types import is_implicit
from ormcore.formats.norma.source import find_model
from ormcore.formats.norma.writing.differences import differences
from ormcore.formats.norma.writing.patch import patch
from ormcore.formats.norma.writing.target import TargetFile
from ormcore.formats.xml import parse_xml, serialise_like


@dataclass(frozen=True)
class WriteBack:
    """An edited copy of a NORMA file, with what it carries and what it lacks."""

    data: bytes  # the content of the copy
    carried: tuple[str, ...]  # the edits that it has, as sentences
    left_out: tuple[str, ...]  # the edits that it lacks


def write_back(document: Document) -> WriteBack:
    """The source file with the edits to constraints and independence that were made since.

    Both lists come from reading the copy back, so they say what it really holds. Nothing is saved.
    """
    if document.source is None or document.source.format != "norma":
        raise EditError("Only a model that was imported from a NORMA file can be saved as one.")
    path, file = Path(document.source.path), document.source.path
    data = read_bytes(path)
    original = load_bytes(data, path)
    if original.source is None or original.source.sha256 != document.source.sha256:
        raise InputError(file, "it has changed since it was imported. Reload it first.")
    root = parse_xml(data, file)
    model = find_model(root)
    if model is None:
        raise InputError(file, "this is not a NORMA model.")
    target = TargetFile(root, model, file)
    implicit = {key for key, element in target.objects.items() if is_implicit(element)}
    patch(target, original.schema, document.schema)
    copy = serialise_like(root, data)
    written = load_bytes(copy, path).schema
    carried = differences(original.schema, written, implicit, rewordings=True)
    left_out = differences(written, document.schema, implicit, rewordings=False)
    return WriteBack(copy if carried else data, carried, left_out)
