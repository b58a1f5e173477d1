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


class Cancelled(Exception):
    """Raised by a progress callback to stop long work."""
