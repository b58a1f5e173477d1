"""All that the user works on. An edit makes a new document, so undo keeps the old one."""

from dataclasses import dataclass, field
from typing import Annotated, Literal
from urllib.parse import parse_qs, urlsplit

from pydantic import AfterValidator

from ormcore.forest.tree import Tree
from ormcore.frozen import Frozen
from ormcore.schema.model import Schema
from ormcore.schema.situation_kinds import Situation

DEFAULT_SIZE = 5

Dialect = Literal["postgresql", "mysql", "sqlserver", "sqlite"]


def is_url(location: str) -> bool:
    """Whether a location names a server, and not a file or a folder."""
    return "://" in location


def _without_password(location: str) -> str:
    if is_url(location):
        url = urlsplit(location)
        if url.password or {"password", "passwd", "pwd"} & parse_qs(url.query.lower()).keys():
            raise ValueError("a document must not hold a password; take it out of the URL")
    return location


Location = Annotated[str, AfterValidator(_without_password)]
"""The path of a file or a folder, or the URL of a server."""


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
    """The file, folder or server that a schema was imported from."""

    path: Location
    format: Literal["norma", "fbm", "ossie", "sql", "text", "spreadsheet", "server", "migrations"]
    sha256: str
    dialect: Dialect | None = None  # of a SQL source
    dialect_named: bool = False  # whether the user named it, so that a reload keeps it
    statements: tuple[str, ...] = ()  # those of a SQL source that define its tables


class ImportNote(Frozen):
    """Something in a source file that could not be carried over as it stood."""

    subject: str  # a name, for the user to read
    message: str
    fault: bool = False  # whether the source file is at fault, as with a dangling reference
    unread: bool = False  # whether SQL was passed over, so that a rule may be missing


class DataMatch(Frozen):
    """The table of a type, or the columns of a role, where the user corrected the match by name."""

    element: str
    table: str | None = None  # None where the data has nothing for it
    columns: tuple[str, ...] = ()


class RowCounts(Frozen):
    """How many real rows were examined for a rule, and how many of them break it."""

    rows: int
    against: int
    exact: bool = True  # False for a sample or an estimate


class RuleCounts(RowCounts):
    """The counts for a rule that no answer is about."""

    rule: str  # a name for it, with no value of any row in it


class DataLink(Frozen):
    """Where the real rows of a schema are. A document never holds the rows themselves."""

    path: Location
    matches: tuple[DataMatch, ...] = ()
    counts: tuple[RuleCounts, ...] = ()


class Position(Frozen):
    """The centre of an object type, a fact type or a constraint on a diagram page."""

    element: str
    x: int
    y: int


class DiagramPage(Frozen):
    """A named diagram of some elements of a schema."""

    name: str
    positions: tuple[Position, ...] = ()


class Answer(Frozen):
    """A verdict on whether a situation can happen."""

    situation: Situation
    can_happen: bool | None  # None where the comment is the whole answer
    sentence: str  # the example as it was put
    sheet: str = ""  # the object type that it was asked about, where the subjects do not tell
    comment: str = ""  # free text
    author: str = ""  # who answered, where the answer came from a file
    with_the_rest: bool = False  # accepted in bulk, and not judged on its own
    as_shown: bool = False  # it judges the example in `sentence` alone, and no other of its kind
    narrowed_to: Situation | None = None  # where that example led to a narrow rule: what it forbids
    counts: RowCounts | None = None  # where the data gave the answer


@dataclass(frozen=True)
class Document:
    """A schema with its grids, the answers of its review, and where it came from."""

    schema: Schema = field(default_factory=Schema)
    grids: tuple[GridSpec, ...] = ()
    answers: tuple[Answer, ...] = ()
    source: Source | None = None
    imported: Schema | None = None  # the schema as the source file had it
    notes: tuple[ImportNote, ...] = ()
    data: DataLink | None = None
    separate: tuple[str, ...] = ()  # the subtypes that get a table of their own in a database
    pages: tuple[DiagramPage, ...] = ()
