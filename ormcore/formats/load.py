"""Opening a file of any format, which is told by its content."""

import hashlib
import re
import unicodedata
from pathlib import Path
from typing import Literal

from ormcore.document import Document, ImportNote, Source
from ormcore.errors import InputError
from ormcore.formats.definitions import with_definitions
from ormcore.formats.text import decode, line_at
from ormcore.limits import MAX_FILE_BYTES
from ormcore.schema.integrity import first_fault
from ormcore.schema.model import Schema

Imported = tuple[Literal["norma", "fbm", "ossie"], Schema, tuple[ImportNote, ...]]

_FORMATS = "a NORMA model, an FBM exchange file, an Ossie ontology or an ormgrid document"
_ONTOLOGY_KEY = re.compile(r"""ontology["']?\s*:""")
_DOCUMENT_KEY = re.compile(r'"ormgrid"\s*:')
_CONFLICT = re.compile(r"\n<{7}(?: [^\n]*)?\n")


def load(path: Path) -> Document:
    """The document in a file, or a new one around the model in it. Its schema is sound.

    Raises InputError, with the place and the cause, for a file that cannot be used.
    """
    return load_bytes(read_bytes(path), path)


def load_bytes(data: bytes, path: Path) -> Document:
    """What `load` gives for a file with this content."""
    file = str(path)
    text = decode(data, file)
    _refuse_conflict(text, file)
    start = text.lstrip()[:1]
    if start != "<" and _DOCUMENT_KEY.search(text):
        return _read_own(text, path)
    text = unicodedata.normalize("NFC", text)
    kind, schema, notes = _read_xml(text, file) if start == "<" else _read_ossie(text, file)
    if fault := first_fault(schema):
        raise InputError(file, fault.message, _place_of_id(fault.element, fault.repeated, text))
    schema, read_rules = with_definitions(schema)
    source = Source(path=str(path.resolve()), format=kind, sha256=hashlib.sha256(data).hexdigest())
    return Document(schema, source=source, imported=schema, notes=notes + read_rules)


def read_bytes(path: Path) -> bytes:
    """The content of a file that is within the size limit."""
    try:
        if path.is_dir():
            raise InputError(str(path), "this is a folder, not a file.")
        with path.open("rb") as stream:
            data = stream.read(MAX_FILE_BYTES + 1)
    except FileNotFoundError:
        raise InputError(str(path), "there is no such file.") from None
    except OSError as error:
        raise InputError(str(path), f"it cannot be read: {error.strerror or error}.") from None
    if len(data) > MAX_FILE_BYTES:
        cause = f"it is larger than {MAX_FILE_BYTES // 2**20} MB, which is the limit."
        raise InputError(str(path), cause)
    return data


def _refuse_conflict(text: str, file: str) -> None:
    marker = _CONFLICT.search("\n" + text)
    if marker and "\n>>>>>>>" in text[marker.start() :]:
        cause = "it holds a merge conflict. Resolve the conflict, then open the file again."
        raise InputError(file, cause, line_at(text, marker.start()))


def _read_own(text: str, path: Path) -> Document:
    """This reader checks integrity itself, since it can name the field at fault."""
    from ormcore.formats.document.reader import read_document

    return read_document(text, path)


def _read_xml(text: str, file: str) -> Imported:
    from ormcore.formats.norma.reader import read_norma
    from ormcore.formats.norma.source import find_model
    from ormcore.formats.xml import parse_xml, tag_of

    root = parse_xml(text, file)
    if (model := find_model(root)) is not None:
        return "norma", *read_norma(model, file)
    if tag_of(root) == "Model":
        from ormcore.formats.fbm.reader import read_fbm

        return "fbm", *read_fbm(root, file)
    raise InputError(file, f"this XML file, with the root <{tag_of(root)}>, is not {_FORMATS}.")


def _read_ossie(text: str, file: str) -> Imported:
    if not text.strip():
        raise InputError(file, "the file is empty.")
    if text.startswith("version https://git-lfs."):
        raise InputError(file, "this is a Git LFS pointer. Fetch the model with “git lfs pull”.")
    if not _ONTOLOGY_KEY.search(text):
        raise InputError(file, f"this is not {_FORMATS}.")
    from ormcore.formats.ossie.reader import read_ossie

    return "ossie", *read_ossie(text, file)


def _place_of_id(element: str, second: bool, text: str) -> str:
    """The line that defines an element, in XML, JSON or YAML; else the first that names it."""
    name = re.escape(element)
    defining = rf"""\b(?:id|concept|name)"?\s*[=:]\s*["']?{name}(?=["'\n])"""
    for pattern in (defining, rf"(?<!\w){name}(?!\w)"):
        found = re.compile(pattern, re.IGNORECASE).finditer(text)
        if first := next(found, None):
            return line_at(text, (next(found, first) if second else first).start())
    return ""
