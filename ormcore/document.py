"""All that the user works on. An edit makes a new document, so undo keeps the old one."""

from dataclasses import dataclass, field
from typing import Literal

from ormcore.forest.tree import Tree
from ormcore.frozen import Frozen
from ormcore.schema.model import Schema

DEFAULT_SIZE = 5


class Placement(Frozen):
    """Where the user dragged a table, which is named by its node or its derived fact type."""

    table: str
    x: int
    y: int


class GridSpec(Frozen):
    name: str
    tree: Tree
    size: int = DEFAULT_SIZE  # the report's MaxUserSizePref
    derived: tuple[str, ...] = ()  # the external uniqueness constraints that are open as tables
    placements: tuple[Placement, ...] = ()


class Source(Frozen):
    """The file that a schema was imported from."""

    path: str
    format: Literal["norma", "fbm", "ossie"]
    sha256: str


class ImportNote(Frozen):
    """Something in a source file that could not be carried over as it stood."""

    subject: str  # a name, for the user to read
    message: str


class Answer(Frozen):
    """The verdict on a kind of example. It outlives the constraint that it was about."""

    kind: str
    subjects: tuple[str, ...]  # the roles or types that the example is about
    detail: str = ""
    can_happen: bool
    sentence: str  # the example as it was put


@dataclass(frozen=True)
class Document:
    schema: Schema = field(default_factory=Schema)
    grids: tuple[GridSpec, ...] = ()
    answers: tuple[Answer, ...] = ()
    source: Source | None = None
    imported: Schema | None = None  # the schema as the source file had it
    notes: tuple[ImportNote, ...] = ()
