"""The error for typed text."""

from ormcore.errors import EditError


class ParseError(EditError):
    """Text that cannot be read, with the stretch of it that is at fault."""

    def __init__(self, cause: str, start: int, end: int) -> None:
        super().__init__(f"Column {start + 1}: {cause}")
        self.start, self.end = start, end
