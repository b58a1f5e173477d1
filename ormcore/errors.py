"""The errors that are meant for the user to read."""


class OrmgridError(Exception):
    """Something the user can act on. The text is the whole message."""


class InputError(OrmgridError):
    """A file that cannot be used, with the place and the cause."""

    def __init__(self, file: str, cause: str, place: str = "") -> None:
        super().__init__(": ".join(part for part in (file, place, cause) if part))
        self.file, self.place, self.cause = file, place, cause


class EditError(OrmgridError):
    """A change that is refused, with the reason."""


class ParseError(EditError):
    """Typed text that cannot be read, with the stretch of it that is at fault.

    `place` names the start of that stretch, by default as a column.
    """

    def __init__(self, cause: str, start: int, end: int, place: str = "") -> None:
        super().__init__(f"{place or f'Column {start + 1}'}: {cause}")
        self.cause, self.start, self.end = cause, start, end


class Cancelled(Exception):
    """Raised by a progress callback to stop long work."""
