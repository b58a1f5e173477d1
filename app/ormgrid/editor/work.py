"""The editor's work in the worker. Each function imports its own code."""

from typing import TYPE_CHECKING

from ormcore.progress import Progress
from ormcore.schema.model import Schema

if TYPE_CHECKING:
    from ormcore.formats.sentences.writer import Written


def sentences_of(schema: Schema, progress: Progress) -> "Written":
    """A schema as a text file, and what that cannot carry."""
    from ormcore.formats.sentences.writer import write_sentences

    return write_sentences(schema, progress)
