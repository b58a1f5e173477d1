"""Reads a text file of sentences. Ids derive from names, so a reload keeps grids and answers."""

from ormcore.errors import EditError, InputError, ParseError
from ormcore.language.entry.lines import lines_of
from ormcore.language.entry.passes import Passes
from ormcore.schema.model import Schema

_LISTED = 50


def read_sentences(text: str, file: str) -> Schema:
    """The schema that a text states. Raises `InputError`, which lists the mistakes by line.

    No file opens without a faulty line, since a reload would then drop the work done on that line.
    """
    try:
        passes = Passes(Schema(), lines_of(text), strict=False)
    except EditError as refusal:
        raise InputError(file, str(refusal).lower()) from None
    mistakes = [entry.line.mistake(entry.mistake) for entry in passes.entries if entry.mistake]
    if mistakes:
        raise _error(file, mistakes)
    return passes.draft.schema


def _error(file: str, mistakes: list[ParseError]) -> InputError:
    if len(mistakes) == 1:
        return InputError(file, mistakes[0].cause, str(mistakes[0]).partition(":")[0].lower())
    lines = [f"it has {len(mistakes):,} mistakes.", *map(str, mistakes[:_LISTED])]
    more = [f"… and {len(mistakes) - _LISTED:,} more."] * (len(mistakes) > _LISTED)
    return InputError(file, "\n".join(lines + more))
