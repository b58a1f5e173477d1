"""What a document file holds. Any change to these models, at any depth, is a new version."""

from typing import Final, Literal

from pydantic import Field

from ormcore.document import Answer, DataLink, DiagramPage, GridSpec, ImportNote, Source
from ormcore.frozen import Frozen
from ormcore.schema.model import Schema

SUFFIX = ".ormgrid"
VERSION_KEY = "ormgrid"
VERSION: Final = 3


class StoredDocument(Frozen):
    ormgrid: Literal[1, 2, 3]
    source: Source | None = None  # its path is relative to the document's folder
    data: DataLink | None = None  # and so is this one's
    schema_: Schema = Field(default_factory=Schema, alias="schema")  # the name is pydantic's
    grids: tuple[GridSpec, ...] = ()
    pages: tuple[DiagramPage, ...] = ()
    separate: tuple[str, ...] = ()
    answers: tuple[Answer, ...] = ()
    notes: tuple[ImportNote, ...] = ()
    imported: Schema | None = None
