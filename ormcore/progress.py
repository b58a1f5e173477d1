"""How long work reports its steps, and how it is stopped."""

from collections.abc import Callable

Progress = Callable[[str], None]
"""Called between steps with what is being done. It may raise `Cancelled`."""


def silent(step: str) -> None:
    """The progress callback of a caller that does not watch."""
