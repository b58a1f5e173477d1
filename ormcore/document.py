"""All that the user works on. An edit makes a new document, so undo keeps the old one."""

from dataclasses import dataclass, field
from typing import Literal

from ormcore.forest.tree import Tree
from ormcore.frozen import Frozen
from ormcore.schema.model import Schema

DEFAULT_SIZE = 5

Dialect = Literal["postgresql", "mysql", "sqlserver", "sqlite"]


class Placement(Frozen):
    """Where the user dragged a table, which is named by its node or its derived fact type."""

    table: str
    x: int
    y: int


class GridSpec(Frozen):
    """A saved grid: its tree and how it is shown. Its examples are made afresh."""

    name: str
    tree: Tree
    size: int = DEFAULT_SIZE  # the report's MaxUserSizePref
    derived: tuple[str, ...] = ()  # the external uniqueness constraints that are open as tables
    placements: tuple[Placement, ...] = ()


class Source(Frozen):
    """The file that a schema was imported from."""

    path: str
    format: Literal["norma", "fbm", "ossie", "sql"]
    sha256: str
    dialect: Dialect | None = None  # of a SQL source
    dialect_named: bool = False  # whether the user named it, so that a reload keeps it
    statements: tuple[str, ...] = ()  # those of a SQL source that define its tables


class ImportNote(Frozen):
    """Something in a source file that could not be carried over as it stood."""

    subject: str  # a name, for the user to read
    message: str
    fault: bool = False  # whether the source file is at fault, as with a dangling reference


class Answer(Frozen):
    """The verdict on a kind of example. It outlives the constraint that it was about."""

    kind: str
    subjects: tuple[str, ...]  # the roles or types that the example is about
    detail: str = ""
    can_happen: bool | None  # None where the comment is the whole answer
    sentence: str  # the example as it was put
    sheet: str = ""  # the object type that it was asked about, where the subjects do not tell
    comment: str = ""  # free text
    author: str = ""  # who answered, where the answer came from a file
    with_the_rest: bool = False  # accepted in bulk, and not judged on its own
    as_shown: bool = False  # it judges the example in `sentence` alone, and no other of its kind


@dataclass(frozen=True)
class Document:
    """A schema with its grids, the answers of its review, and where it came from."""

    schema: Schema = field(default_factory=Schema)
    grids: tuple[GridSpec, ...] = ()
    answers: tuple[Answer, ...] = ()
    source: Source | None = None
    imported: Schema | None = None  # the schema as the source file had it
    notes: tuple[ImportNote, ...] = ()
