"""What a reader has to tell about the file that it reads."""

from ormcore.document import ImportNote
from ormcore.errors import InputError


class ImportLog:
    """The import notes on one file, and the errors that refuse it. Each reader extends it."""

    def __init__(self, file: str) -> None:
        self.file = file
        self._notes: dict[ImportNote, None] = {}

    @property
    def notes(self) -> tuple[ImportNote, ...]:
        return tuple(self._notes)

    def line_of(self, key: str) -> int | None:
        """The line on which the element with an id is defined, if that is known."""
        return None

    def note(self, subject: str, message: str) -> None:
        """Records something that is not carried over as it stands."""
        self._notes[ImportNote(subject=subject, message=message)] = None

    def fault(self, subject: str, line: int | None, cause: str, loss: str) -> None:
        """Records a mistake in the file, and what it costs. Both are clauses in lower case."""
        place = f"On line {line}" if line else "In the file"
        message = f"{place}, {cause.removesuffix('.')}. So {loss}."
        self._notes[ImportNote(subject=subject, message=message, fault=True)] = None

    def error(self, line: int | None, cause: str) -> InputError:
        """The error for a mistake that leaves nothing to open."""
        return InputError(self.file, cause, f"line {line}" if line else "")
